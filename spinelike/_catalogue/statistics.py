"""The statistics whose totals the runner works out for each entity. Each is a view `summary_<name>`."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Measure:
    name: str
    unit: str
    description: str
    # SQL over the statistic's stored measures, for a figure such as a ratio, which does not add up over windows.
    formula: str = ""
    # False for one that only the formulas need.
    is_shown: bool = True


@dataclass(frozen=True)
class Statistic:
    name: str
    entity_class: str
    measures: tuple[Measure, ...]


_PROFIT = Measure("profit", "money", "Revenue less cost.", "revenue - cost")
_LIMIT_COST = Measure(
    "limit_cost", "money", "Its use of emission caps and other shared limits, valued at their shadow prices."
)
_PER_MWH = "/ nullif(coalesce(discounted_energy, energy), 0)"

ALL = [
    Statistic(
        "unit",
        "unit",
        (
            Measure("energy", "MWh", "The energy of its outputs."),
            Measure("revenue", "money", "Its outputs at node prices."),
            Measure("cost", "money", "Its own costs, investment included, and its inputs at node prices."),
            _PROFIT,
            Measure("market_value", "money/MWh", "Revenue for each MWh.", f"revenue {_PER_MWH}"),
            Measure("levelised_cost", "money/MWh", "Cost for each MWh.", f"cost {_PER_MWH}"),
            _LIMIT_COST,
            Measure("discounted_energy", "MWh", "Its energy, discounted as its revenue is.", is_shown=False),
        ),
    ),
    Statistic(
        "curtailment",
        "unit__to_node",
        (
            Measure("available", "MWh", "What the flow could have given."),
            Measure("curtailed", "MWh", "The part of that which was not used."),
        ),
    ),
    Statistic(
        "storage",
        "node",
        (
            Measure("charged", "MWh", "The energy put into the store."),
            Measure("discharged", "MWh", "The energy taken out of it."),
            Measure("cycles", "", "The energy taken out, as a multiple of the store's size."),
            Measure("revenue", "money", "What was taken out less what was put in, at node prices."),
            Measure("cost", "money", "Its own costs, investment included."),
            _PROFIT,
            _LIMIT_COST,
        ),
    ),
    Statistic(
        "connection",
        "connection",
        (
            Measure("energy", "MWh", "The energy that it delivered."),
            Measure("congestion_rent", "money", "What it delivered less what it took, at node prices."),
            Measure("cost", "money", "Its own costs, investment included."),
            Measure("profit", "money", "Congestion rent less cost.", "congestion_rent - cost"),
            _LIMIT_COST,
        ),
    ),
]
