"""The limits that have a shadow price. Every budget over the horizon has one too."""

from spinelike._catalogue.definitions import of_assets

# A capacity is that of one unit, store or connection, so it is worth nothing while none is there to use.
CAPACITIES = frozenset({"unit_capacity", "connection_capacity", "node_state_cap"})

# Priced for each MWh.
RATES = frozenset(
    {
        "unit_capacity",
        "connection_capacity",
        "connection_emergency_capacity",
        "min_unit_flow",
        "max_emission_rate",
        "max_stock_rate",
        "max_purchase_rate",
        "max_sale_rate",
        "dsm_max_up",
        "dsm_max_down",
        "min_capacity_margin",
    }
)

# Priced for each MWh of a store's level.
LEVELS = frozenset({"node_state_cap", "node_state_min"})

# Priced for each of their own units.
INVESTMENT_LIMITS = frozenset(
    {
        *of_assets("candidate_{}s", "min_total_{}s"),
        *(f"{end}_{what}_invested_available" for end in ("minimum", "maximum") for what in ("entities", "capacity")),
        "max_area",
    }
)
