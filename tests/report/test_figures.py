"""The numbers in the figures, against arithmetic."""

import numpy as np
import pytest
from report_models import BRANCHING, DEAR_GAS, PLANTS, WEIGHTED, bars, block, layers, links, model, series, solved
from support import DEMO, ROOT, cli, execute, new_database

from spinelike._errors import InputError
from spinelike._report import figures
from spinelike._report.colours import Palette
from spinelike._report.contents import read_contents

REFERENCE, EXAMPLES = ROOT / "tests" / "reference", ROOT.parent / "shared" / "cases" / "spineopt" / "examples"

BATTERY = """
INSERT INTO node (name, has_state, node_state_cap, initial_node_state) VALUES ('cells', 1, 15, 0);
INSERT INTO unit (name) VALUES ('inverter');
INSERT INTO unit__from_node (unit, node) VALUES ('inverter', 'power'), ('inverter', 'cells');
INSERT INTO unit__to_node (unit, node) VALUES ('inverter', 'power'), ('inverter', 'cells');
INSERT INTO unit__node__node (unit, node1, node2, fix_ratio_out_in_unit_flow)
VALUES ('inverter', 'cells', 'power', 0.75), ('inverter', 'power', 'cells', 0.8);
"""


@pytest.fixture(scope="module")
def weighted(tmp_path_factory):
    path = solved(
        tmp_path_factory.mktemp("weighted"), WEIGHTED + DEAR_GAS, "--scenario", "Base", "--scenario", "dear_gas"
    )
    return figures(path), figures(path, "dear_gas")


def test_the_keys(weighted):
    assert set(weighted[0]) == {
        *("system", "energy_flow", "dispatch/power", "dispatch/gas", "prices", "capacity", "costs", "emissions/co2"),
        *("earnings", "curve/base", "comparison/costs", "comparison/output", "comparison/emissions"),
    }


def test_totals_use_duration_and_weight_and_emissions_are_no_energy(weighted):
    made, _ = weighted
    assert links(made["energy_flow"]) == {
        ("gas", "base"): 160 * 6,
        ("base", "power"): 80 * 6,
        ("base", "losses"): 80 * 6,
        ("peaker", "power"): 30 * 6,
        ("power", "power demand"): 110 * 6,
    }
    assert bars(made["emissions/co2"]) == {"base": 0.2 * 160 * 6}
    assert bars(made["costs"]) == {"variable O&amp;M costs": 90 * 30 * 6, "fuel costs": 10 * 160 * 6}


def test_dispatch_and_prices_are_rates(weighted):
    made, _ = weighted
    assert layers(made["dispatch/power"]) == {"base": [30, 50], "peaker": [0, 30], "demand": [30, 80]}
    assert [str(time)[11:16] for time in made["dispatch/power"].data[0].x] == ["00:00", "02:00", "04:00"]
    assert layers(made["prices"]) == {"power": [20, 90]}


def test_scenarios_side_by_side(weighted):
    for made in weighted:
        output = made["comparison/output"]
        assert output.layout.yaxis.ticktext == ("Base", "dear_gas")
        assert {each.name: list(each.x) for each in output.data} == {"base": [480, 0], "peaker": [180, 660]}


def test_a_unit_keeps_its_colour(weighted):
    base, dear = weighted
    colour = {each.name: each.line.color for each in base["dispatch/power"].data}["peaker"]
    sankey, units = dear["energy_flow"].data[0].node, next(each for each in base["system"].data if each.name == "unit")
    assert {
        dear["dispatch/power"].data[0].line.color,
        sankey.color[sankey.customdata.index("peaker")],
        units.marker.color[units.text.index("peaker")],
        next(each.marker.color for each in base["comparison/output"].data if each.name == "peaker"),
    } == {colour}


def test_a_hundred_units_have_a_hundred_colours():
    names = [f"{kind}_{number}" for kind in ("plant", "wind", "gas", "unit") for number in range(25)]
    palette = Palette(names)
    assert len({palette[name] for name in names}) == 100


def test_axes_are_labelled(weighted):
    for key, figure in weighted[0].items():
        axes = [] if key in ("system", "energy_flow") else [*figure.select_xaxes(), *figure.select_yaxes()]
        assert figure.layout.title.text and all(axis.title.text for axis in axes), key


