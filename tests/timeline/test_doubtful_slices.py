"""Where SpineOpt's way of sampling loses data or makes some up, the number stays and a warning gives the amount."""

import pytest
from cases import Case, at, mapped, near, series


def points(data, **index):
    return {"type": "time_series", "data": data, "index": index}


def pattern(data):
    return {"type": "time_pattern", "data": data}


def yearly(start, values, resolution="1h"):
    return points(values, start=start, resolution=resolution, ignore_year=True)


def case(hours, step, **model):
    return Case(hours, **model).block("steps", resolution=step)


def said(demand, hours=4, step="4h", **model):
    return case(hours, step, **model).node(demand=demand).output().warnings()


def span(start, end):
    return {"model_start": start, "model_end": end}


UNEVEN = points({at(0): 10, at(12): 100, at(13): 10, at(24): 10})
FEBRUARY = [10] * 23 + [1] + [10] * 48


@pytest.mark.parametrize(
    ("demand", "setting", "part"),
    [
        (series(*[1] * 24, 100), (48, "1D"), "no value for 23 h of the 24 h from 2030-01-02T00:00:00"),
        (series(2, 4, first=2), (4, "4h"), "no value for 2 h of the 4 h from 2030-01-01T00:00:00, yet all"),
        (series(1, None, None, 7), (4, "4h"), "no value for 2 h of the 4 h"),
        (pattern({"h1-3": 5}), (4, "4h"), "no value for 1 h of the 4 h"),
        (points({at(0): 1, at(1): None, at(2): None}, repeat=True), (4, "2h"), "the worst of 2 such slices"),
        (points({at(hour): hour for hour in (0, 1, 2, 4, 5)}, repeat=True), (5, "1h"), "1 h from 2030-01-01T03:00"),
        (yearly("2019-01-01", [1, 2, 3, 4]), (6, "1h"), "no value for 1 h of the 1 h from 2030-01-01T04:00"),
        # (23 × 10 + 100) ÷ 24 = 13.75, and (40 − 13.75) × 24 = 630.
        (
            UNEVEN,
            (24, "1D"),
            "is 40, the plain mean of the rows that it touches, but weighted by time it would be 13.75",
        ),
        (UNEVEN, (24, "1D"), "a difference of 630 MWh"),
        (pattern({"h1-6": 20, "h7-24": 40}), (24, "1D"), "is 30, the plain mean of the pattern's entries, but"),
        (pattern({"WD1-5": 7, "WD6-7": 0}), (168, "7D"), "weighted by time it would be 5"),
        (points({at(0): 0, at(3): 8, at(4): 8}, repeat=True), (8, "4h"), "weighted by time it would be 2"),
        (
            points({"2030-01-01": 10, "2031-01-01": 20}, ignore_year=True),
            (2, "1h"),
            "is 20, where one year alone has 10",
        ),
    ],
)
def test_the_slice_and_the_amount_are_named(demand, setting, part):
    assert part in said(demand, *setting)


def test_the_number_stays_spineopts():
    assert case(24, "1D").node(demand=UNEVEN).output().solve().output() == near([40])


def test_a_leap_day_that_the_series_lacks():
    warning = said(yearly("2019-02-28", FEBRUARY), step="1h", **span("2032-02-28", "2032-03-02"))
    assert "no 29 February" in warning
    assert "it is 1, where 28 February has 10, a difference of 9 MWh; this is the worst of 23 such slices" in warning


def test_a_leap_day_that_the_model_lacks():
    warning = said(yearly("2020-02-28", [1, 9, 1], "1D"), step="1D", **span("2030-02-28", "2030-03-02"))
    assert "mixes 29 February into a year without it: for the 24 h from 2030-02-28T00:00:00 it is 5, not 1" in warning


def test_a_slice_over_new_year_loses_january():
    demand = points({"2019-01-01": 0, "2019-07-01": 8}, ignore_year=True)
    assert "weighted by time it would be 4" in said(demand, step="2D", **span("2030-12-31", "2031-01-02"))


@pytest.mark.parametrize("parameter", ["unit_capacity", "vom_cost", "fix_unit_flow"])
def test_limits_costs_and_fixed_flows_too(parameter):
    model = case(2, "2h").node(demand=1).output(**{parameter: series(1, None)})
    assert f"{parameter}: it has no value for 1 h of the 2 h" in model.warnings()


def test_a_later_window_and_its_own_forecast():
    forecasts = mapped({at(0): series(1, 2), at(2): series(3, None, first=2)}, "date_time")
    assert "no value for 1 h of the 2 h from 2030-01-01T02:00" in said(forecasts, 4, "2h", roll_forward="2h")


def test_one_stochastic_scenario():
    demand = mapped({"now": 1, "low": 1, "high": points({at(0): 0, at(1): 0, at(1.75): 8, at(2): 8})})
    assert "weighted by time it would be 2" in Case(2).fan().node(demand=demand).output().warnings()


@pytest.mark.parametrize(
    ("demand", "setting", "model"),
    [
        (series(1, 2, 3, 4), (4, "2h"), {}),
        (series(1, 2, 3, 4), (4, "2h"), {"roll_forward": "2h"}),
        (series(1, 2, 3, 4, None), (4, "4h"), {}),
        (points({at(0): 5}), (4, "4h"), {}),
        (points({at(0): 5, at(1): 5}), (4, "4h"), {}),
        (points({at(0): 1, at(1): 2, at(2): 3}), (6, ["1h", "1h", "4h"]), {}),
        (points({"2030-01-01": 1, "2030-02-01": 2, "2030-03-01": 3}), (0, "1M"), span("2030-01-01", "2030-04-01")),
        (pattern({"h1-12": 1, "h13-24": 3}), (24, "1D"), {}),
        (points({at(0): 1, at(1): 5, at(2): 5}, repeat=True), (4, "1h"), {}),
        (yearly("2019-02-28", FEBRUARY), (0, "1h"), span("2030-02-28", "2030-03-02")),
        (yearly("2019-01-01", list(range(12)), "1M"), (0, "1D"), span("2032-02-27", "2032-03-02")),
        (points({"2030-01-01": 1, "2030-07-01": 2, "2031-01-01": 1}, ignore_year=True), (2, "1h"), {}),
    ],
)
def test_sound_data_get_no_warning(demand, setting, model):
    assert "demand" not in said(demand, *setting, **model)


def test_a_value_that_is_lost_in_rounding_is_no_doubt():
    assert "weighted by time" not in said(series(100, 100, 1e-16, 0), 4, "2h")
