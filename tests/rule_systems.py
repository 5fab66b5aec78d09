"""Finds, for any rule, small systems that it acts on, so that a new rule is tested without a list to add it to."""

from functools import cache
from itertools import product

from cases import Case, at, mapped
from formulation.test_every_parameter import BASES, by_ptdf, investing, maintained, operating, represented, trial_values

from spinelike._catalogue import PARAMETERS
from spinelike._errors import InputError
from spinelike._runner.run import prepare


def window_of(case):
    """The first window, or None if the system is refused."""
    try:
        return prepare(case.dataset, "Base")[1]
    except InputError:
        return None


def _held_to_plans():
    def held(*names):
        parts = (("time", "1h"), ("margin", 1))
        return {f"{name}_non_anticipativity_{part}": value for name in names for part, value in parts}

    case = by_ptdf().add("model", "m", roll_forward="1h").block("steps", block_end="2h").unit(**held("units_on"))
    case.output(node="a", **held("unit_flow"))
    return case.add("connection__from_node", "ab", "a", **held("connection_flow", "connection_intact_flow"))


def staged():
    case = Case(2).store(demand=1).output(vom_cost=1).add("stage", "plan", stage_scenario="Base")
    return case.add("output", "node_state").add("stage__output__node", "plan", "node_state", "power", slack_penalty=5)


def _rarely_read():
    """Systems for parameters that matter only beside others that no base has."""
    yield operating().input(node="spare", unit_capacity=1)
    yield by_ptdf().add("connection", "ab", candidate_connections=1).add("model", "m", use_connection_intact_flow=False)
    yield maintained().add("model", "m", use_tight_compact_formulations=True)
    tight = Case(use_tight_compact_formulations=True)
    yield tight.two_way("line", "a", "b", 10, candidate_connections=1, connection_min_factor=0.1)
    yield _held_to_plans()
    yield operating().output(initial_unit_flow=20)
    yield represented().investment_block(resolution="2h").output(unit_capacity=1).unit(candidate_units=1)
    yield staged()
    share = {"mp_min_res_gen_to_demand_ratio": 0.5, "mp_min_res_gen_to_demand_ratio_slack_penalty": 9}
    benders = investing(model_type="spineopt_benders").add("commodity", "grid", **share)
    yield benders.add("node__commodity", "power", "grid").unit(is_renewable=True, benders_starting_units_invested=1)
    yield investing(model_algorithm="mga_algorithm").unit(units_invested_mga=True)
    yield represented().node(node_state_cost=1)
    weighted = represented().add("temporal_block", "day", representative_period_index=1)
    yield weighted.block("all", representative_periods_mapping=mapped({at(0): [1], at(2): [1]}, "date_time"))


@cache
def bases():
    return [(case, window_of(case).model) for case in (*(make() for make in BASES), *_rarely_read())]


def _variants(names):
    def lacking(case):
        return len(set(names) - {key.parameter for key in case.dataset.values})

    # The bases that have most of these values already are the likeliest to need just one more.
    for case, name in product(sorted((case for case, _ in bases()), key=lacking), names):
        for entity_class in (each for each in case.dataset.entities if name in PARAMETERS[each]):
            parameter = PARAMETERS[entity_class][name]
            values = [each for each in trial_values(parameter) if each != parameter.default]
            for elements, value in product(case.dataset.entities[entity_class], values):
                trial = case.copy().add(entity_class, *elements, **{name: value})
                if window := window_of(trial):
                    yield trial, window.model


def systems_using(rule, names=None):
    """The bases that the rule acts on, and then variants of them with one of these parameters, or its own, set."""
    for candidates in (bases(), _variants(names or (*rule.when, *rule.uses))):
        yield from (case for case, model in candidates if _acts(rule, model))


def _acts(rule, model):
    if model.assignments.master and _acts(rule, model.assignments.master.model):
        return True
    if any(each.rule is rule for each in (*model.origins, *model.charges, *model.goals)):
        return True
    # Only these kinds of rule state nothing in a first window.
    is_silent = not rule.has_equation or rule.classes == ("temporal_block",)
    is_silent |= rule.family == "non_anticipativity" and model.is_rolling
    return is_silent and any(model.components(name, rule.when) for name in rule.classes)
