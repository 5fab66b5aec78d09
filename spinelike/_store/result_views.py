"""The views of runs and their results."""

from collections.abc import Iterator

from spinelike._catalogue import RESULTS
from spinelike._catalogue.definitions import Result
from spinelike._data.dataset import BASE
from spinelike._data.plan import PLAN
from spinelike._store import shadow_prices, tables
from spinelike._store.sql import Definition, entity_name, join_value, literal, quoted, trigger, value_of, view

_PRIVATE_RUN_COLUMNS = ("input_revision", "first_value", "last_value", "solve_id")
# These come last in the view, as programs may count its columns.
_LATER_RUN_COLUMNS = ("solution_of", "duration_unit")

# The views that show a table's rows with their run and scenario.
_OF_RUN = {
    "result_cost": tables.result_cost,
    "result_window": tables.result_window,
    "result_iteration": tables.result_iteration,
    "run_warning": tables.run_warning,
    "run_finding": tables.run_finding,
}

_SOLVED = "coalesce(r.solution_of, r.scenario)"
# The run whose investments this one took as given.
_PLAN = (
    "FROM _result_total t LEFT JOIN _run source ON source.id = t.value "
    f"WHERE t.run_id = r.id AND t.statistic = {literal(PLAN)}"
)
_PLAN_NAME = "coalesce(source.scenario, t.element1)"
_INPUTS_CHANGED = f"""(
    r.input_revision < (SELECT revision FROM _alternative WHERE id = {tables.BASE_ID})
    OR coalesce(r.input_revision < (SELECT revision FROM _scenario WHERE name = {_SOLVED}),
                {_SOLVED} <> {literal(BASE)})
    OR EXISTS (SELECT 1 FROM _scenario s JOIN _scenario_alternative ON scenario_id = s.id
               JOIN _alternative a ON a.id = alternative_id
               WHERE s.name = {_SOLVED} AND r.input_revision < a.revision)
    OR EXISTS (SELECT 1 FROM _entity e CROSS JOIN _value v ON v.entity_id = e.id AND v.parameter = 'stage_scenario'
               CROSS JOIN _scenario s ON s.name = v.value
               LEFT JOIN _scenario_alternative ON scenario_id = s.id
               LEFT JOIN _alternative a ON a.id = _scenario_alternative.alternative_id
               WHERE e.class = 'stage' AND r.input_revision < max(s.revision, coalesce(a.revision, 0))
                 AND (v.alternative_id = {tables.BASE_ID} OR v.alternative_id IN (
                   SELECT own.alternative_id FROM _scenario_alternative own JOIN _scenario ON id = own.scenario_id
                   WHERE name = {_SOLVED})))
    OR EXISTS (SELECT 1 {_PLAN} AND source.first_value IS NULL AND {_PLAN_NAME} <> {_SOLVED}))"""


def definitions() -> Iterator[Definition]:
    yield from _run()
    for name, table in _OF_RUN.items():
        columns = ", ".join(f"t.{column.name}" for column in table.columns if column.name != "run_id")
        joined = f"{table.name} t JOIN _run r ON r.id = t.run_id"
        yield view(name, f"SELECT {columns}, r.scenario, r.id AS run FROM {joined}")
    yield view(
        "result_entity_cost",
        f"SELECT t.class, {entity_name('t')} AS entity, t.cost_type, t.value, r.scenario, r.id AS run\n"
        "FROM _result_entity_cost t JOIN _run r ON r.id = t.run_id",
    )
    yield shadow_prices.definition()
    yield from map(_over_time, RESULTS.values())


def _run() -> Iterator[Definition]:
    first = (c.name for c in tables.run.columns if c.name not in (*_PRIVATE_RUN_COLUMNS, *_LATER_RUN_COLUMNS))
    yield view(
        "run",
        f"SELECT {', '.join(map(quoted, first))}, first_value IS NOT NULL AS has_results, "
        f"{_INPUTS_CHANGED} AS inputs_changed, {', '.join(_LATER_RUN_COLUMNS)}, "
        f"(SELECT {_PLAN_NAME} {_PLAN}) AS capacities_from FROM _run r",
    )
    yield trigger("INSTEAD OF", "DELETE", "run", "DELETE FROM _run WHERE id = OLD.id")
    drop_results = [
        "DELETE FROM _result_value WHERE id BETWEEN OLD.first_value AND OLD.last_value",
        "DELETE FROM _result_point WHERE grid IN (SELECT grid FROM _result_series WHERE run_id = OLD.id)",
        f"DELETE FROM _result_shadow_price WHERE {shadow_prices.ids_of_run('OLD.id')}",
        *(f"DELETE FROM {table.name} WHERE run_id = OLD.id" for table in tables.OF_A_RUN),
    ]
    yield trigger("AFTER", "DELETE", "_run", *drop_results)
    yield trigger("AFTER", "UPDATE OF first_value", "_run", *drop_results, when="NEW.first_value IS NULL")


def _over_time(result: Result) -> Definition:
    keys = ", ".join(
        f"CAST(s.{column} AS INTEGER) AS segment" if key == "segment" else f"s.{column} AS {quoted(key)}"
        for column, key in zip(tables.RESULT_KEYS, result.keys, strict=False)
    )
    return view(
        f"result_{result.name}",
        f"SELECT {keys}, p.time, {value_of('v')} AS value, r.scenario,\n"
        "  p.stochastic_scenario, p.duration, p.weight, r.id AS run\n"
        "FROM _result_series s JOIN _run r ON r.id = s.run_id CROSS JOIN _result_point p ON p.grid = s.grid\n"
        f"{join_value('v', 's', 'p')}\n"
        f"WHERE s.name = {literal(result.name)} AND (v.id IS NULL OR v.value IS NOT NULL)",
    )
