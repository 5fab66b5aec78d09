"""A Base that is only the frame of a study, whose numbers are in other alternatives. It would solve to 0."""

from collections.abc import Iterator
from functools import cache

from spinelike._data.dataset import BASE, Dataset
from spinelike._data.values import UNSET
from spinelike._errors import Mistake
from spinelike._system.scenario import inactive_entities, ranks_of

_DEMAND, _COSTS, _FORCED = "demand", "costs", "forced"
_WHERE = f"scenario '{BASE}'"


@cache
def _role(parameter: str) -> str | None:
    """How a parameter gives a solver something to do."""
    words = parameter.split("_")
    if parameter == "demand":
        return _DEMAND
    if words[-1] in ("cost", "price", "penalty") or words[0] == "tax":
        return _COSTS
    is_bound = words[0] in ("fix", "min", "minimum") and not {"ratio", "coefficient", "time", "point"} & set(words)
    return _FORCED if is_bound or parameter == "right_hand_side" else None


def _roles(dataset: Dataset) -> tuple[set[str | None], dict[str, set[str | None]]]:
    """Those that Base fills, and those that each alternative does."""
    ranks = ranks_of(dataset, BASE)
    inactive = inactive_entities(dataset, ranks)
    own: set[str | None] = set()
    by_alternative: dict[str, set[str | None]] = {}
    for key, raw in dataset.values.items():
        if (role := _role(key.parameter)) and raw not in (0, UNSET):
            by_alternative.setdefault(key.alternative, set()).add(role)
            if key.alternative in ranks and key[:2] not in inactive:
                own.add(role)
    return own, by_alternative


def _scenarios_with(dataset: Dataset, by_alternative: dict[str, set[str | None]], *roles: str) -> list[str]:
    return [
        scenario
        for scenario, alternatives in sorted(dataset.scenarios.items())
        if scenario != BASE and any(by_alternative.get(name, set()).intersection(roles) for name in alternatives)
    ]


def _choose(scenarios: list[str]) -> str:
    more = f" and {len(scenarios) - 20} more" if len(scenarios) > 20 else ""
    return f"Choose a scenario with --scenario: {', '.join(scenarios[:20])}{more}."


def _has_others(dataset: Dataset) -> bool:
    return bool(dataset.scenarios.keys() - {BASE})


def nothing_to_solve(dataset: Dataset) -> Iterator[Mistake]:
    if _has_others(dataset):
        own, by_alternative = _roles(dataset)
        if not own and (scenarios := _scenarios_with(dataset, by_alternative, _DEMAND, _COSTS)):
            yield Mistake(_WHERE, "it has no demand and no cost, so there is nothing to solve", _choose(scenarios))


def partial_base(dataset: Dataset) -> Iterator[Mistake]:
    if _has_others(dataset):
        own, by_alternative = _roles(dataset)
        for role in (_DEMAND, _COSTS):
            if own and role not in own and (scenarios := _scenarios_with(dataset, by_alternative, role)):
                yield Mistake(_WHERE, f"it has no {role}: only other scenarios do", _choose(scenarios))
