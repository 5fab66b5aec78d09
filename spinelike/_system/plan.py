"""Giving a scenario's units, stores and connections the investments of another run."""

from collections.abc import Iterator

from spinelike._catalogue.definitions import ASSET_CLASSES, ASSET_NOUNS
from spinelike._data.plan import Plan, PlannedAsset, Schedule
from spinelike._data.values import format_time
from spinelike._errors import Mistake
from spinelike._system.entities import Entity, System

# These steer what is built and for how long, which the plan has settled.
_SETTLED = (
    *("fix_{}s_invested", "fix_{}s_invested_available", "initial_{}s_invested"),
    *("{}_investment_tech_lifetime", "{}_investment_lifetime_sense", "{}_service_share"),
)
_NOTHING = PlannedAsset({}, {0: {"": 0.0}})
_TOLERANCE = 1e-6


def follow_plan(system: System, plan: Plan) -> Iterator[Mistake]:
    """Fill `system.planned`, and yield the warnings."""
    yield from plan.warnings
    assets = {key: _on_horizon(system, plan, each) for key, each in plan.assets.items()}
    source = f"scenario '{plan.scenario}'"
    for entity_class, noun in zip(ASSET_CLASSES, ASSET_NOUNS, strict=True):
        candidates = f"candidate_{noun}s"
        for entity in system.all(entity_class):
            planned, allowed = assets.pop((entity_class, entity.name), None), entity.values.get(candidates)
            if planned is None and allowed not in (None, 0):
                cause = f"none is built, as this {noun} was no candidate in {source}, whose capacities are used"
                yield entity.mistake(candidates, cause)
                planned = _NOTHING
            if planned is None:
                continue
            if isinstance(allowed, float) and 0 < allowed < planned.most * (1 - _TOLERANCE):
                cause = f"its limit of {allowed:g} is ignored, as the {planned.most:g} that {source} built are used"
                yield entity.mistake(candidates, cause)
            _settle(entity, noun, planned)
            system.planned[entity] = planned
    for (entity_class, name), planned in assets.items():
        if planned.most > _TOLERANCE:
            cause = f"{source} built {planned.most:g} of it, which are left out, as it is inactive or deleted here"
            yield Mistake(f"{entity_class} '{name}'", cause)
    yield from _follow_retirements(system, plan, source)
    if not (plan.assets or plan.retirements or system.planned or system.planned_retirements):
        yield Mistake(f"capacities from {source}", "this has no effect, as neither scenario has candidates")
    if _lies_outside(system, plan) and any(
        asset.changes for asset in (*plan.assets.values(), *plan.retirements.values())
    ):
        cause = (
            f"the horizon lies outside that scenario's, so it gets the last capacities, as of {format_time(plan.end)}"
        )
        yield Mistake(
            f"capacities from {source}",
            cause,
            "To run the capacities of an earlier year, set model_start and model_end in that year.",
        )


def _follow_retirements(system: System, plan: Plan, source: str) -> Iterator[Mistake]:
    for unit in system.all("unit"):
        if unit.name in plan.retirements:
            system.planned_retirements[unit] = _on_horizon(system, plan, plan.retirements[unit.name])
            unit.values["retirable_units"] = max(plan.retirements[unit.name].most, 1.0)
            unit.read.add("retirable_units")
        elif unit.values.get("retirable_units", 0) != 0:
            yield unit.mistake(
                "retirable_units",
                f"no unit retires, as this one had no retirable_units in {source}, whose capacities are used",
            )
            system.planned_retirements[unit] = _NOTHING
            unit.read.add("retirable_units")


def _settle(entity: Entity, noun: str, planned: PlannedAsset) -> None:
    for parameter in _SETTLED:
        entity.values.pop(parameter.format(noun), None)
    # It stays a candidate even if none was built: otherwise one would exist by default.
    entity.values[f"candidate_{noun}s"] = max(planned.most, 1.0)
    if any(value != round(value) for values in planned.available.values() for value in values.values()):
        entity.values[f"{noun}_investment_variable_type"] = "continuous"


def _shift(system: System, plan: Plan) -> int:
    return 0 if system.utc_offset is None or plan.utc_offset is None else system.utc_offset - plan.utc_offset


def _lies_outside(system: System, plan: Plan) -> bool:
    start, end = (system.model.peek(name).seconds - _shift(system, plan) for name in ("model_start", "model_end"))
    return bool(end <= plan.start or start >= plan.end)


def _on_horizon(system: System, plan: Plan, asset: PlannedAsset) -> PlannedAsset:
    """On this scenario's clock. Another weather year, earlier or later, gets the plan as it stands at its end."""
    if _lies_outside(system, plan):
        return PlannedAsset({}, {0: asset.available[max(asset.available)]})
    shift = _shift(system, plan)

    def shifted(schedule: Schedule) -> Schedule:
        return {time + shift: values for time, values in schedule.items()}

    return PlannedAsset(shifted(asset.added), shifted(asset.available))
