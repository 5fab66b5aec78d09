"""Why a window has no solution, in the modeller's terms."""

import math
from collections.abc import Iterator

from spinelike._data.outcome import Finding, Status
from spinelike._explain.imbalances import Imbalances, inherent_conflict
from spinelike._explain.pieces import Piece, Pieces
from spinelike._explain.reasons import Miss, Reason, clauses, whole_numbers
from spinelike._explain.sources import Sources
from spinelike._explain.terms import Glossary, listed, number, short_time
from spinelike._explain.unbounded import runaways
from spinelike._explain.wording import Wording
from spinelike._formulation.window_problem import WindowProblem
from spinelike._linear.conflicts import is_feasible
from spinelike._linear.deadline import Deadline

_SECONDS = 60.0
# Above so many non-zeros, a stretch of time is looked for before the whole is studied.
_LARGE = 100_000
# The slices on either side of a suspect time.
_REACHES = (0, 3, 24, 168)
_MOST_NODES = 5
_MOST_SLICES = 3
_SECONDS_FOR_A_DETAIL = 10.0


def diagnose(built: WindowProblem, status: Status, time_limit: float | None) -> list[Finding]:
    """The first finding is the headline. Those of the kind `limit` come last, and repeat a clause each."""
    seconds = time_limit or _SECONDS
    sources, deadline = Sources(Glossary(built)), Deadline(seconds)
    if status not in ("infeasible", "unbounded"):
        return []
    findings = _Search(sources, deadline).findings() if status == "infeasible" else runaways(sources, deadline)
    if findings:
        return findings
    if deadline.passed:
        text = f"no cause was found within {seconds:g} s; give a longer --time-limit, or try a shorter horizon"
    else:
        text = "the model's own equations are not the cause; look at added constraints, and at huge or tiny numbers"
    return [Finding("conflict" if status == "infeasible" else "unbounded", text)]


