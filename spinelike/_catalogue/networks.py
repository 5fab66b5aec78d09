"""Parameters of connections and power flow."""

from spinelike._catalogue.definitions import (
    ANY,
    CEILING,
    CONNECTION_FLOWS,
    NON_NEGATIVE,
    POSITIVE,
    SHARE,
    Family,
    Parameter,
    fixed_and_initial,
)

_NO_CAPACITY = "the connection has no connection_capacity"
_NO_POWER_FLOW = "it needs voltage angles at both ends and a fixed ratio, or a monitored line under PTDF"
_NO_ANGLE = "has_voltage_angle is not set, or no line uses it"
_NO_LINE = "no monitored, lossless two-way line joins two of the commodity's nodes"

PARAMETERS: Family = {
    ("connection",): [
        Parameter(
            "connection_type",
            "option",
            "With lossless_bidirectional, the connection carries energy both ways without losses, and one capacity limits both directions. The reverse flows and the ratios of 1 are added for you.",
            default="normal",
            options=("normal", "lossless_bidirectional"),
            option_prefix="connection_type_",
        ),
        Parameter(
            "number_of_connections",
            "number",
            "How many identical connections exist. With candidate_connections the default is 0.",
            "",
            1,
            NON_NEGATIVE,
            unused_because=_NO_CAPACITY,
        ),
        Parameter(
            "connection_availability_factor",
            "number",
            "The share of capacity that can be used.",
            "",
            1,
            NON_NEGATIVE,
            unused_because=_NO_CAPACITY,
        ),
        Parameter(
            "connection_min_factor",
            "number",
            "The share of capacity that must be used.",
            "",
            0,
            SHARE,
            unused_because=_NO_CAPACITY,
        ),
        Parameter(
            "connection_reactance",
            "number",
            "The line's reactance, for DC power flow.",
            "p.u.",
            range=POSITIVE,
            unused_because=_NO_POWER_FLOW,
        ),
        Parameter(
            "connection_reactance_base",
            "number",
            "The power base of connection_reactance.",
            "MW",
            1,
            POSITIVE,
            unused_because=_NO_POWER_FLOW,
        ),
        Parameter(
            "connection_monitored",
            "boolean",
            "Whether the line's flow follows DC power flow, by the power transfer distribution factors (PTDF). It needs a commodity_physics of ptdf or lodf.",
            default=False,
            unused_because="it needs a lossless two-way line between nodes whose commodity_physics is 'ptdf' or 'lodf'",
        ),
        Parameter(
            "connection_contingency",
            "boolean",
            "Whether the network must withstand the outage of this line (N-1).",
            default=False,
            unused_because="it needs a lossless two-way line in a network of monitored lines whose commodity_physics is 'lodf'",
        ),
    ],
    CONNECTION_FLOWS: [
        Parameter(
            "connection_capacity", "number", "The largest flow of one connection on this side.", "MW", range=CEILING
        ),
        Parameter(
            "connection_conv_cap_to_flow",
            "number",
            "A factor that converts connection_capacity into the flow's unit of measurement.",
            "",
            1,
            NON_NEGATIVE,
            unused_because="it needs connection_capacity, on a connection that is not lossless bidirectional",
        ),
        Parameter(
            "connection_emergency_capacity",
            "number",
            "The largest net flow of the line, either way, after the outage of another. It is for the whole line, whatever number_of_connections is.",
            "MW",
            range=CEILING,
            unused_because="it needs a monitored line whose commodity_physics is 'lodf', and a line in a loop with connection_contingency",
        ),
        *fixed_and_initial(
            "connection_intact_flow",
            "the flow that the line would carry if every candidate line were built",
            "MW",
            NON_NEGATIVE,
            no_variable="it needs a monitored line under PTDF, and use_connection_intact_flow",
            no_history="no equation uses an intact flow before the first slice",
        ),
        Parameter("connection_flow_cost", "number", "The cost of this flow.", "money/MWh"),
        *fixed_and_initial(
            "connection_flow",
            "the flow",
            "MW",
            NON_NEGATIVE,
            no_history="only a connection_flow_delay uses the flow before the first slice, and this flow has none",
        ),
    ],
    ("connection__node__node",): [
        *(
            Parameter(
                f"{sense}_ratio_out_in_connection_flow",
                "number",
                f"The flow to node1 {sign} this × the flow from node2.",
                range=NON_NEGATIVE,
                unused_because="a lossless bidirectional connection has a ratio of 1",
            )
            for sense, sign in (("fix", "="), ("min", "≥"), ("max", "≤"))
        ),
        Parameter(
            "connection_flow_delay",
            "duration",
            "How long the flow from node2 takes to reach node1.",
            default="0h",
            range=NON_NEGATIVE,
            unused_because="no ratio is set between these two nodes",
        ),
    ],
    ("node",): [
        Parameter(
            "has_voltage_angle",
            "boolean",
            "Whether the node has a voltage angle for DC power flow.",
            default=False,
            unused_because=_NO_ANGLE,
        ),
        Parameter("min_voltage_angle", "number", "The smallest voltage angle.", "rad", unused_because=_NO_ANGLE),
        Parameter("max_voltage_angle", "number", "The largest voltage angle.", "rad", unused_because=_NO_ANGLE),
        *fixed_and_initial(
            "node_voltage_angle",
            "the voltage angle",
            "rad",
            ANY,
            no_variable=_NO_ANGLE,
            no_history="no equation uses an angle before the first slice",
        ),
        Parameter(
            "node_opf_type",
            "option",
            "With reference, this is the reference (slack) bus of the power transfer distribution factors.",
            default="normal",
            options=("normal", "reference"),
            option_prefix="node_opf_type_",
            unused_because="no monitored line under PTDF reaches this node",
        ),
    ],
    ("commodity",): [
        Parameter(
            "commodity_physics",
            "option",
            "With ptdf or lodf, monitored lines between the commodity's nodes follow power transfer distribution factors. With lodf, they also withstand single outages (N-1).",
            default="none",
            options=("none", "ptdf", "lodf"),
            option_prefix="commodity_physics_",
            unused_because=_NO_LINE,
        ),
        Parameter(
            "commodity_physics_duration",
            "duration",
            "For how long from the start of each window commodity_physics applies. By default it applies throughout.",
            range=NON_NEGATIVE,
            unused_because=_NO_LINE,
        ),
        Parameter(
            "commodity_ptdf_threshold",
            "constant",
            "Power transfer distribution factors up to this size are set to 0, unless that would contradict a node's balance. With 0, flows are exact and a large network solves much faster.",
            "",
            0.001,
            NON_NEGATIVE,
            unused_because="no factor is dropped in this network: it has no monitored line, or it has a candidate line, or only monitored lines reach some of its balanced nodes",
        ),
        Parameter(
            "commodity_lodf_tolerance",
            "constant",
            "An outage that moves no more than this share of its flow onto a line is not checked against that line. SpineOpt's default is 0.1.",
            "",
            0,
            NON_NEGATIVE,
            unused_because="it needs commodity_physics 'lodf' with contingency lines and emergency capacities, and no candidate line",
        ),
    ],
    ("model",): [
        Parameter(
            "use_highest_resolution_constraint_ratio_out_in_connection_flow",
            "boolean",
            "Where a connection's two nodes have different resolutions, whether its ratio holds at the finer one. With false, it holds at node1's resolution.",
            default=True,
            unused_because="no ratio of a connection joins nodes with different slices",
        ),
        Parameter(
            "use_connection_intact_flow",
            "boolean",
            "Whether a candidate line under PTDF is out of the network until it is built. With false, it must carry its share of the flow even so, which usually forces it to be built.",
            default=True,
            unused_because="no candidate line lies among monitored lines under PTDF",
        ),
    ],
}
