"""Parameters of user constraints."""

from spinelike._catalogue.definitions import NON_NEGATIVE, SENSES, Family, Parameter


def _coefficient(term: str, noun: str) -> Parameter:
    return Parameter(f"{term}_coefficient", "number", f"Multiplies {noun} on the constraint's left side.", "", 0)


def _of_investments(noun: str) -> list[Parameter]:
    return [
        _coefficient(f"{noun}s_invested", f"the number of {noun}s added"),
        _coefficient(f"{noun}s_invested_available", f"the number of added {noun}s in service"),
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
            "Lets the constraint be missed, either way, at this price.",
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
        _coefficient("units_on", "the number of units online"),
        _coefficient("units_started_up", "the number of starts"),
        *_of_investments("unit"),
    ],
    ("node__user_constraint",): [
        _coefficient("node_state", "the store's level"),
        _coefficient("demand", "the node's demand"),
        *_of_investments("storage"),
    ],
    ("connection__user_constraint",): _of_investments("connection"),
}
