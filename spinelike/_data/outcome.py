"""What a run hands to the store."""

import pickle
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from spinelike._data.dataset import Elements
from spinelike._data.values import Floats, Ints
from spinelike._errors import Mistake

Status = Literal["optimal", "feasible", "infeasible", "unbounded", "failed"]

# A node that measures throughput. A flow that is part of a group's flow, and of those the one with the finest slices.
THROUGHPUT, PART, FINEST_PART = "throughput", "part", "finest part"

_SPOOL_BYTES_IN_MEMORY = 1 << 20

_Series = tuple[tuple[str, Elements], ...]


@dataclass
class ResultChunk:
    """Series of one window that share their time slices: `values[i, j]` is series i at point j."""

    start: Ints
    end: Ints
    stochastic_scenario: list[str]
    # How often a point counts in a total: its blocks' weight times its stochastic scenario's.
    weight: Floats
    # For each series, the result's name in the catalogue and the values of its key columns.
    series: list[tuple[str, Elements]]
    values: Floats
    # The time unit of the rates: hour or minute.
    duration_unit: str = "hour"
    # What the summaries need to know of the series: keys of the statistics THROUGHPUT and PART.
    summary_basis: Sequence["TotalKey"] = ()


class ResultSpool:
    """Chunks kept in a temporary file, so that a rolling run's memory does not grow with its windows."""

    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(_SPOOL_BYTES_IN_MEMORY)  # noqa: SIM115 (lives as long as the spool)
        # Where each chunk lies, and its series. Windows share those, which would take longer to pickle than the values.
        self._chunks: list[tuple[int, _Series]] = []
        self._series: dict[_Series, _Series] = {}

    def append(self, chunk: ResultChunk) -> None:
        series = tuple(chunk.series)
        self._chunks.append((self._file.seek(0, 2), self._series.setdefault(series, series)))
        pickle.dump(replace(chunk, series=[]), self._file, protocol=5)

    def __iter__(self) -> Iterator[ResultChunk]:
        for position, series in self._chunks:
            self._file.seek(position)
            yield replace(pickle.load(self._file), series=list(series))

    def __reduce__(self) -> tuple[type["ResultSpool"], tuple[()], None, Iterator[ResultChunk]]:
        # A worker's temporary file is no use to the process that writes the database.
        return ResultSpool, (), None, iter(self)

    def extend(self, chunks: list[ResultChunk]) -> None:
        for chunk in chunks:
            self.append(chunk)

    def __del__(self) -> None:
        self._file.close()


class Finding(NamedTuple):
    """One reason why a model has no solution. `kind` is shortfall, surplus, conflict, limit or unbounded."""

    kind: str
    message: str
    entity: str = ""
    parameter: str = ""
    time: str | None = None
    amount: float | None = None


class Iteration(NamedTuple):
    """The bounds after one round of a decomposition, and the seconds since it began. A bound may be infinite."""

    iteration: int
    lower_bound: float | None
    upper_bound: float | None
    seconds: float


@dataclass
class ShadowPrices:
    """What relaxing one limit would save, at each point. A limit on the whole horizon has one value and no times.

    The store leaves out those that are 0 or NaN. A limit may come several times, such as once for each window;
    its values at the same point are added up. Limits on one grid should share its three sequences, which is quicker.
    """

    entity_class: str
    elements: Elements
    parameter: str
    values: Floats
    start: Ints | None = None
    end: Ints | None = None
    stochastic_scenario: Sequence[str] | None = None


class CostKey(NamedTuple):
    entity_class: str
    elements: Elements
    cost_type: str


class TotalKey(NamedTuple):
    """A cell of the view `summary_<statistic>`, which `_catalogue/statistics.py` declares with its measures."""

    statistic: str
    entity_class: str
    elements: Elements
    measure: str


@dataclass
class Outcome:
    """One scenario's run, or one of its several solutions, solved or not."""

    scenario: str
    status: Status
    objective: float | None = None
    gap: float | None = None
    solver: str = ""
    solver_version: str = ""
    backend: str = ""
    # Sizes add up over the windows.
    rows: int = 0
    columns: int = 0
    nonzeros: int = 0
    # The phases read, build, solve and write.
    seconds: dict[str, float] = field(default_factory=dict)
    max_violation: float | None = None
    # How node prices were found: "duals", "integers fixed", or "none".
    price_method: str = "none"
    # Why the run failed, or which window has no solution.
    message: str = ""
    utc_offset: int | None = None
    costs: dict[str, float] = field(default_factory=dict)
    # Each window's start and its own objective.
    windows: list[tuple[int, float]] = field(default_factory=list)
    results: ResultSpool = field(default_factory=ResultSpool)
    warnings: list[Mistake] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    iterations: list[Iteration] = field(default_factory=list)
    shadow_prices: list[ShadowPrices] = field(default_factory=list)
    # These sum to `costs`.
    entity_costs: dict[CostKey, float] = field(default_factory=dict)
    totals: dict[TotalKey, float] = field(default_factory=dict)
    # For a further solution such as `Base/mga_1`, the scenario that was solved: `Base`. The outcomes of one solve are
    # saved with one and the same `Provenance`, which is how the store tells them from those that they replace.
    solution_of: str | None = None

    @property
    def solved(self) -> bool:
        return self.status in ("optimal", "feasible")

    @property
    def input_scenario(self) -> str:
        """The scenario whose input was solved."""
        return self.solution_of or self.scenario
