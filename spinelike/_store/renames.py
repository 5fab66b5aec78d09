"""Stored results follow a renamed entity or scenario, and go with a deleted scenario."""

from collections.abc import Iterator, Sequence

from spinelike._catalogue import CLASSES, RESULTS
from spinelike._store import tables
from spinelike._store.sql import Definition, literal, procedure, view

_OF_AN_ENTITY = (tables.result_entity_cost, tables.result_total, tables.result_limit)
_CLASS_OF_KEY = {"outage": "connection"}
_IS_OF = "coalesce(solution_of, scenario) = {}"


def definitions() -> Iterator[Definition]:
    yield _dimensions("_class_dimensions", {c.name: c.dimensions or (c.name,) for c in CLASSES.values()})
    classes = {name: tuple(_CLASS_OF_KEY.get(key, key) for key in result.keys) for name, result in RESULTS.items()}
    yield _dimensions("_result_dimensions", classes)
    yield from procedure(
        "_rename_results",
        ("class", "old", "new"),
        _renamed(tables.result_series.name, "name", "_result_dimensions", tables.RESULT_KEYS),
        *(_renamed(table.name, "class", "_class_dimensions", tables.ELEMENTS) for table in _OF_AN_ENTITY),
        *(
            f"UPDATE {table.name} SET stochastic_scenario = NEW.new "
            "WHERE NEW.class = 'stochastic_scenario' AND stochastic_scenario = NEW.old"
            for table in (tables.result_point, tables.result_limit_point)
        ),
    )


def _dimensions(name: str, dimensions: dict[str, tuple[str, ...]]) -> Definition:
    """For each class or result, the class of the entity at each position: d1, d2, …"""
    width = len(tables.ELEMENTS)
    rows = (", ".join(map(literal, (key, *each, *[""] * (width - len(each))))) for key, each in dimensions.items())
    columns = ", ".join(f"column{position + 1} AS d{position}" for position in range(1, width + 1))
    return view(name, f"SELECT column1 AS name, {columns} FROM (VALUES ({'), ('.join(rows)}))")


def _renamed(table: str, kind: str, dimensions: str, columns: Sequence[str]) -> str:
    changes = ", ".join(
        f"{column} = CASE WHEN {column} = NEW.old AND {kind} IN (SELECT name FROM {dimensions} "
        f"WHERE d{position} = NEW.class) THEN NEW.new ELSE {column} END"
        for position, column in enumerate(columns, 1)
    )
    return f"UPDATE {table} SET {changes} WHERE NEW.old IN ({', '.join(columns)})"


def of_entity(entity_class: str) -> str:
    """For the trigger of an object class. Results of a deleted entity that had the new name first make way."""
    aside = "NEW.name || ' (deleted, ' || revision || ')'"
    return (
        f"INSERT INTO _rename_results SELECT {literal(entity_class)}, * FROM (SELECT NEW.name, {aside} FROM _state "
        "UNION ALL SELECT OLD.name, NEW.name) WHERE NEW.name <> OLD.name"
    )


def of_scenario() -> list[str]:
    """For the trigger that renames a scenario. Further solutions, such as Base/mga_1, keep their labels."""
    return [
        f"DELETE FROM _run WHERE NEW.name <> OLD.name AND {_IS_OF.format('NEW.name')}",
        "UPDATE _run SET scenario = NEW.name || substr(scenario, length(OLD.name) + 1), "
        f"solution_of = CASE WHEN solution_of IS NOT NULL THEN NEW.name END WHERE {_IS_OF.format('OLD.name')}",
    ]


def of_deleted_scenario() -> list[str]:
    return [f"DELETE FROM _run WHERE {_IS_OF.format('OLD.name')}"]
