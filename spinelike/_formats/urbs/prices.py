"""A commodity's price: a number, or a factor on its series in the sheet Buy-Sell-Price."""

import math

from spinelike._formats.urbs.price_text import factor_text, read_factor
from spinelike._formats.urbs.sheets import Row
from spinelike._formats.urbs.translation import Translation


class Prices:
    def __init__(self, translation: Translation, traded: set[str]) -> None:
        self._translation = translation
        books, names = translation.books, [(name,) for name in sorted(traded)]
        self._titles = {
            year: translation.titled(book["Buy-Sell-Price"], names, "Buy or Sell commodity")
            for year, book in books.items()
        }
        rows = (row for book in books.values() for key, row in book["Commodity"].rows.items() if key[1] in traded)
        # Where the series is asked for by text, a plain number is a fixed price.
        self._scales = translation.dialect.scales_price_series and not any(map(factor_text, rows))
        tables = [book["Buy-Sell-Price"] for book in books.values()]
        has_series = any(table.is_filled(title) for table in tables for title in table.titles()[1:])
        self.can_trade = has_series or not self._scales

    def read(self, name: str, kind: str, year: int, row: Row) -> list[float] | float:
        if kind == "Env":
            return self._of_emission(row)
        if kind == "Stock":
            # Some studies write inf for a commodity whose limit of 0 rules it out anyway.
            is_barred = row.optional("price") == math.inf and row.optional("max") == 0
            return 0.0 if is_barred else row.finite("price")
        table, title = self._translation.books[year]["Buy-Sell-Price"], self._titles[year].get((name,))
        if text := factor_text(row):
            factor = read_factor(row, text)
        elif self._scales:
            factor = row.finite("price")
        else:
            if title:
                cause = f"this is a fixed price, as in urbs up to 0.7.2, so the series '{title}' was not used for it"
                row.warn("price", cause, "Write it like 1.25xBuy if it is a factor on the series.")
            return row.finite("price")
        if title is None:
            table.lacks(name)
            return factor
        return [factor * price for price in self._translation.column(table, title)]

    def _of_emission(self, row: Row) -> float:
        price = row.finite("price", default=0.0)
        if price and not self._translation.dialect.prices_emissions:
            row.warn("price", "price was not used: emissions have none in urbs before 0.7")
            return 0.0
        return price
