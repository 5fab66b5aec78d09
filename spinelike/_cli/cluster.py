"""The cluster command."""

import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from spinelike._cli import options
from spinelike._cli.terminal import Terminal
from spinelike._errors import counted

if TYPE_CHECKING:
    from spinelike._clustering import Clustering

_MOST_SERIES = 10


@click.command()
@options.database
@click.option(
    "--periods",
    metavar="N",
    type=click.IntRange(1),
    required=True,
    help="The number of representative periods for each year.",
)
@click.option("--length", metavar="DURATION", default="1D", show_default=True, help="The length of a period.")
@click.option("--scenario", metavar="NAME", default="Base", help="The scenario whose series to cluster.")
@click.option("--name", metavar="NAME", help="The new alternative and scenario; by default a name such as 12x1D.")
@options.all_warnings
@options.limits
@options.with_terminal
def cluster(terminal: Terminal, db: Path, periods: int, length: str, scenario: str, name: str | None) -> None:
    """Write representative periods as an alternative and a scenario, which solves faster.

    The period with the peak demand is among them, and stores keep their level through the year.
    """
    with terminal.working("clustering"):
        from spinelike._api.clustering import cluster_scenario

        clustering = cluster_scenario(db, scenario, periods, length, name)
    terminal.warn(clustering.warnings)
    for line in _summary(clustering):
        terminal.say(line)
    solve = ["spinelike", "solve", str(db), "--scenario"]
    terminal.say(f"Solve it with: {shlex.join([*solve, clustering.scenario])}")
    terminal.say(
        "The error in the cost can be larger than that in the series. Test the investments on all periods with:"
    )
    terminal.say(f"  {shlex.join([*solve, scenario, '--capacities-from', clustering.scenario])}")


def _summary(clustering: "Clustering") -> Iterator[str]:
    periods, errors = clustering.periods, clustering.errors
    chosen = counted(len(periods), "period stands", "periods stand")
    yield f"Wrote the scenario {clustering.scenario}, in which {chosen} for {sum(periods.values()):,}:"
    for start, repeats in periods.items():
        yield f"  {start}  × {repeats}"
    if not errors:
        yield "No series varies, so the periods have no error."
        return
    yield "Error in each series, the largest first:"
    yield "    total     peak  duration curve  step by step  series"
    for name, total, peak, curve, steps in errors[:_MOST_SERIES]:
        yield f"  {total:+7.1%}  {peak:+7.1%}  {curve:14.1%}  {steps:12.1%}  {name}"
    if len(errors) > _MOST_SERIES:
        yield f"  and {counted(len(errors) - _MOST_SERIES, 'more series', 'more series')}"
