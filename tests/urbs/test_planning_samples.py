"""The samples that plan by the year, against formulations written out by hand."""

import pytest
from peer_lp import Peer, pairwise_shifting
from support import ROOT, cli, column, new_database


def solve_sample(folder, name):
    db = new_database(folder, (ROOT / "sample_db" / f"{name}.sql").read_text(encoding="utf-8"))
    done = cli("solve", db, "--mip-gap", 0)
    assert (done.status, "warning" in done.err) == (0, False), done.err
    query = "SELECT value FROM time_series WHERE entity = ? ORDER BY time"
    return column(db, "SELECT objective FROM run")[0], lambda entity: column(db, query, entity)


def annuity(years):
    return 0.06 / (1 - 1.06**-years)


def test_regions(tmp_path):
    found, series = solve_sample(tmp_path, "regions")
    peer = Peer()
    wind, solar, inverter, size = (peer.variables(1, most)[0] for most in (3000, 3000, 1000, 8000))
    north, south = peer.variables(2, 3, integer=True)
    cost = annuity(25) * (1.4e6 * wind + 5e5 * solar) + annuity(15) * (1.2e5 * inverter + 1.3e5 * size)
    cost += annuity(40) * (2e8 * north + 1.5e8 * south)
    level = peer.variables(169)
    peer.require(level[168] >= level[0])
    hours = zip(*map(series, ("north", "centre", "south", "wind", "solar")), strict=True)
    for t, (in_north, in_centre, in_south, windy, sunny) in enumerate(hours):
        blown, shone, charge, discharge, ccgt, peaker, from_north, to_north, from_south, to_south = peer.variables(10)
        peer.require(blown <= windy * wind, shone <= sunny * solar, ccgt <= 500, peaker <= 900)
        peer.require(charge <= inverter, discharge <= inverter, level[t + 1] <= size)
        peer.require(*(flow <= 300 + 300 * north for flow in (from_north, to_north)))
        peer.require(*(flow <= 300 + 300 * south for flow in (from_south, to_south)))
        peer.require(
            level[t + 1] == level[t] + 0.95 * charge - discharge * (1 / 0.95),
            blown + 0.97 * to_north - from_north == in_north,
            shone + discharge - charge + 0.97 * to_south - from_south == in_south,
            ccgt + peaker + 0.97 * (from_north + from_south) - to_north - to_south == in_centre,
        )
        cost += 8760 / 168 * (35 + 0.2 * 80) * (ccgt * (1 / 0.58) + peaker * (1 / 0.38))
    assert found == pytest.approx(peer.least(cost))


def test_flexible_town(tmp_path):
    found, series = solve_sample(tmp_path, "flexible_town")
    peer = Peer()
    shifted = pairwise_shifting(peer, 24, 4, 0.95, 15, 15)
    on, started = peer.variables(24, 1, integer=True), peer.variables(24)
    output, warming, engine = peer.variables(24), peer.variables(24), peer.variables(24, 100)
    slope = (100 / 0.4 - 40 / 0.34) / 60
    coal = sum((250 - 100 * slope) * on[t] + slope * output[t] + warming[t] * (1 / 0.34) for t in range(24))
    gas = sum(engine) * (1 / 0.45)
    for t, (demand, sun) in enumerate(zip(series("power"), series("solar__power"), strict=True)):
        peer.require(output[t] + engine[t] + 110 * sun == demand + shifted[t])
        peer.require(output[t] >= 40 * on[t], output[t] <= 100 * on[t], warming[t] <= 40 - 40 * on[t])
        if t:
            rise = output[t] + warming[t] - output[t - 1] - warming[t - 1]
            peer.require(started[t] >= on[t] - on[t - 1], rise <= 20 + 80 * on[t - 1])
    peer.require(365 * (0.34 * coal + 0.2 * gas) <= 260000)
    assert found == pytest.approx(peer.least(365 * (10 * coal + 45 * gas + 2000 * sum(started))))
