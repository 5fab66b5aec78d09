"""The draws of a Monte Carlo run, and the values that each of them picks."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import Any

from spinelike._catalogue import PARAMETERS
from spinelike._catalogue.algorithms import MONTE_CARLO
from spinelike._data.dataset import BASE, Dataset, Raw
from spinelike._data.json_text import load_json
from spinelike._data.parsing import label_of, parse
from spinelike._data.scalars import refusal, shown
from spinelike._data.shared_values import as_raw, pairs_of
from spinelike._data.values import UNSET
from spinelike._errors import InputError, Mistake
from spinelike._limits import require_within
from spinelike._system.entities import System
from spinelike._system.scenario import model_value


@dataclass(frozen=True)
class Draw:
    """One label of each of the uncertainties in monte_carlo_scenarios."""

    labels: tuple[str, ...]
    # For each uncertainty, all of its labels.
    cases: tuple[tuple[str, ...], ...]

    def solution_name(self, scenario: str) -> str:
        return "/".join([scenario, *self.labels])

    def pick(self, raw: Raw, used: set[str]) -> Raw:
        """The value with each map by labels replaced by this draw's entry. The labels that chose go into `used`."""
        if not (isinstance(raw, str) and raw.lstrip().startswith("{") and '"map"' in raw):
            return raw
        value = self.picked(load_json(raw), used)
        return as_raw(value)

    def picked(self, value: Any, used: set[str]) -> Any:
        """The same, of decoded JSON."""
        if not (rows := pairs_of(value)):
            return value
        entries = {label_of(key): entry for key, entry in rows}
        for label in self.labels:
            if label in entries:
                used.add(label)
                return self.picked(entries[label], used)
        for label, labels in zip(self.labels, self.cases, strict=True):
            if not entries.keys().isdisjoint(labels):
                raise refusal(f"the map has no entry for the draw {shown(label)}", "Add one; null leaves it unset.")
        return value | {"data": [[key, self.picked(entry, used)] for key, entry in rows]}


def draws_of(dataset: Dataset, scenario: str) -> list[Draw]:
    """None unless the scenario is a Monte Carlo run. What is wrong with its set-up is left to the loader."""
    uncertainties = _of_model(dataset, scenario, "monte_carlo_scenarios")
    if uncertainties is None or _of_model(dataset, scenario, "model_algorithm") != MONTE_CARLO:
        return []
    require_within("draws", prod(map(len, uncertainties.values)), "monte_carlo_scenarios")
    return [Draw(labels, uncertainties.values) for labels in product(*uncertainties.values)]


def named_draw(dataset: Dataset, name: str) -> tuple[str, Draw | None]:
    """The scenario and the draw behind a name such as Base/cold. Any other name is taken for a scenario's."""
    for scenario in () if name in dataset.scenarios else (BASE, *dataset.scenarios):
        for draw in draws_of(dataset, scenario) if name.startswith(f"{scenario}/") else ():
            if draw.solution_name(scenario) == name:
                return scenario, draw
    return name, None


def draw_mistakes(system: System) -> Iterator[Mistake]:
    if system.model["model_algorithm"] == MONTE_CARLO and system.model["monte_carlo_scenarios"] is None:
        fix = 'Name what is uncertain and its cases, such as {"weather": ["calm", "windy"]}.'
        yield system.model.mistake("monte_carlo_scenarios", f"it is not set, and {MONTE_CARLO} needs it", fix)


def idle_uncertainties(system: System, draw: Draw | None, used: set[str]) -> Iterator[Mistake]:
    """A stage reads other values, so with one it is not known here what varies."""
    uncertainties = system.model.peek("monte_carlo_scenarios")
    if draw and uncertainties and not system.entities["stage"]:
        for name, label in zip(uncertainties.keys, draw.labels, strict=False):
            if label not in used:
                cause = f"no value depends on '{name}', so the draws that differ only in that are the same"
                fix = f"Give a parameter as a map from labels such as '{label}' to values."
                yield system.model.mistake("monte_carlo_scenarios", cause, fix)


def _of_model(dataset: Dataset, scenario: str, parameter: str) -> Any:
    raw = model_value(dataset, scenario, parameter)
    with suppress(InputError):
        return None if raw == UNSET else parse(PARAMETERS["model"][parameter], raw)
    return None
