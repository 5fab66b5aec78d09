"""Random small systems cost the same on either back end, in any order, under any names and after a round trip."""

import random
import tempfile
from pathlib import Path

import highspy
import pytest
from cases import Case, near, series
from hypothesis import given, settings
from hypothesis import strategies as st
from support import cli, column, new_database

import spinelike
from spinelike._data.dataset import Dataset
from spinelike._store import files
from spinelike._store.merge import merge

HOURS = 4
# Pairs of these become the same when a solver's file format, or a relationship's name, is filled in carelessly.
AWKWARD = ["a-b", "a b", "a_b", "1st", "oil_&_gas", "Süd", "x__y", "x", "y", "=1+1", "it's", "n" * 300, "n" * 299 + "m"]


def hourly(low, high):
    return st.lists(st.integers(low, high), min_size=HOURS, max_size=HOURS).map(lambda values: series(*values))


def maybe(**values):
    return st.fixed_dictionaries({}, optional=values)


COMMITMENT = maybe(
    online_variable_type=st.sampled_from(["linear", "binary", "integer"]),
    start_up_cost=st.integers(0, 200),
    min_up_time=st.sampled_from(["2h", "3h"]),
    initial_units_on=st.integers(0, 1),
)
INVESTMENT = st.fixed_dictionaries({"candidate_units": st.integers(1, 3), "unit_investment_cost": st.integers(1, 900)})


@st.composite
def systems(draw):
    """Two towns, which may leave demand unmet, so that every system has a solution."""
    case = Case(HOURS).block("hours").source()
    for town in ("north", "south"):
        case.node(town, demand=draw(hourly(0, 90)), node_slack_penalty=500)
    if draw(st.booleans()):
        case.block("coarse", "south", resolution="2h")
    case.line("line", "north", "south", draw(st.sampled_from([0.9, 1])), connection_capacity=draw(st.integers(0, 40)))
    for name in ("first", "second", "third")[: draw(st.integers(1, 3))]:
        town, ratio = draw(st.sampled_from(["north", "south"])), draw(st.sampled_from([2, 2.5, [2, 3], [3, 2]]))
        case.unit(name, **draw(COMMITMENT | INVESTMENT)).input(name, fuel_cost=draw(hourly(5, 30)))
        limits = maybe(minimum_operating_point=st.sampled_from([0.2, 0.5]), max_gradient_up=st.just(0.3))
        case.output(name, town, unit_capacity=draw(st.integers(10, 60)), **draw(limits))
        case.output(name, town, operating_points=[0.5, 1] if isinstance(ratio, list) else None)
        case.ratio("gas", town, name, fix_ratio_in_out_unit_flow=ratio)
        case.ratio("gas", town, name, **draw(maybe(fix_units_on_coefficient_in_out=st.integers(1, 9))))
    if draw(st.booleans()):
        case.store("north", node_state_cap=draw(st.integers(1, 50)), initial_node_state=0, frac_state_loss=0.05)
    return case


def rearranged(case, order=list, name=lambda text: text):
    source, other = case.dataset, Case()
    other.dataset = Dataset(
        entities={
            entity_class: {tuple(map(name, elements)): None for elements in order(entities)}
            for entity_class, entities in order(source.entities.items())
        },
        values={
            key._replace(elements=tuple(map(name, key.elements))): raw for key, raw in order(source.values.items())
        },
    )
    return other


def renamed(case, names):
    objects = [key[0] for entities in case.dataset.entities.values() for key in entities if len(key) == 1]
    return rearranged(case, name=dict(zip(objects, names, strict=False)).__getitem__)


def stored(case, folder):
    path = new_database(folder)
    with files.writing(path) as connection:
        merge(connection, case.dataset)
    return spinelike.open(path)


@settings(max_examples=25)
@given(systems())
def test_the_back_ends_agree(case):
    assert case.solve("pulp").objective == near(case.solve("matrix").objective)


@settings(max_examples=25)
@given(systems(), st.integers(0, 999))
def test_the_order_of_the_input_changes_no_result(case, seed):
    def shuffled(items):
        return random.Random(seed).sample(list(items), len(items))

    first, second = case.solve(), rearranged(case, order=shuffled).solve()
    # Even among equally good solutions, the same one comes out.
    assert (second.objective, second.points) == (first.objective, first.points)


@settings(max_examples=25)
@given(systems(), st.permutations(AWKWARD))
def test_names_do_not_change_the_cost(case, names):
    assert renamed(case, names).solve("pulp").objective == near(case.cost())


@pytest.mark.parametrize("target", ["model.json", "model.xlsx", "tables"])
@settings(max_examples=3)
@given(systems(), st.permutations(AWKWARD))
def test_export_and_import_keep_the_cost(target, case, names):
    with tempfile.TemporaryDirectory() as folder:
        stored(renamed(case, names), folder).export(Path(folder, target))
        copy = spinelike.open(new_database(folder, name="copy.sqlite"))
        copy.import_file(Path(folder, target))
        assert copy.solve(mip_gap=0).objective == near(case.cost())


@pytest.mark.parametrize("file", ["model.lp", "model.mps"])
def test_awkward_names_stay_apart_and_come_back_unchanged(tmp_path, file):
    case = Case().node(demand=len(AWKWARD))
    for cost, name in enumerate(AWKWARD, 1):
        case.output(name, unit_capacity=1, vom_cost=cost)
    db, total = stored(case, tmp_path), sum(range(len(AWKWARD) + 1))
    assert cli("solve", db.path, "--backend", "pulp", "--write-model", tmp_path / file).status == 0
    assert sorted(column(db.path, "SELECT unit FROM result_unit_flow WHERE value = 1")) == sorted(AWKWARD)
    highs = highspy.Highs()
    highs.readModel(str(tmp_path / file))
    highs.run()
    assert highs.getObjectiveValue() == near(total)
