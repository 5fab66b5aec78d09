"""Each commodity at each site as a node: its type, its demand and its shifting."""

import math
import re

from spinelike._data.dataset import Raw
from spinelike._errors import Mistake
from spinelike._formats.urbs.book import Book
from spinelike._formats.urbs.sheets import Key, Row, is_empty
from spinelike._formats.urbs.study import Rows, Study
from spinelike._formats.urbs.timing import hours_text

_TYPES = ("SupIm", "Demand", "Stock", "Env", "Buy", "Sell")
_PRICED = {"Stock": "stock", "Buy": "purchase", "Sell": "sale", "Env": "emission"}
# The online-capacity dialect's way to scale the price series: 1.25xBuy, or Buy alone.
_SCALED_SERIES = re.compile(r"(\d*[.,]?\d*)\s*[*x]?\s*[a-z]+", re.IGNORECASE)


class Commodities:
    def __init__(self, study: Study) -> None:
        self._study = study
        # By site and commodity, the rows of each of its types.
        self.types: dict[Key, dict[str, Rows]] = {}
        for (site, name, _), rows in study.rows("Commodity").items():
            study.knows_site(rows, site)
            for year, row in rows.items():
                by_type = self.types.setdefault((site, name), {})
                if by_type.setdefault(row.choice("Type", _TYPES), {}).setdefault(year, row) is not row:
                    row.refuse("Type", f"{site}, {name} has this type already", "Remove one of the two rows.")
        self.nodes = {key: study.add("node", ".".join(key)) for key in self.types}
        self._prices = {year: self._price_columns(book) for year, book in study.books.items()}
        self.can_trade = study.dialect == "online-capacity" or any(
            book["Buy-Sell-Price"].is_filled(title)
            for book in study.books.values()
            for title in book["Buy-Sell-Price"].titles()[1:]
        )
        for key, by_type in self.types.items():
            for kind, rows in by_type.items():
                study.dataset.add("node", self.nodes[key], **self._of_type(key[1], kind, rows))
        self._note_mixed_types()
        self._add_demands()
        self._add_shifting()

    def of_type(self, kind: str) -> list[Key]:
        return [key for key, by_type in self.types.items() if kind in by_type]

    def _price_columns(self, book: Book) -> dict[Key, str]:
        traded = {key[1:] for kind in ("Buy", "Sell") for key in self.of_type(kind)}
        return self._study.titled(book["Buy-Sell-Price"], traded, "Buy or Sell commodity", strict=False)

    def _of_type(self, name: str, kind: str, rows: Rows) -> dict[str, Raw | None]:
        study = self._study
        rate = "maxperstep" if study.dialect == "online-capacity" else "maxperhour"
        if kind not in _PRICED:
            for row, column in ((row, column) for row in rows.values() for column in ("price", "max", rate)):
                if not is_empty(row.cell(column)) and row.text(column).lower() not in ("0", "inf"):
                    row.warn(column, f"{column} was not used: urbs ignores it for the type {kind}")
            return {"balance_type": "none"} if kind == "SupIm" else {}
        if kind in ("Buy", "Sell") and not self.can_trade:
            next(iter(rows.values())).warn(
                "Type", "as in urbs, nothing can be traded without a series in Buy-Sell-Price"
            )
            return {}
        word, low = _PRICED[kind], -math.inf if kind == "Env" else 0.0
        return {
            "is_emission_node": "true" if kind == "Env" else None,
            f"{word}_price": study.by_step({year: self._price(name, kind, year, row) for year, row in rows.items()}),
            f"max_{word}_rate": study.limit(rows, lambda row: row.limit(rate, low), math.inf if kind == "Env" else 0.0),
            f"max_annual_{word}": study.limit(rows, lambda row: row.limit("max", low)),
        }

    def _price(self, name: str, kind: str, year: int, row: Row) -> list[float] | float:
        if kind not in ("Buy", "Sell"):
            return row.finite("price")
        if self._study.dialect != "online-capacity":
            factor = row.finite("price")
        elif not is_empty(row.cell("price")) and (scaled := _SCALED_SERIES.fullmatch(row.text("price"))):
            factor = float(scaled[1].replace(",", ".").rstrip(".") or 1)
        else:
            return row.finite("price")
        table = self._study.books[year]["Buy-Sell-Price"]
        if (name,) not in self._prices[year]:
            table.lacks(name)
            return factor
        return [factor * price for price in self._study.column(table, self._prices[year][name,])]

    def _note_mixed_types(self) -> None:
        first: dict[str, tuple[str, set[str]]] = {}
        for (site, name), by_type in self.types.items():
            other, kinds = first.setdefault(name, (site, set(by_type)))
            if kinds != set(by_type):
                cause = f"'{name}' has another type at '{other}'. Each site keeps its own, where urbs gives both to all"
                next(row for rows in by_type.values() for row in rows.values()).warn("Type", cause)

    def _add_demands(self) -> None:
        study = self._study
        demands: dict[Key, dict[int, list[float]]] = {}
        for year, book in study.books.items():
            table = book["Demand"]
            for key, title in study.titled(table, self.types, "Site.Commodity of sheet Commodity", strict=True).items():
                if year in self.types[key].get("Demand", {}):
                    demands.setdefault(key, {})[year] = [energy / study.step for energy in study.column(table, title)]
                else:
                    cause = f"'{title}' is not of the type Demand, so its column was not used"
                    study.notes.warnings.append(Mistake(table.place(title), cause))
        for key, series in demands.items():
            study.dataset.add("node", self.nodes[key], demand=study.by_step(series))

    def _add_shifting(self) -> None:
        study = self._study
        # The online-capacity dialect counts delay and recovery in steps.
        hours = study.timing.dt / study.step
        for (site, name), rows in study.rows("DSM").items():
            if not (study.knows_site(rows, site) and study.knows_commodity(rows, site, name)):
                continue
            delay = study.same(rows, "delay", lambda row: row.finite("delay", 0))
            recovery = study.same(rows, "recov", lambda row: row.finite("recov", 0))
            if round(delay * 3600) == 0:
                next(iter(rows.values())).warn("delay", "with a delay of 0 nothing is shifted, so the row was not used")
                continue
            study.dataset.add(
                "node",
                self.nodes[site, name],
                dsm_delay=hours_text(delay * hours),
                dsm_recovery=hours_text(max(recovery * hours, study.timing.dt)),
                dsm_efficiency=study.yearly(rows, lambda row: row.positive("eff"), absent=1.0),
                dsm_max_up=study.yearly(rows, lambda row: row.limit("cap-max-up")),
                dsm_max_down=study.yearly(rows, lambda row: row.limit("cap-max-do")),
            )
