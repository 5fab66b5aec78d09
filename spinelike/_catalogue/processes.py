"""Parameters of units and stores that come from urbs: part load, on/off behaviour, gradients."""

from spinelike._catalogue.definitions import (
    CEILING,
    NO_COMMITMENT,
    NO_STORE,
    NON_NEGATIVE,
    POSITIVE,
    SHARE,
    UNIT_FLOWS,
    Family,
    added,
)

PARAMETERS: Family = {
    ("unit",): [
        added(
            "efficiency_factor",
            "number",
            "Multiplies the outputs that ratios give, emissions apart.",
            "",
            1,
            NON_NEGATIVE,
            unused_because="no ratio ties an output of the unit, other than an emission",
        ),
        added(
            "units_switch_together",
            "boolean",
            "Whether all existing and added units are one plant, which is on or off as a whole.",
            default=False,
            unused_because=NO_COMMITMENT,
        ),
        added(
            "has_starting_phase",
            "boolean",
            "Whether an offline unit can run up to its minimum load, using inputs and emitting but yielding nothing.",
            default=False,
        ),
        added(
            "start_time",
            "duration",
            "How long the starting phase takes from standstill to minimum load.",
            range=POSITIVE,
            unused_because="has_starting_phase is not set",
        ),
        added(
            "has_output_ramp",
            "boolean",
            "Whether outputs rise in a slice by at most what max_gradient_up reaches on passing minimum load.",
            default=False,
            unused_because="it needs has_starting_phase, max_gradient_up, and an output with a fixed ratio",
        ),
    ],
    UNIT_FLOWS: [
        added(
            "intermittent_supply",
            "number",
            "The flow is this share of the unit's capacity, wanted or not.",
            range=NON_NEGATIVE,
        ),
        added(
            "intermittent_supply_sense",
            "option",
            "With <= the intermittent supply may be left unused.",
            default="==",
            options=("==", "<="),
            unused_because="intermittent_supply is not set",
        ),
        added(
            "max_gradient_up",
            "number",
            "The largest rise of the flow, as a share of the capacity of all units, online or not.",
            "1/h",
            range=CEILING,
        ),
        added(
            "max_gradient_down",
            "number",
            "The largest fall of the flow, as a share of the capacity of all units, online or not.",
            "1/h",
            range=CEILING,
        ),
    ],
    ("unit__node__node", "unit_flow__unit_flow"): [
        added(
            "ratio_at_minimum_load",
            "number",
            "The fixed ratio's value at minimum_operating_point. The ratio itself then holds at full load, with a straight line between.",
            range=NON_NEGATIVE,
            unused_because="no fixed ratio is set beside it",
        ),
    ],
    ("unit__from_node",): [
        added(
            "energy_to_power_ratio",
            "number",
            "The store's total size is this × the total capacity of the unit that empties it.",
            "h",
            range=NON_NEGATIVE,
            unused_because=NO_STORE,
        ),
    ],
    ("node",): [
        added(
            "is_throughput_node",
            "boolean",
            "Whether flows here only measure how hard a unit runs. The node then has no balance unless balance_type is set.",
            default=False,
        ),
        added(
            "self_discharge",
            "number",
            "The share of the level at a slice's start that is lost in an hour, compounded over the slice.",
            "1/h",
            0,
            SHARE,
            unused_because=NO_STORE,
        ),
        added(
            "initial_node_state_share",
            "number",
            "The level before the first step, and before each free start, as a share of the total size.",
            range=SHARE,
            unused_because=NO_STORE,
        ),
        added(
            "node_state_cost",
            "number",
            "The cost of holding energy in the store.",
            "money/MWh/h",
            unused_because=NO_STORE,
        ),
    ],
    ("connection",): [
        added(
            "max_angle_difference",
            "number",
            "The largest difference between the voltage angles at the line's ends.",
            "rad",
            range=CEILING,
            unused_because="it needs connection_reactance, and has_voltage_angle at both ends",
        ),
    ],
}
