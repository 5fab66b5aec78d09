"""A solution's costs by type, under the names that the model asks for."""

from spinelike._data.values import Floats
from spinelike._formulation.model import WindowModel

_URBS = {
    **{f"{noun}_investment_costs": "Invest" for noun in ("unit", "storage", "connection")},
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


def cost_by_type(model: WindowModel, values: Floats) -> dict[str, float]:
    """Without the look-ahead. All of urbs's types are listed, as its users expect, and others as they occur."""
    names = _NAMES[model.system.model.peek("cost_type_names")]
    costs = dict.fromkeys(names.values(), 0.0)
    for charge in model.charges:
        name = names.get(charge.cost.cost_type, charge.cost.cost_type)
        costs[name] = costs.get(name, 0.0) + charge.amount(values)
    return costs
