"""The tables behind the views, as the newest migration leaves them.

Users' clients leave foreign keys off, so triggers keep the references whole and none is declared.
"""

from typing import Any

from sqlalchemy import REAL, Column, Computed, Index, Integer, MetaData, Table, Text
from sqlalchemy.types import UserDefinedType

# The newest file in migrations/versions. Revisions count up, so a higher one comes from a later release.
REVISION = "0002"
BASE_ID = 1
ELEMENTS = tuple(f"element{position}" for position in range(1, 7))
RESULT_KEYS = tuple(f"key{position}" for position in range(1, 7))


class AsTyped(UserDefinedType[Any]):
    """A column without affinity: SQLite keeps 1, 1.0 and '1' apart."""

    cache_ok = True

    def get_col_spec(self, **_: object) -> str:
        return "BLOB"


metadata = MetaData()


def _id() -> Column[int]:
    return Column("id", Integer, primary_key=True)


def _key(name: str, kind: Any = Integer) -> Column[Any]:
    return Column(name, kind, primary_key=True, autoincrement=False)


def _required(kind: Any, *names: str, default: str | None = None) -> list[Column[Any]]:
    return [Column(name, kind, nullable=False, server_default=default) for name in names]


def _optional(kind: Any, *names: str) -> list[Column[Any]]:
    return [Column(name, kind) for name in names]


# One row. `revision` counts edits of the input; `fingerprint` is that of the catalogue and the views.
state = Table("_state", metadata, _id(), *_required(Integer, "revision"), *_required(Text, "fingerprint"))

# The views and triggers that are ours, and so may be replaced.
generated = Table("_generated", metadata, _key("name", Text), *_required(Text, "type"))

entity_class = Table("_class", metadata, _key("name", Text), *_required(Text, "dimensions", "description"))

parameter = Table(
    "_parameter",
    metadata,
    _key("class", Text),
    _key("name", Text),
    *_required(Text, "type", "unit"),
    Column("default_value", AsTyped()),
    *_required(Text, "description"),
)

# An object's one element is its name. Unused elements are empty.
entity = Table(
    "_entity",
    metadata,
    _id(),
    *_required(Text, "class"),
    *_required(Text, *ELEMENTS, default=""),
    Column(
        "name",
        Text,
        Computed("element1" + "".join(f" || coalesce('__' || nullif({e}, ''), '')" for e in ELEMENTS[1:]), True),
    ),
    Index("_entity_by_elements", "class", *ELEMENTS, unique=True),
    Index("_entity_by_name", "class", "name"),
)

group_member = Table(
    "_group_member", metadata, _key("group_id"), _key("member_id"), Index("_group_member_by_member", "member_id")
)

# `revision` is that of the last edit to the alternative's values, or to the scenario's list.
alternative, scenario = (
    Table(
        name,
        metadata,
        _id(),
        *_required(Text, "name"),
        *_required(Integer, "revision", default="0"),
        Index(f"{name}_by_name", "name", unique=True),
    )
    for name in ("_alternative", "_scenario")
)

scenario_alternative = Table(
    "_scenario_alternative", metadata, _key("scenario_id"), _key("alternative_id"), *_required(Integer, "rank")
)

activity = Table("_activity", metadata, _key("entity_id"), _key("alternative_id"), *_required(Integer, "active"))

# A NULL value stands for the time series in `series_row`.
value = Table(
    "_value",
    metadata,
    _id(),
    *_required(Integer, "entity_id"),
    *_required(Text, "parameter"),
    *_required(Integer, "alternative_id"),
    Column("value", AsTyped()),
    Index("_value_by_key", "entity_id", "parameter", "alternative_id", unique=True),
)

series_row = Table(
    "_series_row", metadata, _key("value_id"), _key("time", Text), Column("value", AsTyped()), sqlite_with_rowid=False
)

