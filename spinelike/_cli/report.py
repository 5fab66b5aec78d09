"""The report command."""

from pathlib import Path

import click

from spinelike._cli import options
from spinelike._cli.terminal import Terminal


@click.command()
@options.database
@click.argument("target", metavar="FILE.html", type=options.PATH)
@click.option("--scenario", "named", metavar="NAME", multiple=True, help="Show only this scenario; may be repeated.")
@options.limits
@options.with_terminal
def report(terminal: Terminal, db: Path, target: Path, named: tuple[str, ...]) -> None:
    """Write the model and its results as one page that works offline."""
    with terminal.working(f"writing {target}"):
        from spinelike._report import write_report

        notes = write_report(db, target, named)
    terminal.complain("note", notes)
    terminal.say(f"Wrote {target}. Open it in a browser.")
