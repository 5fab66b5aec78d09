"""Values that are set and that no rule has used, each with the reason."""

from collections.abc import Iterator
from fnmatch import fnmatchcase

from spinelike._catalogue import PARAMETERS
from spinelike._errors import Mistake
from spinelike._formulation.model import WindowModel
from spinelike._system.entities import Entity

_NO_COMMITMENT = (
    "the unit has no commitment: its online_variable_type is 'none', or 'linear' with nothing that calls for it"
)
_NO_BALANCE = "the node has no balance of its own: see its balance_type and that of its groups"
_NO_STORE = "the node has no level: has_state is not set"

# The first pattern that matches a parameter's name gives the reason.
_REASONS = {
    "ratio_at_minimum_load": "no fixed ratio is set beside it",
    "efficiency_factor": "no ratio ties an output of the unit, other than an emission",
    "units_switch_together": _NO_COMMITMENT,
    "start_time": "has_starting_phase is not set",
    "has_output_ramp": "it needs has_starting_phase, max_gradient_up, and an output with a fixed ratio",
    "intermittent_supply_sense": "intermittent_supply is not set",
    "energy_to_power_ratio": _NO_STORE,
    "self_discharge": _NO_STORE,
    "*emission*": "is_emission_node is not set",
    "dsm_*": "it needs dsm_delay, and a node that has a balance of its own",
    "*_price": _NO_BALANCE,
    **dict.fromkeys(
        ("max_*stock*", "max_*purchase*", "max_*sale*"), "it needs the price of the same name, and a balance"
    ),
    "*_depreciation_years": "it needs candidates and an investment cost",
    "*_interest_rate": "it needs candidates, an investment cost and depreciation years",
    "*_service_share": "it needs candidates, depreciation years and intertemporal_discount_rate",
    "intertemporal_discount_rate": "there is no cost to discount",
    "equal_capacity": "the group has fewer than two member flows",
    "max_area": "no member unit has a unit_area",
    "unit_area": "the unit is in no investment group with a max_area",
    "max_angle_difference": "it needs connection_reactance, and has_voltage_angle at both ends",
    "represents_year": "no node or unit has this block",
    "hours_per_year": "it needs represents_year, on a block that a node or unit has",
    "*_units_on_coefficient*": "the ratio that it belongs to is not set",
    "unit_start_flow": "it needs fix_ratio_in_out_unit_flow or fix_ratio_out_in_unit_flow, and a unit that can start",
    "start_flow": "it needs fix_ratio, and a unit that can start",
    "*_ratio_out_in_connection_flow": "a lossless bidirectional connection has a ratio of 1",
    "*_econ_lifetime": "it needs candidates, an investment cost and multiyear_economic_discounting",
    "*_lead_time": "it needs an economic lifetime and multiyear_economic_discounting",
    "*_discount_rate_technology_specific": "it needs an economic lifetime and multiyear_economic_discounting",
    "discount_*": "it needs multiyear_economic_discounting, and a cost to discount",
    "multiyear_economic_discounting": "there is no cost to discount",
    "m??imum_*_invested_available": "the group has no member with candidates",
    "equal_investments": "the group has fewer than two members with candidates",
    "initial_*s_invested": "it needs candidates and a technical lifetime",
    "*_invest*": "there are no candidates to invest in",
    "initial_units_on": "the unit's starts are not counted: make its online_variable_type 'binary' or 'integer'",
    "*units_on*": _NO_COMMITMENT,
    "units_started_up_coefficient": _NO_COMMITMENT,
    "*_up_*": _NO_COMMITMENT,
    "*_down_*": _NO_COMMITMENT,
    "initial_unit_flow*": "no ramp limit looks back at this flow",
    "initial_connection_flow": "no connection_flow_delay looks back at this flow",
    "initial_node_voltage_angle": "no equation looks back at an angle",
    "*_voltage_angle": "has_voltage_angle is not set, or no line uses it",
    "*unit_flow_op": "the flow has no operating_points",
    "node_availability_factor": "it needs has_state and node_state_cap",
    "node_state_min_factor": "it needs has_state and node_state_cap",
    "number_of_storages": "it needs has_state and a bound on the level",
    "initial_node_state": "it needs has_state, a balance, and a first block without has_free_start",
    "*state*": _NO_STORE,
    "diff_coeff": "node1 has no level: has_state is not set",
    "cyclic_condition*": "it needs cyclic_condition, and has_state on the node",
    "is_longterm_storage": "it needs has_state and a block with representative_periods_mapping",
    "fractional_demand": "the node is in no group, or has no balance of its own",
    "demand": _NO_BALANCE,
    "nod*_slack_penalty": _NO_BALANCE,
    "nodal_balance_sense": _NO_BALANCE,
    "tax_*": "no unit has such a flow at this node",
    "*ward_reserve": "it needs is_reserve_node, and a capacity, minimum load or ramp that the reserve counts against",
    "is_reserve_node": "no capacity, minimum load or ramp sets this node's flows apart from others",
    "min_capacity_margin_penalty": "min_capacity_margin is not set",
    "connection_reactance*": "it needs voltage angles at both ends and a fixed ratio, or a monitored line under PTDF",
    "connection_monitored": "it needs a lossless two-way line between nodes whose commodity_physics is 'ptdf'",
    "commodity_*": "no monitored, lossless two-way line joins two of the commodity's nodes",
    "node_opf_type": "no monitored line under PTDF reaches this node",
    "connection_flow_delay": "no ratio is set between these two nodes",
    "connection_conv_cap_to_flow": "it needs connection_capacity, on a connection that is not lossless bidirectional",
    "*connection*": "the connection has no connection_capacity",
    "unit_conv_cap_to_flow": "the flow has no unit_capacity",
    "unit*_*availab*": "no flow of the unit has a unit_capacity",
    "number_of_units": "no flow of the unit has a unit_capacity",
    "fom_cost": "no flow of the unit has a unit_capacity",
    "curtailment_cost": "no flow of the unit has a unit_capacity",
    "resolution": "a group of blocks, or a represented block, has no slices of its own",
    "weight": "no node or unit has this block",
    "has_free_start": "no node or unit has this block",
    "representative_period_index": "no representative_periods_mapping has a list of weights that long",
    "stochastic_scenario_end": "the structure is not in use, the scenario never starts, or it is the only one",
    "weight_relative_to_parents": "the structure is not in use, or the scenario never starts",
}


