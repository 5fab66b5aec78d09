"""The command line. Each command imports only what it uses, so that all start at once."""

import os
import signal
import sys
from collections.abc import Sequence
from typing import NoReturn

INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    interrupted = False

    def interrupt(*_: object) -> None:
        nonlocal interrupted
        interrupted = True
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, interrupt)
    try:
        from spinelike._cli.commands import run

        status = run(arguments)
    except BaseException:
        # Libraries turn a Ctrl-C into errors of their own, above all while they are being imported.
        if not interrupted:
            raise
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        sys.stdout.flush()
        print("Interrupted. Nothing is half written.", file=sys.stderr, flush=True)
        # A solver's thread may still be running, and would hold up or crash an orderly exit.
        os._exit(INTERRUPTED)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.exit(status)
