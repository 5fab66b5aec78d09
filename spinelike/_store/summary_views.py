"""Views that answer the everyday questions: energy, capacity factor, starts and emissions."""

from collections.abc import Iterator

from spinelike._catalogue import RESULTS
from spinelike._store import tables
from spinelike._store.sql import Definition, exists, literal, view

# The capacity series c of the flow series s.
_ITS_CAPACITY = (
    "c.name = 'unit_capacity' AND c.key1 = s.key1 AND c.key2 = s.key2 AND c.key3 = s.key3 AND c.run_id = s.run_id"
)
_CARRIES_ENERGY = """NOT EXISTS (
    SELECT 1 FROM _result_series e WHERE e.name = 'node_emission' AND e.key1 = s.key2 AND e.run_id = s.run_id)
  AND s.key2 NOT IN (
    SELECT entity FROM parameter_values WHERE class = 'node' AND parameter = 'is_throughput_node'
    AND lower(trim(value)) IN ('1', '1.0', 'true', 'yes'))"""


def definitions() -> Iterator[Definition]:
    energy = _total("v.value * p.duration")
    # A capacity that was decided before the scenarios branched has only the parent's point.
    capacity = f"coalesce({_capacity('q.stochastic_scenario = p.stochastic_scenario')}, {_capacity('1')})"
    yield view("summary_energy", _per_entity("unit_flow", f"{energy} AS energy", _CARRIES_ENERGY))
    yield view("summary_emission", _per_entity("node_emission", f"{energy} AS emission"))
    yield view(
        "summary_capacity_factor",
        _per_entity(
            "unit_flow",
            f"{energy} / {_total(f'{capacity} * p.duration')} AS capacity_factor",
            exists("_result_series c", _ITS_CAPACITY),
        ),
    )
    yield view("summary_starts", _per_entity("units_started_up", f"{_total('v.value')} AS starts"))


def _per_entity(name: str, measure: str, condition: str = "1") -> str:
    columns = dict(zip(tables.RESULT_KEYS, RESULTS[name].keys, strict=False))
    keys = ", ".join(f"s.{column} AS {key}" for column, key in columns.items())
    return (
        f"SELECT {keys}, {measure}, r.scenario, r.id AS run\n"
        f"FROM _result_series s JOIN _run r ON r.id = s.run_id WHERE s.name = {literal(name)} AND {condition}\n"
        f"GROUP BY {', '.join(f's.{column}' for column in columns)}, r.id"
    )


def _total(term: str) -> str:
    """A weighted sum over the points p and values v. Summing each series s first spares sorting every value."""
    return f"""sum((
    SELECT sum({term} * p.weight) FROM _result_point p
    CROSS JOIN _result_value v ON v.id = p.first_value + s.position * p.stride
    WHERE p.grid = s.grid AND v.value IS NOT NULL))"""


def _capacity(condition: str) -> str:
    """The capacity in the slice q that holds the start of the point p."""
    return f"""(
    SELECT w.value FROM _result_series c
    CROSS JOIN _result_point q ON q.grid = c.grid
      AND q.time = (SELECT max(time) FROM _result_point WHERE grid = c.grid AND time <= p.time)
    CROSS JOIN _result_value w ON w.id = q.first_value + c.position * q.stride
    WHERE {_ITS_CAPACITY} AND {condition}
    ORDER BY q.time DESC LIMIT 1)"""
