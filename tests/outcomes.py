"""Made-up outcomes, saved into the demo database."""

import numpy as np

from spinelike._data.outcome import Outcome, ResultChunk
from spinelike._store import files
from spinelike._store.inputs import input_hash, read_snapshot
from spinelike._store.outcomes import Provenance
from spinelike._store.rescue import save_outcome

JANUARY = 1893456000
FLOW = ("ccgt", "power", "to_node")
SCENARIO = """
INSERT INTO parameter_values VALUES ('unit__from_node', 'ccgt__gas', 'fuel_cost', 'dear', 60);
INSERT INTO scenario_alternatives VALUES ('high', 'dear', 1);
"""


def chunk(series, hours, length=1, weight=1.0, branches=None):
    start = JANUARY + 3600 * np.array(hours)
    branches = branches or ["realization"] * len(start)
    weights = np.broadcast_to(weight, start.shape)
    return ResultChunk(
        start, start + 3600 * length, branches, weights, list(series), np.array([*series.values()], float)
    )


def save(db, *chunks, scenario="Base", status="optimal", **fields):
    outcome = Outcome(scenario, status, **fields)
    outcome.results.extend(chunks)
    return save_outcome(db, outcome, origin(db, scenario))


def origin(db, scenario):
    with files.reading(db) as connection:
        dataset, revision = read_snapshot(connection)
    return Provenance("now", input_hash(dataset, scenario), revision)


def flows(*values):
    return chunk({("unit_flow", FLOW): values}, range(len(values)))
