"""Monte Carlo draws, from the values that they pick to what the command and the API give back."""

import json

import pytest
from cases import Case, mapped, near, series
from support import cli, column, new_database

import spinelike
from spinelike._runner.explain import explain

DRAWS = {"weather": ["cold", "mild"], "gas": ["dear", "cheap"]}
SCRIPT = f"""
INSERT INTO model (name, model_start, model_end, model_algorithm, monte_carlo_scenarios)
VALUES ('m', '2030-01-01T00:00', '2030-01-01T01:00', 'monte_carlo_algorithm', '{json.dumps(DRAWS)}');
INSERT INTO node (name, demand) VALUES ('power', '{{"type": "map", "data": {{"cold": 10, "mild": 4}}}}');
INSERT INTO unit (name) VALUES ('plant');
INSERT INTO unit__to_node (unit, node, vom_cost)
VALUES ('plant', 'power', '{{"type": "map", "data": {{"dear": 3, "cheap": 2}}}}');
"""
COSTS = {"Base/cold/dear": 30, "Base/cold/cheap": 20, "Base/mild/dear": 12, "Base/mild/cheap": 8}


def drawn(draws=DRAWS, hours=1, **model):
    return Case(hours, model_algorithm="monte_carlo_algorithm", monte_carlo_scenarios=draws, **model)


def costs(case):
    return {name: solved.objective for name, solved in case.solutions().items()}


def test_maps_nest_in_any_order():
    demand = mapped({"dear": mapped({"cold": series(10), "mild": 4}), "cheap": mapped({"mild": 1, "cold": 2})})
    found = costs(drawn().node(demand=demand).output(vom_cost=1))
    assert found == near({"Base/cold/dear": 10, "Base/cold/cheap": 2, "Base/mild/dear": 4, "Base/mild/cheap": 1})


def test_a_draw_may_lie_inside_a_stochastic_scenario():
    demand = mapped({"now": 0, "low": 4, "high": mapped({"cold": 40, "mild": 8})})
    case = drawn({"weather": ["cold", "mild"]}, 2).fan().node(demand=demand).output(vom_cost=1)
    assert costs(case) == near({"Base/cold": 3 + 10, "Base/mild": 3 + 2})


def test_any_kind_of_value_varies_and_null_unsets_it():
    case = drawn({"years": [2009, 2010.0]}, 3).node(demand=series(1, 0, 0)).output(unit_capacity=1)
    case.unit(online_variable_type="binary", units_on_cost=1, initial_units_on=0)
    assert costs(case.unit(min_up_time=mapped({"2009": "3h", "2010": None}))) == near({"Base/2009": 3, "Base/2010": 1})


def test_a_shared_value_varies():
    case = drawn({"weather": ["cold", "mild"]}, shared_values={"load": mapped({"cold": 9, "mild": 2})})
    assert costs(case.node(demand="load").output(vom_cost=1)) == near({"Base/cold": 9, "Base/mild": 2})


def test_each_rolling_draw_starts_afresh():
    case = drawn({"weather": ["cold", "mild"]}, 2, roll_forward="1h").output(vom_cost=1)
    case.store(demand=mapped({"cold": 10, "mild": 4}), initial_node_state=5)
    assert costs(case) == near({"Base/cold": 15, "Base/mild": 3})


@pytest.mark.parametrize(
    ("case", "said"),
    [
        (drawn(None), "it is not set, and monte_carlo_algorithm needs it"),
        (drawn({"a": ["1", "2"], "b": ["1"]}), "the label '1' appears twice"),
        (drawn(["cold"]), 'such as {"weather"'),
        (drawn().node(demand=mapped({"cold": 1})), "'Base/mild/dear', node 'power', demand: the map has no entry"),
        (drawn().node(demand=mapped({"colt": 1})), "Did you mean 'cold'"),
        (Case(monte_carlo_scenarios=DRAWS).node(demand=mapped({"cold": 1})), "set model_algorithm"),
    ],
)
def test_mistakes(case, said):
    assert said in case.refusal()


def test_a_set_up_that_does_nothing_warns():
    said = drawn().node(demand=mapped({"cold": 1, "mild": 2})).output().warnings()
    assert ("no value depends on 'gas'" in said, "'weather'" in said) == (True, False)
    assert "monte_carlo_scenarios: it has no effect" in Case(monte_carlo_scenarios=DRAWS).warnings()


def test_explain_takes_the_name_of_a_draw():
    case = drawn().node(demand=mapped({"cold": 17, "mild": 4})).output()
    assert "demand = 4\n" in explain(case.dataset, "Base/mild/dear", "power", 1)


def test_draws_run_as_jobs_and_a_view_sums_them_up(tmp_path):
    db = new_database(tmp_path, SCRIPT)
    done = cli("solve", db, "--jobs", 2, "--json")
    assert {line["scenario"]: line["objective"] for line in map(json.loads, done.out.splitlines())} == near(COSTS)
    figures = "SELECT mean || ' ' || minimum || ' ' || maximum FROM summary_solutions WHERE figure = 'objective'"
    assert (done.status, column(db, figures)) == (0, ["17.5 8.0 30.0"])


def test_a_draw_without_a_solution_leaves_the_others(tmp_path):
    db = new_database(tmp_path, SCRIPT + "UPDATE unit__to_node SET unit_capacity = 5;")
    done = cli("solve", db)
    assert done.status == 1
    assert "of only 2 of its 4 draws" in done.err
    run = spinelike.open(db).solve()
    assert (run.scenario, run.solved) == ("Base/cold/dear", False)
    assert [each.objective for each in run.solutions] == [None, None, 12, 8]


def test_the_api_gives_all_draws_also_after_a_round_trip(tmp_path):
    db = spinelike.open(new_database(tmp_path, SCRIPT))
    db.execute("""UPDATE unit SET min_up_time = '{"type": "map", "data": {"cold": "1h", "mild": "2h"}}'""")
    for name in ("model.json", "model.xlsx"):
        db.export(tmp_path / name)
        copy = spinelike.create(tmp_path / f"{name}.sqlite")
        copy.import_file(tmp_path / name)
        assert {run.scenario: run.objective for run in copy.solve_scenarios()["Base"].solutions} == near(COSTS)
    with pytest.raises(spinelike.InputError, match="only one can be built"):
        db.build()
