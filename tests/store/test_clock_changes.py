"""Results meet their inputs on `time`, also across a change of clocks."""

import pandas as pd
import pytest
from support import column, new_database, rows

import spinelike


def solved(tmp_path, day, **others):
    db = spinelike.open(new_database(tmp_path))
    hours = pd.date_range(day, periods=7, freq="h", tz="Europe/Berlin")
    with db.batch():
        db.add("model", "m", model_start=hours[0], model_end=hours[-1])
        db.add("node", "power", demand=pd.Series(range(1, 8), hours))
        db.add("unit", "plant")
        series = {name: pd.Series(9, hours.tz_convert(zone)) for name, zone in others.items()}
        db.add("unit__to_node", "plant", "power", **series)
    assert db.solve().solved
    return db, hours[:-1]


@pytest.mark.parametrize("day", ["2023-03-26", "2023-10-29"])
def test_a_join_on_time_keeps_every_row(tmp_path, day):
    db, hours = solved(tmp_path, day, vom_cost="UTC")
    joined = "SELECT t.value, f.value FROM time_series t JOIN result_unit_flow f USING (time) WHERE entity = 'power'"
    assert rows(db.path, joined + " ORDER BY datetime(time)") == [(mw, mw) for mw in range(1, 7)]
    frame = db.results("unit_flow").sort_values("time")
    assert (list(frame.time), list(frame.value)) == (list(hours), list(range(1, 7)))
    assert {time.utcoffset() for time in frame.time} == {hours[0].utcoffset()}


def test_the_model_keeps_its_clock_if_a_series_does(tmp_path):
    db, _ = solved(tmp_path, "2023-03-26", vom_cost="Etc/GMT-1")
    assert column(db.path, "SELECT DISTINCT substr(time, 20) FROM result_unit_flow") == ["+01:00"]
