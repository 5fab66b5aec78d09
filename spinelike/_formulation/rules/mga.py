"""Checks on the set-up of MGA. Its rows are added to the solved problem, by the algorithm."""

from spinelike._catalogue.algorithms import MGA_ALGORITHMS
from spinelike._formulation.mga_terms import Participant, further_solutions, goes_by_distance, participants
from spinelike._formulation.parts.component import Component
from spinelike._formulation.registry import check


@check("model", when="model_algorithm")
def mga_has_work(study: Component) -> None:
    if study["model_algorithm"] not in MGA_ALGORITHMS or study.model.system.stage or study.model.assignments.master:
        return
    study.refuse_rolling(
        "model_algorithm", "MGA limits the cost of the whole horizon, so it must solve all of it at once"
    )
    study.constant("max_mga_slack")
    named = participants(study.model)
    for each in (each for each in named if not each.members):
        fix = f"Set candidate_{each.asset.noun}s."
        each.asset.warn(f"{each.asset.noun}s_invested_mga", "it has no effect, as nothing can be built here", fix)
    taking_part = [each for each in named if each.members]
    count = further_solutions(study.model, taking_part)
    if count != (study["max_mga_iterations"] or count):
        raise study.entity.error("max_mga_iterations", "it is not a whole number", "Give one, such as 5.")
    if not taking_part:
        fix = "Set units_invested_mga, storages_invested_mga or connections_invested_mga on candidates."
        study.warn("model_algorithm", "no candidate takes part in MGA, so only the least cost is found", fix)
    elif not count:
        cause = "MGA is asked for no further solution, so only the least cost is found"
        study.warn("max_mga_iterations", cause, "Set it to 1 or more.")
    if study["model_algorithm"] == "mga_algorithm":
        _check_weights(study, taking_part, count)


def _check_weights(study: Component, taking_part: list[Participant], count: int) -> None:
    by_distance = goes_by_distance(study.model)
    for each in taking_part:
        entity, weights = each.asset.entity, each.asset[each.weight_name]
        if not isinstance(weights, float | tuple):
            raise entity.error(
                each.weight_name,
                "it varies with time or by scenario, but must be constant",
                "Give one number, or a list.",
            )
        if isinstance(weights, tuple) and 1 < len(weights) < count:
            cause = f"it has {len(weights)} weights, and there are {count} further solutions to find"
            raise entity.error(each.weight_name, cause, "Give a weight for each, or one number for all.")
        if by_distance and each.big_m_name not in entity and each.most() == float("inf"):
            cause = "it is not set, and cannot be worked out because the number of candidates is unlimited"
            raise entity.error(
                each.big_m_name, cause, "Give at least 2 × weight × the largest possible change in the number built."
            )
    aims = [tuple(each.weight(number) for each in taking_part) for number in range(1, count + 1)]
    if taking_part and not by_distance and (repeats := len(aims) - len(set(aims))):
        cause = f"{repeats} of the {count} further solutions have the weights of an earlier one, and will repeat it"
        fix = (
            "Give lists of weights, such as [1, -1], "
            "or set units_invested_big_m_mga to maximise the distance between solutions."
        )
        study.warn("model_algorithm", cause, fix)
