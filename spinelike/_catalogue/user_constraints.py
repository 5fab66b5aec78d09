"""Parameters of user constraints."""

from spinelike._catalogue.definitions import (
    NO_CANDIDATES,
    NO_COMMITMENT,
    NO_STORE,
    NON_NEGATIVE,
    SENSES,
    Family,
    Parameter,
)


def _coefficient(term: str, noun: str, unused_because: str = Parameter.unused_because) -> Parameter:
    return Parameter(
        f"{term}_coefficient",
        "number",
        f"Multiplies {noun} on the constraint's left side.",
        "",
        0,
        unused_because=unused_because,
    )


def _of_investments(noun: str) -> list[Parameter]:
    return [
        _coefficient(f"{noun}s_invested", f"the number of {noun}s added", NO_CANDIDATES),
        _coefficient(f"{noun}s_invested_available", f"the number of added {noun}s in service", NO_CANDIDATES),
    ]


PARAMETERS: Family = {
    ("user_constraint",): [
        Parameter(
            "constraint_sense",
            "option",
            "How the left side compares with right_hand_side.",
            default="==",
            options=SENSES,
        ),
        Parameter("right_hand_side", "number", "The constant that the terms are compared with.", "", 0),
        Parameter(
            "user_constraint_slack_penalty",
            "number",
            "Makes the constraint soft: it can be violated in either direction, at this price per unit of violation.",
            "money/h",
            range=NON_NEGATIVE,
        ),
    ],
    ("unit__from_node__user_constraint", "unit__to_node__user_constraint"): [
        Parameter(
            "unit_flow_coefficient",
            "numbers",
            "Multiplies the flow on the constraint's left side. A list has one for each operating point.",
            "",
            0,
        ),
    ],
    ("connection__from_node__user_constraint", "connection__to_node__user_constraint"): [
        _coefficient("connection_flow", "the flow"),
    ],
    ("unit__user_constraint",): [
        _coefficient("units_on", "the number of units online", NO_COMMITMENT),
        _coefficient("units_started_up", "the number of starts", NO_COMMITMENT),
        *_of_investments("unit"),
    ],
    ("node__user_constraint",): [
        _coefficient("node_state", "the store's level", NO_STORE),
        _coefficient("demand", "the node's demand"),
        *_of_investments("storage"),
    ],
    ("connection__user_constraint",): _of_investments("connection"),
}
