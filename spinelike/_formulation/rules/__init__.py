"""The rules, a module for each family."""

from functools import cache
from importlib import import_module

from spinelike._formulation.registry import RULES, Rule

# Segments come after ratios and user constraints, which tell them whether they must be ordered.
# Costs come last, as their limit adds up all the others.
FAMILIES = (
    "flows",
    "balance",
    "trade",
    "emissions",
    "demand_shifting",
    "storage",
    "longterm_storage",
    "commitment",
    "ramps",
    "on_off",
    "ratios",
    "user_constraints",
    "segments",
    "connections",
    "power_flow",
    "investments",
    "investment_groups",
    "capacity_margin",
    "costs",
)


@cache
def in_order() -> list[Rule]:
    for family in FAMILIES:
        import_module(f"{__name__}.{family}")
    return sorted(RULES, key=lambda rule: FAMILIES.index(rule.family))
