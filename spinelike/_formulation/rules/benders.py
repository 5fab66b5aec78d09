"""The renewable share in the master of a Benders decomposition, and checks on the set-up."""

from spinelike._catalogue.algorithms import BENDERS, MGA_ALGORITHMS, MONTE_CARLO
from spinelike._catalogue.definitions import ASSET_CLASSES, of_assets
from spinelike._formulation.parts.asset import Asset
from spinelike._formulation.parts.component import Component
from spinelike._formulation.parts.flow import UnitFlow
from spinelike._formulation.parts.node import Node
from spinelike._formulation.parts.variable import Variable
from spinelike._formulation.registry import Cost, Statements, check, rule

SHARE = "mp_min_res_gen_to_demand_ratio"
SHARE_SLACK, SHARE_PENALTY = f"{SHARE}_slack", f"{SHARE}_slack_penalty"


@rule("commodity", when=SHARE, uses=(SHARE_PENALTY, "is_renewable"))
def renewable_share(commodity: Component) -> Statements:
    """Under Benders, enough is built for renewable units to supply a share of the demand at the commodity's nodes.

    The sums are over all windows, each times its window_weight. The share is met by investing, and never changes the
    dispatch. After each plan that misses it, the master problem gets the constraint below. Added capacity counts in the
    slices in which the unit already runs at full capacity:

        Σ output of is_renewable units + Σ change in units_invested_available × capacity × Δ + slack
            ≥ mp_min_res_gen_to_demand_ratio × Σ demand × Δ
        cost = mp_min_res_gen_to_demand_ratio_slack_penalty × slack
    """
    model = commodity.model
    if not model.assignments.is_master:
        return
    share = commodity.constant(SHARE)
    if not _nodes(commodity):
        commodity.warn(SHARE, "it has no effect, as no node carries the commodity", "Add some to node__commodity.")
    elif not renewable_flows(commodity) and share:
        cause = "no renewable unit supplies the commodity's nodes, so the share cannot be met"
        commodity.warn(SHARE, cause, "Set is_renewable on some.")
    if SHARE_PENALTY in commodity:
        t = model.timeline.grid((), None, unbroken=True)
        cost = commodity.constant(SHARE_PENALTY) * Variable(commodity, SHARE_SLACK, t)(t)
        yield Cost(f"{SHARE_SLACK}_penalties", SHARE_PENALTY, t, cost, "investment")


def _nodes(commodity: Component) -> list[Node]:
    return [commodity.model.nodes[link.key[0]] for link in commodity.model.links("node__commodity", commodity.name, 1)]


def demanding_nodes(commodity: Component) -> list[Node]:
    """The commodity's nodes, less the groups whose demand is shared out among them."""
    nodes = _nodes(commodity)
    sharing = {node.entity for node in nodes if node.is_nonzero("fractional_demand")}
    return [node for node in nodes if sharing.isdisjoint(node.entity.members)]


def renewable_flows(commodity: Component) -> list[UnitFlow]:
    flows = dict.fromkeys(flow for node in _nodes(commodity) for flow in node.flows("unit"))
    outputs = (flow for flow in flows if isinstance(flow, UnitFlow) and flow.entity.entity_class == "unit__to_node")
    return [flow for flow in outputs if flow.unit["is_renewable"]]


@check("model", when="model_type")
def benders_has_work(study: Component) -> None:
    model, kind = study.model, study["model_type"]
    if kind not in (BENDERS, "spineopt_standard"):
        fix = "For MGA, set model_algorithm." if kind == "spineopt_mga" else ""
        study.warn("model_type", "it has no effect: as in SpineOpt, the model is solved as spineopt_standard", fix)
    if not (master := model.assignments.master) or model.system.stage:
        return
    if study["model_algorithm"] in MGA_ALGORITHMS:
        cause = f"it cannot be combined with {BENDERS}: MGA needs the whole problem at once"
        raise study.entity.error("model_algorithm", cause, "Remove one of the two.")
    capped = [(study.entity, "max_total_cost")] if "max_total_cost" in study else []
    for entity, name in [*capped, *((goal.component.entity, "minimise_emission") for goal in model.goals)]:
        cause = (
            f"it cannot be combined with {BENDERS}, which minimises investment and operating costs in separate problems"
        )
        raise entity.error(name, cause, "Remove one of the two.")
    if study["report_benders_iterations"] and study["model_algorithm"] == MONTE_CARLO:
        cause = "it has no effect in a Monte Carlo run, as the plans tried would count in the mean of the draws"
        study.warn("report_benders_iterations", cause)
    # They are used once there are solutions.
    study.entity.read.update(("max_gap", "min_iterations", "max_iterations"))
    if not any(variable.is_investment for variable in master.model.variables):
        cause = "nothing can be built or retired, so Benders has nothing to decide, and solves the windows once"
        study.warn("model_type", cause, "Set candidate_units, candidate_storages or candidate_connections.")


@check(*ASSET_CLASSES, when=of_assets("benders_starting_{}s_invested"))
def starting_plan(asset: Asset) -> None:
    if asset.model.assignments.master and asset.investment:
        asset.entity.read.add(f"benders_starting_{asset.noun}s_invested")
