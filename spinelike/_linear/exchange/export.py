"""A problem as an LP or MPS file, in full precision, that every common reader takes in the same sense.

Readers disagree on the sign of a constant in the objective, or refuse one, so it is the cost of a column fixed at 1.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy.sparse import csr_array, hstack

from spinelike._errors import InputError, Mistake
from spinelike._linear import verify
from spinelike._linear.exchange.names import names
from spinelike._linear.problem import Problem

# Every other name has brackets, so these cannot clash.
_CONSTANT = "objective_constant"
_OBJECTIVE = "total_cost"
_SIGNS = {"E": "=", "G": ">=", "L": "<="}
# Files have no infinity on a right-hand side; readers take this for it.
_HUGE = 1e30


@dataclass
class _Listing:
    """The rows that are not free, and the columns with the constant's last."""

    matrix: csr_array
    # Name, sense and right-hand side.
    rows: list[tuple[str, str, float]]
    # Name, cost, lower bound, upper bound, and whether it is an integer.
    columns: list[tuple[str, float, float, float, bool]]


def write_model(problem: Problem, path: Path | str) -> None:
    """Write the problem in the format that the extension names."""
    path = Path(path)
    lines = {".lp": _lp_lines, ".mps": _mps_lines}.get(path.suffix.lower())
    if lines is None:
        raise InputError(Mistake(str(path), "the file's extension is not a model format", "End it in .lp or .mps."))
    listing = _listing(problem)
    try:
        # A file cut short by a full disk or Ctrl-C could still be read, as another problem.
        with TemporaryDirectory(prefix=".spinelike-", dir=path.parent) as folder:
            draft = Path(folder, "draft")
            with draft.open("w", encoding="ascii") as file:
                file.writelines(line + "\n" for line in lines(listing))
            draft.replace(path)
    except OSError as error:
        raise InputError(Mistake(str(path), f"it cannot be written ({error.strerror})", "Choose another.")) from error


def _listing(problem: Problem) -> _Listing:
    has_lower = problem.row_lower > -np.inf
    kept = np.flatnonzero(has_lower | (problem.row_upper < np.inf))
    senses = np.where(problem.row_lower == problem.row_upper, "E", np.where(has_lower, "G", "L"))
    sides = np.where(has_lower, problem.row_lower, problem.row_upper).clip(-_HUGE, _HUGE) + 0.0
    rows = list(zip(names(problem.row_blocks), senses.tolist(), sides.tolist(), strict=True))
    lower, upper = verify.whole_bounds(problem)
    details = (part.tolist() for part in (problem.cost, lower + 0.0, upper + 0.0, problem.integer))
    columns = [*zip(names(problem.column_blocks), *details, strict=True)]
    return _Listing(
        hstack([problem.matrix[kept], csr_array((len(kept), 1))], format="csr"),
        [rows[row] for row in kept.tolist()],
        [*columns, (_CONSTANT, float(problem.offset), 1.0, 1.0, False)],
    )


def _lp_lines(listing: _Listing) -> Iterator[str]:
    yield f"Minimize\n {_OBJECTIVE}:"
    # Naming every column here keeps them in order, used or not.
    yield from (f"  {cost:+} {name}" for name, cost, *_ in listing.columns)
    yield "Subject To"
    matrix = listing.matrix
    for row, (name, sense, side) in enumerate(listing.rows):
        span = slice(matrix.indptr[row], matrix.indptr[row + 1])
        terms = zip(matrix.indices[span].tolist(), matrix.data[span].tolist(), strict=True)
        yield f" {name}:"
        yield from [f"  {factor:+} {listing.columns[column][0]}" for column, factor in terms] or [f"  0 {_CONSTANT}"]
        yield f"  {_SIGNS[sense]} {side}"
    if not listing.rows:
        yield f" at_least_one_row: {_CONSTANT} >= 0"
    yield "Bounds"
    for name, _, lower, upper, _ in listing.columns:
        if lower == upper:
            yield f" {name} = {lower}"
        elif (lower, upper) != (0, math.inf):
            yield f" {lower} <= {name} <= {upper:+}"
    if integers := [f" {name}" for name, *_, is_integer in listing.columns if is_integer]:
        yield from ("General", *integers)
    yield "End"


def _mps_lines(listing: _Listing) -> Iterator[str]:
    yield f"NAME spinelike FREE\nROWS\n N {_OBJECTIVE}"
    yield from (f" {sense} {name}" for name, sense, _ in listing.rows)
    yield "COLUMNS"
    matrix, among_integers = listing.matrix.tocsc(), False
    for column, (name, cost, _, _, is_integer) in enumerate(listing.columns):
        if is_integer != among_integers:
            among_integers = is_integer
            yield f" MARKER 'MARKER' '{'INTORG' if is_integer else 'INTEND'}'"
        yield f" {name} {_OBJECTIVE} {cost}"
        span = slice(matrix.indptr[column], matrix.indptr[column + 1])
        for row, factor in zip(matrix.indices[span].tolist(), matrix.data[span].tolist(), strict=True):
            yield f" {name} {listing.rows[row][0]} {factor}"
    yield "RHS"
    yield from (f" RHS {name} {side}" for name, _, side in listing.rows if side)
    yield "BOUNDS"
    for name, _, lower, upper, is_integer in listing.columns:
        if lower == upper:
            yield f" FX BOUND {name} {lower}"
        elif (lower, upper) == (-math.inf, math.inf):
            yield f" FR BOUND {name}"
        # Some readers make an integer with no bounds a binary.
        elif is_integer or (lower, upper) != (0, math.inf):
            yield f" MI BOUND {name}" if lower == -math.inf else f" LO BOUND {name} {lower}"
            yield f" PL BOUND {name}" if upper == math.inf else f" UP BOUND {name} {upper}"
    yield "ENDATA"
