import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from peer_lp import Peer, pairwise_shifting
from small_models import add, power, two_branches
from support import cli, new_database
from urbs_models import System, hourly

from spinelike import InputError


def shifting(prices, step=1, **node):
    system = System([50] * len(prices), step)
    system.add("node", "power", purchase_price=hourly(prices, step), **node)
    return system


@settings(max_examples=80)
@given(
    prices=st.lists(st.integers(-20, 100), min_size=2, max_size=14),
    delay=st.integers(1, 5),
    efficiency=st.sampled_from([1, 0.9, 0.6]),
    most_up=st.integers(0, 40),
    most_down=st.integers(0, 40),
    recovery=st.integers(1, 8),
)
def test_the_backlog_is_worth_a_variable_for_each_pair(prices, delay, efficiency, most_up, most_down, recovery):
    peer = Peer()
    shifted = pairwise_shifting(peer, len(prices), delay, efficiency, most_up, most_down, recovery)
    expected = peer.least(sum(price * (50 + shift) for price, shift in zip(prices, shifted, strict=True)))
    limits = {"dsm_max_up": most_up, "dsm_max_down": most_down, "dsm_efficiency": efficiency}
    system = shifting(prices, dsm_delay=f"{delay}h", dsm_recovery=f"{recovery}h", **limits)
    assert system.solve() == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(("delay", "saved"), [("1h", 60), ("3h", 60), ("4h", 90)])
def test_the_delay_is_whole_slices_and_at_least_one(delay, saved):
    """10 MW for 2 h leave the dearest slice, for the next one or the one after."""
    system = shifting([100, 40, 10], 2, dsm_delay=delay, dsm_max_up=10, dsm_max_down=10, dsm_max_combined=10)
    assert system.solve() == pytest.approx(2 * 50 * 150 - 2 * 10 * saved)


def test_shifting_is_refused_with_rolling_windows():
    system = shifting([1, 2, 3, 4], dsm_delay="1h", dsm_max_up=1, dsm_max_down=1)
    system.add("model", "m", roll_forward="2h")
    with pytest.raises(InputError, match="node 'power', dsm_delay: it cannot be combined with roll_forward"):
        system.solve()


def test_shifting_is_refused_across_branches(tmp_path):
    script = power(1, 1, 1) + two_branches() + add("node", name="town", dsm_delay="1h", purchase_price=1)
    done = cli("solve", new_database(tmp_path, script))
    assert done.status == 2
    assert "node 'town', dsm_delay: demand shifting cannot be combined with a branching" in done.err


def test_an_efficiency_that_varies_is_refused():
    with pytest.raises(InputError, match="dsm_efficiency: it varies"):
        shifting([1, 2], dsm_delay="1h", dsm_efficiency=hourly([1, 0.5])).solve()
