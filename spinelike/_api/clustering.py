"""Writing representative periods into a database."""

from dataclasses import replace
from pathlib import Path

from sqlalchemy import Connection, delete, select, update

from spinelike._clustering import Clustering, cluster
from spinelike._data.dataset import BASE, Dataset
from spinelike._data.scalars import parse_duration, placed
from spinelike._data.values import Duration
from spinelike._errors import InputError, Mistake
from spinelike._store import files, tables
from spinelike._store.connection import driver
from spinelike._store.inputs import read_snapshot
from spinelike._store.merge import merge
from spinelike._system.scenario import ranks_of


def cluster_scenario(path: Path, scenario: str, periods: int, length: str, name: str | None) -> Clustering:
    """An earlier clustering of the same name is replaced. On an error nothing changes."""
    duration = _length(length)
    if not isinstance(periods, int) or periods < 1:
        raise InputError(Mistake("--periods", f"{periods!r} is not a valid number of periods", "Give 1 or more."))
    name = name or f"{'' if scenario == BASE else scenario + '_'}{periods}x{duration}"
    with files.reading(path) as connection:
        dataset = read_snapshot(connection).dataset
    ranks_of(dataset, scenario)
    earlier = _earlier_blocks(dataset, name, scenario)
    clustering, additions = cluster(_without(dataset, name, earlier), scenario, periods, duration, name)
    with files.writing(path) as connection:
        _replace(connection, additions, name, earlier)
    return clustering


def _length(text: str) -> Duration:
    try:
        length = parse_duration(str(text))
    except InputError as error:
        raise placed(error, "--length") from None
    if length.seconds <= 0:
        cause = f"{length} is not a fixed length above 0, which representative periods need"
        raise InputError(Mistake("--length", cause, "Give a number of hours or days, such as 1D or 7D."))
    return length


def _earlier_blocks(dataset: Dataset, name: str, scenario: str) -> set[str]:
    """The blocks of an earlier clustering of this name. An alternative or scenario that is none is left alone."""
    blocks = {
        elements[0]
        for (entity_class, elements, alternative), is_active in dataset.activity.items()
        if (entity_class, alternative, is_active) == ("temporal_block", name, True)
        and elements[0].startswith(f"{name}_")
    }
    if (not blocks and name in (*dataset.alternatives, *dataset.scenarios)) or name in ranks_of(dataset, scenario):
        raise InputError(Mistake("--name", f"the alternative or scenario '{name}' is in use", "Choose another name."))
    return blocks


def _without(dataset: Dataset, name: str, blocks: set[str]) -> Dataset:
    def is_kept(entity_class: str, elements: tuple[str, ...]) -> bool:
        return not (entity_class.endswith("temporal_block") and elements[-1] in blocks)

    return replace(
        dataset,
        entities={each: {key: None for key in own if is_kept(each, key)} for each, own in dataset.entities.items()},
        values={key: raw for key, raw in dataset.values.items() if is_kept(*key[:2]) and key.alternative != name},
        groups={key: None for key in dataset.groups if is_kept(key[0], key[1:2]) and is_kept(key[0], key[2:])},
        activity={key: active for key, active in dataset.activity.items() if is_kept(*key[:2]) and key[2] != name},
    )


def _replace(connection: Connection, additions: Dataset, name: str, earlier: set[str]) -> None:
    base = tables.alternative.c.id == tables.BASE_ID
    revision = connection.scalar(select(tables.alternative.c.revision).where(base))
    driver(connection).executemany("DELETE FROM temporal_block WHERE name = ?", ((block,) for block in earlier))
    own = select(tables.alternative.c.id).where(tables.alternative.c.name == name)
    for table in (tables.value, tables.activity):
        connection.execute(delete(table).where(table.c.alternative_id.in_(own)))
    merge(connection, additions)
    # The new blocks are inactive in every other scenario, so the results of those stay up to date.
    connection.execute(update(tables.alternative).where(base).values(revision=revision))
