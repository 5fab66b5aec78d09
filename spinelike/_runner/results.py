"""A solved window as series of results."""

from collections.abc import Iterator

import numpy as np

from spinelike._catalogue import RESULTS
from spinelike._data.dataset import Elements
from spinelike._data.outcome import ResultChunk
from spinelike._data.values import HOUR, Floats
from spinelike._formulation.economics.discounting import operating_discount
from spinelike._formulation.model import WindowModel
from spinelike._runner.statistics.summary_basis import summary_basis
from spinelike._timeline.grid import Grid

_Series = tuple[Grid, str, Elements, Floats]


def result_chunks(model: WindowModel, values: Floats, duals: Floats | None) -> Iterator[ResultChunk]:
    """A chunk for each grid, without the look-ahead."""
    by_grid: dict[Grid, list[_Series]] = {}
    for series in (*_variables(model, values), *_derived(model, values), *_prices(model, duals)):
        by_grid.setdefault(series[0], []).append(series)
    keep_until = model.timeline.clock.window.keep_until
    basis = list(summary_basis(model))
    for grid, members in by_grid.items():
        points = grid.decisions
        kept = np.ones(points.size, dtype=bool) if keep_until is None else points.start < keep_until
        if not kept.any():
            continue
        points = points.select(kept)
        yield ResultChunk(
            points.start,
            points.end if keep_until is None else np.minimum(points.end, keep_until),
            points.scenario_names(),
            grid.sum_per_decision(grid.weight)[kept],
            [(name, key) for _, name, key, _ in members],
            np.array([series[-1] for series in members]).compress(kept, axis=1) + 0.0,  # Turns -0.0 into 0.0.
            "hour" if model.timeline.clock.unit == HOUR else "minute",
            basis,
        )


def _variables(model: WindowModel, values: Floats) -> Iterator[_Series]:
    for variable in model.variables:
        # Under Benders, the investments are the master's to report.
        if variable.name in RESULTS and not (variable.is_investment and model.assignments.master):
            yield variable.grid, variable.name, variable.key, variable.solved(values)


def _derived(model: WindowModel, values: Floats) -> Iterator[_Series]:
    for derived in (*model.derived, *(each for read in model.readings for each in read(values))):
        grid = derived.grid
        numbers = grid.per_decision(derived.expression.evaluate(values, grid.size))
        yield grid, derived.name, derived.key, np.asarray(numbers)


def _prices(model: WindowModel, duals: Floats | None) -> Iterator[_Series]:
    """A balance's dual, less all that the objective multiplied it by."""
    if duals is None:
        return
    for origin, block in zip(model.origins, model.builder.row_blocks, strict=True):
        if origin.is_balance:
            t = origin.grid
            own = np.zeros(t.size)
            own[slice(None) if origin.points is None else origin.points] = duals[block.span]
            scale = t.sum_per_decision(t.weight * t.duration * operating_discount(origin.component, t))
            yield t, "node_price", block.owner, t.sum_per_decision(own) / np.where(scale > 0, scale, np.nan)
