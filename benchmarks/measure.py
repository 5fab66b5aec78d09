"""Whole-process time and peak memory of a Python command."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).parent.parent


class Measured(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float
    # The lines of JSON that the command printed.
    answers: list[dict[str, Any]]


def measure(*arguments: object) -> Measured:
    """Run `python -m` with these arguments.

    A child's peak memory starts at its parent's, so the caller must stay small and leave all work to children.
    """
    command = [sys.executable, "-m", *map(str, arguments)]
    # Both sides get to keep their compiled bytecode.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        began = time.perf_counter()
        with subprocess.Popen(command, stdout=out, stderr=err, cwd=ROOT, env=environment) as child:
            _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - began
        out.seek(0)
        err.seek(0)
        if status:
            raise SystemExit(f"{' '.join(command)} failed:\n{out.read()}{err.read()}")
        answers = [json.loads(line) for line in out if line.startswith("{")]
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Measured(seconds, usage.ru_utime + usage.ru_stime, megabytes, answers)


def best_of(repeats: int, *arguments: object) -> Measured:
    """The quickest of several runs: whatever else the machine does can only add time."""
    return min((measure(*arguments) for _ in range(repeats)), key=lambda run: run.seconds)
