"""Parameters of nodes, storage included."""

from spinelike._catalogue.definitions import (
    ANY,
    BOUND,
    CEILING,
    NO_BALANCE,
    NO_STORE,
    NON_NEGATIVE,
    SENSES,
    SHARE,
    Family,
    Parameter,
    added,
    fixed_and_initial,
)

_NO_FLOW = "no unit has such a flow at this node"
_NO_RESERVE = "it needs is_reserve_node, and a capacity, minimum load or ramp that the reserve counts against"
_NO_SIZE = "it needs has_state and node_state_cap"
_NO_LEVEL_IN_BLOCK = (
    "the node has no level in this block: it needs has_state, and in a represented block is_longterm_storage too"
)

PARAMETERS: Family = {
    ("node",): [
        Parameter(
            "demand",
            "number",
            "What is drawn from the node. A negative demand is a supply.",
            "MW",
            0,
            unused_because=NO_BALANCE,
        ),
        Parameter(
            "fractional_demand",
            "number",
            "This node's share of the demand of the node groups that it belongs to. It is added to the node's own demand.",
            "",
            0,
            unused_because="the node is in no group, or has no balance of its own",
        ),
        Parameter(
            "balance_type",
            "option",
            "With node, supply and demand balance at this node. With group, a node group has one balance for all its members, which then have none of their own. With none, the node is an unlimited source and sink.",
            default="node",
            options=("node", "group", "none"),
            option_prefix="balance_type_",
        ),
        Parameter(
            "nodal_balance_sense",
            "option",
            "How supply compares with demand in the node's balance. With >= a surplus is spilt for free, and with <= demand may go unmet for free.",
            default="==",
            options=SENSES,
            unused_because=NO_BALANCE,
        ),
        Parameter(
            "node_slack_penalty",
            "number",
            "The price of unserved demand (the value of lost load), and also of spilt surplus. Without it, the balance must hold.",
            "money/MWh",
            range=NON_NEGATIVE,
            unused_because=NO_BALANCE,
        ),
        Parameter(
            "tax_in_unit_flow", "number", "A tax on unit flows to the node.", "money/MWh", unused_because=_NO_FLOW
        ),
        Parameter(
            "tax_out_unit_flow", "number", "A tax on unit flows from the node.", "money/MWh", unused_because=_NO_FLOW
        ),
        Parameter(
            "tax_net_unit_flow",
            "number",
            "A tax on unit flows to the node, and a credit on those from it.",
            "money/MWh",
            unused_because=_NO_FLOW,
        ),
        Parameter(
            "is_reserve_node",
            "boolean",
            "Whether this node is a reserve product. Its demand is then the reserve requirement, and its flows are reserved capacity, not energy.",
            default=False,
            unused_because="no flow at this node counts against a capacity, a minimum load or a ramp limit",
        ),
        Parameter(
            "upward_reserve",
            "boolean",
            "Whether this is upward reserve, which a unit provides by being ready to produce more or consume less.",
            default=False,
            unused_because=_NO_RESERVE,
        ),
        Parameter(
            "downward_reserve",
            "boolean",
            "Whether this is downward reserve, which a unit provides by being ready to produce less or consume more.",
            default=False,
            unused_because=_NO_RESERVE,
        ),
        Parameter("min_capacity_margin", "number", "How far available unit capacity must exceed demand.", "MW"),
        Parameter(
            "min_capacity_margin_penalty",
            "number",
            "Lets the capacity margin be missed at this price.",
            "money/MW/h",
            range=NON_NEGATIVE,
            unused_because="min_capacity_margin is not set",
        ),
        Parameter("has_state", "boolean", "Whether the node is a store.", default=False),
        added(
            "is_cyclic",
            "boolean",
            "Whether the store ends no lower than it began. It does the job of cyclic_condition, and needs no temporal block to be named.",
            default=False,
            unused_because=NO_STORE,
        ),
        added(
            "forbid_simultaneous_charging",
            "boolean",
            "Whether the store is forbidden to charge and discharge in the same slice. This adds a binary variable for each slice.",
            default=False,
            unused_because="it needs has_state, and units or connections that charge and discharge the store",
        ),
        Parameter(
            "number_of_storages",
            "number",
            "How many identical stores exist. With candidate_storages the default is 0.",
            "",
            1,
            NON_NEGATIVE,
            unused_because="it needs has_state and a bound on the level",
        ),
        Parameter("node_state_cap", "number", "The size of one store.", "MWh", range=CEILING, unused_because=NO_STORE),
        Parameter(
            "node_availability_factor",
            "number",
            "The share of a store's size that can be used.",
            "",
            1,
            NON_NEGATIVE,
            unused_because=_NO_SIZE,
        ),
        Parameter(
            "node_state_min", "number", "The lowest level of one store.", "MWh", 0, BOUND, unused_because=NO_STORE
        ),
        Parameter(
            "node_state_min_factor",
            "number",
            "The lowest level as a share of the store's size.",
            "",
            0,
            SHARE,
            unused_because=_NO_SIZE,
        ),
        Parameter(
            "state_coeff",
            "number",
            "The energy stored per unit of node_state. For a heat store whose level is a temperature, it is the heat capacity in MWh/K.",
            "",
            1,
            NON_NEGATIVE,
            unused_because=NO_STORE,
        ),
        Parameter(
            "frac_state_loss",
            "number",
            "The share of the level that is lost per hour, counted on the level at the end of each slice.",
            "1/h",
            0,
            NON_NEGATIVE,
            unused_because=NO_STORE,
        ),
        Parameter(
            "is_longterm_storage",
            "boolean",
            "With representative periods, whether the store carries energy from one period of the year to the next, as seasonal storage does.",
            default=False,
            unused_because="it needs has_state and a block with representative_periods_mapping",
        ),
        *fixed_and_initial(
            "node_state",
            "the level at the end of a slice",
            "MWh",
            ANY,
            no_variable=NO_STORE,
            no_history="it needs has_state, a balance, and a first block without has_free_start",
        ),
    ],
    ("node__node",): [
        Parameter(
            "diff_coeff",
            "number",
            "The share of node1's level that moves to node2.",
            "1/h",
            0,
            unused_because="node1 has no level: has_state is not set",
        ),
    ],
    ("node__temporal_block",): [
        Parameter(
            "cyclic_condition",
            "boolean",
            "Whether the store must end the block no lower than it began it. cyclic_condition_sense can change that comparison.",
            default=False,
            unused_because=_NO_LEVEL_IN_BLOCK,
        ),
        Parameter(
            "cyclic_condition_sense",
            "option",
            "How the store's level at the end of the block compares with its level at the start. With == they are equal.",
            default=">=",
            options=SENSES,
            unused_because="cyclic_condition is off, or the node has no level in this block",
        ),
    ],
}
