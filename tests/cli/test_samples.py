"""Each sample's objective against a calculation that uses nothing of spinelike's but the series."""

import shutil

import numpy as np
import pytest
from freeze import READY_MADE
from meshed_grids import MeshedGrid
from scipy.optimize import linprog
from support import ROOT, cli, column, new_database

from spinelike._store import files
from spinelike._store.inputs import read_snapshot


def sample(folder, name):
    return new_database(folder, (ROOT / "sample_db" / f"{name}.sql").read_text(encoding="utf-8"))


def objective(db, *flags):
    done = cli("solve", db, "--mip-gap", 0, *flags)
    assert (done.status, "warning" in done.err) == (0, False), done.err
    return column(db, "SELECT objective FROM run")[-1]


def series(db, entity):
    return np.array(column(db, "SELECT value FROM time_series WHERE entity = ? ORDER BY time", entity), float)


@pytest.mark.parametrize(("scenario", "gas_price"), [("Base", 30), ("dear_gas", 38)])
def test_gas_turbine_by_dynamic_programming(tmp_path, scenario, gas_price):
    db = sample(tmp_path, "gas_turbine")
    off, on = 0, np.inf
    for demand in series(db, "power"):
        loads = [load for load in (40, 70, 100, demand) if 40 <= load <= min(demand, 100)]
        gas = 25 + np.interp(loads, [40, 70, 100], np.cumsum([40 * 2.0, 30 * 2.3, 30 * 2.7]))
        running = min(gas * gas_price + 95 * (demand - np.array(loads)), default=np.inf)
        off, on = min(off, on) + 95 * demand, min(on, off + 400 + 60 * gas_price) + running
    assert objective(db, "--scenario", scenario) == pytest.approx(min(off, on))


def test_chp_hour_by_hour(tmp_path):
    db = sample(tmp_path, "chp")
    total = 0
    for heat, sale in zip(series(db, "heat"), series(db, "chp__power"), strict=True):
        # The plant's power and heat, and the boiler's heat.
        limits = [[1, 1, 0], [-1, 0.5, 0], [1, -1.2, 0], [0, 0, 1]], [150, 0, 0, 120]
        total += linprog([30 / 0.8 + sale, 30 / 0.8, 30 / 0.9], *limits, [[0, 1, 1]], [heat]).fun
    assert objective(db) == pytest.approx(total)


def test_compressed_air_as_one_linear_program(tmp_path):
    db = sample(tmp_path, "compressed_air")
    price = series(db, "compressor__grid")
    now, before = np.eye(168), np.eye(168, k=-1)
    # What is compressed, what is generated, and the level, which leaks as it stands at the hour's end.
    cost = np.concatenate([price, 1.2 * 30 - price, 0 * price])
    balance = np.hstack([-0.85 * now, 0.7 * now, 1.001 * now - before])
    bounds = np.repeat([(0, 60), (0, 150), (0, 1200)], 168, axis=0)
    assert objective(db) == pytest.approx(linprog(cost, A_eq=balance, b_eq=0 * price, bounds=bounds).fun)


@pytest.mark.parametrize(("scenario", "emergency"), [("Base", 1.2), ("higher_ratings", 1.5)])
def test_secure_grid_with_each_line_taken_out(tmp_path, scenario, emergency):
    db = sample(tmp_path, "secure_grid")
    # The buses are coast, hills, plain and city.
    lines = [(0, 3), (0, 2), (0, 1), (1, 2), (2, 3)], np.array([2, 1, 1, 1, 1]), np.array([250, 200, 150, 150, 250])
    demand = np.array([[0] * 6, [60] * 6, [0] * 6, series(db, "city")])
    grid = MeshedGrid(*lines, demand, np.array([5, 0, 60, 140]), np.array([400, 0, 300, 200]), emergency)
    assert objective(db, "--scenario", scenario) == pytest.approx(grid.least_cost())


def test_the_reservoir_saves_enough_water_to_need_no_oil(tmp_path):
    db = sample(tmp_path, "reservoir")
    assert objective(db) == pytest.approx(40 * (series(db, "power").sum() + series(db, "lake").sum() - 6000))


def test_the_range_of_wind_as_three_linear_programs(tmp_path):
    db = sample(tmp_path, "wind_or_solar")
    objective(db)
    # Wind and solar that are built, and then diesel in each step.
    cost, wind = np.array([230000, 60000, *[120 * 6 * 365] * 4]), np.eye(6)[0]
    supply, demand = np.column_stack([series(db, "wind"), series(db, "solar"), np.eye(4)]), series(db, "power")
    limits = np.vstack([-supply, cost]), [*-demand, 1.05 * linprog(cost, -supply, -demand).fun]
    built = column(db, "SELECT value FROM result_units_invested WHERE unit = 'wind' AND scenario <> 'Base' ORDER BY 1")
    assert built == pytest.approx([linprog(sign * wind, *limits).x[0] for sign in (1, -1)])


def test_the_ready_made_database_holds_what_its_script_says(tmp_path):
    """If it does not, run `make frozen`."""
    copy = tmp_path / READY_MADE.name
    shutil.copy(READY_MADE, copy)
    with files.reading(copy) as ready, files.reading(sample(tmp_path, READY_MADE.stem)) as scripted:
        assert read_snapshot(ready).dataset == read_snapshot(scripted).dataset
    assert column(copy, "SELECT id FROM run") == []
    assert cli("solve", copy).status == 0
