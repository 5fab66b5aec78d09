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
@click.option("--at", metavar="TIME", help="The first time step to show, such as 2030-01-01T18:00.")
@options.limits
@options.with_terminal
def explain(terminal: Terminal, db: Path, entity: str, scenario: str, steps: int, at: str | None) -> None:
    """Print an entity's equations, with its numbers in them.

    ENTITY is a name such as ccgt, or a relationship's such as ccgt__power. Where several classes have the name,
    node:power picks one.
    """
    with terminal.working("building"):
        from spinelike._api.solving import Study
        from spinelike._runner.explain import explain

        text = explain(Study(db).dataset, scenario, entity, steps, at)
    terminal.say(text)


@click.command()
@click.argument("name")
@options.with_terminal
def describe(terminal: Terminal, name: str) -> None:
    """Print what a class, a parameter or a result means.

    That is its unit, its default, its range and the equations that use it. SpineOpt 1.0's names are known too.
    """
    from spinelike._explain.describe import describe

    terminal.say(describe(name))
