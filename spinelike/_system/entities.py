"""The entities of one scenario, which remember the values that were read from them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from spinelike._data.dataset import Elements
from spinelike._data.plan import PlannedAsset
from spinelike._data.values import Value
from spinelike._errors import InputError, Mistake, place


@dataclass(eq=False, slots=True)
class Entity:
    entity_class: str
    elements: Elements
    # The parsed default of each of the class's parameters, None where it has none.
    defaults: dict[str, Value]
    values: dict[str, Value] = field(default_factory=dict)
    # A group's direct members.
    members: list["Entity"] = field(default_factory=list)
    read: set[str] = field(default_factory=set)

    @property
    def name(self) -> str:
        return "__".join(self.elements)

    def __contains__(self, parameter: str) -> bool:
        """Whether the parameter is set. Asking does not count as reading it."""
        return parameter in self.values

    def __getitem__(self, parameter: str) -> Any:
        """The value or its default, of the type that the catalogue gives it. The value counts as used."""
        self.read.add(parameter)
        return self.peek(parameter)

    def peek(self, parameter: str) -> Any:
        """The value or its default, without counting it as used."""
        return self.values[parameter] if parameter in self.values else self.defaults[parameter]

    def leaves(self) -> list["Entity"]:
        """The members of a group through any depth, each once; for any other entity, itself."""
        if not self.members:
            return [self]
        return list(dict.fromkeys(leaf for member in self.members for leaf in member.leaves()))

    def mistake(self, parameter: str, cause: str, fix: str = "") -> Mistake:
        return Mistake(place(self.entity_class, self.elements, parameter), cause, fix)

    def error(self, parameter: str, cause: str, fix: str = "") -> InputError:
        return InputError(self.mistake(parameter, cause, fix))


@dataclass
class System:
    """The active entities, sorted by name so that nothing depends on the order of input rows."""

    scenario: str
    entities: dict[str, dict[Elements, Entity]]
    # Every time in the system is on this clock, which is model_start's.
    utc_offset: int | None = None
    warnings: list[Mistake] = field(default_factory=list)
    # The stage that it is solved as, if it is not the model itself.
    stage: str | None = None
    # The units, nodes and connections whose investments are given, with their times on this clock.
    planned: dict[Entity, PlannedAsset] = field(default_factory=dict)
    planned_retirements: dict[Entity, PlannedAsset] = field(default_factory=dict)

    @property
    def model(self) -> Entity:
        return next(iter(self.entities["model"].values()))

    def all(self, entity_class: str) -> Iterable[Entity]:
        return self.entities.get(entity_class, {}).values()

    def find(self, entity_class: str, *elements: str) -> Entity | None:
        return self.entities.get(entity_class, {}).get(elements)

    def get(self, entity_class: str, *elements: str) -> Entity:
        return self.entities[entity_class][elements]
