"""Parameters that SpineOpt has dropped. It runs a file that has them, and ignores them."""

from collections import defaultdict
from typing import NamedTuple

from spinelike._data.dataset import ValueKey
from spinelike._formats.spine.document import Document, Json, and_more, excerpt, place_of
from spinelike._formats.spine.investments import INVESTMENTS


class _Retired(NamedTuple):
    fix: str
    # The value that never had an effect.
    neutral: Json = None


_RAMP_VARIABLES = ("ramp_up", "ramp_down", "nonspin_ramp_up", "nonspin_ramp_down", "start_up", "shut_down")
_RETIRED = {
    **{
        f"{noun}_investment_lifetime": _Retired(f"Use {noun}_investment_tech_lifetime.")
        for noun in INVESTMENTS.values()
    },
    "unit_incremental_heat_rate": _Retired("Use fix_ratio_in_out_unit_flow."),
    "unit_idle_heat_rate": _Retired("Use fix_units_on_coefficient_in_out.", 0),
    "use_economic_representation": _Retired("Use multiyear_economic_discounting.", False),
    "use_milestone_years": _Retired("Use multiyear_economic_discounting.", False),
    "operating_cost": _Retired("Add it to vom_cost.", 0),
    "forced_availability_factor": _Retired("Multiply it into the unit's or connection's availability factor.", 1),
    "use_unit_capacity_for_investment_cost_scaling": _Retired("Give the investment cost per unit.", False),
    "include_in_non_representative_periods": _Retired("User constraints hold in representative periods only.", False),
    "max_startup_ramp": _Retired("Use start_up_limit."),
    "max_shutdown_ramp": _Retired("Use shut_down_limit."),
    **{f"min_{event}_ramp": _Retired("Use minimum_operating_point.", 0) for event in ("startup", "shutdown")},
    "max_res_startup_ramp": _Retired("start_up_limit now holds for reserves too."),
    "max_res_shutdown_ramp": _Retired("shut_down_limit now holds for reserves too."),
    **{f"min_res_{event}_ramp": _Retired("Use minimum_operating_point.", 0) for event in ("startup", "shutdown")},
    **{f"ramp_{way}_cost{s}": _Retired("Ramping has no cost now.", 0) for way in ("up", "down") for s in ("", "s")},
    **{
        f"{prefix}_{variable}_unit_flow": _Retired("The variable that it sets no longer exists.")
        for prefix in ("fix", "initial")
        for variable in _RAMP_VARIABLES
    },
}


def pass_over_retired(document: Document) -> None:
    def warn(where: str, parameter: str, value: Json) -> None:
        cause = f"SpineOpt has retired this parameter and ignores it, so its {excerpt(value)} is not imported"
        document.warn(where, cause, _RETIRED[parameter].fix)

    found: dict[str, dict[ValueKey, Json]] = defaultdict(dict)
    for key in [key for key in document.values if key.parameter in _RETIRED]:
        if (value := document.values.pop(key)) not in (None, _RETIRED[key.parameter].neutral):
            found[key.parameter][key] = value
    for parameter, values in found.items():
        first = next(iter(values))
        warn(and_more(place_of(first), len(values)), parameter, values[first])
    for entity_class, parameter in [key for key in document.defaults if key[1] in _RETIRED]:
        default = document.defaults.pop((entity_class, parameter))
        if document.entities.get(entity_class) and default not in (None, _RETIRED[parameter].neutral):
            warn(f"{entity_class}, the default of {parameter}", parameter, default)
