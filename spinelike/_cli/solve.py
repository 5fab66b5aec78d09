"""The solve command."""

from contextlib import closing
from pathlib import Path
from typing import Any

import click

from spinelike._cli import options
from spinelike._cli.options import PATH
from spinelike._cli.terminal import Terminal


@click.command()
@options.database
@options.scenarios
@click.option("--capacities-from", metavar="SCENARIO", help="Fix the investments at that scenario's results.")
@click.option("--solver", metavar="NAME", help="HiGHS, the default, or another that PuLP finds, such as cbc or gurobi.")
@click.option(
    "--backend",
    type=click.Choice(["auto", "pulp", "matrix"]),
    help="Pass the problem to HiGHS through PuLP, or directly as a matrix.",
)
@click.option(
    "--method",
    type=click.Choice(["auto", "simplex", "ipm", "decomposition"]),
    help="The algorithm for linear programs. decomposition is Benders by weeks, for large investment models.",
)
@click.option(
    "--mip-gap",
    metavar="X",
    type=click.FloatRange(0),
    help="The relative gap to stop at; 0.0001 if unset, and 0.001 for a decomposition.",
)
@click.option(
    "--time-limit",
    metavar="S",
    type=click.FloatRange(0, min_open=True),
    help="The solver's time limit for each window, in seconds.",
)
@click.option("--threads", metavar="N", type=click.IntRange(1), help="Threads for each solve.")
@click.option("--write-model", metavar="FILE", type=PATH, help="Also write the problem to an .lp or .mps file.")
@click.option("--jobs", metavar="N", type=click.IntRange(1), default=1, help="Scenarios or draws to solve at once.")
@click.option(
    "--scheduler", metavar="ADDRESS", help="Solve the scenarios, or a decomposition's weeks, on this Dask cluster."
)
@click.option("--json", "as_json", is_flag=True, help="Print one line of JSON for each solution.")
@options.all_warnings
@options.limits
@options.with_terminal
def solve(
    terminal: Terminal,
    /,
    db: Path,
    named: tuple[str, ...],
    every: bool,
    capacities_from: str | None,
    write_model: Path | None,
    jobs: int,
    scheduler: str | None,
    as_json: bool,
    **solver_flags: Any,
) -> int:
    """Solve the model and write its results into the database."""
    with terminal.working("reading"):
        from spinelike._api.solving import Study
        from spinelike._cli.summary import Reporter
        from spinelike._linear.solution import SolveOptions

        settings = SolveOptions.given(**{name: value for name, value in solver_flags.items() if value is not None})
        study = Study(db, capacities_from)
        chosen = study.choose(named, every=every)
        tasks = study.tasks(chosen)
        reporter = Reporter(terminal, db, tasks, as_json)
        if len(tasks) == 1 and scheduler is None:
            for run in study.solve(chosen[0], settings, write_model, reporter.progress):
                reporter.add(run)
        elif write_model is not None:
            raise click.UsageError(
                "--write-model writes one problem. Choose one scenario without draws, and no --scheduler."
            )
        else:
            with closing(study.solve_many(chosen, settings, jobs, scheduler, reporter.progress)) as answers:
                for answer in answers:
                    reporter.add(answer)
    terminal.complain("warning", study.left_out_of_date(chosen) if every else [])
    return reporter.finish()
