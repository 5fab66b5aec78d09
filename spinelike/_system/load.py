"""From a dataset to one scenario's checked system."""

from collections.abc import Iterable

from spinelike._catalogue import PARAMETERS
from spinelike._catalogue.algorithms import MONTE_CARLO
from spinelike._catalogue.definitions import Parameter
from spinelike._data.dataset import BASE, Dataset, Raw
from spinelike._data.parameters import unknown_parameter
from spinelike._data.scalars import placed, refusal, shown
from spinelike._data.shared_values import SHARED_VALUES, SharedValues
from spinelike._data.values import UNSET, Instant, Map, Series, Value
from spinelike._errors import InputError, Mistake, did_you_mean, place
from spinelike._system.bare_base import nothing_to_solve, partial_base
from spinelike._system.check_bounds import contradictions
from spinelike._system.check_flows import missing_flows
from spinelike._system.check_segments import bad_operating_points, unmatched_lists, unwrap_single_factors
from spinelike._system.clock import on_clock
from spinelike._system.draws import Draw, draw_mistakes, draws_of, idle_uncertainties
from spinelike._system.entities import Entity, System
from spinelike._system.flaws import Flaw, LeftOut, within
from spinelike._system.flows import Flows
from spinelike._system.plan import follow_plan
from spinelike._system.scenario import active_entities, join_groups, ranks_of, winning_values
from spinelike._system.stages import STAGE_CLASSES, stage_mistakes, stage_warnings
from spinelike._system.surprises import (
    empty_alternatives,
    outranking_base,
    short_repeats,
    untied_inputs,
    unused_shared_values,
)

_BOOKKEEPING = ("output", "report", "report__output", "settings")
# Without these, building would go on over the wrong stretch of time.
_HORIZON = ("model_start", "model_end", "roll_forward", "window_duration", "resolution", "block_start", "block_end")


def load_system(
    dataset: Dataset, scenario: str, mistakes: list[Mistake] | None = None, draw: Draw | None = None
) -> System:
    """The scenario's system, or an InputError that lists every mistake in it.

    Given a list of `mistakes`, it adds them there and leaves the bad values out. It then raises, with all of them and
    leaving the list alone, only if no usable system can be made. A Monte Carlo run is read in its first draw,
    unless another is given.
    """
    loader = _Loader(dataset, scenario, draw or next(iter(draws_of(dataset, scenario)), None))
    loader.load()
    # Sorted, so that the order of the input rows does not show.
    found = sorted(dict.fromkeys(loader.mistakes), key=lambda mistake: mistake.where)
    if found and (mistakes is None or not loader.is_usable):
        raise InputError(*found)
    if mistakes is not None:
        mistakes += found
    loader.system.warnings.sort(key=lambda warning: warning.where)
    return loader.system


