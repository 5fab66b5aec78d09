"""The stages of a scenario: their order, what is wrong with them, and the system that each of them solves."""

from collections.abc import Iterator
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from spinelike._catalogue import RESULTS
from spinelike._catalogue.algorithms import HAND_DOWNS
from spinelike._data.dataset import Dataset, ValueKey
from spinelike._data.shared_values import SHARED_VALUES, maps_in
from spinelike._data.values import UNSET
from spinelike._errors import InputError, Mistake, did_you_mean
from spinelike._system.entities import Entity, System
from spinelike._system.scenario import model_value, ranks_of

STAGE_CLASSES = ("stage", "stage__child_stage", *HAND_DOWNS)
# A stage is meant to differ from its child in these.
_OF_TIME = ("model", "temporal_block", *STAGE_CLASSES)


def in_order(system: System) -> list[Entity]:
    """Parents before their children, through any number of generations."""
    parents: dict[Entity, list[Entity]] = {stage: [] for stage in system.all("stage")}
    for link in system.all("stage__child_stage"):
        parent, child = (system.get("stage", name) for name in link.elements)
        parents[child].append(parent)
    try:
        return list(TopologicalSorter(parents).static_order())
    except CycleError as error:
        cycle: list[Entity] = error.args[1]
        cause = f"it is its own ancestor ({' > '.join(stage.name for stage in cycle)})"
        raise cycle[0].error("", cause, "Remove one of these from stage__child_stage.") from None


def feeds(system: System, stage: str) -> bool:
    """Whether the stage hands down to this system: to its children, or if it has none to the model itself."""
    children = [link.elements[1] for link in system.all("stage__child_stage") if link.elements[0] == stage]
    return system.stage in children if children else system.stage is None


def as_stages_read_it(dataset: Dataset, system: System) -> Dataset:
    """As in SpineOpt, every stage has the shared values of the model itself."""
    if not system.entities["stage"] or not maps_in(dataset):
        return dataset
    values = {key: raw for key, raw in dataset.values.items() if key.parameter != SHARED_VALUES}
    own = model_value(dataset, system.scenario, SHARED_VALUES)
    values.update({ValueKey("model", model, SHARED_VALUES): own for model in dataset.entities["model"]})
    return replace(dataset, values=values)


def stage_mistakes(dataset: Dataset, system: System) -> Iterator[Mistake]:
    try:
        in_order(system)
    except InputError as error:
        yield from error.mistakes
    for stage in system.all("stage"):
        try:
            ranks_of(dataset, stage["stage_scenario"] or "")
        except InputError as error:
            if "stage_scenario" in stage:
                cause = f"there is no scenario '{stage['stage_scenario']}'"
                yield stage.mistake("stage_scenario", cause, error.mistakes[0].fix)
            else:
                yield stage.mistake("stage_scenario", "it is not set", "Name the scenario that the stage solves.")
    for link in (link for name in HAND_DOWNS for link in system.all(name)):
        output, owner = link.elements[1], link.entity_class.rpartition("__")[2]
        if output not in RESULTS:
            fix = did_you_mean(output, RESULTS) or "Name one such as node_state or units_invested_available."
            yield link.mistake("", f"'{output}' is not the name of a variable", fix)
        elif owner != "output" and owner not in RESULTS[output].keys:
            yield link.mistake("", f"a {owner} has no {output}", "Name another output, or use stage__output.")


def stage_warnings(dataset: Dataset, system: System) -> Iterator[Mistake]:
    """Call it only where there are no mistakes."""
    own, shared = ranks_of(dataset, system.scenario), model_value(dataset, system.scenario, SHARED_VALUES)
    handing_down = {link.elements[0] for name in HAND_DOWNS for link in system.all(name)}
    for stage in system.all("stage"):
        scenario = stage["stage_scenario"]
        ranks = ranks_of(dataset, scenario)
        if model_value(dataset, scenario, SHARED_VALUES) not in (UNSET, shared):
            cause = f"the {SHARED_VALUES} of '{scenario}' have no effect: as in SpineOpt, a stage has the model's own"
            yield stage.mistake("stage_scenario", cause, "Set the stage's values on the entities themselves.")
        if stage.name not in handing_down:
            fix = "Name a variable in stage__output, or in stage__output__node, __unit or __connection."
            yield stage.mistake("", "it passes on no result, so it has no effect", fix)
        elif ranks == own and feeds(system, stage.name):
            cause = (
                f"'{scenario}' is the scenario that is being solved, so the stage sees no more than the model itself"
            )
            yield stage.mistake("stage_scenario", cause, "Give the stage a longer window or coarser slices.")
        elif unseen := _with_data(dataset, own.keys() - ranks.keys()):
            cause = f"'{scenario}' lacks the alternative '{unseen}', so the stage plans with other data than the model"
            fix = (
                f"If that is not meant, set stage_scenario in the alternative '{unseen}' to a scenario "
                "that includes it."
            )
            yield stage.mistake("stage_scenario", cause, fix)


def _with_data(dataset: Dataset, alternatives: set[str]) -> str | None:
    keys = dataset.values if alternatives else ()
    found = (key.alternative for key in keys if key.alternative in alternatives and key.entity_class not in _OF_TIME)
    return min(found, default=None)
