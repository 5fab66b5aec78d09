"""Reading a scenario's investments back, for a run that takes them as given."""

from collections import defaultdict
from dataclasses import replace

from sqlalchemy import Connection

from spinelike._catalogue.definitions import ASSET_CLASSES, ASSET_NOUNS
from spinelike._data.plan import Plan, PlannedAsset, Schedule
from spinelike._data.values import HOUR
from spinelike._errors import InputError, Mistake
from spinelike._store.connection import driver
from spinelike._store.results import clock_of, outdated_results, run_with_results, why_no_results


def read_plan(connection: Connection, scenario: str) -> Plan:
    where = f"capacities from scenario '{scenario}'"
    if (run_id := run_with_results(connection, scenario)) is None:
        raise InputError(replace(why_no_results(connection, scenario), where=where))
    clock = clock_of(connection, run_id)
    edges: list[int] = []

    def schedules(entity_class: str, result: str) -> dict[str, Schedule]:
        query = f"SELECT {entity_class}, time, duration, stochastic_scenario, value FROM result_{result} WHERE run = ?"
        rows = driver(connection).execute(query, (run_id,)).fetchall()
        found: dict[str, Schedule] = defaultdict(dict)
        starts = clock.seconds([row[1] for row in rows]).tolist()
        for start, (name, _, duration, branch, value) in sorted(zip(starts, rows, strict=True)):
            found[name].setdefault(start, {})[branch] = max(value, 0.0)
            edges.extend((start, start + round(duration * HOUR)))
        return found

    assets = {}
    for entity_class, noun in zip(ASSET_CLASSES, ASSET_NOUNS, strict=True):
        added = schedules(entity_class, f"{noun}s_invested")
        for name, available in schedules(entity_class, f"{noun}s_invested_available").items():
            assets[entity_class, name] = PlannedAsset(added[name], available)
    retired = {name: PlannedAsset({}, counts) for name, counts in schedules("unit", "units_retired").items()}
    fix = "Those stored capacities are used. Solve it again first if they may have changed."
    warnings = [Mistake(where, outdated.cause, fix) for outdated in outdated_results(connection, scenario)]
    start, end = min(edges, default=0), max(edges, default=0)
    return Plan(scenario, run_id, start, end, clock.utc_offset, assets, warnings, retired)