class _Loader:
    def __init__(self, dataset: Dataset, scenario: str, draw: Draw | None) -> None:
        self._dataset = dataset
        self._draw = draw
        self._used_labels: set[str] = set()
        self._ranks = ranks_of(dataset, scenario)
        self._left_out: LeftOut = set()
        self._timed: list[tuple[Entity, str]] = []
        self._shared = SharedValues()
        self.mistakes: list[Mistake] = []
        self.is_usable = True
        self.system = System(scenario, active_entities(dataset, self._ranks, self.mistakes))

    def load(self) -> None:
        system = self.system
        system.warnings += outranking_base(self._dataset, system.scenario)
        system.warnings += empty_alternatives(self._dataset, system.scenario)
        has_sound_groups = join_groups(self._dataset, system.entities, self.mistakes)
        winners = winning_values(self._dataset, self._ranks, system.entities, self.mistakes)
        # The shared values come first, as the others may refer to them.
        ordered = sorted(winners.items(), key=lambda winner: winner[0][1] != SHARED_VALUES)
        for (entity, parameter), (alternative, raw) in ordered:
            try:
                self._set(entity, parameter, raw)
            except InputError as error:
                self._refuse(
                    entity, parameter, error, "" if alternative == BASE else f" in alternative '{alternative}'"
                )
        if has_one_model := self._has_one_model():
            self._set_clock()
            if self._dataset.plan and not self.mistakes:
                system.warnings += follow_plan(system, self._dataset.plan)
            self._check_algorithms()
        if has_sound_groups:
            self._cross_check()
        self._check_base()
        has_horizon = not any(name in _HORIZON and name in entity.defaults for entity, name in self._left_out)
        self.is_usable = has_one_model and has_sound_groups and has_horizon

    def _check_algorithms(self) -> None:
        system = self.system
        if (system.model, "monte_carlo_scenarios") not in self._left_out:
            self.mistakes += draw_mistakes(system)
            system.warnings += idle_uncertainties(system, self._draw, self._used_labels)
        if mistakes := list(stage_mistakes(self._dataset, system)):
            self.mistakes += mistakes
            system.entities.update({name: {} for name in STAGE_CLASSES})
        system.warnings += stage_warnings(self._dataset, system)

    def _check_base(self) -> None:
        if self.system.scenario == BASE and self.system.entities["model"]:
            self.mistakes += nothing_to_solve(self._dataset)
            self.system.warnings += partial_base(self._dataset)

    def _refuse(self, entity: Entity, parameter: str, error: InputError, origin: str = "") -> None:
        self.mistakes += placed(error, place(entity.entity_class, entity.elements, parameter) + origin).mistakes
        self._leave_out(entity, parameter)

    def _leave_out(self, entity: Entity, parameter: str) -> None:
        entity.values.pop(parameter, None)
        self._left_out.add((entity, parameter))

    def _set(self, entity: Entity, name: str, raw: Raw) -> None:
        if (parameter := PARAMETERS[entity.entity_class].get(name)) is None:
            raise unknown_parameter(entity.entity_class, name)
        if self._draw and name not in (SHARED_VALUES, "monte_carlo_scenarios"):
            raw = self._draw.pick(raw, self._used_labels)
        if raw == UNSET:
            return
        if name == SHARED_VALUES:
            self._shared = SharedValues.read(raw)
            if draw := self._draw:
                entries = self._shared.entries.items()
                self._shared = SharedValues({key: draw.picked(entry, self._used_labels) for key, entry in entries})
            self.system.warnings += unused_shared_values(self._dataset, entity, self._shared)
            return
        value = entity.values[name] = self._shared.parse(parameter, raw)
        if parameter.inert:
            self._note_inert(entity, parameter)
        elif isinstance(value, Instant | Series | Map) and parameter.kind != "labels":
            self._check_map_keys(value)
            self.system.warnings += short_repeats(entity, name, value)
            self._timed.append((entity, name))

    def _note_inert(self, entity: Entity, parameter: Parameter) -> None:
        # It counts as read, because all there is to say about it is said here.
        entity.read.add(parameter.name)
        if entity.entity_class not in _BOOKKEEPING:
            self.system.warnings.append(entity.mistake(parameter.name, f"it has no effect: {parameter.inert}"))

    def _check_map_keys(self, value: Value) -> None:
        known = self._dataset.entities.get("stochastic_scenario", {})
        for key in (key for inner in within(value) if isinstance(inner, Map) for key in inner.keys):
            if isinstance(key, str) and (key,) not in known:
                labels = [label for labels in self._draw.cases for label in labels] if self._draw else []
                fix = did_you_mean(key, [*("__".join(elements) for elements in known), *labels])
                if not (fix or labels) and any(each[2] == "monte_carlo_scenarios" for each in self._dataset.values):
                    fix = f"If it is a label of monte_carlo_scenarios, set model_algorithm to {MONTE_CARLO}."
                raise refusal(
                    f"the map's key {shown(key)} is not a stochastic_scenario",
                    fix or 'Add it; or, if the keys are dates, give "index_type": "date_time".',
                )

    def _has_one_model(self) -> bool:
        names = [model.name for model in self.system.all("model")]
        if len(names) > 1:
            cause = f"a scenario has one model, and this has {len(names)}: {', '.join(names)}"
            self.mistakes.append(Mistake("model", cause, "Remove the others, or make them inactive."))
        elif not names and self._dataset.entities.get("model"):
            cause = f"no model is active in scenario '{self.system.scenario}'"
            self.mistakes.append(Mistake("model", cause, "Choose a scenario in which one is, with --scenario."))
        elif not names:
            fix = "INSERT INTO model (name, model_start, model_end) VALUES ('study', '2030-01-01', '2030-01-02');"
            self.mistakes.append(Mistake("model", "there is none", f"Add one: {fix}"))
        return len(names) == 1

    def _set_clock(self) -> None:
        if (self.system.model, "model_start") in self._left_out:
            return
        self.system.utc_offset = self.system.model.peek("model_start").offset
        for entity, name in self._timed:
            try:
                entity.values[name] = on_clock(entity.values[name], self.system.utc_offset)
            except InputError as error:
                self._refuse(entity, name, error)

    def _cross_check(self) -> None:
        system, flows = self.system, Flows(self.system)
        self._accept(missing_flows(system, flows))
        self._accept(bad_operating_points(system, self._left_out))
        unwrap_single_factors(system, flows)
        self._accept(unmatched_lists(system, flows, self._left_out))
        self._accept(contradictions(system, self._left_out))
        system.warnings += untied_inputs(system, flows, self._left_out)

    def _accept(self, flaws: Iterable[Flaw]) -> None:
        for entity, parameter, cause, fix in list(flaws):
            if cause:
                self.mistakes.append(entity.mistake(parameter, cause, fix))
            self._leave_out(entity, parameter)
            if not parameter:
                del self.system.entities[entity.entity_class][entity.elements]
