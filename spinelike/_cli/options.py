"""Arguments and options that several commands share."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

import click

from spinelike._cli.terminal import Terminal
from spinelike._limits import LIMITS, variable_for

DONE, NO_SOLUTION, BAD_INPUT = 0, 1, 2

Command = TypeVar("Command", bound=Callable[..., object])

# The store says what is wrong with a path, and what to do about it.
PATH = click.Path(path_type=Path, readable=False)

database = click.argument("db", type=PATH)
with_terminal = click.make_pass_decorator(Terminal)


def _set_limits(context: click.Context, _: click.Parameter, settings: tuple[str, ...]) -> None:
    for setting in settings:
        name, _equals, amount = setting.partition("=")
        if name not in LIMITS:
            raise click.BadParameter(f"'{name}' is not a size limit. The limits are {', '.join(LIMITS)}.")
        try:
            is_positive = float(amount) > 0
        except ValueError:
            is_positive = False
        if not is_positive:
            raise click.BadParameter(f"'{amount}' is not a positive number. Write it like {name}=5000000.")
        variable = variable_for(name)
        context.call_on_close(partial(_restore, variable, os.environ.get(variable)))
        os.environ[variable] = amount


def _restore(variable: str, value: str | None) -> None:
    if value is None:
        del os.environ[variable]
    else:
        os.environ[variable] = value


limits = click.option(
    "--limit",
    metavar="NAME=N",
    multiple=True,
    expose_value=False,
    callback=_set_limits,
    help=f"Change a size limit: {', '.join(LIMITS)}.",
)


def _show_all_warnings(context: click.Context, _: click.Parameter, is_given: bool) -> None:
    context.ensure_object(Terminal).shows_all_warnings = is_given


all_warnings = click.option(
    "--all-warnings",
    is_flag=True,
    expose_value=False,
    callback=_show_all_warnings,
    help="Print every warning, and not one line for each kind.",
)


def scenarios(command: Command) -> Command:
    named = click.option("--scenario", "named", metavar="NAME", multiple=True, help="A scenario; may be repeated.")
    every = click.option("--all-scenarios", "every", is_flag=True, help="Every scenario that is defined.")
    return named(every(command))
