"""Each storage as a store, which has the size, and a unit that fills and empties it, which has the power."""

from collections import Counter

from spinelike._formats.urbs.capacity import read_capacity
from spinelike._formats.urbs.commodities import Commodities
from spinelike._formats.urbs.sheets import Row
from spinelike._formats.urbs.translation import Rows, Translation, unless_zero


def add_storages(translation: Translation, commodities: Commodities) -> None:
    storages = translation.rows("Storage")
    uses = Counter(key[:2] for key in storages)
    for key, rows in storages.items():
        site, _, commodity = key
        if translation.knows_site(rows, site) and (node := commodities.node(rows, site, commodity)):
            _add(translation, rows, ".".join(key if uses[key[:2]] > 1 else key[:2]), node)


def _add(translation: Translation, rows: Rows, name: str, node: str) -> None:
    dataset = translation.dataset
    size = read_capacity(translation, rows, "storage", "c-block", suffix="-c")
    power = read_capacity(translation, rows, "unit", "p-block", suffix="-p")
    store = translation.add(
        "node",
        f"{name}.content",
        has_state="true",
        node_state_cap=size.size,
        initial_node_state_share=translation.yearly(rows, lambda row: _unless_negative(row, "init", 1), absent=None),
        self_discharge=unless_zero(translation.yearly(rows, lambda row: _hourly_loss(translation, row))),
        # urbs charges it for each step, however long.
        node_state_cost=unless_zero(
            translation.yearly(rows, lambda row: row.finite("var-cost-c") / translation.timing.dt)
        ),
        **size.parameters,
    )
    for block in translation.blocks:
        dataset.add("node__temporal_block", store, block, cyclic_condition="true")
    unit = translation.add("unit", name, **power.parameters)
    cost = unless_zero(translation.yearly(rows, lambda row: row.finite("var-cost-p")))
    for side in ("from_node", "to_node"):
        dataset.add(f"unit__{side}", unit, node, unit_capacity=power.size, vom_cost=cost)
        dataset.add(f"unit__{side}", unit, store)
    ratio = translation.yearly(rows, lambda row: _unless_negative(row, "ep-ratio", 1e30), absent=None)
    dataset.add("unit__from_node", unit, store, energy_to_power_ratio=ratio)
    eff_in = translation.yearly(rows, lambda row: row.finite("eff-in", 0), absent=1.0)
    eff_out = translation.yearly(rows, lambda row: row.positive("eff-out"), absent=1.0)
    dataset.add("unit__node__node", unit, store, node, fix_ratio_out_in_unit_flow=eff_in)
    dataset.add("unit__node__node", unit, node, store, fix_ratio_out_in_unit_flow=eff_out)


def _hourly_loss(translation: Translation, row: Row) -> float:
    loss, dt = row.finite("discharge", 0, 1, default=0.0), translation.timing.dt
    return 1 - (1 - loss) ** (1 / dt) if translation.dialect.flows_are_power and dt != 1 else loss


def _unless_negative(row: Row, column: str, high: float) -> float | None:
    number = row.optional(column)
    return None if number is None or number < 0 else row.finite(column, 0, high)
