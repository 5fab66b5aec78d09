"""Benders over weeks, from the coarse start to a verified solution within a proven gap."""

from typing import NamedTuple

import numpy as np

from spinelike._data.values import Floats
from spinelike._linear.deadline import Deadline
from spinelike._linear.decomposition.course import Course, relative_gap
from spinelike._linear.decomposition.crew import Crew
from spinelike._linear.decomposition.layout import lay_out
from spinelike._linear.decomposition.master import Cut, Master
from spinelike._linear.decomposition.proof import Proof, joined_duals
from spinelike._linear.decomposition.repair import Repair
from spinelike._linear.decomposition.search import LevelSearch
from spinelike._linear.decomposition.split import Split, split
from spinelike._linear.decomposition.start import coarse_guess, first_penalty, scales_of
from spinelike._linear.engines import highs
from spinelike._linear.problem import Problem

# The search stops at this share of the gap, and leaves the rest for what the repair costs.
_SHARE_OF_GAP = 0.9
# A penalty that was too low grows by the first factor, and the others, which would be paid next, by the second.
_GROWTH, _GROWTH_OF_OTHERS, _MOST_GROWTH = 8.0, 2.0, 1e7
# A cost this many times the coarse copy's, and negative, has no floor.
_RUNAWAY = 1e9
# The share of a time limit that is kept for the repair, and the seconds that this gets in any case.
_SHARE_FOR_REPAIR, _LEAST_SECONDS_FOR_REPAIR = 0.15, 10.0
_MOST_SPLITS = 3
# The master needs an iteration or two for each variable that a week shares.
_MOST_LINKS = 1_000


class GaveUpError(Exception):
    """The decomposition cannot reach the gap. The message says why."""


class _Trial(NamedTuple):
    """The weeks' answers at one point: their values joined, and the penalties paid for each family of rows."""

    values: Floats
    paid: Floats


