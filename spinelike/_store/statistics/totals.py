"""A view for each statistic in the catalogue: a row for each entity, a column for each measure."""

from collections.abc import Iterator

from spinelike._catalogue import CLASSES, statistics
from spinelike._catalogue.statistics import Statistic
from spinelike._store.sql import Definition, literal, quoted, view
from spinelike._store.tables import ELEMENTS


def definitions() -> Iterator[Definition]:
    return map(_summary, statistics.ALL)


def _summary(statistic: Statistic) -> Definition:
    entity_class = CLASSES[statistic.entity_class]
    keys = entity_class.columns if entity_class.dimensions else (entity_class.name,)
    elements = ", ".join(ELEMENTS[: len(keys)])
    stored = (f"sum(CASE measure WHEN {literal(m.name)} THEN value END) AS {m.name}" for m in statistic.measures)
    shown = (
        f"coalesce(t.{m.name}, {m.formula or 'NULL'}) AS {quoted(m.name)}" for m in statistic.measures if m.is_shown
    )
    named = (f"{element} AS {quoted(key)}" for element, key in zip(ELEMENTS, keys, strict=False))
    return view(
        f"summary_{statistic.name}",
        f"SELECT {', '.join((*named, *shown))}, r.scenario, r.id AS run\n"
        f"FROM (SELECT run_id, {elements}, {', '.join(stored)} FROM _result_total\n"
        f"  WHERE statistic = {literal(statistic.name)} GROUP BY run_id, {elements}) t\n"
        "JOIN _run r ON r.id = t.run_id",
    )
