"""Replays a system's results hour by hour against its inputs. It uses nothing of the rules, or of their grids."""

from collections import defaultdict
from contextlib import closing
from datetime import UTC, datetime
from itertools import pairwise
from sqlite3 import connect

import numpy as np
from cases import START
from mixtures.systems import BRANCHES, HOURS, PENALTY, SPAN, TOWNS

TOLERANCE = 1e-4
_RESULTS = {
    "unit_flow": "unit, node, direction",
    "connection_flow": "connection, node, direction",
    **dict.fromkeys(("units_on", "units_started_up", "units_shut_down"), "unit"),
    **dict.fromkeys(("node_state", "node_state_longterm", "node_slack_pos", "node_slack_neg"), "node"),
    **{
        f"{noun}s_{name}": key
        for noun, key in (("unit", "unit"), ("storage", "node"), ("connection", "connection"))
        for name in ("invested", "invested_available")
    },
}


def results_of(outcome):
    """By name and key: (first hour, hours, stochastic scenario, value)."""
    results, zero = defaultdict(list), START.replace(tzinfo=UTC).timestamp()
    for chunk in outcome.results:
        start, hours = (chunk.start - zero) // 3600, (chunk.end - chunk.start) // 3600
        for (name, key), values in zip(chunk.series, chunk.values, strict=True):
            results[name, *key] += zip(start.astype(int), hours, chunk.stochastic_scenario, values, strict=True)
    return results


def stored_results(path):
    """The same from a database's views."""
    results = defaultdict(list)
    with closing(connect(path)) as db:
        for name, keys in _RESULTS.items():
            query = f"SELECT time, duration, stochastic_scenario, value, {keys} FROM result_{name}"
            for time, hours, scenario, value, *key in db.execute(query):
                hour = (datetime.fromisoformat(time) - START).total_seconds() / 3600
                results[name, *key].append((int(hour), int(hours), scenario, value))
    return results


def faults(system, results, objective):
    """What the results break, in words."""
    found, cost = [], 0.0
    for branch, probability in (BRANCHES if system.branches_after else {"now": 1.0}).items():
        replay = _Replay(system, results, branch)
        replay.run()
        found += [f"{fault} ({branch})" for fault in replay.faults]
        cost += probability * replay.cost
    if not np.isclose(cost, objective, rtol=1e-6, atol=TOLERANCE):
        found.append(f"the results cost {cost}, and the objective is {objective}")
    return found


def _edges(*cuts):
    """The hours at which any of these cuts ends a slice."""
    return sorted({0} | {int(span + end) for each in cuts for end in np.cumsum(each) for span in range(0, HOURS, SPAN)})


def _common_edges(*cuts):
    return sorted(set.intersection(*(set(_edges(each)) for each in cuts)))


