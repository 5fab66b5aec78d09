"""Parameters of the horizon, its slices and its uncertainty."""

from spinelike._catalogue.definitions import NON_NEGATIVE, POSITIVE, Family, Parameter, added

_NOT_IN_USE = "no node or unit has this block, or representative periods stand for it"

PARAMETERS: Family = {
    ("model",): [
        Parameter("model_start", "date_time", "Where the horizon starts.", default="2000-01-01T00:00:00"),
        Parameter("model_end", "date_time", "Where the horizon ends.", default="2000-01-02T00:00:00"),
        Parameter(
            "duration_unit",
            "option",
            "The time unit of every rate. With minute, read each h in a unit as a minute.",
            default="hour",
            options=("hour", "minute"),
        ),
        Parameter(
            "roll_forward",
            "durations",
            "How far each window starts after the one before. A list gives each step in turn.",
            range=POSITIVE,
        ),
        Parameter("window_duration", "duration", "The length of a window; by default roll_forward.", range=POSITIVE),
        added(
            "budget_sharing",
            "option",
            "How rolling windows share a limit on the horizon or on a year. With by_time each gets its part of the time, and what earlier ones left. With first_come each gets all that is left.",
            default="by_time",
            options=("by_time", "first_come"),
            unused_because="it needs rolling windows, and a limit on the horizon or on a year",
        ),
    ],
    ("temporal_block",): [
        Parameter(
            "resolution",
            "durations",
            "The length of a slice. A list gives each in turn, and the block ends with it.",
            default="1h",
            range=POSITIVE,
            unused_because="a group of blocks, or a represented block, has no slices of its own",
        ),
        Parameter("block_start", "moment", "Where the block starts: a date, or a duration from the window's start."),
        Parameter("block_end", "moment", "Where the block ends: a date, or a duration from the window's start."),
        Parameter(
            "weight",
            "constant",
            "How many times the operating costs of the block's slices count.",
            "",
            1,
            NON_NEGATIVE,
            unused_because=_NOT_IN_USE,
        ),
        Parameter(
            "has_free_start",
            "boolean",
            "Whether the block starts from a history of its own, not from the slices before it.",
            default=False,
            unused_because=_NOT_IN_USE,
        ),
        Parameter(
            "representative_period_index",
            "constant",
            "The place of this block in the lists of representative_periods_mapping, from 1.",
            range=POSITIVE,
            unused_because="no representative_periods_mapping has a list of weights that long",
        ),
        Parameter(
            "representative_periods_mapping",
            "mapping",
            "For the start of each period of this block, the name of the block that represents it, or a list of weights of the representative blocks.",
        ),
    ],
    ("stochastic_structure__stochastic_scenario",): [
        Parameter(
            "stochastic_scenario_end",
            "duration",
            "How long after the window's start the stochastic scenario gives way to its children.",
            range=NON_NEGATIVE,
            unused_because="the structure is not in use, the scenario never starts, or it is the only one",
        ),
        Parameter(
            "weight_relative_to_parents",
            "constant",
            "The stochastic scenario's probability, given its parents.",
            "",
            1,
            NON_NEGATIVE,
            unused_because="the structure is not in use, or the scenario never starts",
        ),
    ],
}
