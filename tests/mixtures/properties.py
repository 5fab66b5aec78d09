"""What must hold of every random system. Each property takes a seed, and returns its faults in words.

Usage, for many more seeds than the tests take: PYTHONPATH=tests python -m mixtures.properties FIRST COUNT [PROPERTY...]
"""

import copy
import math
import random
import sys
from collections import Counter
from contextlib import suppress
from itertools import product

from mixtures.audit import faults, results_of
from mixtures.systems import KNOWN, SPAN, Units, as_case, random_system


class NoSolution(Exception):
    """A ramp down can be too slow for an outage, say, and then there is nothing to check."""


def solved(system, units=Units()):  # noqa: B008 (it is frozen)
    outcome = as_case(system, units).run()
    assert outcome.status in ("optimal", "infeasible"), outcome.message
    return outcome


def optimum(system, units=Units()):  # noqa: B008
    """Of a rolling run the first window's, as later ones follow from whichever of equal solutions it took."""
    windows = solved(system, units).windows
    return windows[0][1] / units.money if windows else math.inf


def _differences(first, second, what):
    if first == second == math.inf:
        raise NoSolution
    return [] if math.isclose(first, second, rel_tol=1e-6) else [f"the optimum is {first}, and {second} {what}"]


def audit(seed):
    system = random_system(seed)
    outcome = solved(system)
    if outcome.status != "optimal":
        raise NoSolution
    return faults(system, results_of(outcome), outcome.objective)


def other_units(seed):
    system, draw = random_system(seed), random.Random(seed)
    units = Units(draw.choice([1e-3, 1, 1e3, 1e6]), draw.choice([1e-9, 1e-6, 1e3]), draw.choice([1, 60]))
    return _differences(optimum(system), optimum(system, units), f"in {units}")


def finer_grid(seed):
    """With data that are constant over four hours, the mean of a fine solution is a coarse one at the same cost."""
    fine = random_system(seed, random.Random(seed).choice(["plain", "plain", "rolling"]))
    _change_data(fine, lambda hour: hour - hour % SPAN)
    _drop_ramps(fine)
    fine.line.delay, fine.investment_hours = SPAN * bool(fine.line.delay), SPAN
    if fine.store:
        fine.store.leak, fine.store.is_exclusive = 0, False
    for plant in fine.plants.values():
        if plant.kind != "linear" or plant.up_time or plant.down_time:
            plant.cuts = (SPAN,)
    coarse = copy.deepcopy(fine)
    coarse.cuts = dict.fromkeys(fine.cuts, (SPAN,))
    for plant in coarse.plants.values():
        plant.cuts = (SPAN,)
    return _differences(optimum(coarse), optimum(fine), "on finer slices")


def exact_periods(seed):
    """Periods that are copies of their representative block give the chronology's optimum.

    That needs periods that are free of each other, unless each stands only for itself.
    """
    system = random_system(seed, "periods")
    periods = system.periods
    _change_data(system, lambda hour: SPAN * periods.index(periods[hour // SPAN % len(periods)]) + hour % SPAN)
    _drop_ramps(system)
    for plant in system.plants.values():
        plant.start_cost = plant.up_time = plant.down_time = 0
    if system.store:
        system.store.is_longterm = True
        system.periods = "ABC"
        # A store that grows in the middle of a period has its smaller size throughout it.
        system.investment_hours -= system.investment_hours % SPAN
    if system.periods != "ABC":
        system.investment_hours = 12
    chronology = copy.deepcopy(system)
    chronology.periods = ""
    return _differences(optimum(chronology), optimum(system), f"with the periods {system.periods}")


def _change_data(system, source):
    """Give each hour the data of another."""
    assets = [*system.plants.values(), system.line, *filter(None, [system.store])]
    lists = [hours for demand in system.demand.values() for hours in demand.values()]
    lists += [each for plant in system.plants.values() for each in (plant.fuel_cost, plant.availability)]
    for values in lists + [asset.candidates.cost for asset in assets if asset.candidates]:
        values[:] = [values[source(hour)] for hour in range(KNOWN)]


def _drop_ramps(system):
    for plant in system.plants.values():
        plant.ramps, plant.flow_before = {}, None


PROPERTIES = (audit, other_units, finer_grid, exact_periods)


def verdict(check, seed):
    try:
        found = check(seed)
    except NoSolution:
        return "have no solution"
    except AssertionError as error:
        found = [f"the solve failed: {error}"]
    if found:
        print(f"{check.__name__}({seed}): {'; '.join(found[:3])}", flush=True)
    return "fail" if found else "hold"


def main(first, count, *names):
    counts, checks = Counter(), [each for each in PROPERTIES if not names or each.__name__ in names]
    with suppress(KeyboardInterrupt):
        for seed, check in product(range(int(first), int(first) + int(count)), checks):
            counts[check.__name__, verdict(check, seed)] += 1
    for (name, said), number in sorted(counts.items()):
        print(f"{name}: {number} {said}")
    return any(said == "fail" for _, said in counts)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
