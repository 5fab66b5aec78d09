"""Parameters that choose how a scenario is solved: stages, Benders, MGA and Monte Carlo."""

from spinelike._catalogue.definitions import NON_NEGATIVE, POSITIVE, Family, Parameter

BENDERS = "spineopt_benders"
MGA_ALGORITHMS = ("mga_algorithm", "hsj_mga_algorithm", "fuzzy_mga_algorithm")
MONTE_CARLO = "monte_carlo_algorithm"
# They hand a variable down: of every entity, or of one.
HAND_DOWNS = ("stage__output", "stage__output__connection", "stage__output__node", "stage__output__unit")

_NO_BENDERS = f"model_type is not {BENDERS}"
_NO_SHARE = f"{_NO_BENDERS}, or no mp_min_res_gen_to_demand_ratio takes it in"
_NO_MGA = "model_algorithm is none of the three kinds of MGA"


def _of_candidates(noun: str) -> list[Parameter]:
    not_weighed = f"model_algorithm is not mga_algorithm, or {noun}s_invested_mga is not true on a candidate"
    return [
        Parameter(
            f"benders_starting_{noun}s_invested",
            "number",
            f"The added {noun}s in service in the first plan that Benders tries.",
            range=NON_NEGATIVE,
            unused_because=f"{_NO_BENDERS}, or there are no candidates",
        ),
        Parameter(
            f"{noun}s_invested_mga",
            "boolean",
            f"Whether MGA varies the number of {noun}s that are built here. On a group, it varies the members' sum.",
            default=False,
            unused_because=_NO_MGA,
        ),
        Parameter(
            f"{noun}s_invested_mga_weight",
            "numbers",
            "The weight of the number built in mga_algorithm, which maximises Σ weight × number built."
            " A list gives the weight for each further solution in turn, and a negative weight minimises.",
            default=1,
            unused_because=not_weighed,
        ),
        Parameter(
            f"{noun}s_invested_big_m_mga",
            "constant",
            "Set on any candidate, it makes mga_algorithm maximise the least distance to all earlier solutions,"
            " which is Σ |weight × change in the number built|. Give at least 2 × weight × the largest change.",
            range=POSITIVE,
            unused_because=not_weighed,
        ),
    ]


PARAMETERS: Family = {
    ("model",): [
        Parameter(
            "model_type",
            "option",
            "With spineopt_benders, a master chooses the investments over the whole horizon, and the windows operate"
            " them. It minimises investment costs + Σ window_weight × window cost, by trying one plan after another."
            " The other options solve each window on its own.",
            default="spineopt_standard",
            options=("spineopt_standard", BENDERS, "spineopt_other", "spineopt_mga"),
        ),
        Parameter(
            "window_weight",
            "numbers",
            "Under Benders, how many times a window's costs and amounts count. A list gives each window's in turn.",
            default=1,
            range=NON_NEGATIVE,
            unused_because=_NO_BENDERS,
        ),
        Parameter(
            "max_gap",
            "constant",
            "Benders stops once a plan costs no more than this share above what the master expected.",
            default=0.05,
            range=NON_NEGATIVE,
            unused_because=_NO_BENDERS,
        ),
        Parameter(
            "max_iterations",
            "constant",
            "The most plans that Benders tries. Those that turn out infeasible do not count.",
            default=10,
            range=POSITIVE,
            unused_because=_NO_BENDERS,
        ),
        Parameter(
            "min_iterations",
            "constant",
            "The plans that Benders tries before max_gap may stop it, as long as it has new ones to try.",
            default=1,
            range=NON_NEGATIVE,
            unused_because=_NO_BENDERS,
        ),
        Parameter(
            "report_benders_iterations",
            "boolean",
            "Whether each plan that Benders tries is stored too, as a solution such as Base/iteration_1.",
            default=False,
            unused_because=_NO_BENDERS,
        ),
        Parameter(
            "model_algorithm",
            "option",
            "basic_algorithm finds the solution of least cost. Three kinds of MGA (modelling to generate alternatives)"
            " go on to find others that cost at most max_mga_slack more: mga_algorithm by weights or by distance,"
            " hsj_mga_algorithm by building the least of all that was built before, and fuzzy_mga_algorithm by trading"
            " that against cost. monte_carlo_algorithm solves each draw of monte_carlo_scenarios.",
            default="basic_algorithm",
            options=("basic_algorithm", *MGA_ALGORITHMS, MONTE_CARLO),
        ),
        Parameter(
            "max_mga_iterations",
            "constant",
            "How many further solutions MGA finds. For mga_algorithm, the default is the longest list of weights.",
            range=NON_NEGATIVE,
            unused_because=_NO_MGA,
        ),
        Parameter(
            "max_mga_slack",
            "constant",
            "The share by which a further solution may be dearer: cost ≤ least cost + max_mga_slack × |least cost|.",
            default=0.05,
            range=NON_NEGATIVE,
            unused_because=_NO_MGA,
        ),
        Parameter(
            "monte_carlo_scenarios",
            "labels",
            "What is uncertain, each with the labels of its cases. Every combination of labels is a draw, and is"
            " solved on its own. Any parameter varies between draws by being a map from labels to values.",
            unused_because=f"model_algorithm is not {MONTE_CARLO}",
        ),
    ],
    ("commodity",): [
        Parameter(
            "mp_min_res_gen_to_demand_ratio",
            "constant",
            "Under Benders, the least share of the demand at the commodity's nodes that is_renewable units supply.",
            range=NON_NEGATIVE,
            unused_because=_NO_BENDERS,
        ),
        Parameter(
            "mp_min_res_gen_to_demand_ratio_slack_penalty",
            "constant",
            "The price of renewable energy that is missing from the share. Without it, the share must be met.",
            "money/MWh",
            range=NON_NEGATIVE,
            unused_because=_NO_SHARE,
        ),
    ],
    ("unit",): [
        *_of_candidates("unit"),
        Parameter(
            "is_renewable",
            "boolean",
            "Whether the unit's output counts towards mp_min_res_gen_to_demand_ratio.",
            default=False,
            unused_because=_NO_SHARE,
        ),
    ],
    ("node",): _of_candidates("storage"),
    ("connection",): _of_candidates("connection"),
    ("stage",): [Parameter("stage_scenario", "text", "The scenario under which the stage reads the whole model.")],
    HAND_DOWNS: [
        Parameter(
            "output_resolution",
            "durations",
            "The time between the points at which the child is held, from the start of each of its windows."
            " A list gives each step in turn, and 0 is the window's end with its look-ahead, which is also the default.",
            range=NON_NEGATIVE,
            unused_because="nothing is handed down",
        )
    ],
    HAND_DOWNS[1:]: [
        Parameter(
            "slack_penalty",
            "number",
            "Lets the child miss the stage's value, at this price for each unit and held slice."
            " It steers the window, and is not counted among the costs.",
            "money",
            range=NON_NEGATIVE,
            unused_because="nothing is handed down",
        )
    ],
}
