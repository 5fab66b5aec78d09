"""The balance of a node."""

from spinelike._formulation.model import Derived
from spinelike._formulation.parts.connection import Connection
from spinelike._formulation.parts.flow import Flow
from spinelike._formulation.parts.node import TRADES, Node
from spinelike._formulation.registry import Balance, Cost, Rows, Statements, rule
from spinelike._formulation.rules.storage import released
from spinelike._linear.expression import Expr, total
from spinelike._timeline.grid import Grid


@rule(
    "node",
    uses=(
        "demand",
        "fractional_demand",
        "balance_type",
        "nodal_balance_sense",
        "node_slack_penalty",
        "is_throughput_node",
        "has_state",
        "state_coeff",
        "frac_state_loss",
        "self_discharge",
        "diff_coeff",
    ),
)
def nodal_balance(node: Node) -> Statements:
    """What reaches a node, less what leaves it, meets its demand. A group balances the flows of its members.

    Σ flows in − Σ flows out + released from store + stock + purchase − sale + slack  (nodal_balance_sense)
        demand + fractional_demand × Σ demand of its groups + dsm_up − dsm_down

    released = ((1 − self_discharge)^Δ × state_coeff × state before − state_coeff × state) / Δ
        − frac_state_loss × state + Σ diff_coeff × state of others − Σ diff_coeff × state
    """
    has_injection = bool(node.ptdf_commodities) and not node.entity.members
    if not (node.is_balanced or has_injection):
        return
    t = node.grid
    if node.entity.members and "balance_type" not in node:
        cause = "this group has a balance of its own, on top of its members'"
        node.warn("balance_type", cause, "Set it to 'none' if the group only names a sum of flows, or else to 'node'.")
    supply = total(flow.sign * flow.rate(t) for flow in node.flows("unit")) + released(node, t)
    supply += total(TRADES[kind] * traded(t) for kind, traded in node.trades.items())
    if node.shifts:
        up, down = node.shifts
        supply += down(t) - up(t)
    if "node_slack_penalty" in node:
        missing, spilt = (slack(t) for slack in node.slack)
        supply += missing - spilt
        yield Cost(
            "objective_penalties", "node_slack_penalty", t, node.value("node_slack_penalty", t) * (missing + spilt)
        )
    demand = node.demand(t)
    if node.is_nonzero("demand") or node.is_nonzero("fractional_demand"):
        node.model.derived.append(Derived("node_demand", node.key, t, Expr(constant=demand)))
    if not has_injection:
        yield Balance(t, (supply + imports(node, t)).compared(node["nodal_balance_sense"], demand))
        return
    yield Balance(t, supply - node.injection(t) == demand, "node_injection")
    if node.is_balanced:
        yield Rows(t, (node.injection(t) + imports(node, t)).compared(node["nodal_balance_sense"], 0.0))


def imports(node: Node, t: Grid) -> Expr:
    """The net flow from connections, leaving out those inside a group."""
    inside = {leaf.name for leaf in node.leaves} if node.entity.members else set()
    flows = node.flows("connection")
    return total(flow.sign * flow.rate(t) for flow in flows if not (inside and _stays_within(flow, inside)))


def _stays_within(flow: Flow, nodes: set[str]) -> bool:
    connection = flow.owner
    assert isinstance(connection, Connection)
    other_side = "from_node" if flow.direction == "to_node" else "to_node"
    far_ends = connection.ends if connection.is_two_way else connection.nodes(other_side)
    return bool(far_ends) and nodes.issuperset(far_ends)
