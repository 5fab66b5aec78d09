"""Spine JSON into a dataset."""

import re
from pathlib import Path

from spinelike._catalogue import PARAMETERS
from spinelike._data.dataset import BASE, Dataset, Raw, ValueKey
from spinelike._data.json_text import load_json
from spinelike._data.scalars import placed
from spinelike._data.values import UNSET
from spinelike._errors import InputError, Mistake
from spinelike._formats.spine import checks, scenarios, version_1_0
from spinelike._formats.spine.activity import adopt_is_active, apply_default_activity, keep_unfiltered
from spinelike._formats.spine.alternatives import layers_of, put_base_first
from spinelike._formats.spine.defaults import apply_defaults
from spinelike._formats.spine.document import Document, Json, compact, place_of
from spinelike._formats.spine.layout import gather
from spinelike._formats.spine.loose_ends import tie_loose_ends
from spinelike._formats.spine.migrations import migrate
from spinelike._formats.spine.missing_flows import settle_missing_flows
from spinelike._formats.spine.models import keep_one_model
from spinelike._formats.spine.raw import to_raw
from spinelike._formats.text import read_text

_ESCAPED_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")


def read_spine(
    path: str | Path, encoding: str | None = None, existing: Dataset | None = None
) -> tuple[Dataset, list[Mistake]]:
    """The file's data, and warnings about it. Raises InputError with all its mistakes."""
    text = read_text(path, encoding)
    try:
        content = load_json(text)
        if _ESCAPED_SURROGATE.search(text):
            compact(content).encode()
        document = gather(content)
    except InputError as error:
        raise placed(error, str(path)) from None
    except UnicodeEncodeError as error:
        cause = f"the text {error.object[max(error.start - 20, 0) : error.end + 20]!a} holds half a character"
        raise InputError(Mistake(str(path), cause, "Remove that \\u escape.")) from None
    except RecursionError:
        raise InputError(Mistake(str(path), "the JSON is nested too deeply to read", "Flatten it.")) from None
    return translate(document, existing)


def translate(document: Document, existing: Dataset | None = None) -> tuple[Dataset, list[Mistake]]:
    """A document in any of SpineOpt's vocabularies as a dataset in the catalogue's."""
    document.existing = existing or Dataset()
    mixed = scenarios.mixed_alternatives(document)
    scenarios.note_unused(document, mixed)
    adopt_is_active(document)
    scenarios.hide_unlisted_base(document)
    put_base_first(document)
    apply_default_activity(document)
    keep_unfiltered(document)
    scenarios.mix_into_base(document, mixed)
    if is_1_0 := version_1_0.is_1_0(document):
        version_1_0.downgrade(document)
    migrate(document)
    checks.drop_unknown_classes(document)
    checks.drop_unknown_parameters(document, version_1_0.names_in_1_0 if is_1_0 else PARAMETERS.__getitem__)
    checks.add_stock_outputs(document)
    checks.check_entities(document)
    checks.check_references(document)
    apply_defaults(document)
    if not document.mistakes:
        keep_one_model(document)
        settle_missing_flows(document)
        tie_loose_ends(document)
    values = _raw_values(document)
    document.stop_if_wrong()
    dataset = Dataset(
        document.entities, values, document.groups, list(document.alternatives), document.scenarios, document.activity
    )
    return dataset, list(dict.fromkeys(document.warnings))


def _raw_values(document: Document) -> dict[ValueKey, Raw]:
    values: dict[ValueKey, Raw] = {}
    for key, given in document.values.items():
        if (value := _cleared(document, key) if given is None else given) is not None:
            try:
                values[key] = to_raw(PARAMETERS[key.entity_class][key.parameter], value)
            except InputError as error:
                for mistake in placed(error, place_of(key)).mistakes:
                    document.refuse(key, mistake)
    return values


def _cleared(document: Document, key: ValueKey) -> Json:
    """What stands for a null, which matters only where it can hide another alternative's value."""
    if key.alternative == BASE or all(value is None for value in layers_of(document, *key[:3]).values()):
        return None
    default = PARAMETERS[key.entity_class][key.parameter].default
    return UNSET if default is None or key.parameter.startswith("number_of_") else default
