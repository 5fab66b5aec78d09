"""Accounts beside PyPSA's statistics, on its example model.energy."""

import pytest
from support import ROOT

import spinelike

GRIDS = ROOT.parent / "shared" / "cases" / "grids"


@pytest.mark.skipif(not GRIDS.exists(), reason="needs the reference cases")
@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_revenues_costs_and_curtailment_are_pypsas(tmp_path):
    network = pytest.importorskip("pypsa").Network(GRIDS / "model-energy.nc")
    network.optimize(log_to_console=False, progress=False)
    theirs = network.statistics(groupby=False).droplevel(0)
    db = spinelike.create(tmp_path / "db.sqlite")
    db.import_file(GRIDS / "model_energy.json")
    db.solve()
    units = db.results("summary_unit").set_index("unit")
    for name in ("wind", "solar", "load shedding"):
        costs = theirs.loc[name, "Capital Expenditure"] + theirs.loc[name, "Operational Expenditure"]
        assert units.revenue[name] == pytest.approx(theirs.Revenue[name], rel=1e-5)
        assert units.cost[name] == pytest.approx(costs, rel=1e-5)
    # At a price of zero, it costs the same to curtail power as to lose it in a store. So the split is open.
    curtailment = db.results("summary_curtailment").set_index("unit")
    for name in ("wind", "solar"):
        assert curtailment.available[name] == pytest.approx(theirs.Curtailment[name] + theirs.Supply[name], rel=1e-5)
    used = (curtailment.available - curtailment.curtailed)[["wind", "solar"]]
    assert used.tolist() == pytest.approx(units.energy[["wind", "solar"]].tolist())
    stores = db.results("summary_storage").set_index("node")
    assert stores.revenue["hydrogen"] == pytest.approx(theirs.Revenue["hydrogen storage"], rel=1e-5)
    assert stores.revenue["battery storage store"] == pytest.approx(theirs.Revenue["battery storage"], rel=1e-5)
    assert units.profit.tolist() == pytest.approx(units.limit_cost.tolist(), abs=1e-6 * units.revenue.max())
