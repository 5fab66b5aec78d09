"""Groups, the map, limits and accounts, against arithmetic."""

import re

import numpy as np
import pytest
from report_models import GRID, bars, layers, links, model, solved
from support import execute, new_database

from spinelike._report import figures, write_report
from spinelike._report.accounts import summed
from spinelike._report.contents import read_contents

PLACES = ("east", "west", "town", "hills", "lake", "port")


@pytest.fixture(scope="module")
def grid(tmp_path_factory):
    return solved(tmp_path_factory.mktemp("grid"), GRID)


@pytest.fixture(scope="module")
def made(grid):
    return figures(grid)


def section(database, target, anchor):
    """The text of each row of its tables, and all of it."""
    write_report(database, target)
    html = re.search(f'<section id="{anchor}-0">.*?</section>', target.read_text(), re.DOTALL)[0]
    rows = re.findall("<tr><td>(.*)</tr>", html)
    return [[re.sub("<.*?>", "", cell) for cell in row.split("<td>")] for row in rows], html


def groups_of(tmp_path, script):
    return read_contents(new_database(tmp_path, model(1) + script)).scenarios["Base"].case.groups


def unit(name, taken, given):
    script = f"""INSERT INTO unit (name) VALUES ('{name}');
        INSERT INTO unit__to_node (unit, node) VALUES ('{name}', '{given}');"""
    return script + f"INSERT INTO unit__from_node (unit, node) VALUES ('{name}', '{taken}');" * bool(taken)


def line(one, other):
    return f"""INSERT INTO connection (name) VALUES ('{one}-{other}');
        INSERT INTO connection__from_node (connection, node) VALUES ('{one}-{other}', '{one}');
        INSERT INTO connection__to_node (connection, node) VALUES ('{one}-{other}', '{other}');"""


def nodes(*names):
    return "".join(f"INSERT INTO node (name) VALUES ('{name}');" for name in names)


def test_the_whole_is_summed_by_technology_and_network(made):
    assert layers(made["network_dispatch/north, south"]) == {"wind": [40, 15], "gas": [20, 45], "demand": [60, 60]}
    assert bars(made["technology_capacity"]) == {"gas": 115, "wind": 60}
    assert links(made["energy_flow"]) == {
        ("wind", "north, south"): 55,
        ("gas", "north, south"): 65,
        ("north, south", "north, south demand"): 120,
    }
    # In the first hour the north pays 0 for 10 MW, and the south 80 for 50.
    assert layers(made["prices/north, south"]) == {
        "highest": [80, 80],
        "lowest": [0, 80],
        "mean": [round(80 * 50 / 60, 6), 80],
    }


def test_its_parts_are_still_there(made):
    assert bars(made["capacity/gas"]) == {"old": 100, "new": 15}
    assert layers(made["dispatch/south"]) == {
        "new": [15, 15],
        "old": [5, 30],
        "from north": [30, 5],
        "demand": [50, 50],
    }
    flows = links(made["energy_flow/north, south"])
    assert (flows["north", "to connections"], flows["from connections", "south"], flows["old", "south"]) == (35, 35, 35)


def test_the_map_has_loading_and_prices(made):
    shown = {}
    for button in made["map"].layout.updatemenus[0].buttons:
        drawn, middle, places = (trace for trace, is_on in zip(made["map"].data, button.args[1], strict=True) if is_on)
        shown[button.label] = drawn.name, middle.hovertext[0], list(places.marker.color)
    assert (list(places.x), list(places.y)) == ([9, 11], [54, 48])
    assert shown == {
        "Highest loading, mean price": ("full", "line: 100&#37;", [40, 80]),
        "Mean loading, mean price": ("50–75%", "line: 58.3&#37;", [40, 80]),
        "When prices differ most: 2030-01-01 00:00": ("full", "line: 100&#37;", [0, 80]),
    }


def test_a_map_needs_no_results_and_stays_whole_across_the_date_line(tmp_path):
    script = GRID + "UPDATE node SET longitude = CASE name WHEN 'north' THEN 179 ELSE -178 END;"
    chart = figures(new_database(tmp_path, script + nodes("nowhere") + line("south", "nowhere")))["map"]
    assert list(chart.data[-1].x) == [179, 182]
    assert "1 node" in chart.layout.title.subtitle.text


