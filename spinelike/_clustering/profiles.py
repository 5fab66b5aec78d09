"""The series of a model, on steps of equal length."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from spinelike._clustering.chronology import Chronology
from spinelike._data.values import Floats
from spinelike._errors import place
from spinelike._formulation.model import WindowModel
from spinelike._system.entities import Entity
from spinelike._timeline.sampling import over, varying_parts


class Profiles(NamedTuple):
    names: list[str]
    # A row for each step, and a column for each series that varies.
    values: Floats
    # The total demand of each network of connected nodes, the largest first.
    demands: list[Floats]
    # The mean availability of the units whose availability varies, if any does.
    availability: Floats | None


def profiles_of(model: WindowModel, chronology: Chronology) -> Profiles:
    found = list(_varying(model, chronology))
    networks = DisjointSet(model.nodes)
    for connection in model.connections.values():
        ends = connection.nodes("from_node") + connection.nodes("to_node")
        for end in ends:
            networks.merge(ends[0], end)
    demands: dict[str, Floats | float] = {}
    for entity, parameter, values in found:
        if parameter == "demand":
            network = networks[entity.name]
            demands[network] = demands.get(network, 0.0) + values
    supplies = ("unit_availability_factor", "unit_capacity", "intermittent_supply")
    offered = [values / values.max() for _, parameter, values in found if parameter in supplies and values.max() > 0]
    return Profiles(
        [place(entity.entity_class, entity.elements, parameter) for entity, parameter, _ in found],
        np.array([values for _, _, values in found]).reshape(len(found), len(chronology.starts)).T,
        sorted(map(np.asarray, demands.values()), key=lambda total: -total.max()),
        np.mean(offered, axis=0) if offered else None,
    )


def _varying(model: WindowModel, chronology: Chronology) -> Iterator[tuple[Entity, str, Floats]]:
    """A value that differs between stochastic scenarios comes once for each."""
    points, starts = model.timeline.finest(chronology.grids.values()), chronology.starts
    for entities in model.system.entities.values():
        for entity in entities.values():
            for parameter in sorted(
                entity.read & entity.values.keys() if entity.entity_class != "temporal_block" else ()
            ):
                for series, _ in varying_parts(entity.values[parameter], points, 0):
                    values = over(series, starts, starts + chronology.step)
                    known = np.isfinite(values)
                    if known.any() and np.ptp(values[known]) > 0:
                        yield entity, parameter, np.where(known, values, values[known].mean())
