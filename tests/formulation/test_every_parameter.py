"""A walk through the catalogue: a value that is set changes the problem, or the user is told about it."""

import hashlib
from functools import cache

import pytest
from cases import Case, at, mapped

from spinelike._catalogue import CLASSES, PARAMETERS, algorithms
from spinelike._catalogue.definitions import UNIT_FLOWS
from spinelike._data.dataset import ValueKey
from spinelike._errors import InputError
from spinelike._runner.context import prepare

# They say what SpineOpt should write and where. Everything is written here, so they lose nothing.
BOOKKEEPING = {"output", "report", "report__output", "settings"}
# It renames costs once there is a solution.
AFTER_THE_SOLVE = {("model", "cost_type_names")}
# They steer a series of solves, and not one problem. tests/algorithms tries each of them.
OF_ALGORITHMS = {each.name for parameters in algorithms.PARAMETERS.values() for each in parameters}
ALWAYS_REPORTED = {
    # No equation looks back at these variables.
    ("node", "initial_node_voltage_angle"),
    ("unit__from_node", "initial_unit_flow_op"),
    ("unit__to_node", "initial_unit_flow_op"),
    ("connection__to_node", "initial_connection_flow"),
    *((f"connection__{side}_node", "initial_connection_intact_flow") for side in ("from", "to")),
    ("node", "initial_node_pressure"),
    ("connection__to_node", "initial_binary_gas_connection_flow"),
    # A pipe's direction belongs to the flow that arrives.
    ("connection__from_node", "fix_binary_gas_connection_flow"),
    ("connection__from_node", "initial_binary_gas_connection_flow"),
    *((flows, f"initial_nonspin_units_{event}") for flows in UNIT_FLOWS for event in ("started_up", "shut_down")),
    # They act from the second window on.
    *((name, each) for name, parameters in PARAMETERS.items() for each in parameters if "non_anticipativity" in each),
    # It is no value of its own.
    ("model", "shared_values"),
    # It only decides whether a list of weights is accepted.
    ("temporal_block", "representative_period_index"),
}
FLOW_PAIR = ("plant", "gas", "from_node", "plant", "power", "to_node")


def bare():
    """An entity of every class, with next to no values."""
    case = Case(4, discount_rate=0.1, discount_year="2020-01-01").block("steps").store("gas", initial_node_state=0)
    case.node(demand=1).output(vom_cost=1).input().line("line", "gas", "power")
    names = {"model": "m", "temporal_block": "steps", "unit": "plant", "node": "power", "connection": "line"}
    elements = {"unit_flow__unit_flow": FLOW_PAIR, "unit__node__node": ("plant", "gas", "power")}
    elements["node__node"] = ("gas", "power")
    for name, entity_class in CLASSES.items():
        is_needed = PARAMETERS[name] or not entity_class.dimensions
        if is_needed and name not in case.dataset.entities and not name.startswith("stage"):
            own = [names.get(each, each) for each in entity_class.dimensions]
            if "__from_node" in name:
                own[1] = "gas"
            case.add(name, *elements.get(name, own or [name]))
    return case.add("unit__to_node__user_constraint", "plant", "power", "user_constraint", unit_flow_coefficient=1)


def operating():
    """A plant with two inputs and two outputs, a store, a line, reserves and a user constraint."""
    case = Case(8).block("steps").unit(online_variable_type="integer", number_of_units=2, min_up_time="2h")
    limits = {"unit_capacity": 50, "minimum_operating_point": 0.2, "ramp_up_limit": 0.9, "ramp_down_limit": 0.9}
    case.output(**limits).input(**limits).output(node="heat", unit_capacity=9).input(node="oil", unit_capacity=9)
    for first, second in (("gas", "oil"), ("gas", "power"), ("power", "gas"), ("power", "heat")):
        sides = "_".join("in" if node in ("gas", "oil") else "out" for node in (first, second))
        case.ratio(first, second, **{f"{kind}_ratio_{sides}_unit_flow": 2 for kind in ("fix", "min", "max")})
    case.add("unit_flow__unit_flow", *FLOW_PAIR, fix_ratio=2, min_ratio=1, max_ratio=3)
    case.store(node_state_cap=30, demand=5, min_capacity_margin=1).cyclic("steps").add("node__node", "power", "heat")
    case.line("line", "power", "heat", delay="1h", connection_capacity=10)
    case.add("connection__to_node", "line", "heat", connection_capacity=10)
    case.block("long", "coarse", resolution="2h").line("feeder", "power", "coarse")
    case.node("spare", is_reserve_node=True).group("both", "power", "spare", demand=3)
    case.output(node="spare").output(node="both", unit_capacity=60, minimum_operating_point=0.1)
    case.add("user_constraint", "own", right_hand_side=1).add("unit__user_constraint", "plant", "own")
    for name, elements in (
        ("unit__to_node", ("plant", "power")),
        ("unit__from_node", ("plant", "gas")),
        ("connection__from_node", ("line", "power")),
        ("connection__to_node", ("line", "heat")),
    ):
        case.add(f"{name}__user_constraint", *elements, "own", **{f"{name.partition('__')[0]}_flow_coefficient": 1})
    return case.add("node__user_constraint", "power", "own").add("connection__user_constraint", "line", "own")


