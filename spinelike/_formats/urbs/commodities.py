"""Each commodity at each site as a node: its type, its demand and its shifting."""

import math

from spinelike._data.dataset import Raw
from spinelike._errors import Mistake
from spinelike._formats.urbs.book import Book
from spinelike._formats.urbs.prices import Prices
from spinelike._formats.urbs.sheets import Key, Row, is_empty
from spinelike._formats.urbs.timing import hours_text
from spinelike._formats.urbs.translation import Rows, Translation

_TYPES = ("SupIm", "Demand", "Stock", "Env", "Buy", "Sell")
_PRICED = {"Stock": "stock", "Buy": "purchase", "Sell": "sale", "Env": "emission"}


class Commodities:
    def __init__(self, translation: Translation) -> None:
        self._translation = translation
        # By site and commodity, the rows of each of its types.
        self.types: dict[Key, dict[str, Rows]] = {}
        for (site, name, _), rows in translation.rows("Commodity").items():
            translation.knows_site(rows, site)
            for year, row in rows.items():
                by_type = self.types.setdefault((site, name), {})
                kind = row.choice("Type", _TYPES, "only what processes make of it can be used")
                if by_type.setdefault(kind, {}).setdefault(year, row) is not row:
                    row.refuse("Type", f"{site}, {name} has this type already", "Remove one of the two rows.")
        self.nodes = {key: translation.add("node", ".".join(key)) for key in self.types}
        self._prices = Prices(translation, {key[1] for kind in ("Buy", "Sell") for key in self.of_type(kind)})
        self.can_trade = self._prices.can_trade
        for key, by_type in self.types.items():
            for kind, rows in by_type.items():
                translation.dataset.add("node", self.nodes[key], **self._of_type(key[1], kind, rows))
            if translation.dialect.allows_surplus and not by_type.keys() & {"SupIm", "Env"}:
                translation.dataset.add("node", self.nodes[key], nodal_balance_sense=">=")
        self._note_mixed_types()
        self._add_demands()
        self._add_shifting()

    def of_type(self, kind: str) -> list[Key]:
        return [key for key, by_type in self.types.items() if kind in by_type]

    def kinds(self, site: str, name: str) -> set[str]:
        """Its types. Where a site does not list it, those that it has elsewhere."""
        if (site, name) in self.types:
            return set(self.types[site, name])
        return {kind for key, by_type in self.types.items() if key[1] == name for kind in by_type}

    def node(self, rows: Rows, site: str, name: str) -> str | None:
        """The node of the commodity that these rows name. None, and a mistake, if there is none."""

        def at_site(book: Book) -> list[str]:
            return [key[1] for key in book["Commodity"].rows if key[0] == site]

        if (site, name) in self.types or not self.kinds(site, name):
            what = f"commodity of site '{site}' in sheet Commodity"
            return self.nodes[site, name] if self._translation.knows(rows, "Commodity", name, at_site, what) else None
        if (site, name) not in self.nodes:
            self._add_unlisted(next(iter(rows.values())), site, name)
        return self.nodes[site, name]

    def _add_unlisted(self, row: Row, site: str, name: str) -> None:
        """urbs states balances, prices and limits only for the rows of sheet Commodity."""
        kinds = self.kinds(site, name)
        values = {"is_emission_node": "true"} if "Env" in kinds else {"balance_type": "none"}
        self.nodes[site, name] = self._translation.add("node", f"{site}.{name}", **values)
        effect = "has no price or limit of its own" if "Env" in kinds else "can be taken or dumped freely"
        if "SupIm" not in kinds:
            cause = f"sheet Commodity has no '{name}' at '{site}'. As in urbs up to 0.7.2, it {effect} there"
            row.warn("Commodity", cause, "Add it to that sheet if that is not meant.")

    def _of_type(self, name: str, kind: str, rows: Rows) -> dict[str, Raw | None]:
        translation = self._translation
        rate = translation.dialect.rate_column
        if kind not in _PRICED:
            for row, column in ((row, column) for row in rows.values() for column in ("price", "max", rate)):
                if kind and not is_empty(row.cell(column)) and row.text(column).lower() not in ("0", "inf"):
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
            f"{word}_price": translation.by_step(
                {year: self._prices.read(name, kind, year, row) for year, row in rows.items()}
            ),
            f"max_{word}_rate": translation.limit(
                rows, lambda row: _limit(row, rate, low), math.inf if kind == "Env" else 0.0
            ),
            f"max_annual_{word}": translation.limit(rows, lambda row: _limit(row, "max", low)),
        }

    def _note_mixed_types(self) -> None:
        first: dict[str, tuple[str, set[str]]] = {}
        for (site, name), by_type in self.types.items():
            other, kinds = first.setdefault(name, (site, set(by_type)))
            if kinds != set(by_type):
                cause = (
                    f"'{name}' has another type at '{other}'. Here each site keeps its own type, "
                    "while urbs gives both types to every site"
                )
                next(row for rows in by_type.values() for row in rows.values()).warn("Type", cause)

    def _add_demands(self) -> None:
        translation = self._translation
        demands: dict[Key, dict[int, list[float]]] = {}
        for year, book in translation.books.items():
            table = book["Demand"]
            for key, title in translation.titled(table, self.types, "Site.Commodity of sheet Commodity").items():
                if year in self.types[key].get("Demand", {}):
                    demands.setdefault(key, {})[year] = [
                        energy / translation.step for energy in translation.column(table, title)
                    ]
                else:
                    cause = f"'{title}' is not of the type Demand, so its column was not used"
                    translation.notes.warnings.append(Mistake(table.place(title), cause))
        for key, series in demands.items():
            translation.dataset.add("node", self.nodes[key], demand=translation.by_step(series))

    def _add_shifting(self) -> None:
        translation = self._translation
        # Where flows are power, delay and recovery count steps.
        hours = translation.timing.dt / translation.step
        for (site, name), rows in translation.rows("DSM").items():
            if not translation.knows_site(rows, site):
                continue
            if (site, name) not in self.types and self.kinds(site, name):
                next(iter(rows.values())).warn(
                    "Commodity", f"'{site}' has no '{name}', so this row was not used, as in urbs"
                )
                continue
            if not self.node(rows, site, name):
                continue
            delay = translation.same(rows, "delay", lambda row: row.finite("delay", 0))
            recovery = translation.same(rows, "recov", lambda row: row.finite("recov", 0))
            if round(delay * 3600) == 0:
                next(iter(rows.values())).warn("delay", "with a delay of 0 nothing is shifted, so the row was not used")
                continue
            translation.dataset.add(
                "node",
                self.nodes[site, name],
                dsm_delay=hours_text(delay * hours),
                dsm_recovery=hours_text(max(recovery * hours, translation.timing.dt)),
                dsm_efficiency=translation.yearly(rows, lambda row: row.positive("eff"), absent=1.0),
                dsm_max_up=translation.yearly(rows, self._most_added),
                dsm_max_combined=translation.limit(rows, self._most_shifted),
                dsm_max_down=translation.yearly(rows, lambda row: row.limit("cap-max-do")),
            )

    def _most_added(self, row: Row) -> float:
        most = row.limit("cap-max-up")
        if not self._translation.dialect.flows_are_power or most == math.inf or most.is_integer():
            return most
        row.warn("cap-max-up", f"{most:g} was cut to {math.floor(most)}, as in urbs before 1.0", "Give a whole number.")
        return float(math.floor(most))

    def _most_shifted(self, row: Row) -> float | None:
        """None where the default holds, which is the larger of the two limits."""
        up, down = row.limit("cap-max-up"), row.limit("cap-max-do")
        return up if up > max(self._most_added(row), down) else None


def _limit(row: Row, column: str, low: float) -> float:
    """Forks that have no such limits leave the column out."""
    return row.limit(column, low) if column in row.table else math.inf