class _Replay:
    """One branch, with representative periods unfolded into the chronology."""

    def __init__(self, system, results, branch):
        self.system, self.results, self.branch = system, results, branch
        self.faults, self.cost = [], 0.0
        hours, periods = np.arange(HOURS), system.periods
        # The hour that stands for each hour, and the hours that owe nothing to the one before.
        self.source = (
            np.array([SPAN * periods.index(periods[h // SPAN]) + h % SPAN for h in hours]) if periods else hours
        )
        self.fresh = range(0, HOURS, SPAN) if periods else [0]
        self.supply = defaultdict(lambda: np.zeros(HOURS))

    def run(self):
        for name, plant in self.system.plants.items():
            self._plant(name, plant)
        self._line(self.system.line)
        if self.system.store:
            self._store(self.system.store)
        for node, demand in self.system.demand.items():
            missing, spilt = self.hourly("node_slack_pos", node), self.hourly("node_slack_neg", node)
            self.cost += PENALTY * (missing + spilt).sum()
            branching = min((row[0] for row in self.rows("node_slack_pos", node) if row[2] in BRANCHES), default=HOURS)
            wanted = [demand[self.branch if hour >= branching else "now"][hour] for hour in self.source]
            self.same(f"balance of {node}", self.supply[node] + missing - spilt, wanted, self.system.cuts[node])

    def rows(self, *key):
        return [row for row in self.results[key] if row[2] == self.branch or row[2] not in BRANCHES]

    def hourly(self, *key, events=False, unfold=True):
        """Events fall in the first hour of their slice."""
        values, seen = np.zeros(HOURS), np.zeros(HOURS)
        for start, hours, _, value in self.rows(*key):
            values[start : start + (1 if events else hours)] = value
            seen[start : start + hours] += 1
        order = self.source if unfold else np.arange(HOURS)
        self.at_most(f"hours of {key} that have not just one result", np.abs(seen[order] - 1), 0)
        self.at_most(f"−{key}", -values, 0)
        return values[order]

    def data(self, values):
        return np.array(values)[self.source]

    def at_most(self, what, values, limit):
        if (broken := np.flatnonzero(np.atleast_1d(values - limit) > TOLERANCE)).size:
            self.faults.append(f"{what} is {np.max(values - limit):.4g} too high, at {broken.tolist()}")

    def same(self, what, first, second, *cuts):
        """Two rates give the same energy in each slice that all these cuts have in common."""
        gaps = np.add.reduceat(np.asarray(first) - second, _common_edges(*cuts)[:-1])
        self.at_most(f"the gap in the {what}", np.abs(gaps), 0)

    def count(self, asset, noun, name):
        """How many there are in each hour of the chronology."""
        if not (candidates := asset.candidates):
            return np.full(HOURS, float(asset.existing))
        available = self.hourly(f"{noun}s_invested_available", name, unfold=False)
        added = self.hourly(f"{noun}s_invested", name, events=True, unfold=False)
        self.at_most(f"growth of {name}", np.diff(available, prepend=0), added)
        # Nothing here has a fixed cost or a lifetime, so what was added stays.
        self.at_most(f"number dropped of {name}", np.cumsum(added), available)
        self.at_most(f"number added of {name}", available, candidates.most)
        self.at_most(f"fraction of {name}", np.abs(available - available.round()) * candidates.whole, 0)
        step = self.system.investment_hours
        self.cost += sum(added[hour] * np.mean(candidates.cost[hour : hour + step]) for hour in range(0, HOURS, step))
        return asset.existing + available

    def _plant(self, name, plant):
        nodes = [plant.town, "heat"] if plant.has_heat else [plant.town]
        cuts = [self.system.cuts[node] for node in nodes]
        output, fuel = np.zeros(HOURS), self.hourly("unit_flow", name, "gas", "from_node")
        for node in nodes:
            flow = self.hourly("unit_flow", name, node, "to_node")
            self.supply[node] += flow
            output += flow
        self.same(f"fuel of {name}", fuel, plant.fuel_rate * output, self.system.cuts["gas"], *cuts)
        self.cost += fuel @ self.data(plant.fuel_cost)
        count = self.count(plant, "unit", name)
        online = count if plant.kind == "none" else self._commitment(name, plant, count)
        self.at_most(f"output of {name}", output, plant.capacity * self.data(plant.availability) * online)
        self.at_most(f"minimum load of {name}", plant.minimum * plant.capacity * online, output)
        # A block is dispatched with what there is at its own time.
        for way in ("up", "down"):
            if f"max_gradient_{way}" in plant.ramps:
                self._gradient(name, plant, way, output, count[self.source], _edges(*cuts))
            if f"ramp_{way}_limit" in plant.ramps and plant.kind == "none":
                self._gradient(name, plant, way, output, count[self.source], _edges(*cuts))
            elif f"ramp_{way}_limit" in plant.ramps:
                self._ramp(name, plant, way, output, online, _edges(plant.cuts, *cuts))

    def _commitment(self, name, plant, count):
        online = self.hourly("units_on", name)
        starts, stops = (self.hourly(f"units_{each}", name, events=True) for each in ("started_up", "shut_down"))
        self.cost += plant.online_cost * online.sum() + plant.start_cost * starts.sum()
        self.at_most(f"{name} online", online, count)
        self.at_most(f"fraction of {name} online", np.abs(online - online.round()) * (plant.kind != "linear"), 0)
        for first, stop in pairwise([*self.fresh, HOURS]):
            status = np.concatenate([plant.history, online[first:stop]])
            steps, past = np.diff(status, prepend=status[0]), len(plant.history)
            known = slice(0 if past else 1, None)
            self.at_most(f"uncounted switches of {name}", np.abs(steps[past:] - (starts - stops)[first:stop])[known], 0)
            for hour in range(past, len(status)):
                # Whatever has come on, or gone off, in the last hours is still so.
                came = np.maximum(steps[max(hour + 1 - plant.up_time, 0) : hour + 1], 0).sum()
                went = np.maximum(-steps[max(hour + 1 - plant.down_time, 0) : hour + 1], 0).sum()
                self.at_most(f"the number of {name} that must stay on", came, status[hour])
                most = count[self.source][: first + hour - past + 1].max()
                self.at_most(f"the number of {name} that must stay off", went, most - status[hour])
        return online

    def _steps(self, plant, output, edges):
        """Each slice's first hour, the flow before it, and the lengths of the slice before and of itself."""
        for number, (start, end) in enumerate(pairwise(edges)):
            if start not in self.fresh:
                yield start, output[start - 1], start - edges[number - 1], end - start
            elif start == 0:
                yield start, plant.flow_before, end - start, end - start

    def _gradient(self, name, plant, way, output, count, edges):
        rate = plant.ramps.get(f"max_gradient_{way}") or plant.ramps[f"ramp_{way}_limit"]
        for hour, before, earlier, own in self._steps(plant, output, edges):
            if before is not None:
                change = (output[hour] - before) * (1 if way == "up" else -1)
                most = count[max(hour - earlier, 0) : hour + own].max()
                self.at_most(
                    f"ramp {way} of {name} at {hour}", change, rate * plant.capacity * most * (earlier + own) / 2
                )

    def _ramp(self, name, plant, way, output, online, edges):
        sign, rate = (1 if way == "up" else -1), plant.ramps[f"ramp_{way}_limit"]
        switched = self.hourly("units_started_up" if way == "up" else "units_shut_down", name, events=True)
        unset = plant.minimum if plant.kind == "linear" and plant.minimum + rate < 1 else 1
        jump = plant.ramps.get("start_up_limit" if way == "up" else "shut_down_limit", unset)
        for hour, before, earlier, own in self._steps(plant, output, edges):
            was_online = online[hour] - self._switches_at(name, hour)
            if before is None and plant.history:
                before = was_online * plant.capacity if way == "up" else 0
            if before is None:
                continue
            if hour == 0:
                self.at_most(f"flow of {name} before the start", before, was_online * plant.capacity)
            time = (was_online * earlier + online[hour] * own) / 2
            share = (jump - plant.minimum) * switched[hour] + sign * plant.minimum * (online[hour] - was_online)
            self.at_most(
                f"ramp {way} of {name} at {hour}",
                sign * (output[hour] - before),
                plant.capacity * max(share + rate * time, 0),
            )

    def _switches_at(self, name, hour):
        starts, stops = (self.hourly(f"units_{each}", name, events=True) for each in ("started_up", "shut_down"))
        return starts[hour] - stops[hour]

    def _line(self, line):
        start, end = TOWNS
        sent = self.hourly("connection_flow", "line", start, "from_node")
        arrived = self.hourly("connection_flow", "line", end, "to_node")
        self.supply[start] -= sent
        self.supply[end] += arrived
        count = self.count(line, "connection", "line")
        self.at_most("flow on the line", sent, line.capacity * count)
        for first, stop in pairwise(_edges(*(self.system.cuts[town] for town in TOWNS))):
            due = line.efficiency * sent[max(first - line.delay, 0) : max(stop - line.delay, 0)].sum()
            # What left before the start is free, within the capacity.
            free = line.efficiency * line.capacity * count[first : min(stop, line.delay)].sum()
            self.at_most(f"arrival at {first}", arrived[first:stop].sum(), due + free)
            self.at_most(f"loss at {first}", due, arrived[first:stop].sum())

    def _store(self, store):
        cuts, flows = self.system.cuts, {}
        for name, source, sink in (("charge", "north", "store"), ("discharge", "store", "north")):
            taken, given = (
                self.hourly("unit_flow", name, source, "from_node"),
                self.hourly("unit_flow", name, sink, "to_node"),
            )
            self.same(f"ratio of {name}", given, store.efficiency * taken, cuts["north"], cuts["store"])
            self.at_most(f"output of {name}", given, store.power)
            self.supply[source] -= taken
            self.supply[sink] += given
            flows[name] = given
        if store.is_exclusive:
            self.at_most("charging while discharging", np.minimum(*flows.values()), 0)
        size = store.size * self.count(store, "storage", "store")
        stored = self.hourly(
            "node_state_longterm" if store.is_longterm else "node_state", "store", unfold=not store.is_longterm
        )
        for first, stop in pairwise([0, HOURS] if store.is_longterm else [*self.fresh, HOURS]):
            self._levels(store, stored, size, [edge for edge in _edges(cuts["store"]) if first <= edge <= stop])

    def _levels(self, store, stored, size, edges):
        """Follow the level from its flows alone."""
        kept, inflow = 1 - store.leak, self.supply["store"]
        reported = [edge for edge in edges[1:] if edge % SPAN == 0 or not store.is_longterm]
        gained = 0.0
        for start, end in pairwise(edge for edge in edges if edge <= reported[0]):
            gained = gained * kept ** (end - start) + inflow[start:end].sum()
        level = first = (stored[reported[0] - 1] - gained) / kept ** (reported[0] - edges[0])
        self.at_most("level at the start", np.array([first, -first]), np.array([size[edges[0]], 0]))
        if store.initial is not None:
            self.at_most("gap in the initial level", abs(first - store.initial), 0)
        for start, end in pairwise(edges):
            level = level * kept ** (end - start) + inflow[start:end].sum()
            self.at_most(f"level at {end}", np.array([level, -level]), np.array([size[start:end].min(), 0]))
            if end in reported:
                self.at_most(f"gap in the level at {end}", abs(level - stored[end - 1]), 0)
        if store.initial is None and not self.system.is_rolling:
            self.at_most("loss over the cycle", first, level)