def segmented():
    points = {"unit_capacity": 50, "operating_points": [0.5, 1], "ramp_up_limit": 0.9}
    case = Case(2).unit(online_variable_type="binary").output(**points).input(**points)
    case.ratio("gas", "power", max_ratio_in_out_unit_flow=[2, 3])
    return case.ratio("power", "gas", max_ratio_out_in_unit_flow=[0.5, 0.4])


def investing(terms=lambda noun: {}, **model):
    case = Case(model_end="2034-01-01", **model).block("steps", resolution="1Y").investment_block(resolution="1Y")
    case.output(unit_capacity=5, vom_cost=1).input(node="power", unit_capacity=5).store(node_state_cap=3, demand=1)
    case.output("other", unit_capacity=2).line("line", "power", "heat", connection_capacity=1)
    case.add("investment_group", "all").add("user_constraint", "own", right_hand_side=1)
    for name, entity, noun in (
        ("unit", "plant", "unit"),
        ("unit", "other", "unit"),
        ("node", "power", "storage"),
        ("connection", "line", "connection"),
    ):
        values = {f"candidate_{noun}s": 5, f"{noun}_investment_cost": 9, f"{noun}_investment_tech_lifetime": "3Y"}
        case.add(name, entity, **values, **terms(noun))
        case.add(f"{name}__investment_group", entity, "all").add(f"{name}__user_constraint", entity, "own")
    for unit in ("plant", "other"):
        case.add("unit__to_node__investment_group", unit, "power", "all")
    return case.unit(unit_area=1).add("investment_group", "all", max_area=9)


def discounted():
    mode = {"multiyear_economic_discounting": "consecutive_years", "discount_rate": 0.1}
    return investing(lambda noun: {f"{noun}_investment_econ_lifetime": "9Y"}, **mode)


def intertemporal():
    return investing(lambda noun: {f"{noun}_depreciation_years": 1.8}, intertemporal_discount_rate=0.1)


def trading():
    case = Case(6).node(demand=5, stock_price=1, purchase_price=2, sale_price=1, dsm_delay="2h")
    case.node(dsm_max_up=2, dsm_max_down=2).node("co2", is_emission_node=True).output(node="co2")
    case.unit(online_variable_type="binary", has_starting_phase=True)
    case.input(unit_capacity=10, minimum_operating_point=0.4, max_gradient_up=0.1).output()
    case.ratio("power", "gas", fix_ratio_out_in_unit_flow=0.4)
    case.output("wind", unit_capacity=4, intermittent_supply=0.5).input("wind", unit_capacity=4, intermittent_supply=1)
    return case.output("fleet", unit_capacity=4, minimum_operating_point=0.5).unit("fleet", number_of_units=2)


def meshed(**node):
    case = Case(2)
    for start, end in ("ab", "bc", "ca"):
        case.two_way(start + end, start, end, 10, connection_reactance=0.1, connection_monitored=not node)
        case.node(start, **node)
    return case


def by_ptdf():
    case = meshed().add("commodity", "grid", commodity_physics="ptdf")
    for node in "abc":
        case.add("node__commodity", node, "grid")
    return case


def maintained():
    """A candidate with outages, cold starts, a limited start, and every kind of non-spinning reserve."""
    case = Case(4).unit(online_variable_type="integer", outage_variable_type="integer", scheduled_outage_duration="2h")
    case.unit(candidate_units=2, start_up_offline_times="2h", start_up_offline_costs=9)
    case.output(unit_capacity=5, start_up_limit=0.5, shut_down_limit=0.5)
    for way in ("upward", "downward"):
        case.node(way, is_reserve_node=True, is_non_spinning=True, **{f"{way}_reserve": True})
        case.output(node=way, unit_capacity=5, minimum_operating_point=0.2).input(node=way, unit_capacity=5)
    return case


def piped():
    case = Case(2).node("a", has_pressure=True).node("b", has_pressure=True).store("pack", initial_node_state=0)
    case.line("pipe", "a", "b").line("pipe", "b", "a").add("connection", "pipe", has_binary_gas_flow=True)
    case.add("connection__node__node", "pipe", "a", "b", fixed_pressure_constant_1=2, fixed_pressure_constant_0=1)
    return case.group("ends", "a", "b", balance_type="none").add("connection__node__node", "pipe", "pack", "ends")