# The run that holds a scenario's results owns the ids from first_value to last_value in `result_value`.
run = Table(
    "_run",
    metadata,
    _id(),
    *_required(Text, "scenario", "status"),
    *_optional(REAL, "objective", "gap"),
    *_optional(Text, "message", "started_at", "solver", "solver_version", "backend"),
    *_optional(Text, "spinelike_version", "pulp_version", "python_version"),
    *_optional(Integer, "rows", "columns", "nonzeros"),
    *_optional(REAL, "read_seconds", "build_seconds", "solve_seconds", "write_seconds", "max_violation"),
    *_optional(Text, "price_method", "input_hash"),
    *_optional(Integer, "input_revision", "first_value", "last_value"),
    # The runs of one solve share a solve_id. Those of the first format have none.
    *_optional(Text, "solution_of", "duration_unit", "solve_id"),
    sqlite_autoincrement=True,
)

# The series that share their points form a grid. A series' value at a point has the id
# `point.first_value + series.position * point.stride`, so a value costs no more to store than its number.
result_series = Table(
    "_result_series",
    metadata,
    _key("grid"),
    _key("position"),
    *_required(Integer, "run_id"),
    *_required(Text, "name"),
    *_optional(Text, *RESULT_KEYS),
    Index("_result_series_by_key", "name", "key1", "key2"),
    sqlite_with_rowid=False,
)

result_point = Table(
    "_result_point",
    metadata,
    _key("grid"),
    _key("time", Text),
    _key("first_value"),
    *_required(Integer, "stride"),
    *_required(Text, "stochastic_scenario"),
    *_required(REAL, "duration", "weight"),
    sqlite_with_rowid=False,
)

# A value of 0 needs no row, unless it is the last one.
result_value = Table("_result_value", metadata, _id(), Column("value", REAL))

result_cost = Table(
    "_result_cost", metadata, *_required(Integer, "run_id"), *_required(Text, "cost_type"), Column("value", REAL)
)

result_window = Table(
    "_result_window",
    metadata,
    *_required(Integer, "run_id"),
    *_required(Text, "window_start"),
    Column("objective", REAL),
)

result_iteration = Table(
    "_result_iteration",
    metadata,
    *_required(Integer, "run_id", "iteration"),
    *_optional(REAL, "lower_bound", "upper_bound", "seconds"),
)


def _of_an_entity() -> list[Column[Any]]:
    return [*_required(Integer, "run_id"), *_required(Text, "class"), *_required(Text, *ELEMENTS, default="")]


result_entity_cost = Table(
    "_result_entity_cost", metadata, *_of_an_entity(), *_required(Text, "cost_type"), Column("value", REAL)
)

# Any figure of one entity in one run. A new statistic needs a view of these rows, and no table.
result_total = Table(
    "_result_total",
    metadata,
    *_of_an_entity(),
    *_required(Text, "statistic", "measure"),
    Column("value", REAL),
    Index("_result_total_by_run", "run_id", "statistic"),
)

# The limits that have a shadow price, the points at which they have one, and the prices: see `shadow_prices`.
result_limit = Table("_result_limit", metadata, _id(), *_of_an_entity(), *_required(Text, "parameter"))

result_limit_point = Table(
    "_result_limit_point",
    metadata,
    _key("run_id"),
    _key("number"),
    *_optional(Text, "time", "stochastic_scenario"),
    Column("duration", REAL),
    sqlite_with_rowid=False,
)

result_shadow_price = Table("_result_shadow_price", metadata, _id(), Column("value", REAL))

run_warning = Table("_run_warning", metadata, *_required(Integer, "run_id"), *_required(Text, "place", "cause", "fix"))

run_finding = Table(
    "_run_finding",
    metadata,
    *_required(Integer, "run_id"),
    *_required(Text, "kind", "message", "entity", "parameter"),
    Column("time", Text),
    Column("amount", REAL),
)

# The tables whose rows belong to a run.
OF_A_RUN = tuple(table for table in metadata.tables.values() if "run_id" in table.columns)
