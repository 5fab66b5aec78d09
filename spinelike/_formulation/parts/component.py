"""An entity in one window: its values, sampled onto time."""

from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from spinelike._data.dataset import Elements
from spinelike._linear.expression import Numbers
from spinelike._system.entities import Entity
from spinelike._timeline.grid import Grid
from spinelike._timeline.points import Points
from spinelike._timeline.sampling import sample

if TYPE_CHECKING:
    from spinelike._formulation.model import WindowModel
    from spinelike._formulation.parts.asset import Asset

_Component = TypeVar("_Component", bound="Component")
_Result = TypeVar("_Result")


def structural(function: Callable[[_Component], _Result]) -> Callable[[_Component], _Result]:
    """Work it out once for each component. That outlasts a window which is moved on, so it must read no series."""
    name = f"{function.__module__}.{function.__qualname__}"

    @wraps(function)
    def remembering(component: _Component) -> _Result:
        known = vars(component)
        if name not in known:
            known[name] = function(component)
        result: _Result = known[name]
        return result

    return remembering


class Component:
    def __init__(self, model: "WindowModel", entity: Entity) -> None:
        self.model = model
        self.entity = entity
        # What its rows, columns and results are named after.
        self.key: Elements = entity.elements

    @property
    def name(self) -> str:
        return self.entity.name

    @property
    def asset(self) -> "Asset | None":
        """The unit, node or connection that its costs belong to."""
        return None

    def __contains__(self, parameter: str) -> bool:
        return parameter in self.entity.values

    def __getitem__(self, parameter: str) -> Any:
        return self.entity[parameter]

    def is_nonzero(self, parameter: str) -> bool:
        """Whether the parameter is set to something other than zero or false."""
        return self.entity.values.get(parameter, 0) != 0

    def value(self, parameter: str, t: Points, default: float | None = None, segment: int = 0) -> Numbers:
        """A value that every slice needs. Before the window, the value just after stands in for a missing one."""
        if default is not None and parameter not in self.entity.values:
            return default
        value = self.entity[parameter]
        if isinstance(value, float):
            return value
        if isinstance(t, Grid) and t.origin is not None:
            earlier = sample(value, t, segment)
            return np.where(np.isnan(earlier), self.value(parameter, t.origin, default, segment), earlier)[()]
        return self.model.coverage.sample(self.entity, parameter, t, segment)

    def limit(self, parameter: str, t: Points) -> Numbers:
        """An upper bound: infinite where it is not set or is NaN, but a series must still reach over every slice."""
        if parameter not in self.entity.values:
            return np.inf
        value = self.entity[parameter]
        if isinstance(value, float):
            return value
        if isinstance(t, Grid) and t.origin is not None:
            earlier = sample(value, t)
            return np.where(np.isnan(earlier), self.limit(parameter, t.origin), earlier)[()]
        return self.model.coverage.sample(self.entity, parameter, t, 0, np.inf)

    def varies(self, parameter: str) -> bool:
        return not isinstance(self.entity.values.get(parameter, 0.0), float)

    def value_or_nan(self, parameter: str, t: Points, segment: int = 0) -> Numbers:
        """A value that may be missing anywhere: NaN where it is."""
        return self.model.coverage.sample_or_nan(self.entity, parameter, t, segment)

    def constant(self, parameter: str) -> float:
        """A value that this use needs to be one number."""
        value = self.entity[parameter]
        if not isinstance(value, float):
            found = "it is not set" if value is None else "it varies, but this use of it needs a constant"
            raise self.entity.error(parameter, found, "Give one number.")
        return value

    def refuse_rolling(self, parameter: str, reason: str = "") -> None:
        if self.model.is_rolling:
            cause = "it cannot be combined with roll_forward" + (f": {reason}" if reason else "")
            raise self.entity.error(parameter, cause, "Remove one of the two.")

    def warn(self, parameter: str, cause: str, fix: str = "") -> None:
        self.model.warnings.append(self.entity.mistake(parameter, cause, fix))
