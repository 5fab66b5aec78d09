"""Seeded random systems of 12 hours that mix rolling, resolutions, branches, investment, commitment and groups.

A system is plain data in MW, hours and euros. `as_case` turns it into a model, and the audit reads it as it is.
"""

import random
from dataclasses import dataclass, field

from cases import Case, at, mapped, series

HOURS = 12
# The data reach this far, for the look-ahead.
KNOWN = 20
# Limits change only every four hours, and each grid is cut there, so that a limit means the same on all of them.
SPAN = 4
CUTS = [(1, 1, 1, 1), (1, 1, 1, 1), (2, 2), (4,), (1, 1, 2), (3, 1), (1, 3)]
TOWNS = ("north", "south")
NODES = (*TOWNS, "heat", "gas", "store")
BRANCHES = {"low": 0.75, "high": 0.25}
PENALTY = 500


@dataclass
class Candidates:
    most: int
    cost: list
    whole: bool


@dataclass
class Plant:
    town: str
    capacity: float
    fuel_rate: float
    fuel_cost: list
    availability: list
    existing: int = 1
    candidates: Candidates | None = None
    # With heat, the capacity and all other limits are on the group of both outputs.
    has_heat: bool = False
    kind: str = "none"
    cuts: tuple = (1, 1, 1, 1)
    minimum: float = 0
    start_cost: float = 0
    online_cost: float = 0
    up_time: int = 0
    down_time: int = 0
    # By parameter: ramp limits, gradients, and the limits at a start and a stop.
    ramps: dict = field(default_factory=dict)
    # The units online in the hours before the start, and the flow just before it.
    history: list = field(default_factory=list)
    flow_before: float | None = None


@dataclass
class Line:
    capacity: float
    efficiency: float
    delay: int
    existing: int
    candidates: Candidates | None


@dataclass
class Store:
    size: float
    power: float
    efficiency: float
    leak: float
    # The level before the start. None makes it cyclic.
    initial: float | None
    existing: int
    candidates: Candidates | None
    is_exclusive: bool
    is_longterm: bool = False


@dataclass
class System:
    # By node, how it cuts every four hours.
    cuts: dict
    # By node and branch, for each hour.
    demand: dict
    plants: dict
    line: Line
    store: Store | None
    investment_hours: int
    is_rolling: bool = False
    look_ahead: int = 0
    branches_after: int | None = None
    # A letter for each four hours, which the first period with that letter stands for. Empty for the chronology.
    periods: str = ""


def random_system(seed, time=None):
    """`time` is "plain", "rolling" or "periods"."""
    draw = _Draw(seed)
    time = time or draw.choice(["plain", "plain", "rolling", "rolling", "periods"])
    periods = draw.choice(["AAB", "ABA", "ABB", "AAA", "ABC"]) if time == "periods" else ""
    shared = draw.choice(CUTS[1:3]) if periods else None
    branches_after = draw.choice([4, 8]) if not periods and draw.chance(0.35) else None
    system = System(
        cuts={node: shared or draw.choice(CUTS) for node in NODES},
        demand={node: draw.demand(branches_after) for node in (*TOWNS, "heat")},
        plants={name: draw.plant(shared) for name in ("first", "second", "third")[: draw.randint(1, 3)]},
        line=Line(draw.uniform(5, 40), draw.choice([1, 0.9]), draw.choice([0, 0, 1, 4]), *draw.fleet(1)),
        store=draw.store(bool(periods)) if draw.chance(0.6) else None,
        investment_hours=draw.choice({"plain": [2, 3, 4, 6, 12], "rolling": [2, 4], "periods": [4, 6, 12]}[time]),
        is_rolling=time == "rolling",
        look_ahead=draw.choice([0, 4]) if time == "rolling" else 0,
        branches_after=branches_after,
        periods=periods,
    )
    if periods:
        system.line.delay = 0
        for plant in system.plants.values():
            plant.history, plant.flow_before = [], None
    return system


