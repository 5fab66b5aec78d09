"""The objective, the limits on CO2 and costs over all sites, and discounting."""

import math

from spinelike._errors import InputError, Mistake
from spinelike._formats.urbs.book import Book
from spinelike._formats.urbs.commodities import Commodities
from spinelike._formats.urbs.timing import MODEL
from spinelike._formats.urbs.translation import Translation


def add_limits(translation: Translation, commodities: Commodities, objective: str) -> None:
    """In a single year, the CO2 limit holds only when costs are minimised, and the cost limit only when CO2 is."""
    first, several = translation.first, translation.timing.is_intertemporal
    dialect = translation.dialect
    annual = budget = None
    if objective == "cost" or several:
        limits = {year: _co2_limit(book) for year, book in translation.books.items()}
        annual = None if min(limits.values()) == math.inf else translation.by_year(limits)
    if objective == "cost" and several and (total := _limit(first, "CO2 budget")) < math.inf:
        budget = total
    members = [node for key, node in commodities.nodes.items() if key[1] == "CO2"]
    if members:
        goal = "true" if objective == "co2" else None
        values = {"max_annual_emission": annual, "max_total_emission": budget, "minimise_emission": goal}
        group = translation.add("node", "CO2", is_emission_node="true", **values)
        translation.dataset.groups.update({("node", group, member): None for member in members})
    elif objective == "co2":
        raise InputError(
            Mistake(first["Commodity"].sheet.place(), "no commodity is named CO2", "Use --objective cost.")
        )
    elif annual is not None or budget is not None:
        cause = "no commodity is named exactly CO2, so the limit on it was not used"
        translation.notes.warnings.append(Mistake(first["Commodity"].sheet.place(), cause))
    translation.dataset.add(
        "model",
        MODEL,
        cost_type_names="urbs_0_7" if dialect.has_online_capacity else "urbs",
        max_total_cost=_cost_limit(translation, objective),
        intertemporal_discount_rate=_discount_rate(first) if several else None,
    )


def _limit(book: Book, name: str) -> float:
    row = book.setting(name)
    if row and (number := row.limit("value", -math.inf)) < 0:
        row.warn("value", f"{name} was not used: urbs reads a negative limit as no limit")
    return number if row and number >= 0 else math.inf


def _co2_limit(book: Book) -> float:
    limit = _limit(book, book.co2_limit_name)
    if limit == 0 and not book.dialect.takes_zero_co2_limit and (row := book.setting(book.co2_limit_name)):
        row.warn("value", "the CO2 limit was not used: releases 0.7.1 and 0.7.2 of urbs read 0 as no limit")
        return math.inf
    return limit


def _cost_limit(translation: Translation, objective: str) -> float | None:
    several, limits = translation.timing.is_intertemporal, [math.inf]
    dialect, books = translation.dialect, list(translation.books.values())
    if not (dialect.plans_as_master or dialect.has_on_off):
        books = books[:1]
    elif objective == "co2" and several:
        limits.append(_limit(translation.first, "Cost budget"))
    for book in books if objective == "co2" or (several and dialect.plans_as_master) else ():
        limits.append(_limit(book, "Cost limit"))
        if several and limits[-1] < math.inf and (row := book.setting("Cost limit")):
            row.warn("value", "as in urbs, this year's Cost limit bounds the cost of all years together")
    return None if min(limits) == math.inf else min(limits)


def _discount_rate(book: Book) -> float:
    if row := book.setting("Discount rate"):
        return row.finite("value", 0)
    raise InputError(Mistake(book["Global"].sheet.place(), "the first year needs a row 'Discount rate'", "Add it."))
