"""The compare command."""

import json
import math
from collections.abc import Iterator, Sequence
from pathlib import Path

import click

from spinelike._cli import options
from spinelike._cli.terminal import Terminal

_TITLES = {"capacity": "Capacity, at its highest"}


@click.command()
@options.database
@click.argument("a")
@click.argument("b")
@click.option(
    "--top",
    metavar="N",
    type=click.IntRange(1),
    default=10,
    show_default=True,
    help="How many rows to show in each section.",
)
@click.option("--json", "as_json", is_flag=True, help="Print every difference, as a line of JSON each.")
@options.limits
@options.with_terminal
def compare(terminal: Terminal, db: Path, a: str, b: str, top: int, as_json: bool) -> None:
    """Print what differs between the scenarios A and B.

    The inputs come first, then cost, capacity, energy, emissions and prices, each with the largest change first.
    """
    with terminal.working("comparing"):
        from spinelike._api.comparison import INPUT_COLUMNS, compare

        inputs, results, warnings = compare(db, a, b)
    terminal.complain("warning", warnings)
    if as_json:
        records = [{"section": "inputs", **dict(zip(INPUT_COLUMNS, row, strict=True))} for row in inputs]
        records += [{"section": section, **row._asdict()} for section, rows in results.items() for row in rows]
        for record in records:
            terminal.say(json.dumps({key: _for_json(value) for key, value in record.items()}))
        return
    tables: dict[str, list[tuple[str, ...]]] = {}
    tables["inputs"] = [(f"{name} {entity}", what, _text(x, 12), _text(y, 12)) for name, entity, what, x, y in inputs]
    for section, rows in results.items():
        tables[section] = [(r.entity, r.item, _text(r.a), _text(r.b), _text(r.change, sign="+"), r.unit) for r in rows]
    for section, table in tables.items():
        if table:
            terminal.say(_TITLES.get(section, section.capitalize()))
            heading = ("", "", a, b, "change", "")[: len(table[0])]
            terminal.say("\n".join(_aligned([heading, *table[:top]], as_numbers=section != "inputs")))
            terminal.say(f"  {len(table) - top:,} more, which --top shows\n" if len(table) > top else "")
    if same := [section for section, table in tables.items() if not table and section != "investment"]:
        terminal.say(f"No change in: {', '.join(same)}.")


def _for_json(value: object) -> object:
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value


def _text(value: float | str, digits: int = 6, sign: str = "") -> str:
    if isinstance(value, str):
        return value
    if math.isnan(value):
        return "unknown"
    return f"{value:{sign},.0f}" if 10 ** (digits - 1) <= abs(value) < 1e16 else f"{value + 0.0:{sign},.{digits}g}"


def _aligned(rows: Sequence[Sequence[str]], *, as_numbers: bool) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (
            cell.rjust(width) if as_numbers and 2 <= place <= 4 else cell.ljust(width)
            for place, (cell, width) in enumerate(zip(row, widths, strict=True))
            if width
        )
        yield ("  " + "  ".join(cells)).rstrip()
