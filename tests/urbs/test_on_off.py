"""The on/off plant, against a search through all its on/off patterns, in which nothing needs linearising."""

import math
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from peer_lp import Peer
from urbs_models import System, hourly

from spinelike import InputError

BACKUP, FUEL, BUILD, START = 100, 10, 30, 7
FULL, LOWEST = 2.0, 2.6


def cost_of_pattern(on, demand, minimum, gradient, start_time, factors, most):
    peer = Peer()
    (size,), load, backup = peer.variables(1, most, 10), peer.variables(len(on)), peer.variables(len(on))
    slope = (FULL - minimum * LOWEST) / (1 - minimum)
    first_output = math.ceil(round(minimum / gradient, 9)) * gradient
    output = [load[t] * (factors[t] * on[t]) for t in range(len(on))]
    cost = BUILD * (size - 10)
    for t, is_on in enumerate(on):
        peer.require(output[t] + backup[t] == demand[t], load[t] <= size * (1 if is_on else minimum))
        peer.require(load[t] >= size * (minimum * is_on))
        cost += BACKUP * backup[t] + FUEL * ((FULL - slope) * size + slope * load[t] if is_on else LOWEST * load[t])
        if t:
            cost += START * size * (is_on > on[t - 1])
            peer.require(
                load[t] - load[t - 1] <= size * (gradient if on[t - 1] else min(gradient, minimum / start_time))
            )
            peer.require(output[t] - output[t - 1] <= size * (first_output * factors[t]))
    return peer.least(cost)


def plant(demand, minimum, gradient=None, factors=None, on_input=True, **unit):
    """10 MW exist. Its load is measured on a throughput flow, as in urbs, or on its output."""
    system = System(demand)
    system.plant("backup", vom_cost=BACKUP)
    on_off = {"units_switch_together": "true", "has_starting_phase": "true", "start_up_cost": START}
    system.plant("plant", {"number_of_units": 10, "efficiency_factor": factors and hourly(factors)} | on_off | unit)
    rated = {"unit_capacity": 1, "minimum_operating_point": minimum, "max_gradient_up": gradient}
    ratios = {"fix_ratio_in_out_unit_flow": FULL, "ratio_at_minimum_load": LOWEST}
    if not on_input:
        system.add("unit__to_node", "plant", "power", **rated)
        system.burns("plant", FUEL, **ratios)
        return system
    system.add("node", "load", is_throughput_node="true")
    system.add("node", "fuel", stock_price=FUEL)
    system.add("unit__from_node", "plant", "load", **rated)
    system.add("unit__from_node", "plant", "fuel")
    system.add("unit__node__node", "plant", "power", "load", fix_ratio_out_in_unit_flow=1)
    system.add(
        "unit__node__node", "plant", "fuel", "load", fix_ratio_in_in_unit_flow=FULL, ratio_at_minimum_load=LOWEST
    )
    return system


@settings(max_examples=25)
@given(
    demand=st.lists(st.sampled_from([0, 3, 20, 45, 70]), min_size=4, max_size=4),
    minimum=st.sampled_from([0.3, 0.5]),
    gradient=st.sampled_from([0.1, 0.2, 0.25, 0.7]),
    start_time=st.integers(1, 3),
    factors=st.lists(st.sampled_from([1, 0.8]), min_size=4, max_size=4),
    on_input=st.booleans(),
)
def test_an_expandable_plant_is_linearised_exactly(demand, minimum, gradient, start_time, factors, on_input):
    factors = factors if on_input else [1] * 4
    patterns = (
        cost_of_pattern(on, demand, minimum, gradient, start_time, factors, 60) for on in product((0, 1), repeat=4)
    )
    options = {"candidate_units": 50, "unit_investment_cost": BUILD, "has_output_ramp": "true"}
    system = plant(demand, minimum, gradient, factors, on_input, start_time=f"{start_time}h", **options)
    assert system.solve() == pytest.approx(min(cost for cost in patterns if cost is not None))


@pytest.mark.parametrize("on_input", [True, False])
def test_the_starting_phase_burns_fuel_and_yields_nothing(on_input):
    """Minimum load is 5, and the third hour can add only half of it to the second's 2.5."""
    system = plant([0, 0, 5], 0.5, on_input=on_input, start_time="2h")
    assert system.solve() == pytest.approx(FUEL * LOWEST * (2.5 + 5) + START * 10)
    assert system.result("unit_flow", "plant", "power", "to_node") == pytest.approx([0, 0, 5])
    assert system.result("unit_flow", "plant", "fuel", "from_node") == pytest.approx([0, 2.5 * LOWEST, 5 * LOWEST])
    assert system.result("unit_status", "plant") == [0, 0, 1]


def test_a_start_is_carried_across_rolling_windows():
    system = plant([0, 0, 5, 5], 0.5, start_time="2h")
    system.add("model", "m", roll_forward="1h")
    system.add("temporal_block", "steps", block_end="2h")
    system.add("node", "power", demand=hourly([0, 0, 5, 5, 5]))
    assert system.solve() == pytest.approx(FUEL * LOWEST * (2.5 + 5 + 5) + START * 10)


def test_no_bound_is_guessed():
    with pytest.raises(InputError, match="unit 'plant', candidate_units: units_switch_together needs a finite number"):
        plant([5], 0.5, candidate_units="inf").solve()


def test_a_starting_phase_needs_a_unit_that_is_on_or_off():
    with pytest.raises(InputError, match="has_starting_phase: it needs a unit that is either on or off"):
        plant([5], 0.5, units_switch_together="false").solve()


def test_an_output_tied_to_the_fuel_is_refused():
    system = plant([5], 0.5)
    system.add("node", "heat", balance_type="none")
    system.add("unit__to_node", "plant", "heat")
    system.add("unit__node__node", "plant", "heat", "fuel", fix_ratio_out_in_unit_flow=0.3)
    with pytest.raises(InputError, match="Tie the output to the flow at 'load'"):
        system.solve()
