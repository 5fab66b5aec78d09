"""What is said about the release of urbs: what was assumed without one, and what the named one could not read."""

from collections.abc import Iterator

from spinelike._errors import Mistake
from spinelike._formats.urbs.book import Book
from spinelike._formats.urbs.releases import MASTER, Release
from spinelike._formats.urbs.sheets import folded
from spinelike._formats.urbs.translation import Translation

# The first release that reads a column, or with None any of the sheet.
_FIRST_READ: dict[tuple[str, str | None], Release] = {
    ("Buy-Sell-Price", None): (0, 4),
    ("DSM", None): (0, 6),
    ("Process-Commodity", "ratio-min"): (0, 6),
    ("Site", "area"): (0, 7),
    ("Global", "value"): (0, 7, 1),
    ("Storage", "discharge"): (0, 7, 1),
    ("Commodity", "maxperhour"): (1, 0),
    ("Storage", "ep-ratio"): (1, 0),
    ("TimeVarEff", None): (1, 0),
    ("Transmission", "reactance"): MASTER,
}


def note_release(translation: Translation, release: Release | None) -> None:
    notes = _assumed(translation) if release is None else _newer_than(translation.first, release)
    translation.notes.warnings[:0] = notes


def _assumed(translation: Translation) -> Iterator[Mistake]:
    book, dialect, count = translation.first, translation.dialect, len(translation.timing.steps)
    if dialect.has_on_off:
        others, flag = "the version of urbs with on-off processes counts", "1.0.1"
    elif not dialect.flows_are_power:
        others, flag = "releases 1.0 and 1.0.1 of urbs count", "1.0.1"
    elif "max-grad" not in book["Process"]:
        others, flag = "releases of urbs up to 0.4 count", "0.3" if dialect.allows_surplus else "0.4"
    else:
        others = flag = ""
    if others:
        cause = (
            f"the {count:,} modelled steps make a year here, as on urbs's master. But {others} {count + 1:,}, "
            f"which makes operating costs and annual amounts {100 / (count + 1):.2g}% lower"
        )
        if translation.timing.is_intertemporal and dialect.plans_as_master:
            cause += (
                ". There a process is also out of service in a period that its lifetime does not cover in full, "
                "while here half of the period is enough"
            )
        fix = f"Give --urbs-version {flag} for that number"
        yield Mistake(book.file, cause, f"{fix}." if dialect.flows_are_power else f"{fix}, or master for this one.")
    if dialect.fits_0_7_1_to_0_7_3:
        yield from _assumed_about_0_7(book)


def _assumed_about_0_7(book: Book) -> Iterator[Mistake]:
    ratios = book["Process-Commodity"].rows.items()
    part_load = {key[0] for key, row in ratios if folded(key[2]) == "in" and row.optional("ratio-min")}
    count = sum(key[1] in part_load and bool(row.optional("min-fraction")) for key, row in book["Process"].rows.items())
    if count and book.dialect.has_online_capacity:
        cause = f"{count} of its processes can take capacity offline, as in urbs up to 0.7.2"
        yield Mistake(book.file, cause, "Give --urbs-version 0.7.3 if they must always run at min-fraction or more.")
    elif count:
        cause = f"{count} of its processes must always run at min-fraction or more, as in urbs from 0.7.3 on"
        yield Mistake(book.file, cause, "Give --urbs-version 0.7.2 if they can take capacity offline.")
    if book.dialect.scales_price_series:
        cause = "each Buy or Sell price was taken as a factor on its series, as in urbs from 0.7.3 on"
        yield Mistake(book.file, cause, "Give --urbs-version 0.7.2 if they are fixed prices.")


def _newer_than(book: Book, release: Release) -> Iterator[Mistake]:
    for (sheet, column), first in _FIRST_READ.items():
        table = book[sheet]
        if release < first and any(table.is_filled(title) for title in ([column] if column else table.titles()[1:])):
            what, where = (f"the column '{column}'", table.place(column)) if column else ("it", table.sheet.place())
            cause = f"{what} was used, although urbs {'.'.join(map(str, release))} does not read it"
            yield Mistake(where, cause, "Check --urbs-version.")
