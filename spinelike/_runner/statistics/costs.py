"""A solution's costs by entity and type, under the names that the model asks for."""

import operator
from collections import defaultdict

import numpy as np
from scipy.sparse import coo_array

from spinelike._data.outcome import CostKey
from spinelike._formulation.model import Charge, WindowModel
from spinelike._formulation.parts.component import Component, structural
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
    return _bills_of(solved.model.components("model")[0]).paid(solved)


class _Bills:
    """The payments as a matrix over the columns. It serves for as long as a moved window keeps its charges."""

    def __init__(self) -> None:
        self._charges: list[Charge] | None = None

    def paid(self, solved: SolvedWindow) -> Payments:
        charges = solved.model.charges
        is_same = self._charges is not None and all(map(operator.is_, charges, self._charges))
        if not (is_same and self._matrix.shape[1] == len(solved.values)):
            self._charges = [*charges]
            self._set_up(solved)
        return dict(zip(self._numbers, (self._constants + self._matrix @ solved.values).tolist(), strict=True))

    def _set_up(self, solved: SolvedWindow) -> None:
        """Whoever causes a cost pays it: a tax at a node falls on the units whose flows are taxed."""
        self._numbers: dict[tuple[Component, str], int] = {}
        constants: dict[int, float] = defaultdict(float)
        rows, columns, prices = [np.zeros(0, np.int32)], [np.zeros(0, np.int64)], [np.zeros(0)]
        for charge in solved.model.charges:
            amount, weights = charge.cost.amount, charge.kept_weights
            constants[self._number(charge.component, charge)] += float(np.sum(amount.constant * weights))
            for term in (term for term in amount.terms if len(term.columns)):
                number = self._number(solved.variable_of(int(term.columns[0])).owner, charge)
                rows.append(np.full(len(term.columns), number, np.int32))
                columns.append(term.columns)
                prices.append(np.asarray(term.scaled(weights).coefficient))
        entries = np.concatenate(prices), (np.concatenate(rows), np.concatenate(columns))
        self._matrix = coo_array(entries, shape=(len(self._numbers), len(solved.values))).tocsr()
        self._constants = np.array([constants[number] for number in range(len(self._numbers))])

    def _number(self, payer: Component, charge: Charge) -> int:
        return self._numbers.setdefault((payer.asset or payer, charge.cost.cost_type), len(self._numbers))


@structural
def _bills_of(_: Component) -> _Bills:
    return _Bills()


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
