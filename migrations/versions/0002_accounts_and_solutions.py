"""Shadow prices, each entity's costs and totals, the course of a decomposition, and runs with several solutions."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

_ELEMENTS = [f"element{position}" for position in range(1, 7)]


def upgrade() -> None:
    for name in ("solution_of", "duration_unit", "solve_id"):
        op.add_column("_run", sa.Column(name, sa.Text))
    op.create_table(
        "_result_iteration",
        sa.Column("run_id", sa.Integer, nullable=False),
        sa.Column("iteration", sa.Integer, nullable=False),
        sa.Column("lower_bound", sa.REAL),
        sa.Column("upper_bound", sa.REAL),
        sa.Column("seconds", sa.REAL),
    )
    _accounts()
    _shadow_prices()
    _describe_earlier_runs()


def _of_an_entity() -> list[sa.Column[Any]]:
    return [
        sa.Column("run_id", sa.Integer, nullable=False),
        sa.Column("class", sa.Text, nullable=False),
        *(sa.Column(name, sa.Text, nullable=False, server_default="") for name in _ELEMENTS),
    ]


def _accounts() -> None:
    op.create_table(
        "_result_entity_cost",
        *_of_an_entity(),
        sa.Column("cost_type", sa.Text, nullable=False),
        sa.Column("value", sa.REAL),
    )
    op.create_table(
        "_result_total",
        *_of_an_entity(),
        sa.Column("statistic", sa.Text, nullable=False),
        sa.Column("measure", sa.Text, nullable=False),
        sa.Column("value", sa.REAL),
    )
    op.create_index("_result_total_by_run", "_result_total", ["run_id", "statistic"])


def _shadow_prices() -> None:
    op.create_table(
        "_result_limit",
        sa.Column("id", sa.Integer, primary_key=True),
        *_of_an_entity(),
        sa.Column("parameter", sa.Text, nullable=False),
    )
    op.create_table(
        "_result_limit_point",
        sa.Column("run_id", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("time", sa.Text),
        sa.Column("stochastic_scenario", sa.Text),
        sa.Column("duration", sa.REAL),
        sqlite_with_rowid=False,
    )
    op.create_table("_result_shadow_price", sa.Column("id", sa.Integer, primary_key=True), sa.Column("value", sa.REAL))


def _winning(parameter: str) -> str:
    """The parameter's value on the entity e in the scenario of the run."""
    return f"""(
        SELECT lower(trim(v.value)) FROM _value v
        LEFT JOIN _scenario_alternative a ON a.alternative_id = v.alternative_id
          AND a.scenario_id = (SELECT id FROM _scenario WHERE name = _run.scenario)
        WHERE v.entity_id = e.id AND v.parameter = '{parameter}' AND (v.alternative_id = 1 OR a.rank IS NOT NULL)
        ORDER BY v.alternative_id = 1, a.rank DESC LIMIT 1)"""


def _describe_earlier_runs() -> None:
    """The summaries need two facts that the first format did not keep with a run. The inputs have them."""
    in_minutes = f"EXISTS (SELECT 1 FROM _entity e WHERE class = 'model' AND {_winning('duration_unit')} = 'minute')"
    op.execute(
        f"UPDATE _run SET duration_unit = CASE WHEN {in_minutes} THEN 'minute' ELSE 'hour' END "
        "WHERE first_value IS NOT NULL"
    )
    op.execute(
        "INSERT INTO _result_total (run_id, class, element1, statistic, measure, value) "
        "SELECT _run.id, 'node', e.element1, 'throughput', 'throughput', 1 FROM _run, _entity e "
        "WHERE first_value IS NOT NULL AND e.class = 'node' "
        f"AND {_winning('is_throughput_node')} IN ('1', '1.0', 'true', 'yes')"
    )
