"""SpineOpt parameters that are stored and exported but drive no equation here."""

from spinelike._catalogue.definitions import Family, Parameter

_NEVER_READ = "SpineOpt 0.11 does not use it either"
_SOLVER = "the solver and its options are chosen on the command line"
_OUTPUT = "every result is written to the database, at its own resolution"


def _inert(reason: str, *names: str) -> list[Parameter]:
    return [Parameter(name, "any", f"Has no effect: {reason}.", inert=reason) for name in names]


def _of_candidate(noun: str) -> list[Parameter]:
    reason = "no cost in SpineOpt 0.11 uses it either"
    return _inert(reason, f"{noun}_decommissioning_cost", f"{noun}_decommissioning_time")


PARAMETERS: Family = {
    ("model",): [
        *_inert(_SOLVER, "db_lp_solver", "db_lp_solver_options", "db_mip_solver", "db_mip_solver_options"),
        *_inert(_OUTPUT, "solution_stats", "write_lodf_file", "write_ptdf_file"),
        *_inert("--write-model writes the problem to a file", "write_mps_file"),
    ],
    ("unit",): [
        *_of_candidate("unit"),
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
}
