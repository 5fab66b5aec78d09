"""With as many periods as there are kinds of day, a clustering is exact, so the chronology gives the right cost."""

from importlib.util import find_spec

import pandas as pd
import pytest
from cases import Case, at, near, series
from support import cli

import spinelike
from spinelike._clustering import _merged, cluster
from spinelike._data.values import Duration
from spinelike._errors import InputError
from spinelike._linear.solution import SolveOptions
from spinelike._runner.run import run_scenario

# Importing it here would take seconds in every worker.
pytestmark = pytest.mark.skipif(not find_spec("tsam"), reason="needs tsam")

# Periods of two hours: windy, calm, and one with the peak.
KINDS = "wwcwccpwcw"
DEMAND = {"w": (20, 40), "c": (30, 50), "p": (30, 90)}
WIND = {"w": (1, 0.8), "c": (0.2, 0.1), "p": (0.1, 0)}


def over_periods(kinds, shapes):
    return series(*(value for kind in kinds for value in shapes[kind]))


def system(kinds=KINDS, **model):
    case = Case(2 * len(kinds), **model).node(demand=over_periods(kinds, DEMAND)).backup(100)
    case.output("wind", unit_capacity=1).unit("wind", unit_availability_factor=over_periods(kinds, WIND))
    return case.unit("wind", candidate_units=1000, unit_investment_cost=300)


def clustered(case, count=3, hours=2):
    choice, additions = cluster(case.dataset, "Base", count, Duration(seconds=3600 * hours), "few")
    outcome = run_scenario(_merged(case.dataset, additions), "few", SolveOptions(mip_gap=0))
    return choice, outcome


def test_periods_are_weighted_by_how_many_they_stand_for():
    choice, outcome = clustered(system())
    assert sorted(choice.periods.values()) == [1, 4, 5]
    assert choice.periods[at(12)] == 1
    assert outcome.objective == near(system().cost())
    assert [error[1:] for error in choice.errors] == [near((0, 0, 0, 0))] * 2
    assert choice.warnings == []


def test_the_peak_is_kept_and_the_error_is_told():
    choice, _ = clustered(system("wwcwp").unit("wind", unit_availability_factor=1), 2)
    assert list(choice.periods.items())[1] == (at(8), 1)
    (error,) = choice.errors
    # A windy period of 60 MWh stands for the calm one of 80.
    assert (error.total, error.peak) == near((-20 / 380, 0))


def test_a_blocks_own_weight_and_each_resolution_are_kept():
    def make():
        case = (
            system().block("all", weight=7).block("slow", "gas", resolution="2h", weight=7).node("gas", stock_price=9)
        )
        return case.input().output(unit_capacity=25).ratio("gas", "power", fix_ratio_in_out_unit_flow=2)

    assert clustered(make())[1].objective == near(make().cost())


@pytest.mark.parametrize("cycle", ["is_cyclic", "cyclic_condition", "initial_node_state"])
def test_a_store_carries_energy_between_periods(cycle):
    def make():
        case = system("wwwwcccp").block("all").store(node_state_cap=1e4)
        if cycle == "cyclic_condition":
            return case.cyclic("all")
        return case.node(is_cyclic=True) if cycle == "is_cyclic" else case.node(initial_node_state=0)

    choice, outcome = clustered(make())
    # Wind of 8.2 MWh for each unit meets the demand of 600 MWh.
    assert outcome.objective == near(300 * 600 / 8.2) == near(make().cost())
    assert choice.warnings == []


def test_a_period_stands_only_for_those_of_its_own_investment_period():
    def make():
        case = system(KINDS * 2).block("all").investment_block(resolution="20h")
        return case.unit("wind", unit_investment_cost=series(3000, 300, step=20))

    choice, outcome = clustered(make())
    assert len(choice.periods) == 6
    assert outcome.objective == near(make().cost())


def test_a_short_last_period_stands_for_itself():
    def make():
        return system().add("model", "m", model_end=at(19))

    choice, outcome = clustered(make())
    assert choice.periods[at(18)] == 1
    assert outcome.objective == near(make().cost())


@pytest.mark.parametrize("cap", ["max_total_emission", "max_total_cumulated_unit_flow_to_node"])
def test_a_cap_counts_every_period(cap):
    def make():
        case = system().output(vom_cost=1).output(node="co2").ratio("co2", "power", fix_ratio_out_out_unit_flow=1)
        case.node("co2", is_emission_node=True, balance_type="none")
        return case.node("co2", **{cap: 200}) if cap == "max_total_emission" else case.output(node="co2", **{cap: 200})

    assert clustered(make())[1].objective == near(make().cost())


def test_a_period_must_be_made_of_whole_slices():
    with pytest.raises(InputError, match="in the middle of the finest time slice"):
        clustered(system().block("all", resolution="2h"), hours=3)


def test_a_rolling_model_is_refused():
    with pytest.raises(InputError, match="roll_forward: representative periods need the whole horizon"):
        clustered(system(roll_forward="4h"))


@pytest.fixture
def db(tmp_path):
    db = spinelike.create(tmp_path / "db.sqlite")
    hours = pd.date_range(at(0), periods=20, freq="h")
    with db.batch():
        db.add("model", "m", model_start=at(0), model_end=at(20))
        db.add("node", "power", demand=pd.Series(over_periods(KINDS, DEMAND).values, hours))
        db.add("unit", "plant")
        db.add("unit__to_node", "plant", "power", vom_cost=10)
    return db


def test_other_scenarios_and_their_results_stay_as_they_are(db):
    db.solve()
    assert db.cluster(2, "2h", name="few").scenario == "few"
    assert len(db.cluster(3, "2h", name="few").periods) == 3
    assert db.query("SELECT inputs_changed FROM run").inputs_changed.tolist() == [0]
    assert db.check() == []
    assert db.solve("few").objective == db.solve().objective == near(10 * (5 * 60 + 4 * 80 + 120))


def test_a_name_in_use_is_refused(db):
    db.set_scenario("cold", "cold")
    with pytest.raises(InputError, match="'cold' is in use"):
        db.cluster(3, "2h", name="cold")


def test_the_command_says_what_it_wrote(db):
    done = cli("cluster", db.path, "--periods", 3, "--length", "2h")
    assert "Wrote the scenario 3x2h, in which 3 periods stand for 10" in done.out
    assert "node 'power', demand" in done.out