def test_limits_and_accounts(grid, made, tmp_path):
    limits, _ = section(grid, tmp_path / "out.html", "limits")
    assert ["line from south", "connection_capacity", "MWh", "1", "80", "80", "2030-01-01 00:00"] in limits
    assert ["new to south", "unit_capacity", "MWh", "2", "30", "30"] in [row[:6] for row in limits]
    accounts, _ = section(grid, tmp_path / "out.html", "accounts")
    assert ["gas", "2", "65", "5,200", "4,300", "900", "80", "66.15"] in accounts
    assert ["new", "gas", "30", "2,400", "1,500", "900", "80", "50"] in accounts
    assert ["line", "58.3%", "100%", "50%", "35", "2,400", "0", "2,400"] in accounts
    assert (bars(made["earnings"], 0), bars(made["earnings"], 1)) == (
        {"gas": 5200, "wind": 1200},
        {"gas": 4300, "wind": 0},
    )
    assert (bars(made["curtailment"], 0), bars(made["curtailment"], 1)) == ({"wind": 55}, {"wind": 20})


def test_a_groups_figures_for_each_mwh_divide_by_discounted_energy():
    def account(energy, discounted, revenue, cost):
        ratios = {"market_value": revenue / discounted, "levelised_cost": cost / discounted}
        return {"energy": energy, "revenue": revenue, "cost": cost, **ratios}

    (total,) = summed({"a": account(10, 5, 100, 50), "b": account(10, 3, 0, 30)}.items(), lambda _: "both").values()
    assert (total["energy"], total["market_value"], total["levelised_cost"]) == (20, 100 / 8, 80 / 8)
    (unknown,) = summed([("a", account(10, 5, np.nan, 50))], str).values()
    assert np.isnan(unknown["market_value"])


def test_results_of_the_first_format_ask_for_a_new_solve(tmp_path):
    path = solved(tmp_path, GRID)
    execute(path, "UPDATE _run SET solve_id = NULL; DELETE FROM _result_limit; DELETE FROM _result_total;")
    for anchor in ("limits", "accounts"):
        rows, html = section(path, tmp_path / "out.html", anchor)
        assert not rows and "Solve it again to get them" in html


def test_a_large_system_is_grouped_by_its_names(tmp_path):
    script = ""
    for number, place in enumerate(PLACES):
        power, heat = f"power_{place}", f"heat_{place}"
        script += nodes(power, heat, f"tank_{place}") + (line("power_east", power) if number else "")
        script += unit(f"Heat Pump (air 1.5kW)_{place}", power, heat) + unit(f"{place}.Heat Pump 2MW", power, heat)
        script += unit(f"solar{number}", None, power) + unit(f"solar_{place}", None, heat)
    script += "UPDATE node SET has_state = 1 WHERE name LIKE 'tank%';"
    script += "UPDATE unit SET technology = 'pv' WHERE name = 'solar0';"
    script += nodes("steam_1", "steam_2") + unit("valve", "steam_1", "steam_2")
    groups = groups_of(tmp_path, script)
    assert {name: len(own) for name, own in groups.networks.items()} == {
        "power": 6,
        "heat": 6,
        "tank": 6,
        "steam_1": 1,
        "steam_2": 1,
    }
    assert {name: len(own) for name, own in groups.technologies.items()} == {
        "Heat Pump": 12,
        "solar (supply to heat)": 6,
        "solar (supply to power)": 5,
        "pv": 1,
        "valve": 1,
    }


def test_names_that_tell_nothing_are_grouped_by_what_is_converted(tmp_path):
    names = [a + b for a in "ABCDEFG" for b in "abcdefg"]
    script = nodes("coal", "power") + "".join(unit(name, "coal" if name < "C" else None, "power") for name in names)
    technologies = groups_of(tmp_path, script).technologies
    assert {name: len(own) for name, own in technologies.items()} == {"supply to power": 35, "coal → power": 14}


def test_a_commodity_joins_its_nodes_but_not_its_stores(tmp_path):
    script = nodes("a", "b", "c", "d") + line("a", "d")
    script += """UPDATE node SET has_state = 1 WHERE name = 'c'; INSERT INTO commodity (name) VALUES ('gas');
        INSERT INTO node__commodity (node, commodity) VALUES ('a', 'gas'), ('b', 'gas'), ('c', 'gas');"""
    assert groups_of(tmp_path, script).networks == {"gas (nodes)": ["a", "b", "d"], "gas (stores)": ["c"]}
