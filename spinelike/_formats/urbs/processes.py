"""Each process at each site as a unit. Its capacity is on a throughput flow, to which ratios tie the real flows."""

import math
from itertools import product
from typing import NamedTuple

from spinelike._data.dataset import Raw, ValueKey
from spinelike._errors import did_you_mean
from spinelike._formats.urbs.capacity import read_capacity
from spinelike._formats.urbs.commodities import Commodities
from spinelike._formats.urbs.operation import Operation
from spinelike._formats.urbs.sheets import Key
from spinelike._formats.urbs.translation import Rows, Translation, unless_zero

_DIRECTIONS = {"In": "from_node", "Out": "to_node"}


class _Ratio(NamedTuple):
    commodity: str
    direction: str


class Processes:
    def __init__(self, translation: Translation, commodities: Commodities) -> None:
        self._translation, self._commodities = translation, commodities
        self._rows = {
            key: rows for key, rows in translation.rows("Process").items() if translation.knows_site(rows, key[0])
        }
        self._ratios = self._read_ratios()
        self._throughput = translation.add("node", "throughput", is_throughput_node="true")
        self._supplies = self._supply_titles()
        self._efficiencies = self._read_efficiencies()
        self._units = {key: self._add(key, rows) for key, rows in self._rows.items()}
        self._add_areas()
        if commodities.can_trade:
            self._pair_buyers_with_sellers()

    def _read_ratios(self) -> dict[str, dict[_Ratio, Rows]]:
        ratios: dict[str, dict[_Ratio, Rows]] = {key[1]: {} for key in self._translation.rows("Process")}
        for (process, commodity, _), rows in self._translation.rows("Process-Commodity").items():
            for year, row in rows.items():
                if process not in ratios:
                    cause = f"no site has a process '{process}', so this row was not used"
                    row.warn("Process", cause, did_you_mean(process, ratios))
                elif side := row.choice("Direction", tuple(_DIRECTIONS), "this row was not used"):
                    by_year = ratios[process].setdefault(_Ratio(commodity, _DIRECTIONS[side]), {})
                    if by_year.setdefault(year, row) is not row:
                        row.refuse("Process", f"{process}, {commodity}, {side} is there already", "Remove one.")
        return ratios

    def _supply_titles(self) -> dict[int, dict[Key, str]]:
        translation, names = self._translation, {name for _, name in self._commodities.of_type("SupIm")}
        return {
            year: translation.titled(
                book["SupIm"], product(sorted(book.sites()), sorted(names)), "Site.Commodity of the type SupIm"
            )
            for year, book in translation.books.items()
        }

    def _read_efficiencies(self) -> dict[Key, dict[int, list[float]]]:
        series: dict[Key, dict[int, list[float]]] = {}
        for year, book in self._translation.books.items():
            table = book["TimeVarEff"]
            for key, title in self._translation.titled(table, self._rows, "Site.Process of sheet Process").items():
                series.setdefault(key, {})[year] = self._translation.column(table, title, 0)
        return series

    def _add(self, key: Key, rows: Rows) -> str:
        translation, (site, process) = self._translation, key
        ratios = {
            ratio: own
            for ratio, each in self._ratios[process].items()
            if (own := {year: each[year] for year in rows if year in each})
        }
        if not ratios:
            next(iter(rows.values())).warn(
                "Process", f"'{process}' has no row in Process-Commodity, so it does nothing"
            )
        share = 0.5 if translation.dialect.plans_as_master else 1.0
        capacity = read_capacity(translation, rows, "unit", "cap-block", share=share)
        operation = Operation(translation, rows, [(ratio.direction, each) for ratio, each in ratios.items()])
        efficiency = translation.by_step(self._efficiencies[key], absent=1.0) if key in self._efficiencies else None
        parameters = capacity.parameters | operation.of_unit(capacity.piece)
        unit = translation.add("unit", ".".join(key), efficiency_factor=efficiency, **parameters)
        translation.dataset.add(
            "unit__from_node",
            unit,
            self._throughput,
            unit_capacity=capacity.size,
            vom_cost=unless_zero(translation.yearly(rows, lambda row: row.finite("var-cost"))),
            **operation.of_throughput(),
        )
        for (commodity, direction), own in ratios.items():
            if not (node := self._commodities.node(own, site, commodity)):
                continue
            flow = (unit, node, direction)
            translation.dataset.add(f"unit__{direction}", *flow[:2])
            translation.dataset.add(
                "unit_flow__unit_flow", *flow, unit, self._throughput, "from_node", **operation.of_ratio(direction, own)
            )
            if direction == "from_node" and "SupIm" in self._commodities.kinds(site, commodity):
                self._add_supply(flow, (site, commodity), own)
        area = translation.yearly(rows, lambda row: capacity.piece * max(row.finite("area-per-cap", default=0.0), 0))
        if area != 0 and self._area(site) is not None:
            translation.dataset.add("unit", unit, unit_area=area)
        return unit

    def _add_supply(self, flow: Key, key: Key, rows: Rows) -> None:
        series: dict[int, list[float]] = {}
        for year in rows:
            table = self._translation.books[year]["SupIm"]
            if title := self._supplies[year].get(key):
                # Release 0.7.3 was the first to refuse a share above 1.
                most = math.inf if self._translation.dialect.flows_are_power else 1.0
                series[year] = self._translation.column(table, title, 0, most)
            else:
                table.lacks(".".join(key))
        self._translation.dataset.add(
            "unit__from_node",
            *flow[:2],
            intermittent_supply=self._translation.by_step({year: series.get(year, 0.0) for year in rows}),
            intermittent_supply_sense="<=" if self._translation.dialect.can_curtail_supply else None,
        )

    def _area(self, site: str) -> Raw | None:
        rows = self._translation.rows("Site").get((site,), {})
        return self._translation.limit(
            rows, lambda row: area if (area := row.optional("area")) is None or area >= 0 else None
        )

    def _add_areas(self) -> None:
        dataset, groups = self._translation.dataset, {}
        for (site, _), unit in self._units.items():
            if ValueKey("unit", (unit,), "unit_area") in dataset.values:
                if site not in groups:
                    groups[site] = self._translation.add("investment_group", f"{site}.area", max_area=self._area(site))
                dataset.add("unit__investment_group", unit, groups[site])

    def _pair_buyers_with_sellers(self) -> None:
        """A buyer is as large as the first seller at its site that takes one of its outputs."""
        for buyer in (key for key in self._rows if self._has(key, "from_node", "Buy")):
            sellers = (key for key in self._rows if key[0] == buyer[0] and self._has(key, "to_node", "Sell"))
            seller = next(
                (key for key in sellers if self._uses(key, "from_node") & self._uses(buyer, "to_node")), buyer
            )
            if seller == buyer:
                continue
            if self._rows[buyer].keys() != self._rows[seller].keys():
                cause = (
                    f"'{buyer[1]}' and '{seller[1]}' share one capacity as a buy and sell pair, "
                    "but are not listed in the same years"
                )
                next(iter(self._rows[buyer].values())).refuse("Process", cause, "List both in the same years.")
            group = self._translation.add("investment_group", f"{'.'.join(buyer)} = {seller[1]}", equal_capacity="true")
            for key in (buyer, seller):
                self._translation.dataset.add(
                    "unit__from_node__investment_group", self._units[key], self._throughput, group
                )

    def _uses(self, key: Key, direction: str) -> set[str]:
        return {ratio.commodity for ratio in self._ratios[key[1]] if ratio.direction == direction}

    def _has(self, key: Key, direction: str, kind: str) -> bool:
        return any(kind in self._commodities.kinds(key[0], name) for name in self._uses(key, direction))
