import signal
import subprocess
import sys
import time

import pytest

# Each solve would take minutes. The child says when HiGHS is about to start.
CHILD = """
import sys
backend, method, sys.path[:] = sys.argv[1], sys.argv[2], sys.argv[3:]
import signal
import numpy as np
from scipy.sparse import random_array
from linear_problems import make, market_split, hours, Block, solver_or_skip
from spinelike._linear.engines import highs

signal.signal(signal.SIGINT, signal.default_int_handler)
problem = market_split()
if method != "auto":
    size, random = 8000, np.random.default_rng(0)
    problem = make(-random.random(size), upper=10)
    problem.matrix = random_array((size, size), density=12 / size, format="csr", random_state=random)
    problem.row_lower, problem.row_upper = np.full(size, -np.inf), np.ones(size)
    problem.row_blocks = [Block("row", (), hours(size), 0, size)]
run = highs.run
highs.run = lambda *arguments, **named: print("running", flush=True) or run(*arguments, **named)
try:
    solver_or_skip(backend=backend, method=method).solve(problem)
except KeyboardInterrupt:
    sys.exit(130)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize(("backend", "method"), [("matrix", "simplex"), ("matrix", "ipm"), ("pulp", "auto")])
def test_ctrl_c_ends_the_solve_and_the_process(backend, method):
    command = [sys.executable, "-c", CHILD, backend, method, *sys.path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as child:
        try:
            assert child.stdout.readline() == "running\n"
            time.sleep(0.4)
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=20) == ("", "")
            assert child.returncode == 130
        finally:
            child.kill()
