"""The commands that answer questions: explain and describe."""

from pathlib import Path

import click

from spinelike._cli import options
from spinelike._cli.terminal import Terminal


@click.command()
@options.database
@click.argument("entity")
@click.option("--scenario", metavar="NAME", default="Base", help="The scenario whose numbers to show.")
@click.option("--steps", metavar="N", type=click.IntRange(1), default=3, show_default=True, help="Time steps to show.")
@options.limits
@options.with_terminal
def explain(terminal: Terminal, db: Path, entity: str, scenario: str, steps: int) -> None:
    """Print an entity's equations, with its numbers in them."""
    with terminal.working("building"):
        from spinelike._api.solving import Study
        from spinelike._runner import explain

        text = explain.explain(Study(db).dataset, scenario, entity, steps)
    terminal.say(text.rstrip())


@click.command()
@click.argument("name")
@options.with_terminal
def describe(terminal: Terminal, name: str) -> None:
    """Print what a class or a parameter means.

    That is its unit, its default and the equations that use it.
    """
    from spinelike._runner import describe

    terminal.say(describe.describe(name).rstrip())
