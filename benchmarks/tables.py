"""Runs the measurements and sets them out as Markdown tables."""

import json
import math
import shutil
import sys
from collections.abc import Iterable, Sequence
from dataclasses import astuple, dataclass, replace
from itertools import count
from pathlib import Path

from benchmarks.measure import Measured, best_of, measure
from benchmarks.real import COMMITMENT_GAP, COMMITMENT_SECONDS, REAL
from benchmarks.systems import CASES, MIP_GAP, SHORTCUTS, System

PHASES = ("read", "build", "solve", "write")
_NUMBERS = count()


@dataclass
class Bench:
    folder: Path
    repeats: int = 1
    # Cuts every system down, to show that the benchmarks run.
    quick: bool = False

    def warm_up(self, with_pypsa: bool) -> None:
        """A run that is not counted, so that both sides have compiled bytecode and files in the disk cache."""
        system = CASES["tiny"]
        measure("spinelike", "solve", self._database(system))
        if with_pypsa:
            measure("benchmarks.child", "pypsa", json.dumps(astuple(system)))

    def compare(self, names: Iterable[str]) -> str:
        """Time and memory against PyPSA's, and where our time goes."""
        shares, phases = [], []
        for name in names:
            system = self._sized(CASES[name])
            print(f"Timing {name}.", file=sys.stderr)
            ours = self._solve(self._database(system), "--mip-gap", MIP_GAP)
            theirs = best_of(self.repeats, "benchmarks.child", "pypsa", json.dumps(astuple(system)))
            _require_agreement(name, system, ours.answers[0]["objective"], theirs.answers[0]["objective"])
            time, memory = ours.seconds / theirs.seconds, ours.megabytes / theirs.megabytes
            label = f"{name}: {system}"
            shares.append([label, _cost(ours), _cost(theirs), f"{time:.2f}", f"{memory:.2f}"])
            phases.append([name, *_phases(ours)])
        heads = ["system", "spinelike", "PyPSA", "share of time", "share of memory"]
        return _table(heads, shares) + "\n\n" + _table(["system", *_PHASE_HEADS], phases)

    def real(self, names: Iterable[str], folder: Path) -> str:
        """Each side solves from its own file: ours the database, and PyPSA its netCDF file."""
        shares, phases, by_pypsa = [], [], {}
        for name in names:
            system, variant, path = REAL[name], self.folder / "variant.json", self._new_path()
            print(f"Timing {name}.", file=sys.stderr)
            measure("benchmarks.real", name, folder / system.spine_file, variant)
            measure("spinelike", "import", path, variant)
            ours = self._solve(
                path, *(["--mip-gap", COMMITMENT_GAP, "--time-limit", COMMITMENT_SECONDS] if system.commitment else [])
            )
            objective, against = ours.answers[0]["objective"], ["", "", ""]
            if file := system.pypsa_file:
                if file not in by_pypsa:
                    by_pypsa[file] = best_of(self.repeats, "benchmarks.real", "pypsa", folder / file)
                theirs = by_pypsa[file]
                _require_agreement(name, None, objective, theirs.answers[0]["objective"])
                time, memory = ours.seconds / theirs.seconds, ours.megabytes / theirs.megabytes
                against = [_cost(theirs), f"{time:.2f}", f"{memory:.2f}"]
            gap = f", gap {ours.answers[0]['gap']:.2%}" if ours.answers[0]["gap"] else ""
            shares.append([system.label, _cost(ours), *against, f"{objective:,.0f}{gap}"])
            phases.append([name, *_phases(ours)])
        heads = ["system", "spinelike", "PyPSA", "share of time", "share of memory", "objective"]
        return _table(heads, shares) + "\n\n" + _table(["system", *_PHASE_HEADS], phases)

    def scaling(self) -> str:
        """Reading, building and writing at ten times the size. Memory is what a tiny system does not need."""
        base = self._sized(System(10, 10, 876))
        floor, small, longer, wider = (
            best_of(self.repeats, "benchmarks.child", "without_solver", self._database(system))
            for system in (
                System(3, 1, 2),
                base,
                replace(base, hours=10 * base.hours),
                replace(base, buses=10 * base.buses),
            )
        )

        def used(run: Measured) -> tuple[float, float]:
            return sum(run.answers[0][phase] for phase in PHASES if phase != "solve"), run.megabytes - floor.megabytes

        least_seconds, least_megabytes = used(small)
        rows = [[str(base), f"{least_seconds:.2f} s", f"{least_megabytes:,.0f} MB", "", ""]]
        for label, run in (("ten times the steps", longer), ("ten times the buses and units", wider)):
            seconds, megabytes = used(run)
            growth = f"{seconds / least_seconds:.1f}", f"{megabytes / max(least_megabytes, 1):.1f}"
            rows.append([label, f"{seconds:.2f} s", f"{megabytes:,.0f} MB", *growth])
        return _table(["system", "time", "added memory", "growth of time", "growth of memory"], rows)

    def shortcuts(self) -> str:
        """The solve phase and the peak memory with all shortcuts, and with one switched off."""
        rows = []
        for name, systems in SHORTCUTS.items():
            for system in map(self._sized, systems):
                path = self._database(system)
                runs = self._solve(path), best_of(self.repeats, "benchmarks.child", "without_shortcut", name, path)
                _require_agreement(name, system, *(run.answers[0]["objective"] for run in runs))
                seconds = [run.answers[0]["seconds"]["solve"] for run in runs]
                costs = (f"{time:.1f} s, {run.megabytes:,.0f} MB" for time, run in zip(seconds, runs, strict=True))
                rows.append([name, f"{system}, {system.kind}", *costs, f"{seconds[0] / max(seconds[1], 1e-3):.2f}"])
        return _table(["shortcut", "system", "with", "without", "share of time"], rows)

    def jobs(self) -> str:
        """The throughput of a sweep with two jobs against one."""
        system, scenarios = self._sized(System(5, 8, 4368, "rolling")), 2 if self.quick else 8
        path = self._database(system, scenarios)
        one, two = (self._solve(path, "--all-scenarios", "--jobs", jobs) for jobs in (1, 2))
        objectives = [{answer["scenario"]: answer["objective"] for answer in run.answers} for run in (one, two)]
        for scenario, objective in objectives[0].items():
            _require_agreement(scenario, system, objective, objectives[1][scenario])
        gain = f"{one.seconds / two.seconds:.2f}"
        row = [f"{scenarios} scenarios of {system}, rolling", f"{one.seconds:.1f} s", f"{two.seconds:.1f} s", gain]
        return _table(["sweep", "one job", "two jobs", "throughput"], [row])

    def decomposition(self) -> str:
        """The expansion system by weeks against its exact optimum, for a quarter and for a year."""
        rows = []
        for hours in (2184, 8760):
            system = self._sized(replace(CASES["expansion"], hours=hours))
            path = self._database(system)
            whole, by_weeks = self._solve(path, "--mip-gap", 0), self._solve(path, "--method", "decomposition")
            found = by_weeks.answers[0]
            excess = 1 - whole.answers[0]["objective"] / found["objective"]
            if not -1e-6 <= excess <= found["gap"] + 1e-6:
                raise SystemExit(f"{system}: the optimum is not within the decomposition's gap")
            rows.append([str(system), _cost(whole), _cost(by_weeks), f"{found['gap']:.3%}", f"{excess:.3%}"])
        return _table(["system", "whole", "by weeks", "proven gap", "above the optimum"], rows)

    def urbs(self, workbook: Path, whole_year: bool) -> str:
        """Our side of urbs's example. Times include the import, since urbs's include reading the workbook."""
        month, year = (4, 8) if self.quick else (720, 8760)
        rows = []
        for steps, solved in [(month, True), (year, False), *[(year, True)] * whole_year]:
            path = self._new_path()
            read = measure("spinelike", "import", path, workbook, "--first-step", 0, "--steps", steps)
            run = self._solve(path) if solved else best_of(self.repeats, "benchmarks.child", "until_solver", path)
            cost = f"{read.seconds + run.seconds:.1f} s, {max(read.megabytes, run.megabytes):,.0f} MB"
            objective = f"{run.answers[0]['objective']:,.0f}" if solved else ""
            objective += f", gap {gap:.3%}" if solved and (gap := run.answers[0]["gap"]) else ""
            label = f"{steps:,} steps, {'end to end' if solved else 'to reach the solver'}"
            rows.append([label, cost, f"{read.seconds:.1f} s", objective])
        return _table(["urbs's example", "spinelike", "of which import", "objective"], rows)

    def _sized(self, system: System) -> System:
        return System(3, 2, min(system.hours, 48), system.kind) if self.quick else system

    def _new_path(self) -> Path:
        return self.folder / f"{next(_NUMBERS)}.sqlite"

    def _database(self, system: System, scenarios: int = 0) -> Path:
        path = self._new_path()
        measure("benchmarks.child", "write", json.dumps(astuple(system)), path, scenarios)
        return path

    def _solve(self, path: Path, *options: object) -> Measured:
        """Each run gets a database without results."""
        copies = (shutil.copy(path, self.folder / "solved.sqlite") for _ in range(self.repeats))
        runs = (measure("spinelike", "solve", copy, "--json", *options) for copy in copies)
        return min(runs, key=lambda run: run.seconds)


def _require_agreement(name: str, system: System | None, first: float, second: float) -> None:
    if not math.isclose(first, second, rel_tol=MIP_GAP if system and system.kind == "commitment" else 1e-6):
        raise SystemExit(f"{name}: the objectives differ: {first} and {second}")


_PHASE_HEADS = ["non-zeros", "start-up and exit", *PHASES, "CPU in all"]


def _phases(run: Measured) -> list[str]:
    answer = run.answers[0]
    seconds = [answer["seconds"][phase] for phase in PHASES]
    times = run.seconds - sum(seconds), *seconds, run.cpu_seconds
    return [f"{answer['nonzeros']:,}", *(f"{time:.2f} s" for time in times)]


def _cost(run: Measured) -> str:
    return f"{run.seconds:.1f} s, {run.megabytes:,.0f} MB"


def _table(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (heads, ["---"] * len(heads), *rows))
