"""A solution's costs by entity and type, under the names that the model asks for."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from spinelike._data.outcome import CostKey
from spinelike._formulation.model import Charge, WindowModel
from spinelike._formulation.parts.component import Component
from spinelike._runner.statistics.solved import SolvedWindow

_URBS = {
    **{f"{noun}_investment_costs": "Invest" for noun in ("unit", "storage", "connection")},
    "unit_retirement_costs": "Invest",
    "fixed_om_costs": "Fixed",
    "variable_om_costs": "Variable",
    "connection_flow_costs": "Variable",
    "fuel_costs": "Fuel",
    "emission_costs": "Environmental",
    "sale_revenues": "Revenue",
    "purchase_costs": "Purchase",
    "start_up_costs": "Start-up",
}
_NAMES = {"spineopt": {}, "urbs": _URBS, "urbs_0_7": {**_URBS, "start_up_costs": "Startup"}}


# By the one who pays, and the cost's type as SpineOpt names it.
Payments = dict[tuple[Component, str], float]


def payments(solved: SolvedWindow) -> Payments:
    """Without the look-ahead."""
    paid: Payments = defaultdict(float)
    for charge in solved.model.charges:
        for payer, amount in _shares(solved, charge):
            paid[payer.asset or payer, charge.cost.cost_type] += amount
    return paid


def _shares(solved: SolvedWindow, charge: Charge) -> Iterator[tuple[Component, float]]:
    """Whoever causes a cost pays it: a tax at a node falls on the units whose flows are taxed."""
    amount, weights = charge.cost.amount, charge.kept_weights
    yield charge.component, float(np.sum(amount.constant * weights)) if np.any(amount.constant) else 0.0
    for rows, columns, coefficient in amount.terms:
        if len(columns):
            share = (coefficient * solved.values[columns]) @ (weights if rows is None else weights[rows])
            yield solved.variable_of(int(columns[0])).owner, float(share)


def named_costs(model: WindowModel, paid: Payments) -> dict[CostKey, float]:
    names = _NAMES[model.system.model.peek("cost_type_names")]
    costs: dict[CostKey, float] = defaultdict(float)
    for (payer, cost_type), amount in paid.items():
        costs[CostKey(payer.entity.entity_class, payer.entity.elements, names.get(cost_type, cost_type))] += amount
    return costs


def cost_by_type(model: WindowModel, costs: dict[CostKey, float]) -> dict[str, float]:
    """All of urbs's types are listed, as its users expect, and others as they occur."""
    by_type = dict.fromkeys(_NAMES[model.system.model.peek("cost_type_names")].values(), 0.0)
    for key, amount in costs.items():
        by_type[key.cost_type] = by_type.get(key.cost_type, 0.0) + amount
    return by_type
