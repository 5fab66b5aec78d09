"""The results over time."""

from spinelike._catalogue.definitions import Result

_UNIT_FLOW = ("unit", "node", "direction")
_CONNECTION_FLOW = ("connection", "node", "direction")


def _of_investments(noun: str, owner: str, retired: str) -> list[Result]:
    return [
        Result(f"{noun}s_invested", (owner,), "", f"The {noun}s added in the slice."),
        Result(f"{noun}s_invested_available", (owner,), "", f"The added {noun}s in service."),
        Result(f"{noun}s_{retired}", (owner,), "", f"The added {noun}s retired in the slice."),
    ]


ALL = [
    Result("unit_flow", _UNIT_FLOW, "MW", "A unit's flow."),
    Result("unit_flow_op", (*_UNIT_FLOW, "segment"), "MW", "The part of a flow in each segment, numbered from 1."),
    Result(
        "unit_flow_op_active",
        (*_UNIT_FLOW, "segment"),
        "",
        "The number of units that run in or above each segment, where segments are ordered.",
    ),
    Result(
        "unit_capacity",
        _UNIT_FLOW,
        "MW",
        "A flow's installed capacity, existing and added, without the availability factor.",
    ),
    Result("units_on", ("unit",), "", "The units online."),
    Result("units_started_up", ("unit",), "", "The units started at the slice's start."),
    Result("units_shut_down", ("unit",), "", "The units stopped at the slice's start."),
    Result("units_out_of_service", ("unit",), "", "The units out of service for a scheduled outage."),
    Result("units_taken_out_of_service", ("unit",), "", "The units whose outage begins at the slice's start."),
    Result("units_returned_to_service", ("unit",), "", "The units whose outage ends at the slice's start."),
    Result("nonspin_units_started_up", _UNIT_FLOW, "", "The offline units that stand by to start for this reserve."),
    Result("nonspin_units_shut_down", _UNIT_FLOW, "", "The online units that stand by to stop for this reserve."),
    Result("unit_status", ("unit",), "", "1 where units that switch together are on, and 0 where they are off."),
    Result("unit_starting_flow", _UNIT_FLOW, "MW", "The load of units in their starting phase."),
    Result("connection_flow", _CONNECTION_FLOW, "MW", "A connection's flow."),
    Result(
        "connection_intact_flow",
        _CONNECTION_FLOW,
        "MW",
        "What a monitored line would carry if every candidate line were built. Only networks with candidates have it.",
    ),
    Result(
        "contingency_is_binding",
        ("outage", "connection"),
        "",
        "1 where the outage of one line would take another to its emergency capacity. Pairs that never do have no rows.",
    ),
    Result("node_state", ("node",), "MWh", "A store's level at the slice's end."),
    Result("node_state_longterm", ("node",), "MWh", "A long-term store's level at the end of a represented period."),
    Result("node_injection", ("node",), "MW", "The net injection of a node into a PTDF network."),
    Result("node_price", ("node",), "money/MWh", "The marginal price: the cost of one more MWh of demand at the node."),
    Result("node_demand", ("node",), "MW", "The demand that the node's balance met, before any shifting."),
    Result("node_stock", ("node",), "MW", "What was drawn from stock."),
    Result("node_purchase", ("node",), "MW", "What was bought."),
    Result("node_sale", ("node",), "MW", "What was sold."),
    Result("node_emission", ("node",), "t/h", "The net emission at a node. Node groups have no rows."),
    Result("dsm_up", ("node",), "MW", "Demand that shifting added."),
    Result("dsm_down", ("node",), "MW", "Demand that shifting took away."),
    Result(
        "dsm_backlog",
        ("node",),
        "MWh",
        "The shifted energy outstanding at the slice's end. It is positive if demand was met early, and negative if it was postponed.",
    ),
    Result("node_slack_pos", ("node",), "MW", "Unserved demand, at the price node_slack_penalty."),
    Result("node_slack_neg", ("node",), "MW", "Spilt surplus, at the price node_slack_penalty."),
    Result("node_voltage_angle", ("node",), "rad", "The voltage angle."),
    Result("node_pressure", ("node",), "bar", "The gas pressure."),
    Result("binary_gas_connection_flow", _CONNECTION_FLOW, "", "1 where the pipe's gas may flow towards this node."),
    Result("min_capacity_margin_slack", ("node",), "MW", "The capacity margin that was missing."),
    Result(
        "user_constraint_slack_pos",
        ("user_constraint",),
        "",
        "By how much the constraint's left side fell short of right_hand_side.",
    ),
    Result(
        "user_constraint_slack_neg",
        ("user_constraint",),
        "",
        "By how much the constraint's left side exceeded right_hand_side.",
    ),
    Result(
        "mp_min_res_gen_to_demand_ratio_slack", ("commodity",), "MWh", "The renewable energy missing from the share."
    ),
    *_of_investments("unit", "unit", "mothballed"),
    Result("units_retired", ("unit",), "", "The existing units that have retired, in this slice or before it."),
    Result("units_retiring", ("unit",), "", "The existing units that retire at the slice's start."),
    *_of_investments("storage", "node", "decommissioned"),
    *_of_investments("connection", "connection", "decommissioned"),
]
