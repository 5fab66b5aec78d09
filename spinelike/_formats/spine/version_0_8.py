"""SpineOpt's vocabularies from 0.8 to 0.10, brought up to 0.11."""

from typing import NamedTuple

from spinelike._errors import Mistake
from spinelike._formats.spine.alternatives import derive
from spinelike._formats.spine.document import Document, Json, excerpt, place_of
from spinelike._formats.spine.investments import INVESTMENTS


class _Renamed(NamedTuple):
    name: str
    # SpineOpt renames it in data up to this version, and ignores it in later data.
    last_version: int


_RENAMED = {
    **{
        (entity_class, f"{noun}_investment_lifetime"): _Renamed(f"{noun}_investment_tech_lifetime", 13)
        for entity_class, noun in INVESTMENTS.items()
    },
    ("unit__node__node", "unit_incremental_heat_rate"): _Renamed("fix_ratio_in_out_unit_flow", 14),
    ("unit__node__node", "unit_idle_heat_rate"): _Renamed("fix_units_on_coefficient_in_out", 14),
}
_ECONOMICS = ("use_economic_representation", "use_milestone_years")
_LAST_VERSION_OF_ECONOMICS = 20
_FIRST_VERSION_WITHOUT_DEFAULT_UNIT_FOR_CANDIDATES = 15

_OPTIONS = {
    "model_type": {"spineopt_operations": "spineopt_standard", "spineopt_benders_master": "spineopt_benders"},
}


class _Retired(NamedTuple):
    fix: str
    # The value that has no effect.
    neutral: Json = None


_RETIRED = {
    **{old: _Retired(f"Use {new.name}.", 0 if "idle" in old else None) for (_, old), new in _RENAMED.items()},
    **dict.fromkeys(_ECONOMICS, _Retired("Use multiyear_economic_discounting.", False)),
    "forced_availability_factor": _Retired("Multiply it into the unit's or connection's availability factor.", 1),
    "use_unit_capacity_for_investment_cost_scaling": _Retired("Give the investment cost per unit.", False),
    "include_in_non_representative_periods": _Retired("User constraints hold in representative periods.", False),
    "max_startup_ramp": _Retired("Use start_up_limit."),
    "max_shutdown_ramp": _Retired("Use shut_down_limit."),
    **{f"min_{event}_ramp": _Retired("Use minimum_operating_point.", 0) for event in ("startup", "shutdown")},
    **{f"ramp_{way}_cost": _Retired("Ramping has no cost now; remove it.", 0) for way in ("up", "down")},
    **dict.fromkeys(
        (
            *(f"{bound}_res_{event}_ramp" for bound in ("min", "max") for event in ("startup", "shutdown")),
            *(
                f"{prefix}_{variable}_unit_flow"
                for prefix in ("fix", "initial")
                for variable in (
                    "ramp_up",
                    "ramp_down",
                    "nonspin_ramp_up",
                    "nonspin_ramp_down",
                    "start_up",
                    "shut_down",
                )
            ),
        ),
        _Retired("What it limits no longer exists; remove it."),
    ),
}


def upgrade(document: Document) -> None:
    """Do what SpineOpt does on opening older data, and refuse the retired names that it would drop."""
    version = document.version or 1
    for (entity_class, old), (name, last_version) in _RENAMED.items():
        if version <= last_version:
            _rename(document, entity_class, old, name)
    if version <= _LAST_VERSION_OF_ECONOMICS:
        _merge_economics(document)
    if 1 < version < _FIRST_VERSION_WITHOUT_DEFAULT_UNIT_FOR_CANDIDATES:
        _warn_of_candidates(document)
    document.rename_options(_OPTIONS)
    _drop_model_links(document)
    _refuse_retired(document)


def _rename(document: Document, entity_class: str, old: str, name: str) -> None:
    if default := document.defaults.pop((entity_class, old), None):
        document.defaults[entity_class, name] = default
    for key in document.keys_of(entity_class, old):
        value = document.values.pop(key)
        if document.values.setdefault(key._replace(parameter=name), value) != value:
            cause = f"it is the old name of {name}, which has another value"
            document.mistakes.append(Mistake(place_of(key), cause, "Remove one of the two."))


def _merge_economics(document: Document) -> None:
    by_default = [document.defaults.pop(("model", name), None) for name in _ECONOMICS]

    def method(chosen: Json, *flags: Json) -> Json:
        discounted, milestones = (
            default if flag is None else flag for flag, default in zip(flags, by_default, strict=True)
        )
        return chosen if not discounted else "milestone_years" if milestones else "consecutive_years"

    for key in document.keys_of("model", *_ECONOMICS):
        if not isinstance(value := document.values[key], bool | None):
            document.mistakes.append(Mistake(place_of(key), f"{excerpt(value)} is not true or false", "Set it to one."))
    if any(by_default) or document.keys_of("model", *_ECONOMICS):
        name = "multiyear_economic_discounting"
        for model in document.entities.get("model", ()):
            derive(document, "model", model, name, (name, *_ECONOMICS), method)
        for key in document.keys_of("model", *_ECONOMICS):
            del document.values[key]


def _warn_of_candidates(document: Document) -> None:
    for entity_class, noun in INVESTMENTS.items():
        counted = {key.elements for key in document.keys_of(entity_class, f"number_of_{noun}s")}
        for key in document.keys_of(entity_class, f"candidate_{noun}s"):
            if key.elements not in counted:
                cause = f"number_of_{noun}s is not set: for a candidate that means 0 now, and meant 1 in SpineOpt 0.8"
                document.warnings.append(Mistake(place_of(key), cause, "Set it to 1 if one exists already."))


def _drop_model_links(document: Document) -> None:
    for target in ("temporal_block", "stochastic_structure"):
        link = f"model__{target}"
        linked = {elements[-1] for elements in document.entities.get(link, ())}
        for name, *_ in document.entities.get(target, ()) if linked else ():
            if name not in linked:
                cause = f"no {link} names it, but as in SpineOpt since 0.8 it belongs to the model all the same"
                document.warnings.append(Mistake(f"{target} '{name}'", cause, "Delete it if it is not meant to."))
        document.drop_class(link)


def _refuse_retired(document: Document) -> None:
    def refuse(where: str, parameter: str, value: Json) -> None:
        retired = _RETIRED[parameter]
        if value is not None and value != retired.neutral:
            cause = f"SpineOpt has retired this parameter, and dropping its {excerpt(value)} could change the answer"
            document.mistakes.append(Mistake(where, cause, retired.fix))

    for key in [key for key in document.values if key.parameter in _RETIRED]:
        refuse(place_of(key), key.parameter, document.values.pop(key))
    for entity_class, parameter in [key for key in document.defaults if key[1] in _RETIRED]:
        default = document.defaults.pop((entity_class, parameter))
        if document.entities.get(entity_class):
            refuse(f"{entity_class}, the default of {parameter}", parameter, default)
    for entity_class in [name for name in document.entities if "unit_constraint" in name]:
        fix = f"Rename it {entity_class.replace('unit_constraint', 'user_constraint')}."
        document.mistakes.append(Mistake(f"class '{entity_class}'", "SpineOpt has retired this name", fix))
        document.drop_class(entity_class)
