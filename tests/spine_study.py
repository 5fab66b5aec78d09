"""A two-hour study to vary: 10 MW from a plant at 7 a MWh, beside a dear one at 50. It costs 140."""

from spine_files import read

from spinelike._linear.solution import SolveOptions
from spinelike._runner.run import run_scenario

PLANT, DEAR = ["plant", "power"], ["dear", "power"]
ENTITIES = [
    ["model", "study"],
    ["node", "power"],
    ["unit", "plant"],
    ["unit", "dear"],
    ["unit__to_node", PLANT],
    ["unit__to_node", DEAR],
]


def date(text):
    return {"type": "date_time", "data": f"2030-01-01T{text}:00"}


def duration(text):
    return {"type": "duration", "data": text}


HORIZON = [["model", "study", "model_start", date("00:00")], ["model", "study", "model_end", date("02:00")]]
NUMBERS = [
    ["node", "power", "demand", 10],
    ["unit__to_node", PLANT, "vom_cost", 7],
    ["unit__to_node", DEAR, "vom_cost", 50],
]


def study(folder, *values, more=(), base=(*HORIZON, *NUMBERS), **sections):
    """The dataset, and the import's warnings as one text."""
    dataset, warnings = read(folder, *base, *values, entities=[*ENTITIES, *more], **sections)
    return dataset, "\n".join(map(str, warnings))


def solved(dataset, scenario="Base"):
    outcome = run_scenario(dataset, scenario, SolveOptions())
    assert outcome.status == "optimal"
    return outcome


def cost(dataset, scenario="Base"):
    return round(solved(dataset, scenario).objective, 6)
