"""Values as people type them."""

import json
import math
from datetime import datetime, timedelta

import pytest

from spinelike._catalogue.definitions import SHARE, Parameter
from spinelike._data.dataset import RawSeries
from spinelike._data.parsing import parse
from spinelike._data.values import Duration, Instant, Map, Period, TimePattern, format_times
from spinelike._errors import InputError

OPTION = Parameter("p", "option", "", options=("binary", "none", ">="), option_prefix="variable_type_")


def read(kind, raw):
    parameter = OPTION if kind == "option" else Parameter("p", "number", "", range=SHARE) if kind == "share" else None
    return parse(parameter or Parameter("p", kind, ""), json.dumps(raw) if isinstance(raw, dict) else raw)


def at(*fields, offset=None):
    return Instant((datetime(*fields) - datetime(1970, 1, 1)) // timedelta(seconds=1), offset)


@pytest.mark.parametrize(
    ("kind", "meant", "spellings"),
    [
        ("number", 1234.5, [1234.5, " 1234.5 ", "+1.2345E3", "1234,5", "1 234,5", "1,234.5", "1.234,5", "1'234.5"]),
        ("number", -0.125, ["-.125", "−0.125", "-0,125", "-12.5 %"]),
        ("number", 1234567, [1234567, "1,234,567", "1.234.567", "1_234_567"]),
        ("number", 1.234, ["1.234"]),
        ("numbers", (0.5, 1), ["[0.5, 1]", "[.5,1,]", "[0,5; 1]", "[50%, 100%]", {"type": "array", "data": [0.5, 1]}]),
        ("boolean", True, [1, 1.0, "true", " TRUE", "Yes", "WAHR"]),
        ("boolean", False, [0, "0", "False", "no", "off"]),
        ("option", "binary", ["binary", "Binary ", "variable_type_binary", "VARIABLE TYPE BINARY"]),
        ("option", ">=", [">=", "≥", "=>"]),
        ("duration", Duration(seconds=5400), ["90m", "1.5h", "1,5 h", "1h30m", "1:30", "PT1H30M", "90 Minutes"]),
        ("duration", Duration(seconds=5400), [{"type": "duration", "data": 90}, {"type": "duration", "data": "90m"}]),
        ("duration", Duration(seconds=14 * 86400), ["14D", "14 days", "2w", "336h"]),
        ("duration", Duration(months=18), ["18M", "18 months", "1.5Y", "P1Y6M"]),
        ("durations", (Duration(seconds=3600), Duration(months=1)), ['["1h", "1M"]', "[1h, 1M]"]),
        (
            "date_time",
            at(2030, 1, 31),
            ["2030-01-31", "2030/1/31", "31.1.2030", "1/31/2030", "20300131", "31 Jan 2030"],
        ),
        ("date_time", at(2030, 2, 1), ["1.2.2030", "2030-01-31 24:00", "2030-02", "2030-02-01T00:00:00.000"]),
        ("date_time", at(2030, 1, 31, 18), ["2030-01-31 18:00", "2030-01-31T18", "January 31, 2030 6:00 pm"]),
        ("date_time", at(2030, 1, 31, 6, offset=7200), ["2030-01-31T06:00+02:00", "2030-01-31 06:00 +0200"]),
        ("date_time", at(2030, 1, 31, 6, offset=0), ["2030-01-31T06:00Z", "2030-01-31 06:00 UTC"]),
        ("moment", at(2030, 1, 1), ["2030-01-01", 2030]),
        ("moment", Duration(seconds=-7200), ["-2h"]),
    ],
)
def test_spellings(kind, meant, spellings):
    assert [read(kind, raw) for raw in spellings] == [meant] * len(spellings)


def series(data, **index):
    return {"type": "time_series", "index": index, "data": data}


def pattern(key):
    return {"type": "time_pattern", "data": {key: 1}}


@pytest.mark.parametrize(
    ("kind", "raw", "part"),
    [
        ("number", "1,234", "Write 1234 or 1.234"),
        ("number", "12 MW", "without a unit"),
        ("number", "1,23,4", "not a number"),
        ("number", "", "NULL"),
        ("number", "NaN", "NaN is not a number"),
        ("number", math.inf, "finite"),
        ("number", "[1, 2]", "a list does not fit"),
        ("numbers", "0.5, 1", "list in brackets"),
        ("numbers", "[0.5, x]", "item 2"),
        ("constant", RawSeries(["2030-01-01"], [1]), "one plain number"),
        ("share", 40, "For 40 %, write 0.4"),
        ("share", RawSeries(["2030-01-02", "2030-01-01"], [-1, 0.5]), "at 2030-01-02T00:00:00: -1 is out of range"),
        ("boolean", 2, "neither true nor false"),
        ("option", "binery", "Did you mean 'binary'?"),
        ("duration", 8, "has no unit"),
        ("duration", "1M1D", "mixes calendar months"),
        ("duration", "0.5M", "whole number"),
        ("date_time", "01/02/2030", "Write 2030-01-02 or 2030-02-01"),
        ("date_time", "2030-02-29", "not a day of the calendar"),
        ("date_time", "2030-01-01 25:00", "time of day"),
        ("number", series([1], start="2030-01-01", repeats=True), "Did you mean 'repeat'?"),
        ("number", {"type": "time_series", "data": [1], "repeat": True}, 'inside "index"'),
        ("number", series([1, 2], start="9999-01-01", resolution="1Y"), "past the year 9999"),
        ("number", {"type": "timeseries", "data": [1]}, "Did you mean 'time_series'?"),
        ("number", '{"type": "map",\n"data": {"a": 1,}}', "broken at line 2, character 17"),
        ("number", '{"type": "map", "data": {"a": 1, "a": 2}}', "'a' appears twice"),
        ("number", pattern("h0-6"), "h counts from 1 to 24"),
        ("number", pattern("h22-6"), "Write h22-24,h1-6"),
    ],
)
def test_refusals(kind, raw, part):
    with pytest.raises(InputError) as caught:
        read(kind, raw)
    assert part in str(caught.value)


@pytest.mark.parametrize(
    "raw",
    [
        RawSeries(["2030-03-31T00:00", "2030-01-31T00:00", "2030-02-28T00:00"], [3, 1, None]),
        RawSeries(["31/01/2030", "28 Feb 2030", "2030-03-31"], ["1", "", "3,0"]),
        series({"2030-01-31": 1, "2030-02-28": math.nan, "2030-03-31": 3}),
        series([["2030-01-31", 1], ["2030-02-28", None], ["2030-03-31", 3]]),
        series([1, None, 3], start="2030-01-31", resolution="1M"),
        series([1, None, 3], start="2030-01-31", resolution=["28D", "31D"]),
    ],
)
def test_series_in_every_form(raw):
    parsed = read("number", raw)
    assert format_times(parsed.times) == [f"2030-{day}T00:00:00" for day in ("01-31", "02-28", "03-31")]
    assert parsed.values.tolist() == pytest.approx([1, math.nan, 3], nan_ok=True)
    assert not parsed.repeat


def test_a_pattern_is_a_union_of_intersections():
    union = ((Period("M", 1, 3), Period("h", 7, 18)), (Period("WD", 6, 6),))
    assert read("number", pattern("M1-3;h7-18, wd6")) == TimePattern(((union, 1),))


def test_a_map_of_dates_is_sorted():
    raw = {"type": "map", "index_type": "date_time", "data": [["2030-01-02", 2], ["2030-01-01", 1]]}
    assert read("number", raw) == Map((at(2030, 1, 1), at(2030, 1, 2)), (1, 2))