class _Search:
    def __init__(self, sources: Sources, deadline: Deadline) -> None:
        self._sources, self._glossary, self._deadline = sources, sources.glossary, deadline
        self._pieces = Pieces(sources.glossary.problem)
        self._reasons: list[Reason] = []
        self._suspects = self._pieces.times[:0]

    def findings(self) -> list[Finding]:
        for piece, share in self._candidates():
            if findings := self._study(piece, self._share(share)):
                limits = {(reason.entity, reason.parameter or reason.text): reason for reason in self._reasons[::-1]}
                return [*findings, *(reason.finding for reason in reversed(limits.values()))]
            if self._deadline.passed:
                break
        return []

    def _share(self, share: float, most: float = math.inf) -> Deadline:
        return Deadline(min(self._deadline.remaining * share, most))

    def _candidates(self) -> Iterator[tuple[Piece, float]]:
        """What to study, each with its share of the time that is left."""
        pieces, problem = self._pieces, self._glossary.problem
        is_large = problem.matrix.nnz > _LARGE
        if not is_large:
            yield pieces.whole(), 0.7
        self._suspects = pieces.suspect_times(self._share(0.3))
        for time in self._suspects[:1].tolist():
            for reach in _REACHES:
                piece = pieces.around(time, reach)
                if is_feasible(piece.problem, self._share(0.2).remaining) is False:
                    yield piece, 0.7
                    break
        if is_large:
            yield pieces.whole().without_integers, 0.7 if problem.integer.any() else 1.0
        for piece in pieces.in_turn(_REACHES[2]) if problem.integer.any() else ():
            if self._deadline.passed:
                return
            if is_feasible(piece.problem, self._share(0.1).remaining) is False:
                yield piece, 0.9
            if piece.is_whole:
                return

    def _study(self, piece: Piece, deadline: Deadline) -> list[Finding]:
        """Without integers first: that is quicker, and its causes are simpler."""
        relaxed = Imbalances.least(self._glossary, self._pieces, piece.without_integers, deadline)
        if relaxed is None:
            return self._conflict(piece.without_integers, deadline) or self._conflict(piece, deadline)
        if not piece.problem.integer.any():
            return self._missed(relaxed, piece.is_separate and not self._glossary.problem.integer.any())
        if relaxed.misses:
            deadline = Deadline(min(deadline.remaining / 2, _SECONDS_FOR_A_DETAIL))
            if relaxed.suffice_for(piece.problem, deadline.remaining):
                return self._missed(relaxed, piece.is_separate)
        if whole := Imbalances.least(self._glossary, self._pieces, piece, deadline):
            return self._missed(whole, piece.is_separate)
        return self._conflict(piece, deadline) or self._missed(relaxed, is_exact=False)

    def _missed(self, imbalances: Imbalances, is_exact: bool) -> list[Finding]:
        """Where rows or integers were left out, the amounts are not exact but the least that is missing."""
        by_node: dict[tuple[str, bool], list[Miss]] = {}
        for miss in imbalances.misses:
            by_node.setdefault((self._glossary.row(miss.row)[0].component.name, miss.amount > 0), []).append(miss)
        findings = []
        for misses in list(by_node.values())[:_MOST_NODES]:
            worst = max(misses, key=lambda miss: float(number(abs(miss.amount))))
            shown = misses if len(misses) <= _MOST_SLICES else dict.fromkeys([misses[0], worst])
            findings += [self._miss(imbalances, miss, is_exact) for miss in shown]
            findings += [self._summary(misses, worst)] if len(misses) > _MOST_SLICES else []
        if rest := list(dict.fromkeys(name for name, _ in list(by_node)[_MOST_NODES:])):
            findings.append(Finding(findings[0].kind, f"the balance is missed at {listed(rest, 10)} too"))
        if findings and not imbalances.piece.is_whole:
            findings.append(Finding(findings[0].kind, self._not_examined(imbalances.piece)))
        return findings

    def _not_examined(self, piece: Piece) -> str:
        later = self._suspects[self._suspects > self._pieces.start[piece.rows].max()]
        if not later.size:
            return "the model is large, so other times were not examined"
        first = short_time(self._glossary.model.timeline.clock, later[0])
        return (
            "the model is large, so other times were not examined; "
            f"{len(later):,} later ones may fail too, from {first}"
        )

    def _miss(self, imbalances: Imbalances, miss: Miss, is_exact: bool) -> Finding:
        place, _ = self._glossary.row(miss.row)
        members = imbalances.causes(miss, self._share(0.5, _SECONDS_FOR_A_DETAIL))
        reasons = Wording(self._sources, miss, imbalances.misses, reached=imbalances.are_reached).reasons(members)
        self._reasons += reasons
        state = ("is short of" if miss.amount > 0 else "has a surplus of") + ("" if is_exact else " at least")
        headline = f"node {place.component.name} {state} {number(abs(miss.amount))} at {place.when}"
        whole = "" if imbalances.are_reached else whole_numbers(self._glossary, members)
        message = "; ".join(filter(None, [headline, whole, *clauses(reasons)]))
        return Finding(_kind(miss), message, place.component.name, "demand", place.time, abs(miss.amount))

    def _summary(self, misses: list[Miss], worst: Miss) -> Finding:
        first, last = (self._glossary.row(misses[end].row)[0] for end in (0, -1))
        state = "is short" if worst.amount > 0 else "has a surplus"
        message = f"in all, node {first.component.name} {state} in {len(misses):,} slices, the last at {last.when}"
        return Finding(_kind(worst), message, first.component.name, "demand")

    def _conflict(self, piece: Piece, deadline: Deadline) -> list[Finding]:
        glossary = self._glossary
        members = None if deadline.passed else inherent_conflict(glossary, piece, deadline)
        if members is None:
            return []
        reasons = Wording(self._sources).reasons(members)
        self._reasons += reasons
        places = [glossary.row(row)[0] for row in members.rows]
        places = places or [glossary.column(column)[0] for column, _ in members.bounds]
        place, last = (pick(places, key=lambda place: place.start) for pick in (min, max))
        span = f"at {last.when}" if place.start == last.start else f"between {place.when} and {last.when}"
        whole = whole_numbers(glossary, members) if piece.problem.integer.any() else ""
        texts = clauses(reasons) or [f"{each.block.name} of {each.component.name}" for each in places[:_MOST_SLICES]]
        texts += [whole] if whole else []
        lead = "these cannot all hold" if len(texts) > 1 else "this cannot hold"
        entity, parameter = (reasons[0].entity.name, reasons[0].parameter) if reasons else (place.component.name, "")
        return [Finding("conflict", f"{lead} {span}: {'; '.join(texts)}", entity, parameter, place.time)]


def _kind(miss: Miss) -> str:
    return "shortfall" if miss.amount > 0 else "surplus"
