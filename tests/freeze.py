"""For `make frozen`: rebuilds the ready-made sample, and freezes a database of this format if there is none."""

import sqlite3
from contextlib import closing

import numpy as np
from support import DEMO, ROOT, execute

from spinelike._api.samples import create_database
from spinelike._data.outcome import CostKey, Iteration, Outcome, ResultChunk, ShadowPrices, TotalKey
from spinelike._store import files, tables
from spinelike._store.inputs import input_hash, read_snapshot
from spinelike._store.outcomes import Provenance, write_outcome

READY_MADE = ROOT / "sample_db" / "gas_turbine.sqlite"
FROZEN = ROOT / "tests" / "store" / "frozen"

_MORE_INPUT = """
INSERT INTO node (name, balance_type) VALUES ('fuels', 'none');
INSERT INTO entity_groups VALUES ('node', 'fuels', 'gas');
INSERT INTO entity_alternatives VALUES ('node', 'fuels', 'dear', 0);
INSERT INTO parameter_values VALUES ('unit__from_node', 'ccgt__gas', 'fuel_cost', 'dear', 60);
INSERT INTO scenario_alternatives VALUES ('high', 'dear', 1);
CREATE TABLE notes (text);
INSERT INTO notes VALUES ('mine');
CREATE VIEW gas_burnt AS SELECT sum(value) AS total FROM result_unit_flow WHERE node = 'gas';
"""


def _add_results(path):
    start = np.arange(3) * 3600 + 1893456000
    series = [("unit_flow", ("ccgt", "gas", "from_node"))]
    outcome = Outcome("Base", "optimal", 6720.0, costs={"fuel_costs": 6720.0}, windows=[(start[0], 6720.0)])
    outcome.results.append(
        ResultChunk(start, start + 3600, ["realization"] * 3, np.ones(3), series, np.array([[74.0, 150.0, 0.0]]))
    )
    outcome.iterations = [Iteration(1, 6000.0, 6720.0, 0.5)]
    outcome.entity_costs = {CostKey("unit", ("ccgt",), "fuel_costs"): 6720.0}
    outcome.totals = {TotalKey("unit", "unit", ("ccgt",), "energy"): 120.0}
    limit = ("unit__to_node", ("ccgt", "power"), "unit_capacity")
    outcome.shadow_prices = [ShadowPrices(*limit, np.array([0, 5.0, 0]), start, start + 3600, ["realization"] * 3)]
    with files.writing(path) as connection:
        dataset, revision = read_snapshot(connection)
        write_outcome(
            connection, outcome, Provenance("2030-01-01T00:00:00+00:00", input_hash(dataset, "Base"), revision)
        )


def _compact(path):
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("VACUUM")


def main():
    READY_MADE.unlink(missing_ok=True)
    create_database(READY_MADE, READY_MADE.stem)
    _compact(READY_MADE)
    frozen = FROZEN / f"{tables.REVISION}.sqlite"
    if not frozen.exists():
        create_database(frozen)
        execute(frozen, DEMO + _MORE_INPUT)
        _add_results(frozen)
        _compact(frozen)


if __name__ == "__main__":
    main()
