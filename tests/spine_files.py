"""Small Spine JSON files for tests, and the shared cases where they are at hand."""

import json
from pathlib import Path

import pytest

from spinelike._catalogue import PARAMETERS
from spinelike._data.dataset import ValueKey
from spinelike._data.parsing import parse
from spinelike._data.values import Map, Series
from spinelike._errors import InputError
from spinelike._formats.spine import read_spine

CASES = Path(__file__).resolve().parents[2] / "shared" / "cases" / "spineopt"
SHARED_FILES = sorted(
    [*(Path(__file__).parent / "reference" / "spineopt").glob("[dt]_*.json"), *CASES.glob("examples/v*/*.json")]
)

OBJECTS = [["model", "study"], ["node", "gas"], ["node", "power"], ["unit", "plant"]]
PLANT = [*OBJECTS, ["unit__from_node", ["plant", "gas"]], ["unit__to_node", ["plant", "power"]]]
PLANT_1_0 = [*OBJECTS, ["node__to_unit", ["gas", "plant"]], ["unit__to_node", ["plant", "power"]]]


def case_name(path):
    return f"{path.parent.name}/{path.stem}"


def read(folder, *values, entities=PLANT, version=None, **sections):
    """Write a file with these parameter values and read it."""
    content = {"entities": entities, "parameter_values": values, **sections}
    if version:
        content["parameter_definitions"] = [
            *sections.get("parameter_definitions", ()),
            ["settings", "version", version],
        ]
    path = folder / "model.json"
    path.write_text(json.dumps(content))
    return read_spine(path)


def refusal(folder, *values, **sections):
    with pytest.raises(InputError) as caught:
        read(folder, *values, **sections)
    return str(caught.value)


def scenarios(**ranked):
    rows = [[name, each, [*order, None][at + 1]] for name, order in ranked.items() for at, each in enumerate(order)]
    return {"scenario_alternatives": rows}


def value(dataset, entity_class, entity, parameter, scenario="Base"):
    """The raw value that wins in the scenario."""
    ranked = ["Base", *dataset.scenarios.get(scenario, ())]
    keys = [ValueKey(entity_class, tuple(entity.split("__")), parameter, name) for name in ranked]
    return next((dataset.values[key] for key in reversed(keys) if key in dataset.values), None)


def is_active(dataset, entity_class, name, scenario="Base"):
    keys = [(entity_class, (name,), each) for each in ["Base", *dataset.scenarios.get(scenario, ())]]
    return next((dataset.activity[key] for key in reversed(keys) if key in dataset.activity), True)


def comparable(parsed):
    if isinstance(parsed, Series):
        return parsed.times.tobytes(), parsed.values.tobytes(), parsed.ignore_year, parsed.repeat
    if isinstance(parsed, Map):
        return parsed.keys, tuple(map(comparable, parsed.values))
    return "NaN" if parsed != parsed else parsed


def meaning(dataset):
    """The entities, groups and parsed values that can bear on the answer."""
    values = {}
    for key, raw in dataset.values.items():
        parameter = PARAMETERS[key.entity_class][key.parameter]
        if not parameter.inert:
            parsed = raw if raw == "null" else comparable(parse(parameter, raw))
            if parameter.default is None or parsed != parse(parameter, parameter.default):
                values[key] = parsed
    entities = {(name, each) for name, members in dataset.entities.items() if name != "output" for each in members}
    return entities, set(dataset.groups), values
