"""Shows whether two commits build the same problems and warnings for every sample and reference case.

Usage: python tests/compare_problems.py OLD [NEW] [--only REGEX] [--cases EXPECTED.json ...]
Without NEW, OLD is compared with the working tree. Exit status 0 when nothing differs.
"""

import argparse
import difflib
import itertools
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from unittest.mock import patch

from canonical import canonical_lines

ROOT = Path(__file__).resolve().parents[1]
CASES = ROOT.parent / "shared" / "cases"
# Later windows are built on a solution, so a few are enough to show what is carried over.
WINDOWS = 3
URBS_OPTIONS = {"first_step": "first_step", "steps": "steps", "dt": "dt", "objective_kind": "objective"}


class EnoughWindows(BaseException):
    """No Exception, which a sweep would store as a failed run."""


def cases(expected):
    for script in sorted((ROOT / "sample_db").glob("*.sql")):
        yield f"sample-{script.stem}", {"sample": script.stem}
    for path in expected:
        for case in json.loads(path.read_text()):
            files = case["file"] if isinstance(case["file"], list) else [case["file"]]
            yield f"{path.parent.name}-{case['name']}", {**case, "files": [path.parent / file for file in files]}


def lines_of(case, path):
    import spinelike
    from spinelike._linear.builder import Builder

    problems, finish = [], Builder.finish

    def recording(*arguments):
        problems.append(finish(*arguments))
        if len(problems) == WINDOWS:
            raise EnoughWindows
        return problems[-1]

    db, scenario = spinelike.create(path, case.get("sample")), case.get("scenario", "Base")
    try:
        for file in case.get("files", ()):
            db.import_file(file, **{name: case[key] for key, name in URBS_OPTIONS.items() if key in case})
        with patch.object(Builder, "finish", recording):
            yield from sorted(f"warning {warning}" for warning in db.check(scenario))
            if len(db.query("SELECT 1 FROM parameter_values WHERE parameter = 'roll_forward'")):
                problems.clear()
                db.solve(scenario, backend="matrix", mip_gap=0, time_limit=60)
    except spinelike.InputError as error:
        yield from sorted(f"error {mistake}" for mistake in error.mistakes)
    except EnoughWindows:
        pass
    for window, problem in enumerate(problems, 1):
        yield from (f"{window} {line}" for line in canonical_lines(problem))


def write_problems(folder, arguments):
    for name, case in cases(arguments.cases):
        if re.search(arguments.only, name):
            with tempfile.TemporaryDirectory() as scratch:
                text = "\n".join(lines_of(case, Path(scratch, "case.sqlite")))
            (folder / name.replace("/", "-")).write_text(text, encoding="utf-8")


def problems_at(commit, folder):
    """Another process writes them, with that commit's package on its path."""
    source, target = ROOT, folder / "problems"
    target.mkdir(parents=True)
    if commit:
        source = folder
        archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True).stdout
        subprocess.run(["tar", "-x"], cwd=source, input=archive, check=True)
    command = [sys.executable, __file__, *sys.argv[1:], "--write-to", target]
    subprocess.run(command, env={**os.environ, "PYTHONPATH": str(source)}, check=True)
    return target


def count_differences(old, new):
    count = 0
    for path in sorted(old.iterdir()):
        before, after = (set((folder / path.name).read_text(encoding="utf-8").splitlines()) for folder in (old, new))
        if path.read_bytes() != (new / path.name).read_bytes():
            count += 1
            gone, come = sorted(before - after), sorted(after - before)
            print(f"{path.name}: {len(gone)} lines are gone, and {len(come)} are new")
            for line in itertools.islice(difflib.unified_diff(gone[:4], come[:4], lineterm=""), 3, None):
                print("   ", line[:300])
    return count


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("old")
    parser.add_argument("new", nargs="?")
    parser.add_argument("--only", default="", help="the cases whose name matches this regular expression")
    reference = [*CASES.glob("spineopt/*/expected.json"), *CASES.glob("urbs/**/expected.json")]
    parser.add_argument("--cases", nargs="+", type=Path, default=sorted(reference))
    parser.add_argument("--write-to", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.write_to:
        return write_problems(arguments.write_to, arguments)
    with tempfile.TemporaryDirectory() as scratch:
        old, new = problems_at(arguments.old, Path(scratch, "old")), problems_at(arguments.new, Path(scratch, "new"))
        total, different = len(list(old.iterdir())), count_differences(old, new)
    print(f"{total - different} of {total} cases are the same")
    return 1 if different or not total else 0


if __name__ == "__main__":
    sys.exit(main())
