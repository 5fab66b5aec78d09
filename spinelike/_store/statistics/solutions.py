"""The mean and range over a scenario's several solutions, such as those of MGA or the draws of Monte Carlo."""

from collections.abc import Iterator

from spinelike._store.sql import Definition, join_value, literal, view
from spinelike._store.statistics.flows import AMOUNT, CARRIES_ENERGY, COUNT, VALUE

# The runs that hold such solutions, each with the scenario that was solved and the number of its solutions.
_SOLUTIONS = """WITH held AS (
    SELECT id, coalesce(solution_of, scenario) AS scenario, objective, duration_unit FROM _run
    WHERE first_value IS NOT NULL AND coalesce(solution_of, scenario) IN (
      SELECT solution_of FROM _run WHERE first_value IS NOT NULL)),
  solution AS (SELECT *, (SELECT count(*) FROM held other WHERE other.scenario = held.scenario) AS solutions FROM held)
"""
_ENTITY = "s.key1" + "".join(f" || coalesce('__' || s.key{position}, '')" for position in (2, 3, 4))
_SERIES = "solution r CROSS JOIN _result_series s ON s.run_id = r.id"
_VALUES = f"{_SERIES} CROSS JOIN _result_point p ON p.grid = s.grid {join_value('v', 's', 'p')}"
_INVESTED = ("units_invested", "storages_invested", "connections_invested")
# What is built is not built again for each time that its block counts, so only the branches weigh.
_BUILT = f"""sum((
    SELECT sum({VALUE} * p.weight / (SELECT sum(weight) FROM _result_point WHERE grid = p.grid AND time = p.time))
    FROM _result_point p {join_value("v", "s", "p")}
    WHERE p.grid = s.grid))"""


def definitions() -> Iterator[Definition]:
    yield view("summary_solutions", _totals())
    yield view(
        "summary_solutions_over_time",
        f"{_SOLUTIONS}SELECT s.name AS result, {_ENTITY} AS entity, p.time, avg({VALUE}) AS mean,\n"
        f"  min({VALUE}) AS minimum, max({VALUE}) AS maximum, count(*) AS solutions,\n"
        "  r.scenario, p.stochastic_scenario\n"
        f"FROM {_VALUES} WHERE {VALUE} IS NOT NULL\n"
        "GROUP BY r.scenario, s.name, s.key1, s.key2, s.key3, s.key4, p.time, p.stochastic_scenario",
    )


def _totals() -> str:
    def of_series(figure: str, name: str, total: str, condition: str = "1", rows: str = _SERIES) -> str:
        return (
            f"SELECT {literal(figure)}, {_ENTITY}, {total}, r.scenario, r.solutions\n"
            f"FROM {rows} WHERE s.name = {literal(name)} AND {condition} GROUP BY r.id, s.key1, s.key2, s.key3"
        )

    figures = (
        "SELECT 'objective' AS figure, '' AS entity, objective AS value, scenario, solutions FROM solution",
        "SELECT 'cost', cost_type, value, scenario, solutions FROM solution JOIN _result_cost ON run_id = id",
        of_series("energy", "unit_flow", AMOUNT, CARRIES_ENERGY),
        of_series("emission", "node_emission", AMOUNT),
        of_series("starts", "units_started_up", COUNT),
        of_series("capacity", "unit_capacity", f"max({VALUE})", rows=_VALUES),
        *(of_series(name, name, _BUILT) for name in _INVESTED),
    )
    # A solution that lacks a figure, such as a kind of cost, has none of it.
    lacking = "CASE WHEN count(value) < solutions THEN 0 ELSE {0}(value) END"
    return (
        f"{_SOLUTIONS}SELECT figure, entity, total(value) / solutions AS mean,\n"
        f"  min(min(value), {lacking.format('min')}) AS minimum, max(max(value), {lacking.format('max')}) AS maximum,\n"
        "  solutions, scenario\n"
        "FROM (" + "\nUNION ALL ".join(figures) + ")\nGROUP BY scenario, figure, entity, solutions"
    )
