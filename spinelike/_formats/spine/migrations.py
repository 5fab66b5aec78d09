"""SpineOpt's own migrations, from data version 1 to the 21 of SpineOpt 0.11.

Those from versions 4, 5, 6, 10 and 15 to 19 only add parameters. That from 11 respells options, and both spellings
are read everywhere.
"""

from collections.abc import Callable
from functools import partial

from spinelike._data.dataset import ValueKey
from spinelike._errors import Mistake
from spinelike._formats.spine.alternatives import derive
from spinelike._formats.spine.document import Document, Json, excerpt, place_of
from spinelike._formats.spine.investments import INVESTMENTS
from spinelike._formats.spine.models import drop_model_links, merge_benders_master
from spinelike._formats.spine.old_meanings import keep_old_meanings
from spinelike._formats.spine.retired import pass_over_retired
from spinelike._formats.spine.version_2020 import respell

_ECONOMICS = ("use_economic_representation", "use_milestone_years")
_MODEL_TYPES = {
    "spineopt_operations": "spineopt_standard",
    "spineopt_benders_operations": "spineopt_standard",
    "spineopt_master": "spineopt_benders",
    "spineopt_benders_master": "spineopt_benders",
    "spineopt_MGA": "spineopt_mga",
}


def _rename_unit_constraints(document: Document) -> None:
    def new(name: str) -> str:
        return name.replace("unit_constraint", "user_constraint")

    for old in [name for name in document.entities if new(name) != name]:
        document.entities.setdefault(new(old), {}).update(document.entities.pop(old))
    document.values = {ValueKey(new(key[0]), *key[1:]): value for key, value in document.values.items()}
    document.activity = {(new(key[0]), *key[1:]): active for key, active in document.activity.items()}
    document.groups = {(new(key[0]), *key[1:]): None for key in document.groups}
    document.defaults = {(new(name), parameter): value for (name, parameter), value in document.defaults.items()}
    document.dimensions = {new(name): tuple(map(new, given)) for name, given in document.dimensions.items()}


def _move_connection_flow_cost(document: Document) -> None:
    """To the connection's first input, or else its first output."""
    for key in document.keys_of("connection", "connection_flow_cost"):
        cost = document.values.pop(key)
        flows = [
            (flow_class, flow)
            for flow_class in ("connection__from_node", "connection__to_node")
            for flow in document.entities.get(flow_class, ())
            if flow[:1] == key.elements
        ]
        if not flows:
            document.warn(place_of(key), "the connection has no flow to charge, so it is not imported")
            continue
        moved = ValueKey(*flows[0], *key[2:])
        document.values.setdefault(moved, cost)
        if flows[1:] and cost:
            cause = f"as in SpineOpt it moves to {place_of(moved)}; until 2021 each of the {len(flows)} flows paid it"
            document.warn(place_of(key), cause, "Set it on the other flows too if they should pay.")


def _rename(classes: tuple[str, ...], old: str, name: str, document: Document, *, overwrite: bool = False) -> None:
    for entity_class in classes:
        if default := document.defaults.pop((entity_class, old), None):
            document.defaults[entity_class, name] = default
        for key in document.keys_of(entity_class, old):
            value, renamed = document.values.pop(key), key._replace(parameter=name)
            if document.values.setdefault(renamed, value) != value:
                if overwrite:
                    document.values[renamed] = value
                winner = old if overwrite else name
                cause = f"it is the old name of {name}, which has another value; as in SpineOpt, {winner} wins"
                document.warn(place_of(key), cause, "Remove one of the two.")


def _mga_as_algorithm(document: Document) -> None:
    for key in document.keys_of("model", "model_type"):
        if document.values[key] == "spineopt_mga":
            document.values[key] = "spineopt_standard"
            document.values[key._replace(parameter="model_algorithm")] = "mga_algorithm"


def _merge_economics(document: Document) -> None:
    by_default = [document.defaults.pop(("model", name), None) for name in _ECONOMICS]

    def method(chosen: Json, *flags: Json) -> Json:
        discounted, milestones = (
            default if flag is None else flag for flag, default in zip(flags, by_default, strict=True)
        )
        return chosen if not discounted else "milestone_years" if milestones else "consecutive_years"

    for key in document.keys_of("model", *_ECONOMICS):
        if not isinstance(value := document.values[key], bool | None):
            document.refuse(
                key, Mistake(place_of(key), f"{excerpt(value)} is not true or false", "Write true or false.")
            )
    if any(by_default) or document.keys_of("model", *_ECONOMICS):
        name = "multiyear_economic_discounting"
        for model in document.entities.get("model", ()):
            derive(document, "model", model, name, (name, *_ECONOMICS), method)
        for key in document.keys_of("model", *_ECONOMICS):
            del document.values[key]


_FLOWS, _PAIRS = ("unit__from_node", "unit__to_node"), ("unit__node__node",)
# Each with the last data version to which SpineOpt applies it. In later data it ignores the old name.
_MIGRATIONS: list[tuple[int, Callable[[Document], None]]] = [
    (1, _rename_unit_constraints),
    (2, _move_connection_flow_cost),
    (7, merge_benders_master),
    (8, partial(_rename, _FLOWS, "max_startup_ramp", "start_up_limit")),
    (8, partial(_rename, _FLOWS, "max_shutdown_ramp", "shut_down_limit")),
    (12, _mga_as_algorithm),
    *(
        (13, partial(_rename, (entity_class,), f"{noun}_investment_lifetime", f"{noun}_investment_tech_lifetime"))
        for entity_class, noun in INVESTMENTS.items()
    ),
    (14, partial(_rename, _PAIRS, "unit_incremental_heat_rate", "fix_ratio_in_out_unit_flow", overwrite=True)),
    (14, partial(_rename, _PAIRS, "unit_idle_heat_rate", "fix_units_on_coefficient_in_out", overwrite=True)),
    (20, _merge_economics),
]


def migrate(document: Document) -> None:
    """Do what SpineOpt does on opening older data. As there, data that states no version is of version 1."""
    respell(document)
    document.rename_options({"model_type": _MODEL_TYPES})
    keep_old_meanings(document)
    for last_version, migration in _MIGRATIONS:
        if (document.version or 1) <= last_version:
            migration(document)
    drop_model_links(document)
    pass_over_retired(document)
