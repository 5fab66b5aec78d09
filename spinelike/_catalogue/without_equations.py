"""SpineOpt parameters that are stored and exported but drive no equation here."""

from spinelike._catalogue.definitions import Family, Kind, Parameter

_BENDERS = "Benders decomposition"
_MGA = "modelling to generate alternatives (MGA)"

_NEVER_READ = "SpineOpt 0.11 does not use it either"
_SOLVER = "the solver and its options are chosen on the command line"
_OUTPUT = "every result is written to the database, at its own resolution"


def _lacking(feature: str, *names: str, kind: Kind = "any") -> list[Parameter]:
    return [Parameter(name, kind, f"Belongs to {feature}, which spinelike lacks.", lacks=feature) for name in names]


def _inert(reason: str, *names: str) -> list[Parameter]:
    return [Parameter(name, "any", f"Has no effect: {reason}.", inert=reason) for name in names]


def _tuning(feature: str, *names: str) -> list[Parameter]:
    return _inert(f"it only matters to {feature}", *names)


def _of_candidate(noun: str) -> list[Parameter]:
    return [
        *_tuning(_BENDERS, f"benders_starting_{noun}s_invested"),
        *_tuning(_MGA, f"{noun}s_invested_big_m_mga", f"{noun}s_invested_mga", f"{noun}s_invested_mga_weight"),
        *_inert(
            "no cost in SpineOpt 0.11 uses it either", f"{noun}_decommissioning_cost", f"{noun}_decommissioning_time"
        ),
    ]


def _method(name: str, feature: str, *options: str, harmless: tuple[str, ...] = (), prefix: str = "") -> Parameter:
    description = f"Selects {feature}, which spinelike lacks."
    return Parameter(
        name,
        "option",
        description,
        default=options[0],
        options=options,
        option_prefix=prefix,
        lacks=feature,
        harmless=harmless,
    )


PARAMETERS: Family = {
    ("model",): [
        _method("model_type", _BENDERS, "spineopt_standard", "spineopt_benders", "spineopt_other", "spineopt_mga"),
        _method(
            "model_algorithm",
            "MGA and Monte Carlo runs",
            "basic_algorithm",
            "mga_algorithm",
            "hsj_mga_algorithm",
            "fuzzy_mga_algorithm",
            "monte_carlo_algorithm",
        ),
        *_tuning(_BENDERS, "max_gap", "max_iterations", "min_iterations", "report_benders_iterations", "window_weight"),
        *_tuning(_MGA, "max_mga_iterations", "max_mga_slack"),
        *_tuning("Monte Carlo runs", "monte_carlo_scenarios"),
        *_inert(_SOLVER, "db_lp_solver", "db_lp_solver_options", "db_mip_solver", "db_mip_solver_options"),
        *_inert(_OUTPUT, "solution_stats", "write_lodf_file", "write_ptdf_file"),
        *_inert("--write-model writes the problem to a file", "write_mps_file"),
    ],
    ("commodity",): [
        *_tuning(_BENDERS, "mp_min_res_gen_to_demand_ratio", "mp_min_res_gen_to_demand_ratio_slack_penalty"),
    ],
    ("unit",): [
        *_of_candidate("unit"),
        *_tuning(_BENDERS, "is_renewable"),
    ],
    ("unit__commodity",): _inert(_NEVER_READ, "max_cum_in_unit_flow_bound"),
    ("node",): [
        *_of_candidate("storage"),
        *_inert(_NEVER_READ, "minimum_reserve_activation_time"),
        *_inert(f"{_NEVER_READ}, and storage_fixed_annual_cost is the one that is charged", "storage_fom_cost"),
    ],
    ("connection",): [
        *_of_candidate("connection"),
        *_inert(_NEVER_READ, "connection_resistance"),
    ],
    ("output",): _inert(_OUTPUT, "output_resolution", "output_type"),
    ("report",): _inert(_OUTPUT, "output_db_url"),
    ("report__output",): _inert(_OUTPUT, "output_resolution", "overwrite_results_on_rolling"),
    ("settings",): _inert("it names SpineOpt's data version", "version"),
    ("stage",): _tuning("multi-stage models", "stage_scenario"),
    ("stage__output",): _tuning("multi-stage models", "output_resolution"),
    ("stage__output__connection", "stage__output__node", "stage__output__unit"): _tuning(
        "multi-stage models", "output_resolution", "slack_penalty"
    ),
}
