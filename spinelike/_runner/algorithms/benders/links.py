"""Which of the master's columns stands behind each investment in a window."""

import numpy as np

from spinelike._data.values import Ints
from spinelike._formulation.model import WindowModel
from spinelike._formulation.parts.asset import Investment


def investments_of(model: WindowModel) -> list[Investment]:
    """Those that some rule has used."""
    assets = (variable.owner.asset for variable in model.variables if variable.is_investment)
    return [asset.investment for asset in dict.fromkeys(assets) if asset and asset.investment]


def given_columns(model: WindowModel, *, with_look_ahead: bool) -> tuple[Ints, Ints]:
    """The window's columns that the master fixes, and for each the master's own."""
    keep_until = None if with_look_ahead else model.timeline.clock.window.keep_until
    own, masters = [np.zeros(0, dtype=np.int64)], [np.zeros(0, dtype=np.int64)]
    for investment in investments_of(model):
        is_kept = investment.grid.decisions.start < (np.inf if keep_until is None else keep_until)
        for variable, sources in investment.given.items():
            places = np.flatnonzero(is_kept & (sources >= 0))
            own.append(variable.first + places)
            masters.append(sources[places])
    return np.concatenate(own), np.concatenate(masters)