def test_branches_and_their_mean(tmp_path):
    made = figures(solved(tmp_path, BRANCHING))
    assert layers(made["dispatch/power@low"]) == {"base": [40, 20], "demand": [40, 20]}
    assert layers(made["dispatch/power@high"]) == {"base": [40, 50], "peaker": [0, 30], "demand": [40, 80]}
    assert layers(made["dispatch/power"]) == {"base": [40, 42.5], "peaker": [0, 22.5], "demand": [40, 65]}
    assert links(made["energy_flow"])["peaker", "power"] == 22.5


def test_rolling_windows_are_joined(tmp_path):
    script = model(4) + PLANTS + series("node", "power", "demand", [10, 20, 60, 40])
    made = figures(solved(tmp_path, script + "UPDATE model SET roll_forward = '1h';"))
    assert layers(made["dispatch/power"])["base"] == [10, 20, 50, 40]


def test_a_store(tmp_path):
    made = figures(solved(tmp_path, model(2) + PLANTS + BATTERY + series("node", "power", "demand", [30, 80])))
    assert layers(made["dispatch/power"]) == {
        "base": [50, 50],
        "inverter": [-20, 12],
        "peaker": [0, 18],
        "demand": [30, 80],
    }
    assert layers(made["dispatch/cells"]) == {
        "inverter": [15, -15],
        "out of the store": [0, 15],
        "into the store": [-15, 0],
    }
    level, size = made["storage"].data
    assert (list(level.y), list(size.y)) == (pytest.approx([15, 0]), [15, 15])
    assert [str(time)[11:16] for time in level.x] == ["01:00", "02:00"]
    flows = links(made["energy_flow"])
    assert (flows["power", "inverter (charging)"], flows["inverter (discharging)", "power"]) == (20, 12)


def test_a_line_and_a_slack(tmp_path):
    script = """
        UPDATE node SET demand = 5 WHERE name = 'power';
        INSERT INTO node (name, demand, node_slack_penalty) VALUES ('island', 30, 1000);
        INSERT INTO connection (name) VALUES ('cable');
        INSERT INTO connection__from_node (connection, node, connection_capacity) VALUES ('cable', 'power', 20);
        INSERT INTO connection__to_node (connection, node) VALUES ('cable', 'island');
        INSERT INTO connection__node__node (connection, node1, node2, fix_ratio_out_in_connection_flow)
        VALUES ('cable', 'island', 'power', 0.9);"""
    made = figures(solved(tmp_path, model(1) + PLANTS + script))
    assert layers(made["dispatch/island"]) == {"from power": [18], "unserved (slack)": [12], "demand": [30]}
    assert layers(made["dispatch/power"]) == {"base": [25], "to island": [-20], "demand": [5]}
    assert links(made["energy_flow"])["power", "island"] == 18


def test_shifted_demand_and_purchases(tmp_path):
    script = "INSERT INTO node (name, demand, dsm_delay, dsm_max_up, dsm_max_down) VALUES ('town', 10, '1h', 4, 4);"
    made = figures(solved(tmp_path, model(2) + script + series("node", "town", "purchase_price", [1, 9])))
    assert layers(made["dispatch/town"]) == {"bought": [14, 6], "demand": [14, 6], "demand before shifting": [10, 10]}


def test_capacity_built_over_time(tmp_path):
    script = """
        UPDATE unit SET number_of_units = 1, candidate_units = 5, unit_investment_cost = 1, fom_cost = 0.1,
          unit_investment_variable_type = 'continuous' WHERE name = 'base';
        INSERT INTO temporal_block (name, resolution) VALUES ('plan', '1h');
        INSERT INTO model__default_investment_temporal_block (model, temporal_block) VALUES ('study', 'plan');"""
    made = figures(
        solved(tmp_path, model(2) + block("run") + PLANTS + script + series("node", "power", "demand", [60, 125]))
    )
    assert (bars(made["capacity"], 0), bars(made["capacity"], 1)) == (
        {"base": 50, "peaker": 100},
        {"base": 75, "peaker": 0},
    )
    assert layers(made["capacity_over_time"]) == {"base": [10, 75]}


