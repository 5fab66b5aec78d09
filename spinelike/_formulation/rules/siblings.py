"""Warns where two parameters that say nearly the same both act."""

from spinelike._catalogue.definitions import ASSET_CLASSES, UNIT_FLOWS
from spinelike._catalogue.siblings import SIBLINGS
from spinelike._formulation.parts.component import Component
from spinelike._formulation.parts.flow import UnitFlow
from spinelike._formulation.registry import check

_PAIRS = [pair for pair in SIBLINGS if pair.together]


@check(
    *ASSET_CLASSES, *UNIT_FLOWS, "temporal_block", when=(name for pair in _PAIRS for name in (pair.spineopt, pair.urbs))
)
def said_twice(component: Component) -> None:
    """A flow's parameter may have its sibling on the unit, or on the node that it draws from."""
    near = [component]
    if isinstance(component, UnitFlow):
        near += [component.unit, component.node] if component.direction == "from_node" else [component.unit]
    for pair in _PAIRS:
        own, other = (pair.urbs, pair.spineopt) if pair.urbs in component else (pair.spineopt, pair.urbs)
        overlap = not pair.overlap_under or pair.overlap_under in component.model.system.model
        if overlap and _acts(component, own) and any(_acts(each, other) for each in near):
            fix = f"Keep one, unless that is meant; spinelike describe {own} compares them."
            component.warn(own, f"{other} is set too, so {pair.together}", fix)


def _acts(component: Component, parameter: str) -> bool:
    """A value that no rule has read is reported as unused instead."""
    entity = component.entity
    return (
        component.is_nonzero(parameter)
        and parameter in entity.read
        and entity.values[parameter] != entity.defaults[parameter]
    )
