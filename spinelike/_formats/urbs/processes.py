"""Each process at each site as a unit. Its capacity is on a throughput flow, to which ratios tie the real flows."""

import math
from typing import NamedTuple

from spinelike._data.dataset import Raw, ValueKey
from spinelike._errors import did_you_mean
from spinelike._formats.urbs.capacity import read_capacity
from spinelike._formats.urbs.commodities import Commodities
from spinelike._formats.urbs.operation import Operation
from spinelike._formats.urbs.sheets import Key
from spinelike._formats.urbs.study import Rows, Study, unless_zero

_DIRECTIONS = {"In": "from_node", "Out": "to_node"}


class _Ratio(NamedTuple):
    commodity: str
    direction: str


class Processes:
    def __init__(self, study: Study, commodities: Commodities) -> None:
        self._study, self._commodities = study, commodities
        self._rows = {key: rows for key, rows in study.rows("Process").items() if study.knows_site(rows, key[0])}
        self._ratios = self._read_ratios()
        self._throughput = study.add("node", "throughput", is_throughput_node="true")
        self._supplies = self._series("SupIm", commodities.of_type("SupIm"), "Site.Commodity of the type SupIm", 1.0)
        self._efficiencies = self._series("TimeVarEff", list(self._rows), "Site.Process of sheet Process", math.inf)
        self._units = {key: self._add(key, rows) for key, rows in self._rows.items()}
        self._add_areas()
        if commodities.can_trade:
            self._pair_buyers_with_sellers()

    def _read_ratios(self) -> dict[str, dict[_Ratio, Rows]]:
        ratios: dict[str, dict[_Ratio, Rows]] = {key[1]: {} for key in self._study.rows("Process")}
        for (process, commodity, _), rows in self._study.rows("Process-Commodity").items():
            for year, row in rows.items():
                if process not in ratios:
                    cause = f"no site has a process '{process}', so this row was not used"
                    row.warn("Process", cause, did_you_mean(process, ratios))
                elif side := row.choice("Direction", tuple(_DIRECTIONS)):
                    by_year = ratios[process].setdefault(_Ratio(commodity, _DIRECTIONS[side]), {})
                    if by_year.setdefault(year, row) is not row:
                        row.refuse("Process", f"{process}, {commodity}, {side} is there already", "Remove one.")
        return ratios

    def _series(
        self, sheet: str, known: list[Key], what: str, high: float
    ) -> dict[Key, dict[int, list[float] | float]]:
        series: dict[Key, dict[int, list[float] | float]] = {}
        for year, book in self._study.books.items():
            # A supply that is missing is noticed where it is needed; an efficiency would be lost.
            for key, title in self._study.titled(book[sheet], known, what, strict=sheet != "SupIm").items():
                series.setdefault(key, {})[year] = self._study.column(book[sheet], title, 0, high)
        return series

    def _add(self, key: Key, rows: Rows) -> str:
        study, (site, process) = self._study, key
        ratios = {
            ratio: own
            for ratio, each in self._ratios[process].items()
            if (own := {year: each[year] for year in rows if year in each})
        }
        if not ratios:
            next(iter(rows.values())).warn(
                "Process", f"'{process}' has no row in Process-Commodity, so it does nothing"
            )
        share = 0.5 if study.dialect == "master" else 1.0
        capacity = read_capacity(study, rows, "unit", "cap-block", share=share)
        operation = Operation(study, rows, [(ratio.direction, each) for ratio, each in ratios.items()])
        efficiency = study.by_step(self._efficiencies[key], absent=1.0) if key in self._efficiencies else None
        parameters = capacity.parameters | operation.of_unit(capacity.piece)
        unit = study.add("unit", ".".join(key), efficiency_factor=efficiency, **parameters)
        study.dataset.add(
            "unit__from_node",
            unit,
            self._throughput,
            unit_capacity=capacity.size,
            vom_cost=unless_zero(study.yearly(rows, lambda row: row.finite("var-cost"))),
            **operation.of_throughput(),
        )
        for (commodity, direction), own in ratios.items():
            if not study.knows_commodity(own, site, commodity):
                continue
            flow = (unit, self._commodities.nodes[site, commodity], direction)
            study.dataset.add(f"unit__{direction}", *flow[:2])
            study.dataset.add(
                "unit_flow__unit_flow", *flow, unit, self._throughput, "from_node", **operation.of_ratio(direction, own)
            )
            if direction == "from_node" and "SupIm" in self._commodities.types[site, commodity]:
                self._add_supply(flow, (site, commodity), own)
        area = study.yearly(rows, lambda row: capacity.piece * max(row.finite("area-per-cap", default=0.0), 0))
        if area != 0 and self._area(site) is not None:
            study.dataset.add("unit", unit, unit_area=area)
        return unit

    def _add_supply(self, flow: Key, key: Key, rows: Rows) -> None:
        series = self._supplies.get(key, {})
        for year in rows.keys() - series.keys():
            self._study.books[year]["SupIm"].lacks(".".join(key))
        self._study.dataset.add(
            "unit__from_node",
            *flow[:2],
            intermittent_supply=self._study.by_step({year: series.get(year, 0.0) for year in rows}),
            intermittent_supply_sense="<=" if self._study.dialect == "online-capacity" else None,
        )

    def _area(self, site: str) -> Raw | None:
        rows = self._study.rows("Site").get((site,), {})
        return self._study.limit(
            rows, lambda row: area if (area := row.optional("area")) is None or area >= 0 else None
        )

    def _add_areas(self) -> None:
        dataset, groups = self._study.dataset, {}
        for (site, _), unit in self._units.items():
            if ValueKey("unit", (unit,), "unit_area") in dataset.values:
                if site not in groups:
                    groups[site] = self._study.add("investment_group", f"{site}.area", max_area=self._area(site))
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
                cause = f"'{buyer[1]}' and '{seller[1]}' have one capacity, and are not in the same years"
                next(iter(self._rows[buyer].values())).refuse("Process", cause, "List both in the same years.")
            group = self._study.add("investment_group", f"{'.'.join(buyer)} = {seller[1]}", equal_capacity="true")
            for key in (buyer, seller):
                self._study.dataset.add("unit__from_node__investment_group", self._units[key], self._throughput, group)

    def _uses(self, key: Key, direction: str) -> set[str]:
        return {ratio.commodity for ratio in self._ratios[key[1]] if ratio.direction == direction}

    def _has(self, key: Key, direction: str, kind: str) -> bool:
        return any(kind in self._commodities.types.get((key[0], name), {}) for name in self._uses(key, direction))
