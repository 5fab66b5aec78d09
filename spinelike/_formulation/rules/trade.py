"""Stock, purchases and sales at a node."""

from spinelike._formulation.parts.node import TRADES, Node
from spinelike._formulation.registry import Budget, Cost, Spending, Statements, rule
from spinelike._linear.expression import Expr

_COST_TYPES = {"stock": "fuel_costs", "purchase": "purchase_costs", "sale": "sale_revenues"}


@rule(
    "node",
    when=(f"{kind}_price" for kind in TRADES),
    uses=(*(f"max_{kind}_rate" for kind in TRADES), *(f"max_annual_{kind}" for kind in TRADES)),
)
def trade(node: Node) -> Statements:
    """A price lets energy be drawn from stock, bought or sold, within limits on the rate and on each year's sum.

    cost = (stock_price × stock + purchase_price × purchase − sale_price × sale) × Δ

    stock ≤ max_stock_rate,  Σ stock × Δ × weight ≤ max_annual_stock × years
    purchase ≤ max_purchase_rate,  Σ purchase × Δ × weight ≤ max_annual_purchase × years
    sale ≤ max_sale_rate,  Σ sale × Δ × weight ≤ max_annual_sale × years
    """
    t = node.grid
    for kind, traded in node.trades.items():
        price = f"{kind}_price"
        yield Cost(_COST_TYPES[kind], price, t, TRADES[kind] * node.value(price, t) * traded(t))
        yield from annual_limit(node, f"max_annual_{kind}", traded(t))


def annual_limit(node: Node, parameter: str, rate: Expr) -> Statements:
    """On each branch of the scenario tree. Slices that stand for part of a year get that part of the limit."""
    if parameter in node:
        t = node.grid
        yield Budget(parameter, t, [Spending(t, rate * (t.duration * t.on_every_path(t.slice_weights)))], over="year")
