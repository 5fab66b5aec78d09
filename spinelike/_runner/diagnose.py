"""Why a window has no solution, in the modeller's terms."""

from collections.abc import Iterator
from functools import cached_property
from itertools import islice

import numpy as np
from scipy.sparse import csc_array

from spinelike._data.outcome import Finding, Status
from spinelike._data.values import Floats, Ints
from spinelike._linear.conflicts import conflict, relax, runaway
from spinelike._runner.horizon import Built
from spinelike._runner.terms import Glossary, Place, number

_SECONDS = 60.0
_MOST_FINDINGS = 20
_MOST_LIMITS = 6
_MOST_ROWS_FOLLOWED = 300
_TOLERANCE = 1e-6


def diagnose(built: Built, status: Status, time_limit: float | None) -> list[Finding]:
    seconds = min(time_limit or _SECONDS, _SECONDS)
    glossary = Glossary(built)
    if status == "infeasible":
        findings = _imbalances(glossary, seconds) or _conflict(glossary, seconds)
    elif status == "unbounded":
        findings = _runaway(glossary, seconds)
    else:
        return []
    return findings or [Finding("conflict", f"no cause was found in the model's own equations within {seconds:g} s")]


def _imbalances(glossary: Glossary, seconds: float) -> list[Finding]:
    """Let every balance be missed, as little as possible, and say where it is."""
    problem = glossary.problem
    balances = [
        (block, origin)
        for block, origin in zip(problem.row_blocks, glossary.model.origins, strict=True)
        if origin.is_balance
    ]
    if not balances:
        return []
    rows = np.concatenate([np.arange(block.first, block.first + block.size) for block, _ in balances])
    # Blame goes to the node with the demand rather than to one upstream, and to the time when it is felt.
    has_demand = np.maximum(problem.row_lower[rows], 0) + np.minimum(problem.row_upper[rows], 0) != 0
    duration = np.concatenate([block.labels.end - block.labels.start for block, _ in balances])
    start = np.concatenate([block.labels.start for block, _ in balances])
    lateness = (start - start.min()) / max(int(np.ptp(start)), 1)
    relaxed = relax(
        problem, rows, duration / duration.min() * np.where(has_demand, 1.0, 20.0) * (1.01 - 0.01 * lateness), seconds
    )
    if relaxed is None:
        return []
    values, slack = relaxed
    missed = np.flatnonzero(np.abs(slack) > _TOLERANCE)
    missed = missed[np.argsort(start[missed], kind="stable")]
    limits = _Limits(glossary, values)
    findings = [_imbalance(glossary, limits, int(rows[each]), float(slack[each])) for each in missed[:_MOST_FINDINGS]]
    if len(missed) > _MOST_FINDINGS:
        more = f"{len(missed) - _MOST_FINDINGS} more balances are missed, by up to {number(np.abs(slack[missed[_MOST_FINDINGS:]]).max())}"
        findings.append(Finding("shortfall" if slack[missed[-1]] > 0 else "surplus", more))
    return findings


def _imbalance(glossary: Glossary, limits: "_Limits", row: int, amount: float) -> Finding:
    place, _ = glossary.row(row)
    state = "is short of" if amount > 0 else "has a surplus of"
    reasons = list(islice(limits.holding_back(row, np.sign(amount)), _MOST_LIMITS + 1))
    texts = [text for _, text in reasons[:_MOST_LIMITS]] + ["and more"] * (len(reasons) > _MOST_LIMITS)
    texts = texts or ["nothing can supply it" if amount > 0 else "nothing can take it"]
    message = "; ".join([f"node {place.subject} {state} {number(abs(amount))} at {place.when}", *texts])
    parameter = reasons[0][0] if reasons else "demand"
    return Finding("shortfall" if amount > 0 else "surplus", message, place.subject, parameter, place.time, abs(amount))


