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
            "The time unit of every rate. With minute, every rate that is documented per hour is per minute.",
            default="hour",
            options=("hour", "minute"),
        ),
        Parameter(
            "roll_forward",
            "durations",
            "Turns on a rolling horizon: each window starts this long after the one before. A list gives each step in turn.",
            range=POSITIVE,
        ),
        Parameter(
            "window_duration",
            "duration",
            "The length of a rolling window. The default is roll_forward, and any time beyond that is look-ahead.",
            range=POSITIVE,
        ),
        added(
            "budget_sharing",
            "option",
            "How rolling windows share a limit on the whole horizon or on a year, such as an emission cap. With by_time, the first of 10 equal windows may use a tenth, and what a window leaves unused passes to the next. With first_come, each window may use all that is left.",
            default="by_time",
            options=("by_time", "first_come"),
            unused_because="it needs rolling windows, and a limit on the horizon or on a year",
        ),
    ],
    ("temporal_block",): [
        Parameter(
            "resolution",
            "durations",
            "The length of a time slice. A list gives the length of each slice in turn, and the block ends where the list ends.",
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
            "Whether the block is cut off from the slices before it, so that storage levels and commitment do not carry over into it.",
            default=False,
            unused_because=_NOT_IN_USE,
        ),
        Parameter(
            "representative_period_index",
            "constant",
            "The position of this representative block in the lists of weights in representative_periods_mapping. The first is 1.",
            range=POSITIVE,
            unused_because="no representative_periods_mapping has a list of weights that long",
        ),
        Parameter(
            "representative_periods_mapping",
            "mapping",
            "Says which representative block stands for each period of this block. It is a map from each period's start to the name of a block, or to a list of weights of the representative blocks.",
        ),
    ],
    ("stochastic_structure__stochastic_scenario",): [
        Parameter(
            "stochastic_scenario_end",
            "duration",
            "When the stochastic scenario ends and its children begin, counted from the window's start.",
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
