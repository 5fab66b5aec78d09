"""Parameters that choose how a scenario is solved: stages, Benders, MGA and Monte Carlo."""

from spinelike._catalogue.definitions import NON_NEGATIVE, POSITIVE, Family, Parameter

BENDERS = "spineopt_benders"
MGA_ALGORITHMS = ("mga_algorithm", "hsj_mga_algorithm", "fuzzy_mga_algorithm")
MONTE_CARLO = "monte_carlo_algorithm"
# They hand a variable down: of every entity, or of one.
HAND_DOWNS = ("stage__output", "stage__output__connection", "stage__output__node", "stage__output__unit")

_NO_BENDERS = f"model_type is not {BENDERS}"
_NO_SHARE = f"{_NO_BENDERS}, or no mp_min_res_gen_to_demand_ratio applies to it"
_NO_MGA = "model_algorithm is not mga_algorithm, hsj_mga_algorithm or fuzzy_mga_algorithm"


def _of_candidates(noun: str) -> list[Parameter]:
    not_weighed = f"model_algorithm is not mga_algorithm, or {noun}s_invested_mga is not true on a candidate"
    return [
        Parameter(
            f"benders_starting_{noun}s_invested",
            "number",
            f"The number of added {noun}s in service in the first investment plan that Benders tries.",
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
            "If any candidate has this, mga_algorithm maximises the distance to the nearest earlier solution. The distance is Σ |weight × change in the number built|. Give at least 2 × weight × the largest possible change, such as 20 for a weight of 1 and 10 candidates.",
            range=POSITIVE,
            unused_because=not_weighed,
        ),
    ]


PARAMETERS: Family = {
    ("model",): [
        Parameter(
            "model_type",
            "option",
            "With spineopt_benders, the model is solved by Benders decomposition: a master problem chooses the investments for the whole horizon, and each window is then dispatched with them. It minimises investment costs + Σ window_weight × window cost. With any other option, the model is solved as spineopt_standard.",
            default="spineopt_standard",
            options=("spineopt_standard", BENDERS, "spineopt_other", "spineopt_mga"),
        ),
        Parameter(
            "window_weight",
            "numbers",
            "Under Benders, how many times a window's costs and amounts count, such as 13 for a week that stands for a quarter. A list has one weight for each window.",
            default=1,
            range=NON_NEGATIVE,
            unused_because=_NO_BENDERS,
        ),
        Parameter(
            "max_gap",
            "constant",
            "The relative gap between the upper and the lower bound on the cost at which Benders stops. 0.05 is 5%.",
            default=0.05,
            range=NON_NEGATIVE,
            unused_because=_NO_BENDERS,
        ),
        Parameter(
            "max_iterations",
            "constant",
            "The largest number of Benders iterations. Each tries one investment plan, and infeasible plans do not count.",
            default=10,
            range=POSITIVE,
            unused_because=_NO_BENDERS,
        ),
        Parameter(
            "min_iterations",
            "constant",
            "The number of iterations that Benders makes even if max_gap is reached sooner, as long as it has new plans to try.",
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
            "basic_algorithm finds the least-cost solution. The three kinds of MGA (modelling to generate alternatives) go on to find different investments that cost at most max_mga_slack more. mga_algorithm follows the weights that you give, or maximises the distance to earlier solutions. hsj_mga_algorithm (hop, skip and jump) builds as little as it can of what earlier solutions built, and fuzzy_mga_algorithm trades that aim against cost. monte_carlo_algorithm solves the model once for each draw of monte_carlo_scenarios.",
            default="basic_algorithm",
            options=("basic_algorithm", *MGA_ALGORITHMS, MONTE_CARLO),
        ),
        Parameter(
            "max_mga_iterations",
            "constant",
            "How many further solutions MGA finds. For mga_algorithm, the default is the length of the longest list of weights.",
            range=NON_NEGATIVE,
            unused_because=_NO_MGA,
        ),
        Parameter(
            "max_mga_slack",
            "constant",
            "How much more an MGA solution may cost, where 0.05 is 5%: cost ≤ least cost + max_mga_slack × |least cost|.",
            default=0.05,
            range=NON_NEGATIVE,
            unused_because=_NO_MGA,
        ),
        Parameter(
            "monte_carlo_scenarios",
            "labels",
            "The uncertain quantities, each with the labels of its cases, such as 3 weather years and 2 fuel prices. Every combination of labels is a draw and is solved on its own, which makes 6 in that example. To vary a parameter between draws, give it as a map from labels to values.",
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
    ("stage",): [
        Parameter(
            "stage_scenario",
            "text",
            "The scenario that the stage solves, typically one with a longer window and a coarser resolution.",
        )
    ],
    HAND_DOWNS: [
        Parameter(
            "output_resolution",
            "durations",
            "How often the stage's result is imposed on its child, which is the model or the next stage. With 24h it is imposed every 24 hours from the start of each of the child's windows. A list gives each interval in turn. The default, or 0, imposes it at the end of the window's look-ahead.",
            range=NON_NEGATIVE,
            unused_because="the stage passes on no result here",
        )
    ],
    HAND_DOWNS[1:]: [
        Parameter(
            "slack_penalty",
            "number",
            "Lets the model, or the next stage, deviate from this stage's result. The penalty is per unit of deviation, in each slice where the result is imposed. It affects the optimisation, but is left out of the reported costs.",
            "money",
            range=NON_NEGATIVE,
            unused_because="the stage passes on no result here",
        )
    ],
}
