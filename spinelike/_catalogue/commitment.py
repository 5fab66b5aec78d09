"""Parameters that refine a commitment: outages, starts by time offline, non-spinning reserves and held plans."""

from dataclasses import replace

from spinelike._catalogue.definitions import (
    CEILING,
    CONNECTION_FLOWS,
    NO_COMMITMENT,
    NON_NEGATIVE,
    POSITIVE,
    UNIT_FLOWS,
    Family,
    Parameter,
    added,
    fixed_and_initial,
)

_NO_OUTAGES = "outage_variable_type is 'none', which is its default"


def _held(variable: str, noun: str, unit: str, also_needed: str) -> list[Parameter]:
    time = f"{variable}_non_anticipativity_time"
    return [
        Parameter(
            time,
            "duration",
            f"In a rolling run, fixes {noun} for this long from the start of each window, at what the previous window planned in its look-ahead.",
            range=NON_NEGATIVE,
            unused_because=f"it needs roll_forward, and {also_needed}",
        ),
        Parameter(
            f"{variable}_non_anticipativity_margin",
            "number",
            f"How far {noun} may differ from the previous window's plan, up or down, during {time}.",
            unit,
            range=CEILING,
            unused_because=f"it needs {time}, roll_forward, and {also_needed}",
        ),
    ]


def _standing_by(event: str, verb: str, offer: str) -> list[Parameter]:
    return fixed_and_initial(
        f"nonspin_units_{event}",
        f"the number of units that stand by to {verb}",
        "",
        NON_NEGATIVE,
        no_variable=f"this flow is not a non-spinning reserve that units {verb} for, which would be {offer}",
        no_history="no equation uses the number of units on stand-by before the first slice",
    )


PARAMETERS: Family = {
    ("model",): [
        Parameter(
            "use_tight_compact_formulations",
            "boolean",
            "Makes start_up_limit and shut_down_limit hard limits, and makes the two directions of a candidate connection, or of one at a node group, share their capacity. It can change the optimum.",
            default=False,
            unused_because="no unit has a start_up_limit or shut_down_limit, and no connection's two directions can share a capacity",
        ),
    ],
    ("node",): [
        Parameter(
            "is_non_spinning",
            "boolean",
            "Whether this is non-spinning reserve, which units provide by starting up or shutting down. Otherwise it is spinning reserve, which comes from the headroom of running units.",
            default=False,
            unused_because="it needs is_reserve_node, and a unit with a flow at the node",
        ),
    ],
    ("unit",): [
        added(
            "start_up_offline_times",
            "durations",
            "The times offline after which a start counts as warm or cold, shortest first, such as [8h, 48h]. start_up_offline_costs has the cost for each.",
            range=POSITIVE,
            unused_because=NO_COMMITMENT,
        ),
        added(
            "start_up_offline_costs",
            "numbers",
            "The cost of a warm or cold start, for each of start_up_offline_times. It replaces start_up_cost, which is that of a hot start.",
            "money",
            unused_because=NO_COMMITMENT,
        ),
        Parameter(
            "outage_variable_type",
            "option",
            "Whether the number of units out of service is continuous (linear), a whole number (integer), or 0 or 1 (binary). With none, no outage is scheduled.",
            default="none",
            options=("none", "linear", "integer", "binary"),
            option_prefix="unit_online_variable_type_",
            unused_because="it needs scheduled_outage_duration, fix_units_out_of_service, or a stage that passes on units_out_of_service",
        ),
        Parameter(
            "scheduled_outage_duration",
            "duration",
            "The length of each unit's maintenance outage. The solver places it, in one piece, where it costs least.",
            range=NON_NEGATIVE,
            unused_because=_NO_OUTAGES,
        ),
        added(
            "outages_of_built_units_only",
            "boolean",
            "Whether only existing and added units need a scheduled outage. Otherwise every candidate does, as in SpineOpt.",
            default=False,
            unused_because="it needs candidate_units, scheduled_outage_duration and outage_variable_type",
        ),
        *fixed_and_initial(
            "units_out_of_service",
            "the number of units out of service",
            "",
            NON_NEGATIVE,
            no_variable=_NO_OUTAGES,
            no_history="it needs outage_variable_type, and scheduled_outage_duration or fix_units_out_of_service",
        ),
        *_held("units_on", "the units online", "", "an online_variable_type other than 'none'"),
    ],
    UNIT_FLOWS: [
        *_held("unit_flow", "the flow", "MW", "a flow at a single node, not at a node group"),
        *_standing_by("started_up", "start", "upward reserve on an output or downward reserve on an input"),
    ],
    ("unit__to_node",): _standing_by("shut_down", "stop", "downward reserve on an output"),
    ("unit__from_node",): [
        replace(each, in_spineopt=False) for each in _standing_by("shut_down", "stop", "upward reserve on an input")
    ],
    CONNECTION_FLOWS: [
        *_held("connection_flow", "the flow", "MW", "a flow at a single node, not at a node group"),
        *_held("connection_intact_flow", "the flow with all candidate lines built", "MW", "a line under PTDF"),
    ],
}