def unused_values(model: WindowModel) -> Iterator[Mistake]:
    # It is used once there is a solution.
    model.system.model.read.add("cost_type_names")
    for entity_class, entities in model.system.entities.items():
        for entity in entities.values():
            for name in sorted(entity.values.keys() - entity.read - _switched_off(entity)):
                parameter = PARAMETERS[entity_class][name]
                if not (parameter.inert or parameter.lacks or entity.values[name] == entity.defaults[name]):
                    yield entity.mistake(name, f"it has no effect, as {_reason(name)}")
    for variable in model.variables:
        if variable.fix_parameter in variable.owner and not (variable.is_fixed_somewhere or model.is_rolling):
            siblings = (each for each in model.variables if each.owner is variable.owner)
            if not any(each.is_fixed_somewhere for each in siblings if each.fix_parameter == variable.fix_parameter):
                cause = "it has no effect, as it has no value within the horizon or just before it"
                yield variable.owner.entity.mistake(variable.fix_parameter, cause)


def _switched_off(entity: Entity) -> set[str]:
    """Setting the candidates to 0 says plainly that the terms of investing are kept for later."""
    if all(entity.values.get(f"candidate_{noun}s") != 0 for noun in ("unit", "storage", "connection")):
        return set()
    terms = ("candidate_", "_investment_", "_depreciation_years", "_interest_rate", "_service_share")
    return {name for name in entity.values if any(term in name for term in terms)}


def _reason(name: str) -> str:
    reasons = (reason for pattern, reason in _REASONS.items() if fnmatchcase(name, pattern))
    return next(reasons, "no equation of this model uses it")
