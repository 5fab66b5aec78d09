"""The command line. Each command imports only what it uses, so that all start at once."""

import gc
import os
import signal
import sys
import traceback
from collections.abc import Sequence
from typing import NoReturn

INTERRUPTED = 130
# Python's own status for an exception is 1, which would say that the model has no solution.
FAULT = 70


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    interrupted = False

    def interrupt(*_: object) -> None:
        nonlocal interrupted
        interrupted = True
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, interrupt)
    # Collecting among the objects that imports make, and starting threads for BLAS, take a quarter of a small solve.
    gc.set_threshold(200_000)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        from spinelike._cli.commands import run

        status = run(arguments)
    except BaseException as error:
        # Libraries turn a Ctrl-C into errors of their own, above all while they are being imported.
        if interrupted:
            _leave_at_once()
        if not isinstance(error, Exception):
            raise
        traceback.print_exc()
        print("This is a fault in spinelike. Please report it with the lines above.", file=sys.stderr)
        status = FAULT
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.freeze()
    sys.exit(status)


def _leave_at_once() -> NoReturn:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.stdout.flush()
    print("Interrupted. Nothing is half written.", file=sys.stderr, flush=True)
    # A solver's thread may still be running, and would hold up or crash an orderly exit.
    os._exit(INTERRUPTED)
