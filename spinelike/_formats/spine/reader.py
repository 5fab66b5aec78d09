"""Spine JSON into a dataset."""

import json
from pathlib import Path

from spinelike._data.dataset import Dataset
from spinelike._errors import Mistake
from spinelike._formats.spine.layout import gather
from spinelike._formats.spine.raw import to_raw
from spinelike._formats.text import read_text


def read_spine(path: Path, encoding: str | None = None) -> tuple[Dataset, list[Mistake]]:
    """The file's data and warnings about it. Raises InputError with all its mistakes."""
    document = gather(json.loads(read_text(path, encoding)), str(path))
    values = {key: to_raw(value) for key, value in document.values.items() if value is not None}
    dataset = Dataset(
        document.entities, values, document.groups, list(document.alternatives), document.scenarios, document.activity
    )
    return dataset, document.warnings