class Benders:
    """`proof` holds the best verified solution and the best proven bound, however the search ends."""

    def __init__(self, problem: Problem, gap: float, crew: Crew, course: Course) -> None:
        self._original, self._gap, self._crew, self._course = problem, gap, crew, course
        self._layout = lay_out(problem)
        self._first_penalty = first_penalty(self._layout)
        self._penalties = np.full(len(problem.row_blocks), self._first_penalty)
        self._must_link = np.zeros(len(self._layout.families), dtype=bool)
        self._cut_duals: list[bytes] = []
        self.proof = Proof(problem)

    def solve(self, deadline: Deadline) -> None:
        """Search until the gap is reached or the time is up."""
        searching = Deadline(deadline.remaining * (1 - _SHARE_FOR_REPAIR))
        try:
            self._course.tell("finding a start")
            parts = self._split()
            values, cost_scale = coarse_guess(self._original, self._layout, Deadline(searching.remaining / 3))
            for _ in range(_MOST_SPLITS):
                values = self._search(parts, values, cost_scale or self._first_penalty, searching, deadline)
                if self.proof.gap <= self._gap or searching.passed:
                    return
                parts = self._split()
        except highs.RefusedError as error:
            raise GaveUpError("its coefficients span too wide a range for the solver") from error
        raise GaveUpError("constraints that link its weeks keep the gap from closing")

    def _split(self) -> Split:
        parts = split(self._layout, self._must_link)
        if not parts.weeks:
            raise GaveUpError("its weeks have no variables of their own")
        if (links := max(len(place.links) for place in parts.places)) > _MOST_LINKS:
            raise GaveUpError(f"a week shares {links:,} variables with others, and the limit is {_MOST_LINKS:,}")
        return parts

    def _search(self, parts: Split, guess: Floats, cost_scale: float, searching: Deadline, end: Deadline) -> Floats:
        """Returns the best values so far, also when more rows must be linked and the problem split anew."""
        search, self._cut_duals = self._new_search(parts, guess, cost_scale), []
        halfway = Deadline(searching.remaining / 2)
        point, best, paid = search.master.allowed_near(parts.point_of(guess)), guess, np.zeros_like(self._penalties)
        while point is not None and (trial := self._try(parts, search, point, searching)):
            if point is search.leader[0]:
                best, paid = trial
            self._course.note(max(search.near_lower, self.proof.lower), search.upper, search.centre_cost)
            if search.centre_cost < -_RUNAWAY * cost_scale:
                raise GaveUpError("its cost appears to be unbounded")
            # With penalties of twice the true prices, what is paid could not exceed twice the room that is left.
            is_cheap = paid.sum() > 2 * max(search.leader[1] - search.near_lower, 1e-10 * cost_scale)
            if not is_cheap and search.is_done:
                self._conclude(parts, search, best, end)
                if self.proof.gap <= self._gap:
                    return best
                # The repair cost too much. A closer search may leave room for that, or else the weeks must change.
                excess, reached = relative_gap(search.upper, self.proof.upper), relative_gap(search.lower, search.upper)
                search.gap = float(np.clip(_SHARE_OF_GAP * (self._gap - excess), 0.4 * reached, 0.8 * reached))
                if excess > self._gap / 2 or reached < self._gap / 10:
                    is_cheap = paid.sum() > self._gap / 20 * abs(search.upper)
                    if not is_cheap and reached < self._gap / 2 and self._link_more(parts, best):
                        return best
                    is_cheap = is_cheap or (bool(paid.any()) and reached < self._gap / 10)
                    if not is_cheap and reached < self._gap / 50:
                        raise GaveUpError("the solutions of its weeks could not be joined within the gap")
            if is_cheap:
                self._raise_penalties(paid)
                point = search.after_costs_rose()
            elif search.has_stalled:
                self._conclude(parts, search, best, end)
                raise GaveUpError("the gap between its bounds stopped closing")
            else:
                point = search.next_point(searching, hurry=halfway.passed)
        self._conclude(parts, search, best, Deadline(max(end.remaining, _LEAST_SECONDS_FOR_REPAIR)))
        if not searching.passed:
            raise GaveUpError("no investments were found that meet the constraints on investment")
        return best

    def _new_search(self, parts: Split, guess: Floats, cost_scale: float) -> LevelSearch:
        scales = scales_of(self._layout, parts, guess)
        # The weeks have no floors, so that the bound rests on cuts alone, whose duals can prove it.
        master = Master(parts.master, np.full(len(parts.weeks), -np.inf), scales, cost_scale)
        # A step in a capacity moves every week, and one in a level only two. What no week reads just follows.
        readers = np.bincount(np.concatenate([place.links for place in parts.places]), minlength=len(scales))
        weights = np.select([readers > 2, readers > 0], [readers, 1], 1e-3)
        return LevelSearch(master, scales / np.sqrt(weights), _SHARE_OF_GAP * self._gap)

    def _try(self, parts: Split, search: LevelSearch, point: Floats, deadline: Deadline) -> _Trial | None:
        """Solve the weeks at this point, and give the search their cuts. None if the time is up."""
        points = [point[place.links] for place in parts.places]
        answers = [each for each in self._crew.evaluate(parts.weeks, points, self._penalties, deadline) if each]
        if len(answers) < len(points):
            if deadline.passed:
                return None
            raise GaveUpError("one of its weeks has no optimum by itself")
        values, paid, cuts = np.empty(len(self._layout.steps)), np.zeros_like(self._penalties), []
        values[parts.shared] = point[: len(parts.shared)]
        for number, (place, answer) in enumerate(zip(parts.places, answers, strict=True)):
            values[place.columns] = answer.values
            np.add.at(paid, answer.broken, answer.paid)
            cuts.append(Cut(number, answer.cost, place.links, answer.gradient))
            self._cut_duals.append(answer.packed_duals)
        search.record(point, cuts, deadline)
        return _Trial(np.clip(values, self._layout.problem.lower, self._layout.problem.upper), paid)

    def _raise_penalties(self, paid: Floats) -> None:
        self._penalties = np.where(paid >= paid.max() / 20, _GROWTH, _GROWTH_OF_OTHERS) * self._penalties
        if self._penalties.max() > _MOST_GROWTH * self._first_penalty:
            raise GaveUpError("no investments were found with which every week has a solution")

    def _link_more(self, parts: Split, values: Floats) -> bool:
        """Stop relaxing the families of rows that these values break. False if there are none."""
        families = self._layout.families
        broken = np.intersect1d(Repair(self._layout).broken_rows(values), parts.relaxed_rows)
        self._must_link |= np.isin(families, families[broken])
        return bool(broken.size)

    def _conclude(self, parts: Split, search: LevelSearch, joined: Floats, deadline: Deadline) -> None:
        """Repair the best point's solution, and put it and the bound to the proof on the whole problem."""
        if search.best is None:
            return
        self._course.tell(f"iteration {len(self._course.iterations)}, joining the weeks")
        reduction = self._layout.reduction
        optimum = search.optimum_at_best(deadline)
        repaired = Repair(self._layout)(joined, self._penalties, deadline)
        duals = joined_duals(parts, len(reduction.rows), optimum, self._cut_duals)
        self.proof.examine(*reduction.restore(repaired, duals), search.lower)