def secured():
    case = by_ptdf().add("commodity", "grid", commodity_physics="lodf")
    case.add("connection", "ab", connection_contingency=True, connection_monitored=False)
    case.add("connection", "ca", connection_monitored=False)
    return case.add("connection__from_node", "bc", "b", connection_emergency_capacity=12)


def represented():
    case = Case(4).block("all", representative_periods_mapping=mapped({at(0): "day", at(2): "day"}, "date_time"))
    case.block("day", block_end="2h")
    return case.store(demand=1, is_longterm_storage=True, initial_node_state=1).output(vom_cost=1)


def battery():
    case = Case(2).store("cell", initial_node_state=0).input("inverter", "power").input("inverter", "cell")
    return case.output("inverter", unit_capacity=1).output("inverter", "cell", unit_capacity=1)


BASES = [
    bare,
    operating,
    segmented,
    investing,
    discounted,
    intertemporal,
    trading,
    lambda: meshed(has_voltage_angle=True),
    by_ptdf,
    secured,
    lambda: secured().investment_block().add("connection", "ca", candidate_connections=1),
    represented,
    battery,
    piped,
    maintained,
    lambda: Case(2).node(demand=1).output(unit_capacity=2).unit(retirable_units=1, fom_cost=1),
    lambda: Case(2).block("steps", represents_year=True).node(demand=1).output(vom_cost=1),
    lambda: Case(2).block("steps", weight=4).node(demand=1).output(max_total_cumulated_unit_flow_to_node=9),
    lambda: Case(4).fan().node(demand=1).output(vom_cost=1),
    lambda: Case(4, roll_forward="2h").node(demand=1).output(max_total_cumulated_unit_flow_to_node=3),
]


def trial_values(parameter):
    match parameter.kind:
        case "option":
            return parameter.options
        case "boolean":
            return [True, False]
        case "duration" | "durations" | "moment":
            return ["1h", "3h", "2Y"]
        case "date_time":
            return [at(1), "2031-01-01"]
        case "labels":
            return [{"weather": ["calm", "windy"]}]
        case "mapping":
            return [mapped({at(0): "day"}, "date_time")]
    return [0.75, 3] if parameter.name != "operating_points" else [[0.25, 1]]


def built(case):
    """A fingerprint of the problem, or None if it is refused; and what the user is told."""
    try:
        horizon, first = prepare(case.dataset, "Base")
    except InputError as error:
        return None, set(error.mistakes)
    problem, digest = first.problem, hashlib.sha256()
    matrix = problem.matrix
    for array in (matrix.data, matrix.indices, matrix.indptr, problem.row_lower, problem.row_upper):
        digest.update(array.tobytes())
    for array in (problem.cost, problem.lower, problem.upper, problem.integer):
        digest.update(array.tobytes())
    return (digest.digest(), problem.offset, len(horizon.windows)), set(first.warnings)


@cache
def base(number):
    case = BASES[number]()
    problem, said = built(case)
    assert problem, said
    return case, problem, said


def effects(number, entity_class, parameter):
    """For each entity and value: 'changes', 'reported' or 'silent'."""
    case, problem, said = base(number)
    for elements in case.dataset.entities.get(entity_class, ()):
        for value in trial_values(parameter):
            trial = case.copy().add(entity_class, *elements, **{parameter.name: value})
            key = ValueKey(entity_class, elements, parameter.name)
            if trial.dataset.values[key] == case.dataset.values.get(key):
                continue
            other, messages = built(trial)
            if other and other != problem:
                yield "changes"
            else:
                is_named = any(parameter.name in str(message) for message in messages)
                yield "reported" if is_named or messages - said else "silent"


WALKED = [name for name in PARAMETERS if PARAMETERS[name] and name not in BOOKKEEPING and "stage" not in name]


@pytest.mark.parametrize("entity_class", WALKED)
def test_a_value_changes_the_problem_or_is_reported(entity_class):
    silent, idle, order = [], [], list(range(len(BASES)))
    for name, parameter in PARAMETERS[entity_class].items():
        if (entity_class, name) in AFTER_THE_SOLVE or parameter.is_label:
            continue
        # Among so few values most have no effect, and must say so.
        if all(effect == "silent" for effect in effects(0, entity_class, parameter)):
            silent.append(name)
        if parameter.inert or (entity_class, name) in ALWAYS_REPORTED or name in OF_ALGORITHMS:
            continue
        changed = next((number for number in order if "changes" in effects(number, entity_class, parameter)), None)
        if changed is None:
            idle.append(name)
        else:
            # The next parameter is likely to be of the same family.
            order.sort(key=lambda number: number != changed)
    assert not silent + idle, f"silently ignored: {silent}; never of any effect: {idle}"
