"""A dataset as Spine JSON in SpineOpt 0.11's vocabulary."""

import json
import os
import uuid
from collections import Counter
from contextlib import suppress
from copy import deepcopy
from itertools import zip_longest
from pathlib import Path

from spinelike._catalogue import CLASSES, PARAMETERS
from spinelike._catalogue.definitions import Parameter
from spinelike._data.dataset import BASE, Dataset, Elements, Raw
from spinelike._data.json_text import load_json
from spinelike._data.parsing import parse
from spinelike._data.scalars import placed, shown
from spinelike._data.shared_values import SHARED_VALUES, SharedValues, as_raw, maps_in
from spinelike._data.values import Instant
from spinelike._errors import InputError, Mistake
from spinelike._formats.spine.definitions import definitions
from spinelike._formats.spine.document import DIRECTION_CLASS, Document, Json, place_of
from spinelike._formats.spine.explicit import make_explicit
from spinelike._formats.spine.ratios import FLOW_PAIR, SIDES, lower_ratios
from spinelike._formats.spine.typed import Typist

_KEPT = "It is kept in the file, and counts again when the file is imported here."


def write_spine(dataset: Dataset, path: str | Path) -> list[Mistake]:
    """Write the file whole or not at all, and return warnings. Raises InputError with all values that are wrong."""
    document = _typed_document(dataset)
    # Under unit__node__node a start flow acts only between an input and an output.
    starts = document.keys_of(FLOW_PAIR, "start_flow")
    lower_ratios(document, keep={key.elements for key in starts if key.elements[2] == key.elements[5]})
    if FLOW_PAIR in document.entities:
        document.entities[DIRECTION_CLASS] = {(direction,): None for direction in SIDES}
    make_explicit(document)
    _warn_of_what_spineopt_lacks(document)
    _save(Path(path), _text(definitions(document) | _data(document)))
    return document.warnings


def _typed_document(dataset: Dataset) -> Document:
    document = Document(
        entities={name: dict(members) for name, members in dataset.entities.items() if members},
        groups=dataset.groups,
        alternatives=dict.fromkeys([BASE, *dataset.alternatives]),
        scenarios=deepcopy(dataset.scenarios),
        activity=dict(dataset.activity),
    )
    typist = Typist(_model_offset(dataset))
    shared = SharedValues.of_any(maps_in(dataset))
    # A parameter that each shared value is given to, which tells its type.
    users: dict[str, Parameter] = {}
    for key, raw in dataset.values.items():
        document.alternatives[key.alternative] = None
        if (parameter := PARAMETERS.get(key.entity_class, {}).get(key.parameter)) is None:
            document.mistakes.append(Mistake(place_of(key), f"{key.entity_class} has no such parameter", "Remove it."))
            continue
        if key.parameter != SHARED_VALUES and (names := shared.names_in(raw)):
            users |= dict.fromkeys(names, parameter)
            text = str(raw).strip()
            document.values[key] = text if text in names else load_json(text)
            continue
        try:
            document.values[key] = typist.typed(parameter, raw, place_of(key))
        except InputError as error:
            document.mistakes += error.mistakes
    for key in document.keys_of("model", SHARED_VALUES):
        try:
            document.values[key] = _shared_map(dataset.values[key], users, typist)
        except InputError as error:
            document.mistakes += placed(error, place_of(key)).mistakes
    document.stop_if_wrong()
    if typist.dropped_a_zone:
        cause = "Spine's times have no zone, so they are written as model_start's clock shows them, without an offset"
        document.warnings.append(Mistake("model", cause))
    return document


def _shared_map(raw: Raw, users: dict[str, Parameter], typist: Typist) -> Json:
    data = [
        [name, typist.typed(users[name], as_raw(value), shown(name)) if name in users else value]
        for name, value in SharedValues.read(raw).entries.items()
    ]
    return {"type": "map", "index_type": "str", "data": data} if data else None


def _model_offset(dataset: Dataset) -> int | None:
    starts = (item for item in dataset.values.items() if item[0].parameter == "model_start")
    for _, raw in sorted(starts, key=lambda item: item[0].alternative != BASE):
        with suppress(InputError):  # It is reported with the other values.
            if isinstance(start := parse(PARAMETERS["model"]["model_start"], raw), Instant):
                return start.offset
    return None


def _warn_of_what_spineopt_lacks(document: Document) -> None:
    cause = "SpineOpt 0.11 lacks this and will ignore it, so its answer may differ"
    for name in document.entities:
        if name in CLASSES and not CLASSES[name].in_spineopt:
            document.warnings.append(Mistake(f"class '{name}'", cause, _KEPT))
    counts = Counter((key.entity_class, key.parameter) for key in document.values)
    for (name, parameter), count in counts.items():
        if CLASSES[name].in_spineopt and not PARAMETERS[name][parameter].in_spineopt:
            where = f"{name}, {parameter} ({count} value{'s' * (count > 1)})"
            document.warnings.append(Mistake(where, cause, _KEPT))


def _data(document: Document) -> dict[str, list[Json]]:
    def named(elements: Elements) -> Json:
        return elements if elements[1:] else elements[0]

    return {
        "alternatives": [[name, ""] for name in document.alternatives],
        "scenarios": [[name, False, ""] for name in document.scenarios],
        "scenario_alternatives": [
            [scenario, alternative, before]
            for scenario, ranked in document.scenarios.items()
            for alternative, before in zip_longest(ranked, ranked[1:])
        ],
        "entities": [[name, named(each), None] for name, members in document.entities.items() for each in members],
        "entity_groups": list(document.groups),
        "entity_alternatives": [[*key, active] for key, active in document.activity.items()],
        "parameter_values": [
            [key.entity_class, named(key.elements), key.parameter, value, key.alternative]
            for key, value in document.values.items()
        ],
    }


def _text(content: dict[str, list[Json]]) -> str:
    """A row to a line, so that two exports can be compared."""
    sections = (
        f'"{name}": [\n' + ",\n".join(f"  {json.dumps(row)}" for row in rows) + "\n]"
        for name, rows in content.items()
        if rows
    )
    return "{\n" + ",\n".join(sections) + "\n}\n"


def _save(path: Path, text: str) -> None:
    draft = path.parent / f".spinelike-{uuid.uuid4().hex}.tmp"
    try:
        with draft.open("x", encoding="ascii") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        fix = "Check that its folder exists, can be written to and has room."
        raise InputError(Mistake(str(path), f"the file cannot be written ({error.strerror})", fix)) from None
    finally:
        with suppress(OSError):
            draft.unlink()
