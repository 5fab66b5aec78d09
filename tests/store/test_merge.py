"""Writing a dataset and reading it back."""

import pytest
from support import DEMO, column, new_database

from spinelike._data.dataset import Dataset, RawSeries, ValueKey
from spinelike._errors import InputError
from spinelike._store import files
from spinelike._store.inputs import input_hash, read_snapshot
from spinelike._store.merge import merge

NAMES = ["a-b", "a b", "a_b", "1st", "007", "oil_&_gas", "Süd", "x__y", "n" * 300, "'; DROP TABLE _value; --"]


def write(path, dataset):
    with (files.writing if path.exists() else files.creating)(path) as connection:
        merge(connection, dataset)


def read(path):
    with files.reading(path) as connection:
        return read_snapshot(connection).dataset


def whole_dataset(names=NAMES):
    dataset = Dataset(alternatives=["Base", "unused", "high"], scenarios={"s": ["high", "unused"], "empty": []})
    dataset.add("unit", "u", min_up_time="8h", number_of_units=2, fom_cost=0.1 + 0.2)
    for name in names:
        dataset.add("node", name, demand=RawSeries(["2030-01-01", "2030-01-02", "2030-01-03"], [1 / 3, None, "2,5"]))
        dataset.add("unit__to_node", "u", name)
    dataset.add("unit_flow__unit_flow", "u", "a-b", "to_node", "u", "a b", "to_node", fix_ratio="[1, 2]")
    dataset.values[ValueKey("node", ("Süd",), "demand", "high")] = 7.0
    dataset.groups["node", "1st", "x__y"] = None
    dataset.activity["unit__to_node", ("u", "x__y"), "high"] = False
    return dataset


def test_a_dataset_comes_back_unchanged(tmp_path):
    db = tmp_path / "odd name?#%20.sqlite"
    write(db, whole_dataset())
    assert read(db) == whole_dataset()
    write(db, whole_dataset())
    assert read(db) == whole_dataset()
    assert list(tmp_path.iterdir()) == [db]


def test_a_merge_replaces_values_with_the_same_key_only(tmp_path):
    db = new_database(tmp_path, DEMO)
    dataset = Dataset()
    dataset.add("node", "power", demand=RawSeries(["2031-01-01"], [5]))
    dataset.values[ValueKey("unit__to_node", ("ccgt", "power"), "unit_capacity")] = 120
    write(db, dataset)
    assert column(db, "SELECT value FROM time_series") == [5]
    assert column(db, "SELECT unit_capacity || operating_points FROM unit__to_node") == ["120[0.5, 1]"]


def test_all_mistakes_are_named_and_nothing_is_written(tmp_path):
    dataset = Dataset()
    dataset.add("node", "power", demnd=1, demand=RawSeries(["2030-01-01"] * 2, [1, 2]), state_coeff=float("nan"))
    dataset.add("unit", "new")
    dataset.add("units", "u")
    dataset.add("unit__to_node", "new", "powr")
    dataset.add("unit__from_node", "new")
    dataset.add("unit_flow__unit_flow", "new", "power", "to_node", "new", "power", "up")
    dataset.groups["node", "nowhere", "power"] = None
    db = new_database(tmp_path, DEMO)
    before = db.read_bytes()
    for path in (db, tmp_path / "new.sqlite"):
        with pytest.raises(InputError) as caught:
            write(path, dataset)
        for part in (
            *("Did you mean 'demand'", "2030-01-01 comes twice", "is NaN", "no class 'units'", "Did you mean 'power'"),
            *("Give: unit, node", "no unit__to_node 'new__power'", "'up' is not a direction", "no node 'nowhere'"),
        ):
            assert part in str(caught.value)
    assert db.read_bytes() == before
    assert list(tmp_path.iterdir()) == [db]


@pytest.mark.parametrize("value", ["\ud800", 10**30])
def test_a_value_that_sqlite_cannot_hold_rolls_back(tmp_path, value):
    db, dataset = new_database(tmp_path), Dataset()
    dataset.add("node", "a", demand=value)
    with pytest.raises(InputError):
        write(db, dataset)
    assert read(db) == Dataset()


def test_the_hash_ignores_order_and_unused_alternatives():
    dataset = whole_dataset()
    base, high = input_hash(dataset, "Base"), input_hash(dataset, "s")
    assert (base, high) == tuple(input_hash(whole_dataset(NAMES[::-1]), name) for name in ("Base", "s"))
    dataset.values[ValueKey("node", ("Süd",), "demand", "high")] = 8.0
    assert input_hash(dataset, "Base") == base
    assert input_hash(dataset, "s") != high
    dataset.values[ValueKey("node", ("Süd",), "demand")].values[0] = 0.3
    assert input_hash(dataset, "Base") != base
