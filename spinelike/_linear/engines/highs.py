"""HiGHS through highspy: loading arrays, running so that Ctrl-C works, and reading the answer."""

import threading
from collections.abc import Callable
from typing import Any, TypeAlias

import highspy
import numpy as np
from scipy.sparse import csr_array

from spinelike._data.outcome import Status
from spinelike._data.values import Floats
from spinelike._linear.deadline import Deadline
from spinelike._linear.meanwhile import do_chore
from spinelike._linear.problem import Problem
from spinelike._linear.solution import Solution

Highs: TypeAlias = Any
VERSION = f"{highspy.HIGHS_VERSION_MAJOR}.{highspy.HIGHS_VERSION_MINOR}.{highspy.HIGHS_VERSION_PATCH}"

_MODEL = highspy.HighsModelStatus
_VERDICTS: dict[Any, Status] = {_MODEL.kInfeasible: "infeasible", _MODEL.kUnbounded: "unbounded"}
_CALLBACK = highspy.cb.HighsCallbackType
# HiGHS drops smaller coefficients, and this is the least that it allows.
_LEAST_COEFFICIENT = 1e-12
# By default it would stop at an absolute gap of 1e-6, whatever share of the objective that is.
_LEAST_GAP = 1e-9
_POLL_SECONDS = 0.1
_SECONDS_TO_STOP = 1.0


class RefusedError(Exception):
    """HiGHS does not take the problem's numbers."""


def load(problem: Problem, **options: object) -> Highs:
    """A silent HiGHS that holds the problem."""
    highs = highspy.Highs()
    configure(highs, output_flag=False, small_matrix_value=_LEAST_COEFFICIENT, mip_abs_gap=_LEAST_GAP, **options)
    matrix = problem.matrix
    status = highs.passModel(
        *matrix.shape[::-1],
        matrix.nnz,
        int(highspy.MatrixFormat.kRowwise),
        int(highspy.ObjSense.kMinimize),
        problem.offset,
        problem.cost,
        problem.lower,
        problem.upper,
        problem.row_lower,
        problem.row_upper,
        matrix.indptr.astype(np.int32, copy=False),
        matrix.indices.astype(np.int32, copy=False),
        matrix.data,
        problem.integer.astype(np.int32),
    )
    if is_error(status):
        raise RefusedError("HiGHS refused the problem: a coefficient is 1e15 or more, or a limit 1e20 or more")
    return highs


def configure(highs: Highs, **options: object) -> None:
    for name, value in options.items():
        if is_error(highs.setOptionValue(name, value)):
            raise ValueError(f"HiGHS does not take {name} = {value!r}")


def add_rows(highs: Highs, matrix: csr_array, lower: Floats, upper: Floats) -> None:
    entries = matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32), matrix.data
    if is_error(highs.addRows(len(lower), lower, upper, matrix.nnz, *entries)):
        raise RefusedError("HiGHS refused a row: a coefficient is 1e15 or more, or a limit 1e20 or more")


def suggest(highs: Highs, values: Floats) -> None:
    """Give the search for whole numbers a solution to beat."""
    point = highspy.HighsSolution()
    point.col_value, point.value_valid = values, True
    highs.setSolution(point)


def run(highs: Highs, deadline: Deadline, task: Any = None, watch: Callable[[Any, bool], None] | None = None) -> None:
    """Run the solver, or another long method of it, in a thread: Python handles Ctrl-C only between its own steps.

    `watch` gets the state of a search for whole numbers, and whether that holds a new solution.
    """
    stop, done = threading.Event(), threading.Event()
    errors: list[Exception] = []

    def work() -> None:
        try:
            (task or highs.run)()
        except Exception as error:
            errors.append(error)
        finally:
            # HiGHS keeps worker threads for each calling thread, and on Windows would deadlock over them at its end.
            highs.resetGlobalScheduler(False)
            done.set()

    def interrupt(kind: int, _message: str, state: Any, answer: Any, _data: Any) -> None:
        if watch and kind != int(_CALLBACK.kCallbackIpmInterrupt):
            watch(state, kind == int(_CALLBACK.kCallbackMipImprovingSolution))
        if kind != int(_CALLBACK.kCallbackMipImprovingSolution):
            answer.user_interrupt = stop.is_set()

    def halt() -> None:
        stop.set()
        # Presolve and simplex watch this limit, which spares them a callback in every iteration.
        configure(highs, time_limit=0.0)

    # HiGHS's clock runs on from one solve to the next.
    configure(highs, time_limit=highs.getRunTime() + deadline.remaining)
    highs.setCallback(interrupt, None)
    highs.startCallback(_CALLBACK.kCallbackIpmInterrupt)
    highs.startCallback(_CALLBACK.kCallbackMipInterrupt)
    if watch:
        highs.startCallback(_CALLBACK.kCallbackMipImprovingSolution)
    try:
        threading.Thread(target=work, daemon=True).start()
        do_chore()
        while not done.wait(_POLL_SECONDS):
            if deadline.is_cancelled:
                halt()
    except BaseException:
        halt()
        done.wait(_SECONDS_TO_STOP)
        raise
    if errors:
        raise errors[0]


def is_error(status: Any) -> bool:
    return bool(status == highspy.HighsStatus.kError)


def is_optimal(highs: Highs) -> bool:
    return bool(highs.getModelStatus() == _MODEL.kOptimal)


def answer(highs: Highs, is_mip: bool) -> Solution:
    """What HiGHS claims after a run."""
    status, info = highs.getModelStatus(), highs.getInfo()
    if status in _VERDICTS:
        return Solution(_VERDICTS[status])
    optimal = status == _MODEL.kOptimal
    message = "" if optimal else highs.modelStatusToString(status).lower()
    has_point = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    if not optimal and not (has_point and status == _MODEL.kTimeLimit):
        return Solution("failed", message=message)
    found = highs.getSolution()
    solution = Solution("optimal" if optimal else "feasible", values=np.array(found.col_value), message=message)
    if is_mip:
        solution.gap = info.mip_gap if np.isfinite(info.mip_gap) else None
        solution.bound = info.mip_dual_bound if np.isfinite(info.mip_dual_bound) else None
    elif optimal:
        solution.duals = np.array(found.row_dual)
    return solution
