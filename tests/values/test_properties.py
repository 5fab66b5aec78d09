"""Whatever the text, a parser gives a value or our own error. What is written plainly is read exactly."""

import json
from datetime import datetime, timedelta
from typing import get_args

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spinelike._catalogue.definitions import Kind, Parameter
from spinelike._data.dataset import RawSeries
from spinelike._data.parsing import parse, parse_duration, parse_instant, parse_number
from spinelike._data.values import Duration, Instant
from spinelike._errors import InputError

seeded = settings(max_examples=150)


def joined(*pieces):
    """Text near enough to a valid value to get past the first checks."""
    return st.lists(st.sampled_from(pieces), max_size=9).map("".join)


DIGITS = ["0", "1", "12", "31", "99", "0000", "2030", "9999", "9" * 25, "9" * 5000, "٣", "²"]
NUMBERS = joined(*DIGITS, *"+-.,eE %'_−", "inf", "nan")
DURATIONS = joined(*DIGITS, *"+-.,: hmMDYPTW", "days")
DATES = joined(
    *DIGITS, *"-/.:T Z+", "Jan", "pm", "2030-01-01", "9999-12-31", "0001-01-01", "T24:00", "T00:00", "+99:00"
)
PERIODS = joined(*DIGITS, *"-;, YMDhmsſ", "WD", "h1-6")
TEXTS = st.one_of(st.text(), NUMBERS, DURATIONS, DATES, joined(*'[]{}",: 1', "null", "1h"))

LEAVES = st.none() | st.booleans() | st.floats() | st.integers() | st.sampled_from(["1h", "1M", "2030-01-01"]) | TEXTS
INDEX = st.dictionaries(st.sampled_from(["start", "resolution", "repeat"]), LEAVES | st.lists(LEAVES, max_size=2))


def forms(inner):
    data = inner | st.lists(inner | st.tuples(LEAVES, inner), max_size=3) | st.dictionaries(DATES, inner, max_size=2)
    return st.one_of(
        st.fixed_dictionaries({"type": st.sampled_from(["date_time", "duration", "array", "map"]), "data": data}),
        st.fixed_dictionaries({"type": st.just("map"), "index_type": st.just("date_time"), "data": data}),
        st.fixed_dictionaries({"type": st.just("time_series"), "index": INDEX, "data": data}),
    )


def survives(read, *arguments):
    """A refusal must have a cause, and be short enough to read."""
    try:
        read(*arguments)
    except InputError as error:
        return all(mistake.cause and len(str(mistake)) < 1000 for mistake in error.mistakes)
    return True


def survives_as_every_kind(raw):
    return all(survives(parse, Parameter("p", kind, "", options=("a",)), raw) for kind in get_args(Kind))


@pytest.mark.parametrize(
    ("read", "texts"), [(parse_number, NUMBERS), (parse_duration, DURATIONS), (parse_instant, DATES)]
)
@seeded
@given(st.data())
def test_scalar_parsers(read, texts, data):
    assert survives(read, data.draw(texts | st.text()))


@seeded
@given(PERIODS | st.text(), LEAVES)
def test_time_patterns(key, value):
    assert survives(parse, Parameter("p", "number", ""), json.dumps({"type": "time_pattern", "data": {key: value}}))


@seeded
@given(TEXTS | st.floats() | st.integers(-(2**63), 2**63))
def test_typed_values(raw):
    assert survives_as_every_kind(raw)


@seeded
@given(forms(LEAVES | forms(LEAVES)))
def test_spine_forms(form):
    assert survives_as_every_kind(json.dumps(form))


@seeded
@given(st.lists(st.tuples(DATES, st.none() | st.floats() | NUMBERS), max_size=3))
def test_series_rows(points):
    assert survives_as_every_kind(RawSeries([time for time, _ in points], [value for _, value in points]))


@seeded
@given(st.floats(allow_nan=False), st.integers(0, 10**9), st.datetimes(datetime(1000, 1, 1)))
def test_plain_spellings_are_exact(number, seconds, moment):
    assert parse_number(repr(number)) == number
    assert parse_duration(str(Duration(seconds=seconds))) == Duration(seconds=seconds)
    meant = Instant((moment - datetime(1970, 1, 1)) // timedelta(seconds=1))
    for layout in ("%Y-%m-%dT%H:%M:%S", "%d.%m.%Y %H:%M:%S", "%Y/%m/%d %H:%M:%S"):
        assert parse_instant(moment.strftime(layout)) == meant