class _Draw(random.Random):
    def chance(self, probability):
        return self.random() < probability

    def hourly(self, low, high):
        return [round(self.uniform(low, high), 2) for _ in range(KNOWN)]

    def demand(self, branches_after):
        return {name: self.hourly(0, 70) for name in ("now", *(BRANCHES if branches_after else ()))}

    def fleet(self, most):
        if self.chance(0.6):
            return self.randint(1, most), None
        return self.randint(0, 1), Candidates(self.randint(1, 2), self.hourly(10, 4000), self.chance(0.4))

    def plant(self, cuts):
        steps = [self.choice([1, 1, 1, 0.7, 0]) for _ in range(KNOWN // SPAN)] if self.chance(0.3) else [1] * KNOWN
        availability = [steps[hour // SPAN] for hour in range(KNOWN)]
        plant = Plant(self.choice(TOWNS), self.uniform(20, 60), self.uniform(1.5, 3), self.hourly(5, 60), availability)
        plant.existing, plant.candidates = self.fleet(2)
        plant.has_heat, plant.cuts = self.chance(0.3), cuts or self.choice(CUTS)
        plant.kind = self.choice(["none", "linear", "integer", "integer"])
        if plant.kind == "integer" and (plant.existing, plant.candidates) == (1, None):
            plant.kind = "binary"
        if plant.kind != "none":
            self._commit(plant)
        for way, jump in (("up", "start_up_limit"), ("down", "shut_down_limit")):
            if self.chance(0.5):
                name = self.choice([f"ramp_{way}_limit", f"ramp_{way}_limit", f"max_gradient_{way}"])
                plant.ramps[name] = self.choice([0.1, 0.2, 0.4, 1])
                if name.startswith("ramp") and plant.kind in ("integer", "binary") and self.chance(0.6):
                    plant.ramps[jump] = plant.minimum + 0.1
        if plant.ramps and self.chance(0.5):
            online = plant.history[-1] if plant.history else plant.existing
            plant.flow_before = online * plant.capacity * self.uniform(plant.minimum, 0.6)
        return plant

    def _commit(self, plant):
        plant.minimum, plant.online_cost = self.choice([0, 0.2, 0.5]), self.uniform(1, 200)
        plant.start_cost, plant.up_time, plant.down_time = (self.choice(each) for each in _COMMITMENT)
        if self.chance(0.6):
            plant.history = [self.randint(0, plant.existing) for _ in range(2)]
            plant.history += plant.history[-1:] * self.randint(0, 2)

    def store(self, has_periods):
        size, (existing, candidates) = self.uniform(10, 90), self.fleet(1)
        initial = self.uniform(0, size * existing) if self.chance(0.6) else None
        efficiency, leak, is_longterm = self.choice([1, 0.9]), self.choice([0, 0.05]), has_periods and self.chance(0.7)
        initial = None if has_periods and not is_longterm else initial
        power, is_exclusive = self.uniform(5, 40), self.chance(0.25)
        return Store(size, power, efficiency, leak, initial, existing, candidates, is_exclusive, is_longterm)


_COMMITMENT = ([0, 300], [0, 2, 3, 5], [0, 2, 3, 5])


@dataclass(frozen=True)
class Units:
    """How many of the model's units make a MW, a euro and an hour."""

    power: float = 1
    money: float = 1
    time: int = 1

    @property
    def energy(self):
        return self.power * self.time

    @property
    def price(self):
        return self.money / self.energy


def as_case(system, units=Units()):
    rolling = {"roll_forward": f"{SPAN}h"} if system.is_rolling else {}
    case = Case(HOURS, duration_unit="hour" if units.time == 1 else "minute", **rolling).source("gas")
    if system.branches_after:
        case.fan(f"{system.branches_after}h", **BRANCHES)
    case.investment_block(resolution=f"{system.investment_hours}h")
    for node, demand in system.demand.items():
        values = {name: _series(hours, units.power) for name, hours in demand.items()}
        case.node(node, demand=mapped(values) if system.branches_after else values["now"])
        case.node(node, node_slack_penalty=PENALTY * units.price)
    for name, plant in system.plants.items():
        _add_plant(case, name, plant, units)
    line = system.line
    delay = f"{line.delay}h" if line.delay else None
    case.line("line", *TOWNS, line.efficiency, delay, connection_capacity=line.capacity * units.power)
    case.add("connection", "line", **_fleet(line, "connection", units))
    if system.store:
        _add_store(case, system.store, units)
    _add_blocks(case, system)
    return case


def _series(values, factor=1):
    return series(*(value * factor for value in values))


def _fleet(asset, noun, units):
    values = {f"number_of_{noun}s": asset.existing}
    if candidates := asset.candidates:
        values[f"candidate_{noun}s"] = candidates.most
        values[f"{noun}_investment_cost"] = _series(candidates.cost, units.money)
        values[f"{noun}_investment_variable_type"] = "integer" if candidates.whole else "continuous"
    return values


def _add_plant(case, name, plant, units):
    case.unit(name, online_variable_type=plant.kind, **_fleet(plant, "unit", units))
    case.unit(name, unit_availability_factor=_series(plant.availability))
    before = None if plant.flow_before is None else plant.flow_before * units.power
    case.input(name, fuel_cost=_series(plant.fuel_cost, units.price)).output(name, plant.town, initial_unit_flow=before)
    rated = f"{plant.town}_and_heat" if plant.has_heat else plant.town
    if plant.has_heat:
        case.group(rated, plant.town, "heat", balance_type="none")
        case.output(name, "heat", initial_unit_flow=None if before is None else 0)
    ramps = {key: value / (1 if key.startswith("s") else units.time) for key, value in plant.ramps.items()}
    case.output(name, rated, unit_capacity=plant.capacity * units.power, minimum_operating_point=plant.minimum, **ramps)
    case.ratio("gas", rated, name, fix_ratio_in_out_unit_flow=plant.fuel_rate)
    if plant.kind != "none":
        case.unit(name, units_on_cost=plant.online_cost * units.money / units.time)
        case.unit(name, start_up_cost=plant.start_cost * units.money)
        times = {"min_up_time": plant.up_time, "min_down_time": plant.down_time}
        case.unit(name, **{key: f"{hours}h" for key, hours in times.items() if hours})
        case.unit(name, fix_units_on=series(*plant.history, first=-len(plant.history)) if plant.history else None)


def _add_store(case, store, units):
    case.store("store", node_state_cap=store.size * units.energy, **_fleet(store, "storage", units))
    case.node("store", self_discharge=1 - (1 - store.leak) ** (1 / units.time), is_longterm_storage=store.is_longterm)
    case.node("store", forbid_simultaneous_charging=store.is_exclusive, is_cyclic=store.initial is None)
    case.node("store", initial_node_state=None if store.initial is None else store.initial * units.energy)
    for name, source, sink in (("charge", "north", "store"), ("discharge", "store", "north")):
        case.input(name, source).output(name, sink, unit_capacity=store.power * units.power)
        case.ratio(sink, source, name, fix_ratio_out_in_unit_flow=store.efficiency)


def _add_blocks(case, system):
    if system.periods:
        mapping = {at(SPAN * i): letter for i, letter in enumerate(system.periods)}
        case.block("all", representative_periods_mapping=mapped(mapping, "date_time"), block_end=f"{HOURS}h")
        for letter in sorted(set(system.periods)):
            first, resolution = SPAN * system.periods.index(letter), f"{system.cuts['north'][0]}h"
            case.block(letter, block_start=at(first), block_end=at(first + SPAN), resolution=resolution)
            case.block(letter, weight=system.periods.count(letter), has_free_start=True)
        return
    end = f"{SPAN + system.look_ahead if system.is_rolling else HOURS}h"
    for node, cuts in system.cuts.items():
        if node != "store" or system.store:
            case.block(f"of_{node}", node, resolution=_resolution(cuts), block_end=end)
    for name, plant in system.plants.items():
        case.commitment_block(f"of_{name}", name, resolution=_resolution(plant.cuts), block_end=end)


def _resolution(cuts):
    return [f"{hours}h" for hours in cuts] * (HOURS // SPAN)
