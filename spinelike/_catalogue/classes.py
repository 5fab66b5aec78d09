"""The entity classes."""

from spinelike._catalogue.definitions import EntityClass

_FLOW = ("unit", "node", "direction")


def _relationship(name: str, description: str, *dimensions: str) -> EntityClass:
    return EntityClass(name, description, dimensions or tuple(name.split("__")))


def _of_flows(owner: str) -> list[EntityClass]:
    classes = []
    for side, verb in (("from_node", "takes from"), ("to_node", "gives to")):
        flow = f"{owner}__{side}"
        classes += [
            _relationship(flow, f"A flow that the {owner} {verb} the node.", owner, "node"),
            _relationship(
                f"{flow}__user_constraint", "Puts this flow into a user constraint.", owner, "node", "user_constraint"
            ),
            _relationship(
                f"{flow}__investment_group",
                "Counts this flow's invested capacity in an investment group.",
                owner,
                "node",
                "investment_group",
            ),
        ]
    return classes


def _of_investments(owner: str) -> list[EntityClass]:
    return [
        _relationship(f"{owner}__investment_group", f"Counts the {owner}'s investments in a group."),
        _relationship(f"{owner}__user_constraint", f"Puts the {owner}'s variables into a user constraint."),
        _relationship(
            f"{owner}__investment_temporal_block", f"When the {owner} can be invested in.", owner, "temporal_block"
        ),
        _relationship(
            f"{owner}__investment_stochastic_structure",
            f"Which stochastic scenarios share the {owner}'s investments.",
            owner,
            "stochastic_structure",
        ),
    ]


def _model_default(role: str, target: str, users: str) -> EntityClass:
    description = f"The {target.replace('_', ' ')} of {users} that have none of their own."
    return _relationship(f"model__default_{role}{target}", description, "model", target)


ALL = [
    EntityClass("model", "The study: its horizon and its options. A scenario has one."),
    EntityClass("node", "A place where flows balance, or a store. A group of nodes stands for the sum of its members."),
    EntityClass("unit", "Turns input flows into output flows."),
    EntityClass("connection", "Carries flows between nodes."),
    EntityClass(
        "commodity",
        "An energy carrier, such as electricity. Its commodity_physics selects the power flow model between its nodes.",
    ),
    EntityClass("temporal_block", "A stretch of time cut into slices."),
    EntityClass(
        "stochastic_scenario",
        "One possible future within a single optimisation, such as a windy day. It is a part of the scenario tree.",
    ),
    EntityClass(
        "stochastic_structure",
        "A scenario tree: a set of stochastic scenarios, with the time at which each ends and its probability.",
    ),
    EntityClass("user_constraint", "A linear constraint of the modeller's own."),
    EntityClass("investment_group", "Investments that are limited, or made, together."),
    EntityClass(
        "output",
        "The name of a variable, such as node_state, whose result a stage passes on. It does not select results: all are always written.",
    ),
    EntityClass("report", "A SpineOpt report. Kept for export."),
    EntityClass("settings", "SpineOpt's data version. Kept for export."),
    EntityClass(
        "stage",
        "A run of the model under another scenario. It is solved first, and chosen results of it, such as storage levels, are then fixed in the main run.",
    ),
    *_of_flows("unit"),
    _relationship("unit__node__node", "Ties the unit's flow at node1 to its flow at node2."),
    EntityClass("unit_flow__unit_flow", "Ties one unit flow to another.", _FLOW + _FLOW, in_spineopt=False),
    *_of_flows("connection"),
    _relationship("connection__node__node", "Ties the connection's flow to node1 to its flow from node2."),
    _relationship("node__node", "Diffusion from the store node1 to node2."),
    _relationship("node__commodity", "The commodity that the node carries."),
    _relationship("unit__commodity", "A SpineOpt relationship that no equation uses."),
    _relationship("node__temporal_block", "The slices of the node's balance and flows."),
    _relationship("node__stochastic_structure", "The stochastic scenarios of the node's balance and flows."),
    _relationship("units_on__temporal_block", "The slices of the unit's commitment.", "unit", "temporal_block"),
    _relationship(
        "units_on__stochastic_structure",
        "The stochastic scenarios of the unit's commitment.",
        "unit",
        "stochastic_structure",
    ),
    *_of_investments("unit"),
    *_of_investments("node"),
    *_of_investments("connection"),
    _model_default("", "temporal_block", "nodes and units"),
    _model_default("", "stochastic_structure", "nodes and units"),
    _model_default("investment_", "temporal_block", "candidates"),
    _model_default("investment_", "stochastic_structure", "candidates"),
    _relationship("stochastic_structure__stochastic_scenario", "Puts the stochastic scenario into the structure."),
    _relationship(
        "parent_stochastic_scenario__child_stochastic_scenario",
        "The second stochastic scenario starts where the first ends.",
        "stochastic_scenario",
        "stochastic_scenario",
    ),
    _relationship("model__report", "A SpineOpt report of the model. Kept for export."),
    _relationship("report__output", "An output of a SpineOpt report. Kept for export."),
    _relationship(
        "stage__child_stage",
        "The first stage passes its results on to the second. A stage without a child passes them on to the model itself.",
        "stage",
        "stage",
    ),
    _relationship("stage__output", "The stage passes on its result for this variable, for every entity that has it."),
    *(
        _relationship(f"stage__output__{owner}", f"The stage passes on its result for this variable of the {owner}.")
        for owner in ("connection", "node", "unit")
    ),
]