def test_retired_units_are_told_apart_from_those_in_service(tmp_path):
    # Three of four peakers can go, as demand is 50 + 100 at most.
    script = "UPDATE unit SET number_of_units = 4, retirable_units = 4, fom_cost = 1 WHERE name = 'peaker';"
    made = figures(solved(tmp_path, model(2) + PLANTS + script + series("node", "power", "demand", [60, 125])))
    assert [each.name for each in made["capacity"].data[:2]] == ["existing", "retired"]
    assert bars(made["capacity"], 0) == {"peaker": 100, "base": 50}
    assert bars(made["capacity"], 1) == {"peaker": 300, "base": 0}


def test_time_between_periods_is_cut_out(tmp_path):
    blocks = block("one", block_end="2h") + block("two", block_start="10h", has_free_start=1)
    made = figures(solved(tmp_path, model(12) + blocks + PLANTS + "UPDATE node SET demand = 10 WHERE name = 'power';"))
    (cut,) = made["dispatch/power"].layout.xaxis.rangebreaks
    assert cut.bounds == ("2030-01-01T02:00:01", "2030-01-01T10:00:00")
    assert layers(made["dispatch/power"])["base"] == [10] * 4


def test_capacity_is_whole_although_only_parts_of_the_investment_slice_are_modelled(tmp_path):
    blocks = block("one", block_end="2h") + block("two", block_start="10h", has_free_start=1)
    script = """UPDATE node SET demand = 75 WHERE name = 'power';
        UPDATE unit SET number_of_units = 1, candidate_units = 5, unit_investment_cost = 1,
          unit_investment_variable_type = 'continuous' WHERE name = 'base';"""
    chart = figures(solved(tmp_path, model(12) + blocks + PLANTS + script))["capacity"]
    assert (bars(chart, 0)["base"], bars(chart, 1)["base"]) == (50, 25)


def test_commitment(tmp_path):
    (row,) = figures(solved(tmp_path, DEMO))["commitment"].data
    assert (row.name, np.ravel(row.z).tolist()) == ("ccgt", [1, 1, 0])


def test_without_results_there_is_the_model(tmp_path):
    assert set(figures(new_database(tmp_path, WEIGHTED))) == {"system", "curve/base"}


def test_stale_figures_say_so(tmp_path):
    path = solved(tmp_path, WEIGHTED)
    execute(path, "DELETE FROM unit WHERE name = 'peaker'; DELETE FROM node WHERE name = 'gas';")
    dispatch = figures(path)["dispatch/power"]
    assert "The inputs have changed" in dispatch.layout.title.subtitle.text
    assert layers(dispatch)["peaker"] == [0, 30]


def test_an_unknown_scenario_is_refused(tmp_path):
    with pytest.raises(InputError, match="Did you mean 'dear_gas'"):
        figures(new_database(tmp_path, WEIGHTED + DEAR_GAS), "dear_gaz")


@pytest.mark.parametrize(
    "case",
    [
        *(REFERENCE / f"spineopt/d_{name}.json" for name in ("node_groups", "two_resolutions_weights", "dc_flow_ptdf")),
        *(EXAMPLES / f"v0.11/{name}.json" for name in ("reserves", "representative_periods", "stochastic")),
        *(REFERENCE / f"urbs/{name}.xlsx" for name in ("m05_buy_sell", "m10_dsm", "m14_transmission", "m17_part_load")),
    ],
    ids=lambda path: path.stem,
)
def test_named_layers_add_up_to_demand_in_reference_cases(tmp_path, case):
    if not case.exists():
        pytest.skip("needs SpineOpt's examples")
    path = tmp_path / "case.sqlite"
    assert cli("import", path, case).status == cli("solve", path).status == 0
    (scenario,) = read_contents(path).scenarios.values()
    charts = [chart for chart in scenario.over_time() if any(trace["name"] == "demand" for trace in chart.data)]
    assert charts
    for chart in charts:
        demand = next(trace["y"] for trace in chart.data if trace["name"] == "demand")
        stack = sum(trace["y"] for trace in chart.data if "stackgroup" in trace and trace["name"] != "other")
        assert stack == pytest.approx(demand, abs=1e-4 * abs(demand).max())
    assert "throughput" not in str(
        [chart.data for chart in scenario.overview() if chart.kind in ("system", "energy_flow")]
    )
