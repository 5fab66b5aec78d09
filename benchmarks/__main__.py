"""Times spinelike against PyPSA on the same systems, and prints the tables of docs/performance.md."""

import argparse
import os
import platform
import tempfile
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from benchmarks.real import REAL, SLOW
from benchmarks.systems import CASES
from benchmarks.tables import Bench

ROWS = [*REAL, *CASES, "scaling", "shortcuts", "jobs", "decomposition", "urbs", "urbs-year"]


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    left_out = ", ".join([*SLOW, "decomposition", "urbs-year"])
    parser.add_argument("rows", nargs="*", help=f"any of {', '.join(ROWS)}; by default all but {left_out}")
    parser.add_argument("--grids", type=Path, metavar="FOLDER", help="the files of SciGRID and model.energy")
    parser.add_argument("--urbs", type=Path, metavar="FILE", help="urbs's single_year_example.xlsx, for the urbs rows")
    parser.add_argument("--repeats", type=int, default=1, metavar="N", help="keep the quickest of N runs")
    parser.add_argument("--quick", action="store_true", help="cut every system down, to see that it all runs")
    arguments = parser.parse_args()
    rows = arguments.rows or [*CASES, "scaling", "shortcuts", "jobs", *(["urbs"] if arguments.urbs else [])]
    if arguments.grids and not arguments.rows:
        rows += [name for name in REAL if name not in SLOW]
    real = [name for name in REAL if name in rows]
    compared, with_urbs = [name for name in CASES if name in rows], "urbs" in rows or "urbs-year" in rows
    if unknown := [name for name in rows if name not in ROWS]:
        parser.error(f"there is no row {unknown[0]!r}; choose from {', '.join(ROWS)}")
    if arguments.repeats < 1:
        parser.error("--repeats must be 1 or more")
    if with_urbs and not (arguments.urbs and arguments.urbs.is_file()):
        parser.error("the urbs rows need --urbs with the path of a workbook")
    for file in (file for name in real for file in (REAL[name].spine_file, REAL[name].pypsa_file) if file):
        if not (arguments.grids and (arguments.grids / file).is_file()):
            parser.error(f"the real systems need --grids with the path of a folder that holds {file}")
    with_pypsa = bool(compared) or any(REAL[name].pypsa_file for name in real)
    if with_pypsa and not find_spec("pypsa"):
        parser.error("PyPSA is not installed: pip install '.[benchmark]'")

    versions = ", ".join(f"{name} {version(name)}" for name in ("spinelike", "highspy", *["pypsa"] * with_pypsa))
    print(f"{platform.system()} on {os.cpu_count()} cores, Python {platform.python_version()}, {versions}.", flush=True)
    with tempfile.TemporaryDirectory(prefix="spinelike-benchmarks-") as folder:
        bench = Bench(Path(folder), arguments.repeats, arguments.quick)
        if not arguments.quick:
            bench.warm_up(with_pypsa)
        if real:
            print(f"\n{bench.real(real, arguments.grids.absolute())}", flush=True)
        if compared:
            print(f"\n{bench.compare(compared)}", flush=True)
        if "scaling" in rows:
            print(f"\n{bench.scaling()}", flush=True)
        if "shortcuts" in rows:
            print(f"\n{bench.shortcuts()}", flush=True)
        if "jobs" in rows:
            print(f"\n{bench.jobs()}", flush=True)
        if "decomposition" in rows:
            print(f"\n{bench.decomposition()}", flush=True)
        if with_urbs:
            print(f"\n{bench.urbs(arguments.urbs.absolute(), whole_year='urbs-year' in rows)}")


if __name__ == "__main__":
    main()
