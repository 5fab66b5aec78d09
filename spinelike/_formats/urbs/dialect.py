"""How the urbs that a workbook was made for behaves. Each behaviour is told on its own, as forks mix them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from spinelike._formats.urbs.price_text import factor_text
from spinelike._formats.urbs.releases import MASTER, Release
from spinelike._formats.urbs.sheets import Table, folded


@dataclass(frozen=True)
class Dialect:
    has_on_off: bool
    # A continuous share of the capacity is online. Without it, a process with a minimum load must run.
    has_online_capacity: bool
    # Demand and flows are power, and DSM and self-discharge count steps. Later they are energy per step, and hours.
    flows_are_power: bool
    allows_surplus: bool
    can_curtail_supply: bool
    has_gradients: bool
    has_part_load_on_outputs: bool
    # Whether a plain number as a Buy or Sell price is a factor on the price series, and not the price itself.
    scales_price_series: bool
    # These three releases all run the workbook, so its online capacity and its prices are a guess.
    fits_0_7_1_to_0_7_3: bool
    # No workbook tells the rest.
    counts_initial_step: bool = False
    prices_emissions: bool = True
    takes_zero_co2_limit: bool = True
    # Over several years, master counts a process that lasts half a period, and applies each year's Cost limit.
    plans_as_master: bool = True

    @property
    def rate_column(self) -> str:
        return "maxperstep" if self.flows_are_power else "maxperhour"


def tell_dialect(tables: Mapping[str, Table], release: Release | None) -> Dialect:
    """A release that is named settles what the workbook only suggests."""
    process = tables["Process"]
    on_off = "on-off" in process or "ramp-up-grad" in process
    # Release 1.0 refuses maxperstep, and those before it need it.
    is_old = "maxperstep" in tables["Commodity"] and "maxperhour" not in tables["Commodity"]
    before_global = is_old and not tables["Global"].exists
    has_starts = is_old and "startup-cost" in process
    fits_several = has_starts and not before_global
    scales_prices = _has_price_factors(tables) if fits_several else not before_global
    # Release 0.7.3 ignores startup-cost. The column is taken for a leftover beside both things that were new in it.
    online = has_starts and not on_off and not (scales_prices and _has_output_part_load(tables["Process-Commodity"]))
    suggested = Dialect(
        has_on_off=on_off,
        has_online_capacity=online,
        flows_are_power=is_old,
        allows_surplus=before_global and not tables["Buy-Sell-Price"].exists and "max-grad" not in process,
        can_curtail_supply=before_global and (online or "partial" in process) and "discharge" not in tables["Storage"],
        # Until the sheet Site came, a fault kept urbs from ever stating a gradient.
        has_gradients=not before_global or tables["Site"].exists,
        has_part_load_on_outputs=not (online and before_global),
        scales_price_series=scales_prices,
        fits_0_7_1_to_0_7_3=fits_several,
        plans_as_master=not on_off,
    )
    return suggested if release is None else _of_release(suggested, release, "startup-cost" in process)


def _has_price_factors(tables: Mapping[str, Table]) -> bool:
    """Whether something is traded, and all of it with a series and a plain number."""
    traded = [(key[1], row) for key, row in tables["Commodity"].rows.items() if folded(key[2]) in ("buy", "sell")]
    return bool(traded) and all(name in tables["Buy-Sell-Price"] and not factor_text(row) for name, row in traded)


def _has_output_part_load(ratios: Table) -> bool:
    return any(folded(key[2]) == "out" and row.optional("ratio-min") for key, row in ratios.rows.items())


def _of_release(suggested: Dialect, release: Release, has_startup_cost: bool) -> Dialect:
    return replace(
        suggested,
        has_online_capacity=release < (0, 7, 3) and has_startup_cost and not suggested.has_on_off,
        allows_surplus=release < (0, 4),
        can_curtail_supply=(0, 6) <= release <= (0, 7),
        has_gradients=release >= (0, 7),
        has_part_load_on_outputs=release >= (0, 7, 3),
        scales_price_series=release >= (0, 7, 3),
        counts_initial_step=release < (0, 5) or (1, 0) <= release < MASTER,
        prices_emissions=release >= (0, 7),
        takes_zero_co2_limit=not (0, 7, 1) <= release <= (0, 7, 2),
        plans_as_master=release == MASTER and not suggested.has_on_off,
    )
