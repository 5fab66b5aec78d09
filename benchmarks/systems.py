"""Rings of buses with lossy lines. Each bus has demand, wind, a battery and thermal plants."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

START = np.datetime64("2030-01-01T00:00")
WIND_MW, WIND_COST = 900.0, 0.5
BATTERY_MW, BATTERY_MWH, BATTERY_EFFICIENCY = 150.0, 600.0, 0.95
LINE_MW, LINE_EFFICIENCY = 300.0, 0.97
THERMAL_MW = 1400.0
MINIMUM_LOAD, MINIMUM_UP_HOURS, MINIMUM_DOWN_HOURS = 0.4, 4, 3
WIND_COST_PER_MW_YEAR = 110_000.0
# What may be built, as a multiple of the capacity that the other kinds of system have.
MOST_EXPANSION = 5
WINDOW_HOURS = 24
MIP_GAP = 1e-3


class Plant(NamedTuple):
    name: str
    bus: int
    capacity: float
    efficiency: float
    fuel_price: float
    variable_cost: float
    start_cost: float
    cost_per_mw_year: float


@dataclass(frozen=True)
class System:
    """With `expansion`, plants and wind are built from nothing. With `commitment`, plants are on or off."""

    buses: int
    plants_per_bus: int
    hours: int
    kind: Literal["dispatch", "rolling", "expansion", "commitment"] = "dispatch"

    def __str__(self) -> str:
        return f"{self.buses} buses × {self.plants_per_bus} plants × {self.hours:,} h"

    @property
    def years(self) -> float:
        return self.hours / 8760

    @property
    def times(self) -> np.ndarray:
        return START + np.arange(self.hours).astype("timedelta64[h]")

    @property
    def lines(self) -> list[tuple[int, int]]:
        """Each direction is a line of its own."""
        ring = [(bus, (bus + 1) % self.buses) for bus in range(self.buses)]
        return ring + [(end, start) for start, end in ring]

    @cached_property
    def demand(self) -> np.ndarray:
        """MW by bus and hour, always below the thermal capacity."""
        random, hour = np.random.default_rng(1), np.arange(self.hours)
        day = np.sin(2 * np.pi * (hour - 9 + random.uniform(-2, 2, (self.buses, 1))) / 24)
        season = np.cos(2 * np.pi * hour / 8760)
        return (800 + 220 * day + 100 * season + random.uniform(-50, 50, day.shape)).round(2)

    @cached_property
    def wind(self) -> np.ndarray:
        """The available share by bus and hour: weather that lasts for a day or two."""
        random, memory = np.random.default_rng(2), 0.96 ** np.arange(120)
        gusts = random.normal(size=(self.buses, self.hours + len(memory) - 1))
        weather = np.array([np.convolve(row, memory, "valid") for row in gusts]) / np.linalg.norm(memory)
        return (0.35 + 0.3 * weather).clip(0, 1).round(4)

    @cached_property
    def plants(self) -> list[Plant]:
        random, plants = np.random.default_rng(3), []
        for bus, number in np.ndindex(self.buses, self.plants_per_bus):
            capacity = THERMAL_MW / self.plants_per_bus * random.uniform(0.9, 1.1)
            efficiency, fuel_price, variable_cost = random.uniform((0.33, 18, 1), (0.6, 35, 5))
            start_cost = capacity * random.uniform(20, 60)
            # What is cheap to run is dear to build.
            cost_per_mw_year = 4.5e6 * efficiency / fuel_price
            numbers = np.round([capacity, efficiency, fuel_price, variable_cost, start_cost, cost_per_mw_year], 3)
            plants.append(Plant(f"plant_{bus}_{number}", bus, *numbers.tolist()))
        return plants


CASES = {
    "tiny": System(3, 2, 24),
    "wide": System(100, 20, 48),
    "long": System(5, 8, 8760),
    "rolling-month": System(5, 8, 720, "rolling"),
    "rolling": System(5, 8, 8760, "rolling"),
    "expansion": System(5, 4, 2184, "expansion"),
    "commitment": System(3, 8, 168, "commitment"),
}

# Each shortcut for large LPs, with two systems on which it should pay.
SHORTCUTS = {
    "reduction": (CASES["wide"], System(30, 10, 336)),
    "weeks": (CASES["long"], System(20, 4, 2184)),
    "last basis": (System(5, 8, 2184, "rolling"), System(30, 4, 720, "rolling")),
    "interior point": (System(5, 4, 1092, "expansion"), System(3, 4, 2184, "expansion")),
}
