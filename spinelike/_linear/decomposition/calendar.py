"""Which columns belong to a time step, and where one week ends and the next begins."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from spinelike._data.values import Ints
from spinelike._linear.problem import Block, Problem
from spinelike._linear.shortcuts.steps import steps_of

STEPS_IN_A_WEEK = 168
# A break in time, as between representative days, ends a week that has this many steps, and this share of them all.
_FEWEST_STEPS, _LEAST_SHARE = 12, 1 / 60
# A series with steps this many times longer than the usual ones may be a store's level between representative days.
_MUCH_LONGER = 6


class Calendar(NamedTuple):
    # For each column. An investment has −1, and so has whatever else belongs to no one week.
    steps: Ints
    week_length: int
    first_steps: Ints


def block_numbers(blocks: list[Block]) -> Ints:
    return np.repeat(np.arange(len(blocks), dtype=np.int32), [block.size for block in blocks])


def calendar_of(problem: Problem) -> Calendar:
    blocks, series = problem.column_blocks, block_numbers(problem.column_blocks)
    starts, ends = (np.concatenate([getattr(block.labels, side) for block in blocks]) for side in ("start", "end"))
    steps, is_shared = steps_of(blocks, problem), np.array([block.is_investment for block in blocks])[series]
    if is_shared.all():
        return Calendar(np.full(len(steps), -1), 1, np.zeros(1, dtype=np.int64))
    times = np.unique(starts[steps > 0])
    spanned = np.searchsorted(times, ends) - np.searchsorted(times, starts, side="right") + 1
    is_long = ends - starts >= _MUCH_LONGER * np.median((ends - starts)[~is_shared])
    is_shared |= spanned > _week_length(int(steps.max()) + 1)
    # A series of long steps that mostly lie where there are no others.
    is_shared |= (2 * np.bincount(series, is_long & (spanned == 1)) > np.bincount(series))[series] & is_long

    # The steps are numbered again, without those that only shared columns have.
    own = ~is_shared
    steps = np.where(own, np.cumsum(np.bincount(steps, own) > 0)[steps] - 1, -1).astype(np.int32)
    count = int(steps.max()) + 1
    begins, reaches = np.full(count, np.iinfo(np.int64).max), np.full(count, np.iinfo(np.int64).min)
    np.minimum.at(begins, steps[own], starts[own].astype(np.int64))
    np.maximum.at(reaches, steps[own], ends[own].astype(np.int64))
    breaks = 1 + np.flatnonzero(begins[1:] > np.maximum.accumulate(reaches)[:-1])
    return Calendar(steps, _week_length(count), _first_steps(count, breaks))


def _week_length(count: int) -> int:
    """A horizon of less than two weeks is cut in half."""
    return max(min(STEPS_IN_A_WEEK, -(-count // 2)), 1)


def _first_steps(count: int, breaks: Ints) -> Ints:
    """Weeks begin at the breaks in time, and then at regular steps. The last before a break takes what is left."""
    length, shortest, stretches = _week_length(count), max(_FEWEST_STEPS, _LEAST_SHARE * count), [0]
    for step in breaks.tolist():
        if min(step - stretches[-1], count - step) >= shortest:
            stretches.append(step)
    spans = pairwise([*stretches, count])
    return np.concatenate([first + length * np.arange(max(round((end - first) / length), 1)) for first, end in spans])
