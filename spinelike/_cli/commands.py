"""The commands, apart from solve."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from spinelike._api.samples import create_database, sample_scripts
from spinelike._cli import options
from spinelike._cli.cluster import cluster
from spinelike._cli.compare import compare
from spinelike._cli.inquire import describe, explain
from spinelike._cli.options import BAD_INPUT, DONE, NO_SOLUTION, PATH
from spinelike._cli.report import report
from spinelike._cli.solve import solve
from spinelike._cli.terminal import Terminal, folded
from spinelike._errors import InputError, SpinelikeError, counted
from spinelike._version import __version__

_MOST_REPLACED = 30


@click.group(
    commands=[solve, compare, cluster, explain, describe, report],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
@click.version_option(__version__, message="spinelike %(version)s")
def spinelike() -> None:
    """Optimise an energy system whose model and results live in one SQLite file.

    Exit status: 0 done, 1 the model has no solution, 2 bad input or usage.
    """


def run(arguments: Sequence[str] | None) -> int:
    """Carry out a command line and return its exit status."""
    terminal, log = Terminal(), logging.getLogger("spinelike")
    log.addHandler(terminal)
    try:
        return spinelike.main(arguments, "spinelike", standalone_mode=False, obj=terminal) or DONE
    except click.ClickException as error:
        error.show()
    except SpinelikeError as error:
        terminal.complain("error", folded(error.mistakes if isinstance(error, InputError) else [error], most=20))
    except OSError as error:
        # Such as a full disk under the temporary files.
        terminal.complain("error", [f"{error.filename or 'a temporary file or the output'}: {error.strerror or error}"])
    except MemoryError:
        terminal.complain("error", ["the memory ran out. Try longer time slices, or rolling windows."])
        return NO_SOLUTION
    finally:
        log.removeHandler(terminal)
    return BAD_INPUT


@spinelike.command()
@options.database
@click.option("--sample", metavar="NAME", help=f"Start from a sample: {', '.join(sample_scripts())}.")
@options.with_terminal
def init(terminal: Terminal, db: Path, sample: str | None) -> None:
    """Create an empty database or a sample. Never overwrites."""
    create_database(db, sample)
    advice = f"Solve it with: spinelike solve {db}" if sample else "Fill its views with SQL, or with spinelike import."
    terminal.say(f"Created {db}. {advice}")


@spinelike.command()
@options.database
@options.scenarios
@options.all_warnings
@options.limits
@options.with_terminal
def check(terminal: Terminal, db: Path, named: tuple[str, ...], every: bool) -> int:
    """List every problem in the data, without solving.

    With no scenario chosen, Base and all others are checked.
    """
    with terminal.working("checking"):
        from spinelike._api.solving import Study
        from spinelike._data.dataset import BASE
        from spinelike._store import files
        from spinelike._store.results import outdated_results

        study = Study(db)
        chosen = study.choose(named, every=every) if named or every else study.choose([BASE], every=True)
        errors, warnings = study.check(chosen)
        with files.reading(db) as connection:
            terminal.complain("note", outdated_results(connection))
    terminal.warn(warnings)
    terminal.complain("error", errors)
    found = f"{counted(len(errors), 'error')} and {counted(len(warnings), 'warning')}"
    terminal.say(f"Checked {counted(len(chosen), 'scenario')}: {found}.")
    return BAD_INPUT if errors else DONE


@spinelike.command("import")
@options.database
@click.argument("source", type=PATH)
@click.option(
    "--map",
    metavar="'HEADER=entity.parameter'",
    multiple=True,
    help="Tables: read this column into that series; may be repeated. Other columns are not read.",
)
@click.option("--timezone", metavar="NAME", help="Tables: the zone of times without an offset, such as Europe/Berlin.")
@click.option("--encoding", metavar="NAME", help="The encoding of text that is not UTF-8, such as cp1252.")
@click.option("--decimal", type=click.Choice([".", ","]), help="Tables: the decimal mark, where 1,234 is ambiguous.")
@click.option("--date-order", type=click.Choice(["dmy", "mdy", "ymd"]), help="Tables: how to read 01/02/2030.")
@click.option("--first-step", metavar="N", type=int, help="urbs: the label t of the initial step; the first if unset.")
@click.option("--steps", metavar="N", type=click.IntRange(1), help="urbs: how many steps to model; all if unset.")
@click.option(
    "--dt",
    metavar="HOURS",
    type=click.FloatRange(0, min_open=True),
    help="urbs: the length of a step in hours; 1 if unset.",
)
@click.option("--objective", type=click.Choice(["cost", "co2"], case_sensitive=False), help="urbs: what to minimise.")
@click.option("--urbs-version", "version", metavar="X", help="urbs: the release to follow, such as 1.0.1.")
@options.all_warnings
@options.limits
@options.with_terminal
def import_(terminal: Terminal, /, db: Path, source: Path, **flags: Any) -> None:
    """Merge a file into a database, creating that if need be.

    SOURCE is Spine JSON, a Spine Toolbox or spinelike database, an urbs model, a workbook, a CSV file or a folder
    of CSV files. Its format is detected from its content. A value that the database has already is replaced,
    and is listed.
    """
    with terminal.working(f"importing {source}"):
        from spinelike._api.exchange import import_source
        from spinelike._formats.tables.options import TableOptions, column_maps
        from spinelike._formats.urbs.options import UrbsOptions

        hints = {name: flags.pop(name) for name in ("encoding", "decimal", "date_order", "timezone")}
        tables = TableOptions(**hints, map=column_maps(flags.pop("map")))
        dataset, warnings, results, changes = import_source(db, source, tables, UrbsOptions(**flags))
    terminal.warn(warnings)
    entities = counted(sum(map(len, dataset.entities.values())), "entity", "entities")
    inputs = f"{entities} and {counted(len(dataset.values), 'value')}"
    terminal.say(f"Imported {'the results of ' + ', '.join(results) if results else inputs} into {db}.")
    if changes:
        for line in changes.added:
            terminal.say(f"  added {line}")
        for change in changes.replaced[:_MOST_REPLACED]:
            terminal.say(f"  {change}")
        if (more := len(changes.replaced) - _MOST_REPLACED) > 0:
            terminal.say(f"  {more:,} more were replaced")
        if changes.unchanged:
            terminal.say(f"  {counted(changes.unchanged, 'value was', 'values were')} the same already")
    if dataset.scenarios:
        terminal.say(f"Scenarios, for --scenario: {', '.join(dataset.scenarios)}")


@spinelike.command()
@options.database
@click.argument("target", type=PATH)
@options.all_warnings
@options.limits
@options.with_terminal
def export(terminal: Terminal, db: Path, target: Path) -> None:
    """Write the model to Spine JSON, or with its results to tables.

    TARGET ends in .json or .xlsx, or is a folder for CSV files.
    """
    with terminal.working(f"writing {target}"):
        from spinelike._api.exchange import export_target

        warnings = export_target(db, target)
    terminal.warn(warnings)
    terminal.say(f"Wrote {target}.")


@spinelike.command()
@options.database
@options.with_terminal
def upgrade(terminal: Terminal, db: Path) -> None:
    """Migrate an older database, after making a backup."""
    with terminal.working("upgrading"):
        from spinelike._store import files
        from spinelike._store.results import missing_figures

        backup = files.upgrade(db)
        with files.reading(db) as connection:
            terminal.complain("note", folded(missing_figures(connection), most=3))
    terminal.say(f"Upgraded {db}. The backup is {backup}." if backup else f"{db} is up to date.")
