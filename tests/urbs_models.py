"""Models that use urbs's behaviours on ordinary entities, solved in memory."""

import numpy as np

from spinelike._data.dataset import Dataset, RawSeries
from spinelike._linear.solution import SolveOptions
from spinelike._runner.run import run_scenario

START = np.datetime64("2030-01-01T00:00:00")


def hourly(values, step=1):
    return RawSeries([str(START + np.timedelta64(step * i, "h")) for i in range(len(values))], list(values))


class System(Dataset):
    """A node `power` with this demand, in slices of `step` hours."""

    def __init__(self, demand, step=1, **model):
        super().__init__()
        self.add(
            "model",
            "m",
            model_start=str(START),
            model_end=str(START + np.timedelta64(step * len(demand), "h")),
            **model,
        )
        self.add("temporal_block", "steps", resolution=f"{step}h")
        self.add("model__default_temporal_block", "m", "steps")
        self.add("node", "power", demand=hourly(demand, step))

    def plant(self, name, unit=None, **flow):
        self.add("unit", name, **unit or {})
        self.add("unit__to_node", name, "power", **flow)

    def burns(self, name, price, **ratio):
        self.add("node", "fuel", stock_price=price)
        self.add("unit__from_node", name, "fuel")
        self.add("unit__node__node", name, "fuel", "power", **ratio)

    def emits(self, name, per_power, **node):
        self.add("node", "co2", is_emission_node="true", **node)
        self.add("unit__to_node", name, "co2")
        self.add("unit__node__node", name, "co2", "power", fix_ratio_out_out_unit_flow=per_power)

    def solve(self):
        self.outcome = run_scenario(self, "Base", SolveOptions(mip_gap=0, backend="matrix"))
        return self.outcome.objective

    def result(self, name, *key):
        chunks = [chunk for chunk in self.outcome.results if (name, key) in chunk.series]
        return [value for chunk in chunks for value in chunk.values[chunk.series.index((name, key))]]
