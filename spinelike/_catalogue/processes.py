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
            "Scales the unit's efficiency, for example with the outside temperature. It multiplies every output that a ratio ties to another flow, except emissions.",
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
            "Whether the unit has a start-up phase below its minimum load, in which it uses inputs and emits but produces no output.",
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
            "Whether the rise of the unit's outputs is limited too, as in urbs, so that they cannot jump at the end of the starting phase. With a minimum load of 0.5 and a max_gradient_up of 0.2, they rise by at most the output of 0.6 of capacity in an hour.",
            default=False,
            unused_because="it needs has_starting_phase, max_gradient_up, and an output with a fixed ratio",
        ),
    ],
    UNIT_FLOWS: [
        added(
            "intermittent_supply",
            "number",
            "A capacity factor that must be taken, as for wind or sun in urbs: the flow equals this share of the unit's capacity.",
            range=NON_NEGATIVE,
        ),
        added(
            "intermittent_supply_sense",
            "option",
            "With == all of the intermittent_supply must be taken. With <= it can be curtailed.",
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
            "The value of the fixed ratio at minimum_operating_point, for a part-load efficiency. The fixed ratio itself then holds at full load, and the flows follow a straight line between the two points.",
            range=NON_NEGATIVE,
            unused_because="no fixed ratio is set between the same two flows",
        ),
    ],
    ("unit__from_node",): [
        added(
            "energy_to_power_ratio",
            "number",
            "Ties the store's total size to the total capacity of the unit that discharges it. With 4, 10 MW go with 40 MWh.",
            "h",
            range=NON_NEGATIVE,
            unused_because=NO_STORE,
        ),
    ],
    ("node",): [
        added(
            "is_throughput_node",
            "boolean",
            "Whether flows here only measure a unit's level of activity, like the throughput of an urbs process, and carry no energy. The node then has no balance unless balance_type is set.",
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
            "The store's starting level as a share of its total size. It also applies at the start of each block with has_free_start.",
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
