"""The first tables."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    _catalogue()
    _inputs()
    _results()
    op.execute("INSERT INTO _state (id, revision, fingerprint) VALUES (1, 0, '')")
    op.execute("INSERT INTO _alternative (id, name) VALUES (1, 'Base')")


def _catalogue() -> None:
    op.create_table(
        "_state",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("revision", sa.Integer, nullable=False),
        sa.Column("fingerprint", sa.Text, nullable=False),
    )
    op.create_table(
        "_generated", sa.Column("name", sa.Text, primary_key=True), sa.Column("type", sa.Text, nullable=False)
    )
    op.create_table(
        "_class",
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("dimensions", sa.Text, nullable=False),
        sa.Column("description", sa.Text, nullable=False),
    )
    op.create_table(
        "_parameter",
        sa.Column("class", sa.Text, primary_key=True),
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("type", sa.Text, nullable=False),
        sa.Column("unit", sa.Text, nullable=False),
        sa.Column("default_value", sa.BLOB),
        sa.Column("description", sa.Text, nullable=False),
    )


def _inputs() -> None:
    op.create_table(
        "_entity",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("class", sa.Text, nullable=False),
        sa.Column("element1", sa.Text, nullable=False, server_default=""),
        sa.Column("element2", sa.Text, nullable=False, server_default=""),
        sa.Column("element3", sa.Text, nullable=False, server_default=""),
        sa.Column("element4", sa.Text, nullable=False, server_default=""),
        sa.Column("element5", sa.Text, nullable=False, server_default=""),
        sa.Column("element6", sa.Text, nullable=False, server_default=""),
        sa.Column(
            "name",
            sa.Text,
            sa.Computed(
                "element1" + "".join(f" || coalesce('__' || nullif(element{n}, ''), '')" for n in range(2, 7)), True
            ),
        ),
    )
    op.create_index(
        "_entity_by_elements",
        "_entity",
        ["class", "element1", "element2", "element3", "element4", "element5", "element6"],
        unique=True,
    )
    op.create_index("_entity_by_name", "_entity", ["class", "name"])
    op.create_table(
        "_group_member",
        sa.Column("group_id", sa.Integer, primary_key=True),
        sa.Column("member_id", sa.Integer, primary_key=True),
    )
    op.create_index("_group_member_by_member", "_group_member", ["member_id"])
    op.create_table(
        "_alternative",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("revision", sa.Integer, nullable=False, server_default="0"),
    )
    op.create_index("_alternative_by_name", "_alternative", ["name"], unique=True)
    op.create_table(
        "_scenario",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("revision", sa.Integer, nullable=False, server_default="0"),
    )
    op.create_index("_scenario_by_name", "_scenario", ["name"], unique=True)
    op.create_table(
        "_scenario_alternative",
        sa.Column("scenario_id", sa.Integer, primary_key=True),
        sa.Column("alternative_id", sa.Integer, primary_key=True),
        sa.Column("rank", sa.Integer, nullable=False),
    )
    op.create_table(
        "_activity",
        sa.Column("entity_id", sa.Integer, primary_key=True),
        sa.Column("alternative_id", sa.Integer, primary_key=True),
        sa.Column("active", sa.Integer, nullable=False),
    )
    op.create_table(
        "_value",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("entity_id", sa.Integer, nullable=False),
        sa.Column("parameter", sa.Text, nullable=False),
        sa.Column("alternative_id", sa.Integer, nullable=False),
        sa.Column("value", sa.BLOB),
    )
    op.create_index("_value_by_key", "_value", ["entity_id", "parameter", "alternative_id"], unique=True)
    op.create_table(
        "_series_row",
        sa.Column("value_id", sa.Integer, primary_key=True),
        sa.Column("time", sa.Text, primary_key=True),
        sa.Column("value", sa.BLOB),
        sqlite_with_rowid=False,
    )


def _results() -> None:
    op.create_table(
        "_run",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("scenario", sa.Text, nullable=False),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("objective", sa.REAL),
        sa.Column("gap", sa.REAL),
        sa.Column("message", sa.Text),
        sa.Column("started_at", sa.Text),
        sa.Column("solver", sa.Text),
        sa.Column("solver_version", sa.Text),
        sa.Column("backend", sa.Text),
        sa.Column("spinelike_version", sa.Text),
        sa.Column("pulp_version", sa.Text),
        sa.Column("python_version", sa.Text),
        sa.Column("rows", sa.Integer),
        sa.Column("columns", sa.Integer),
        sa.Column("nonzeros", sa.Integer),
        sa.Column("read_seconds", sa.REAL),
        sa.Column("build_seconds", sa.REAL),
        sa.Column("solve_seconds", sa.REAL),
        sa.Column("write_seconds", sa.REAL),
        sa.Column("max_violation", sa.REAL),
        sa.Column("price_method", sa.Text),
        sa.Column("input_hash", sa.Text),
        sa.Column("input_revision", sa.Integer),
        sa.Column("first_value", sa.Integer),
        sa.Column("last_value", sa.Integer),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "_result_series",
        sa.Column("grid", sa.Integer, primary_key=True),
        sa.Column("position", sa.Integer, primary_key=True),
        sa.Column("run_id", sa.Integer, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("key1", sa.Text),
        sa.Column("key2", sa.Text),
        sa.Column("key3", sa.Text),
        sa.Column("key4", sa.Text),
        sa.Column("key5", sa.Text),
        sa.Column("key6", sa.Text),
        sqlite_with_rowid=False,
    )
    op.create_index("_result_series_by_key", "_result_series", ["name", "key1", "key2"])
    op.create_table(
        "_result_point",
        sa.Column("grid", sa.Integer, primary_key=True),
        sa.Column("time", sa.Text, primary_key=True),
        sa.Column("first_value", sa.Integer, primary_key=True),
        sa.Column("stride", sa.Integer, nullable=False),
        sa.Column("stochastic_scenario", sa.Text, nullable=False),
        sa.Column("duration", sa.REAL, nullable=False),
        sa.Column("weight", sa.REAL, nullable=False),
        sqlite_with_rowid=False,
    )
    op.create_table("_result_value", sa.Column("id", sa.Integer, primary_key=True), sa.Column("value", sa.REAL))
    op.create_table(
        "_result_cost",
        sa.Column("run_id", sa.Integer, nullable=False),
        sa.Column("cost_type", sa.Text, nullable=False),
        sa.Column("value", sa.REAL),
    )
    op.create_table(
        "_result_window",
        sa.Column("run_id", sa.Integer, nullable=False),
        sa.Column("window_start", sa.Text, nullable=False),
        sa.Column("objective", sa.REAL),
    )
    op.create_table(
        "_run_warning",
        sa.Column("run_id", sa.Integer, nullable=False),
        sa.Column("place", sa.Text, nullable=False),
        sa.Column("cause", sa.Text, nullable=False),
        sa.Column("fix", sa.Text, nullable=False),
    )
    op.create_table(
        "_run_finding",
        sa.Column("run_id", sa.Integer, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("message", sa.Text, nullable=False),
        sa.Column("entity", sa.Text, nullable=False),
        sa.Column("parameter", sa.Text, nullable=False),
        sa.Column("time", sa.Text),
        sa.Column("amount", sa.REAL),
    )
