"""Parameters of gas networks: pressure, pipes, compressors and linepack."""

from spinelike._catalogue.definitions import (
    CEILING,
    CONNECTION_FLOWS,
    NON_NEGATIVE,
    POSITIVE,
    SHARE,
    Family,
    Parameter,
    fixed_and_initial,
)

_NO_PRESSURE = "has_pressure is not set"
_NO_PIPE = "the connection has no fixed_pressure_constant_1"

PARAMETERS: Family = {
    ("model",): [
        Parameter(
            "big_m",
            "constant",
            "A number larger than any gas flow. It relaxes a pipe's constraints for the direction in which the gas is not flowing. A smaller number is used where the pressure bounds allow it.",
            "MW",
            1_000_000,
            POSITIVE,
            unused_because="no gas pipe has a direction to choose",
        ),
    ],
    ("node",): [
        Parameter("has_pressure", "boolean", "Whether the node has a gas pressure.", default=False),
        Parameter(
            "min_node_pressure",
            "number",
            "The lowest pressure.",
            "bar",
            range=NON_NEGATIVE,
            unused_because=_NO_PRESSURE,
        ),
        Parameter(
            "max_node_pressure", "number", "The highest pressure.", "bar", range=CEILING, unused_because=_NO_PRESSURE
        ),
        *fixed_and_initial(
            "node_pressure",
            "the pressure",
            "bar",
            NON_NEGATIVE,
            no_variable=_NO_PRESSURE,
            no_history="no equation uses a pressure before the first slice: the gas in a pipe at the start is its initial_node_state",
        ),
    ],
    ("connection",): [
        Parameter(
            "has_binary_gas_flow",
            "boolean",
            "Whether the pipe chooses one direction of flow in each slice. It acts with fixed_pressure_constant_1.",
            default=False,
            unused_because=_NO_PIPE,
        ),
    ],
    CONNECTION_FLOWS: fixed_and_initial(
        "binary_gas_connection_flow",
        "the pipe's direction (1 is towards this node)",
        "",
        SHARE,
        no_variable="it belongs on connection__to_node, of a pipe with has_binary_gas_flow and fixed_pressure_constant_1",
        no_history="no equation uses a pipe's direction before the first slice",
    ),
    ("connection__node__node",): [
        Parameter(
            "fixed_pressure_constant_1",
            "numbers",
            "The coefficients of node1's pressure in the linearised Weymouth equation, for gas that flows from node1 to node2. Give one for each tangent. A tangent with 0 here is left out.",
            "MW/bar",
        ),
        Parameter(
            "fixed_pressure_constant_0",
            "numbers",
            "The coefficients of node2's pressure in the linearised Weymouth equation, one for each item of fixed_pressure_constant_1.",
            "MW/bar",
            unused_because="fixed_pressure_constant_1 is not set for the same two nodes in the same order",
        ),
        Parameter(
            "compression_factor",
            "number",
            "A compressor's largest pressure ratio: the pressure at node2 is at most this × the pressure at node1.",
            range=NON_NEGATIVE,
        ),
        Parameter(
            "connection_linepack_constant",
            "number",
            "The gas that the pipe holds for each bar of mean pressure. node1 is the store, and node2 a group of the pipe's two ends.",
            "MWh/bar",
            range=NON_NEGATIVE,
        ),
    ],
}
