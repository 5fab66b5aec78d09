"""Totals of stored series: energy, capacity factor, starts and emissions."""

from collections.abc import Iterator

from spinelike._catalogue import RESULTS
from spinelike._data.outcome import FINEST_PART, PART, THROUGHPUT
from spinelike._store import tables
from spinelike._store.sql import Definition, exists, join_value, literal, value_of, view

VALUE = value_of("v")
# The rates of a run whose duration_unit is the minute are per minute, while durations are stored in hours.
_UNITS_PER_HOUR = "CASE r.duration_unit WHEN 'minute' THEN 60 ELSE 1 END"


def _total(term: str) -> str:
    """A weighted sum over the points p and values v. Summing each series s first spares sorting every value."""
    return f"""sum((
    SELECT sum({term} * p.weight) FROM _result_point p
    {join_value("v", "s", "p")}
    WHERE p.grid = s.grid AND (v.id IS NULL OR v.value IS NOT NULL)))"""


# Over the series s of the run r, the total of a count and that of a rate.
_OVER_HOURS = _total(f"{VALUE} * p.duration")
COUNT = _total(VALUE)
AMOUNT = f"{_OVER_HOURS} * {_UNITS_PER_HOUR}"

_IS_EMISSION = exists("_result_series e", "e.name = 'node_emission' AND e.key1 = s.key2 AND e.run_id = s.run_id")
_IS_THROUGHPUT = exists(
    "_result_total", f"run_id = s.run_id AND statistic = {literal(THROUGHPUT)} AND element1 = s.key2"
)
# Whether the flow series s is one of energy.
CARRIES_ENERGY = f"NOT {_IS_EMISSION} AND NOT {_IS_THROUGHPUT}"


def definitions() -> Iterator[Definition]:
    yield view("summary_energy", _per_entity("unit_flow", f"{AMOUNT} AS energy", CARRIES_ENERGY))
    yield view("summary_emission", _per_entity("node_emission", f"{AMOUNT} AS emission"))
    yield view("summary_capacity_factor", f"{_capacity_factors()}\nUNION ALL {_capacity_factors_of_groups()}")
    yield view("summary_starts", _per_entity("units_started_up", f"{COUNT} AS starts"))


def _per_entity(name: str, measure: str, condition: str = "1") -> str:
    columns = dict(zip(tables.RESULT_KEYS, RESULTS[name].keys, strict=False))
    keys = ", ".join(f"s.{column} AS {key}" for column, key in columns.items())
    return (
        f"SELECT {keys}, {measure}, r.scenario, r.id AS run\n"
        f"FROM _result_series s JOIN _run r ON r.id = s.run_id WHERE s.name = {literal(name)} AND {condition}\n"
        f"GROUP BY {', '.join(f's.{column}' for column in columns)}, r.id"
    )


def _capacity_factors() -> str:
    rated = _is_capacity_of("s.key1", "s.key2", "s.key3")
    factor = f"{_OVER_HOURS} / {_total(f'{_capacity(rated)} * p.duration')}"
    return _per_entity("unit_flow", f"{factor} AS capacity_factor", exists("_result_series c", rated))


def _capacity_factors_of_groups() -> str:
    """A group's flow has a capacity but no series. Each row g names it and then one of the flows s that it adds up."""
    group = ("g.element1", "g.element2", "g.element3")
    possible = f"CASE g.measure WHEN {literal(FINEST_PART)} THEN {_capacity(_is_capacity_of(*group))} * p.duration END"
    return (
        f"SELECT {', '.join(group)}, {_OVER_HOURS} / {_total(possible)}, r.scenario, r.id\n"
        f"FROM _run r CROSS JOIN _result_total g ON g.run_id = r.id AND g.statistic = {literal(PART)}\n"
        "CROSS JOIN _result_series s ON s.name = 'unit_flow' AND s.run_id = r.id\n"
        "  AND s.key1 = g.element4 AND s.key2 = g.element5 AND s.key3 = g.element6\n"
        f"GROUP BY {', '.join(group)}, r.id"
    )


def _is_capacity_of(unit: str, node: str, direction: str) -> str:
    flow = f"c.key1 = {unit} AND c.key2 = {node} AND c.key3 = {direction}"
    return f"c.name = 'unit_capacity' AND {flow} AND c.run_id = s.run_id"


def _capacity(which: str) -> str:
    """The value of the capacity series c in the slice q that holds the start of the point p."""

    def at(condition: str) -> str:
        return f"""(
    SELECT {value_of("w")} FROM _result_series c
    CROSS JOIN _result_point q ON q.grid = c.grid
      AND q.time = (SELECT max(time) FROM _result_point WHERE grid = c.grid AND time <= p.time)
    {join_value("w", "c", "q")}
    WHERE {which} AND {condition}
    ORDER BY q.time DESC LIMIT 1)"""

    # A capacity that was decided before the scenarios branched has only the parent's point.
    return f"coalesce({at('q.stochastic_scenario = p.stochastic_scenario')}, {at('1')})"
