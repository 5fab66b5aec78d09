"""Saying what becomes of cells like n/a: a missing limit is no limit, and a missing cost is no cost."""

from collections.abc import Sequence

from spinelike._catalogue import PARAMETERS
from spinelike._catalogue.definitions import Parameter
from spinelike._data.dataset import BASE, Dataset, ValueKey
from spinelike._data.scalars import shown
from spinelike._errors import Mistake, place


def _is_limit(parameter: Parameter) -> bool:
    """Whether no value means no limit. No candidates are 0 candidates, though."""
    if parameter.default is not None or parameter.name.startswith("candidate_"):
        return False
    return parameter.range.allows_infinity or parameter.name.startswith(("max_", "ramp_"))


def gaps_in_series(where: str, key: ValueKey, count: int, first: str) -> Mistake:
    times = f"at {first}" if count == 1 else f"at {count:,} times, the first of which is {first}"
    cause = f"{place(*key[:3])} has no value {times}"
    if _is_limit(PARAMETERS[key.entity_class][key.parameter]):
        return Mistake(where, f"{cause}, so there is no limit then", "Give a number, such as 0 for an outage.")
    return Mistake(where, cause, "Fill in what the model's horizon needs.")


def unset_values(gaps: Sequence[tuple[ValueKey, str]], *sources: Dataset) -> list[Mistake]:
    """One warning for all the cells, given with their places, that have the same outcome for one parameter."""
    alike: dict[tuple[str, str, str], list[tuple[ValueKey, str]]] = {}
    for key, where in gaps:
        parameter = PARAMETERS[key.entity_class][key.parameter]
        if any(each in source.values for source in sources for each in (key, key._replace(alternative=BASE))):
            outcome = "keeps the value that it has"
        elif _is_limit(parameter):
            outcome = "is unlimited"
        else:
            outcome = "is not set" if parameter.default is None else f"has the default {shown(parameter.default)}"
        alike.setdefault((key.entity_class, key.parameter, outcome), []).append((key, where))
    warnings = []
    for (_, _, outcome), ((key, where), *others) in alike.items():
        names = ", ".join(shown("__".join(other.elements)) for other, _ in others[:3])
        more = f" and {len(others) - 3:,} more" if len(others) > 3 else ""
        cause = f"the cell holds no number, so {place(*key[:3])} {outcome}"
        cause += f"; the same goes for {names}{more}" if others else ""
        warnings.append(Mistake(where, cause, "Give a number, or empty the cell if that is meant."))
    return warnings
