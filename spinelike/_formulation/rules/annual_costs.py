"""Fixed costs of connections and stores, by their capacity and the calendar year."""

from spinelike._catalogue.definitions import CONNECTION_FLOWS
from spinelike._data.values import Floats
from spinelike._formulation.economics.discounting import milestone_share
from spinelike._formulation.parts.asset import Asset
from spinelike._formulation.parts.connection import Connection
from spinelike._formulation.parts.flow import ConnectionFlow
from spinelike._formulation.parts.node import Node
from spinelike._formulation.registry import Cost, Statements, rule
from spinelike._linear.expression import Numbers, all_finite
from spinelike._timeline.calendar import month_starts, months_of
from spinelike._timeline.grid import Grid


@rule("connection", when="fixed_annual_cost", uses="connection_capacity")
def connection_fixed_cost(connection: Connection) -> Statements:
    """Existing and added capacity is paid for by the calendar year, for each flow that has a capacity.

    cost = fixed_annual_cost × connection_capacity × (number_of_connections + connections_invested_available) × Δ / year
    """
    model = connection.model
    flows = (
        model.flow(connection, node, direction)
        for direction in (name.partition("__")[2] for name in CONNECTION_FLOWS)
        for node in (connection.ends if connection.is_two_way else connection.nodes(direction))
    )
    rated = [(flow, flow.rated_by) for flow in flows if isinstance(flow, ConnectionFlow) and flow.rated_by]
    for flow, source in rated:
        t = _paid_on(connection, flow.grid)
        size = source.finite(source.limit("connection_capacity", t), "fixed_annual_cost")
        yield _cost(connection, "fixed_annual_cost", t, size)
    if connection.is_two_way and rated and connection.is_nonzero("fixed_annual_cost"):
        cause = "as in SpineOpt, a lossless bidirectional connection has four flows with a capacity, and pays 4 times"
        connection.warn("fixed_annual_cost", cause, "Give a quarter of the cost, or use connection_annual_cost.")


@rule("node", when="storage_fixed_annual_cost", uses=("node_state_cap", "node_availability_factor"))
def storage_fixed_cost(node: Node) -> Statements:
    """The usable size of existing and added stores is paid for by the calendar year.

    cost = storage_fixed_annual_cost × node_state_cap × node_availability_factor
        × (number_of_storages + storages_invested_available) × Δ / year
    """
    if "node_state_cap" in node:
        t = _paid_on(node, node.grid)
        if not all_finite(size := node.limit("node_state_cap", t)):
            cause = "it needs a finite node_state_cap at all times"
            raise node.entity.error("storage_fixed_annual_cost", cause, "Give one, or remove the cost.")
        yield _cost(node, "storage_fixed_annual_cost", t, size * node.value("node_availability_factor", t))


def _paid_on(asset: Asset, operating: Grid) -> Grid:
    return asset.investment.grid if asset.investment and asset.investment_blocks else operating


def _cost(asset: Asset, parameter: str, t: Grid, size: Numbers) -> Cost:
    price = asset.value(parameter, t) * size / _calendar_year(t) * milestone_share(asset, t)
    return Cost("fixed_om_costs", parameter, t, price * asset.count(t))


def _calendar_year(t: Grid) -> Floats:
    """The length of the year in which each slice starts, in duration units."""
    january = months_of(t.start) // 12 * 12
    return (month_starts(january + 12) - month_starts(january)) / t.clock.unit
