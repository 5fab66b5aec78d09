"""A few dozen seeds of each property. `make mixtures` tries thousands."""

import pytest
from mixtures import properties
from mixtures.audit import faults, results_of, stored_results
from mixtures.systems import Units, as_case, random_system
from support import new_database

import spinelike
from spinelike._store import files
from spinelike._store.merge import merge

# The audit's seed 7 has no solution: a window starts a plant that the next one finds unavailable.
SEEDS = {
    properties.audit: [*range(7), *range(8, 14), 21],
    **dict.fromkeys((properties.other_units, properties.finer_grid, properties.exact_periods), range(4)),
}


@pytest.mark.parametrize(("check", "seed"), [(check, seed) for check, seeds in SEEDS.items() for seed in seeds])
def test_a_property_holds(check, seed):
    assert check(seed) == []


@pytest.mark.parametrize("time", ["plain", "rolling", "periods"])
def test_the_stored_results_pass_the_audit(tmp_path, time):
    system, path = random_system(101, time), new_database(tmp_path)
    with files.writing(path) as connection:
        merge(connection, as_case(system).dataset)
    run = spinelike.open(path).solve(mip_gap=0)
    assert faults(system, stored_results(path), run.objective) == []


def test_a_model_on_which_highs_reaches_no_verdict_is_found_infeasible_and_explained():
    """Its plant cannot ramp down fast enough for an outage."""
    outcome = as_case(random_system(3237)).run()
    assert outcome.status == "infeasible"
    assert "ramp_down_limit" in outcome.findings[0].message


@pytest.mark.parametrize("power", [1e3, 2e3, 1e6])
def test_a_commitment_that_misleads_highs_in_large_numbers_has_the_optimum_that_it_has_in_megawatts(power):
    system = random_system(8562)
    assert properties.optimum(system, Units(power)) == pytest.approx(properties.optimum(system))


def test_the_audit_sees_a_limit_that_is_broken():
    system = random_system(100, "plain")
    outcome = properties.solved(system)
    for plant in system.plants.values():
        plant.capacity, plant.ramps = plant.capacity / 9, {"max_gradient_up": 0.01}
    found = "; ".join(faults(system, results_of(outcome), outcome.objective + 1))
    assert all(words in found for words in ("output of", "ramp up of", "the objective is"))