class _Limits:
    """Follows a missed balance through the equations to the limits that are reached."""

    def __init__(self, glossary: Glossary, values: Floats) -> None:
        self._glossary = glossary
        self._problem = glossary.problem
        self._values = values
        self._activity = self._problem.matrix @ values

    @cached_property
    def _by_column(self) -> csc_array:
        return self._problem.matrix.tocsc()

    def holding_back(self, row: int, direction: float) -> Iterator[tuple[str, str]]:
        """Each parameter, with its limit in words, that keeps the row's left side from moving that way."""
        said = set()
        for parameter, text, topic in self._walk(row, direction):
            if topic not in said:
                said.add(topic)
                yield parameter, text

    def _walk(self, first_row: int, direction: float) -> Iterator[tuple[str, str, object]]:
        queue, seen_rows, seen_columns = [(first_row, direction)], {first_row}, set()
        for row, wanted in islice(queue, _MOST_ROWS_FOLLOWED):
            for column, coefficient in _entries(self._problem.matrix, row):
                if column in seen_columns:
                    continue
                seen_columns.add(column)
                move = wanted * np.sign(coefficient)
                if self._is_at_bound(column, move):
                    place, variable = self._glossary.column(column)
                    if bound := self._glossary.bound(column, upper=move > 0):
                        yield *bound, (variable, move)
                    elif variable.name == "node_state" and row == first_row:
                        yield "node_state_min", f"the store {place.subject} is empty", variable
                    continue
                pushed = [
                    (other, move * np.sign(each)) for other, each in _entries(self._by_column, column) if other != row
                ]
                tight = [(other, push) for other, push in pushed if self._is_tight(other, push)]
                limits = [(other, push) for other, push in tight if not self._is_equation(other)]
                for other, _ in limits:
                    yield self._limit(other)
                # Only where no limit of its own explains it is the cause further on.
                for other, push in [] if limits else tight:
                    if other not in seen_rows:
                        seen_rows.add(other)
                        queue.append((other, -push))
                for other, push in limits:
                    if other not in seen_rows and self._glossary.row(other)[1].rule.family != "ramps":
                        seen_rows.add(other)
                        queue.append((other, -push))

    def _limit(self, row: int) -> tuple[str, str, object]:
        place, origin = self._glossary.row(row)
        name = place.block.name
        text = f"{place.subject} is at its {place.setting(name)}"
        asset = origin.component.asset
        factor = f"{asset.noun}_availability_factor" if asset and name.endswith("_capacity") else ""
        if asset and factor in asset:
            text += f" × {factor} of {number(float(np.ravel(asset.given(factor, place.point))[0]))}"
        return name, text, (place.subject, name)

    def _is_at_bound(self, column: int, move: float) -> bool:
        bound = self._problem.upper[column] if move > 0 else self._problem.lower[column]
        return bool(np.isclose(self._values[column], bound, rtol=_TOLERANCE, atol=_TOLERANCE))

    def _is_equation(self, row: int) -> bool:
        return bool(self._problem.row_lower[row] == self._problem.row_upper[row])

    def _is_tight(self, row: int, push: float) -> bool:
        side = self._problem.row_upper[row] if push > 0 else self._problem.row_lower[row]
        return self._is_equation(row) or bool(np.isclose(self._activity[row], side, rtol=_TOLERANCE, atol=_TOLERANCE))


def _entries(matrix: csc_array, index: int) -> Iterator[tuple[int, float]]:
    span = slice(matrix.indptr[index], matrix.indptr[index + 1])
    return zip(matrix.indices[span].tolist(), matrix.data[span].tolist(), strict=True)


def _conflict(glossary: Glossary, seconds: float) -> list[Finding]:
    """Values that contradict each other whatever the balances do."""
    found = conflict(glossary.problem, seconds)
    if found is None:
        return []
    rows, at_lower, at_upper = found
    members: dict[object, Finding] = {}
    for row in rows.tolist():
        place, _ = glossary.row(row)
        text = f"{place.setting(place.block.name)} on {place.subject}{place.side} at {place.when}"
        members.setdefault(id(place.block), Finding("limit", text, place.component.name, place.block.name, place.time))
    for columns, upper in ((at_lower, False), (at_upper, True)):
        for column in columns.tolist():
            place, variable = glossary.column(column)
            if bound := glossary.bound(column, upper=upper):
                members.setdefault(
                    id(place.block), Finding("limit", bound[1], place.component.name, bound[0], place.time)
                )
    shown = list(members.values())[:_MOST_FINDINGS]
    whole = " with whole numbers of units" if _touches_integers(glossary, rows) else ""
    return [Finding("conflict", f"these {len(members)} cannot all hold{whole}:"), *shown] if shown else []


def _touches_integers(glossary: Glossary, rows: Ints) -> bool:
    return bool(glossary.problem.integer[glossary.problem.matrix[rows].indices].any())


def _runaway(glossary: Glossary, seconds: float) -> list[Finding]:
    """The variables that can grow without end, with the costs that reward it."""
    ray = runaway(glossary.problem, seconds)
    if ray is None:
        return []
    findings: dict[object, Finding] = {}
    moving = np.flatnonzero(np.abs(ray) > _TOLERANCE * np.abs(ray).max())
    for column in moving[np.argsort(glossary.problem.cost[moving] * ray[moving], kind="stable")].tolist():
        place, variable = glossary.column(column)
        if variable in findings or len(findings) == _MOST_FINDINGS:
            continue
        text = f"{variable.name} of {place.subject}{place.side} can {'grow' if ray[column] > 0 else 'fall'} without limit at {place.when}"
        costs = list(_costs_of(glossary, column))
        if costs:
            text += f", with a {' and a '.join(setting for _, setting in costs)}"
        if glossary.problem.cost[column] * ray[column] < 0:
            text += "; give it a capacity, or correct the cost"
        findings[variable] = Finding("unbounded", text, place.component.name, costs[0][0] if costs else "", place.time)
    return list(findings.values())


def _costs_of(glossary: Glossary, column: int) -> Iterator[tuple[str, str]]:
    place, _ = glossary.column(column)
    for charge in glossary.model.charges:
        if any(column in term.columns for term in charge.cost.amount.terms):
            parameter = charge.cost.parameter
            holder = next(each for each in (charge.component, charge.component.asset) if each and parameter in each)
            yield parameter, Place(place.block, place.position, holder).setting(parameter)
