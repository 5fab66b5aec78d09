"""The rules, a module for each family."""

from functools import cache
from importlib import import_module

from spinelike._formulation.registry import RULES, Rule

# In the order of the manual. The problem does not depend on it.
FAMILIES = (
    "flows",
    "balance",
    "trade",
    "emissions",
    "demand_shifting",
    "storage",
    "charging",
    "longterm_storage",
    "commitment",
    "start_costs",
    "ramps",
    "tight_limits",
    "non_spinning",
    "outages",
    "non_anticipativity",
    "on_off",
    "ratios",
    "user_constraints",
    "segments",
    "connections",
    "power_flow",
    "candidate_lines",
    "security",
    "gas",
    "investments",
    "investment_groups",
    "investment_warnings",
    "retirement",
    "capacity_margin",
    "costs",
    "annual_costs",
    "stages",
    "benders",
    "mga",
    "siblings",
)


@cache
def by_phase() -> list[Rule]:
    """All rules, in the order in which they are applied."""
    for family in FAMILIES:
        import_module(f"{__name__}.{family}")
    return sorted(RULES, key=lambda rule: (rule.phase, FAMILIES.index(rule.family)))


@cache
def with_equations() -> list[Rule]:
    """Those that state rows or costs, family by family."""
    return sorted((rule for rule in by_phase() if rule.has_equation), key=lambda rule: FAMILIES.index(rule.family))
