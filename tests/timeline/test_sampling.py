"""Values over slices, and what is said when they do not reach."""

import pytest
from cases import Case, at, mapped, near, series


def sampled(value, hours=4, step="1h", **model):
    case = Case(hours, **model).block("steps", resolution=step).node(demand=value, nodal_balance_sense=">=").output()
    return case.solve()("node_demand", "power")


def points(data, **index):
    return {"type": "time_series", "data": data, "index": index}


def pattern(data):
    return {"type": "time_pattern", "data": data}


def test_a_slice_takes_the_plain_mean_of_the_points_that_it_touches():
    assert sampled(points({at(0): 1, at(0.5): 2, at(3): 6, at(4): 9}), step="2h") == near([1.5, 4])


def test_points_without_a_value_are_skipped():
    assert sampled(series(1, None, 5, 7), step="2h") == near([1, 6])


def test_a_repeating_series_has_the_period_from_its_first_stamp_to_its_last():
    assert sampled(points({at(0): 1, at(1): 5, at(2): 5}, repeat=True), 5) == near([1, 5, 1, 5, 1])


def test_the_year_can_be_ignored():
    assert sampled(points({"2011-01-01T00:00": 1, "2011-01-01T02:00": 5}, ignore_year=True)) == near([1, 1, 5, 5])


def test_an_hour_pattern_is_right_at_the_end_of_a_month():
    span = {"model_start": "2030-01-31T22:00", "model_end": "2030-02-01T02:00"}
    assert sampled(pattern({"h1-1": 1, "h2-23": 2, "h24-24": 3}), **span) == near([2, 3, 1, 2])


def test_a_weekday_pattern():
    # 2030 begins on a Tuesday.
    assert sampled(pattern({"WD1-5": 1, "WD6-7": 0}), 7 * 24, "1D") == near([1, 1, 1, 1, 0, 0, 1])


def test_a_map_by_date_gives_each_window_its_own_forecast():
    forecasts = mapped({at(0): series(1, 2, 3, 4), at(2): series(30, 40, first=2)}, "date_time")
    assert sampled(forecasts, roll_forward="2h") == near([1, 2, 30, 40])


def test_a_map_by_date_in_one_window_is_reported():
    case = Case(2).node(demand=mapped({at(0): 1, at(1): 2}, "date_time")).output()
    assert "one entry is used" in case.warnings()


@pytest.mark.parametrize(
    ("demand", "missing"),
    [
        (series(1, 1), "02:00"),
        (series(1, 1, 1, first=1), "00:00"),
        (series(1, None, 1, 1), "01:00"),
        (pattern({"h1-3": 1}), "03:00"),
    ],
)
def test_the_first_missing_time_is_named(demand, missing):
    refusal = Case(4).node(demand=demand).output().refusal()
    assert f"node 'power', demand: it has no value for 2030-01-01T{missing}" in refusal


def test_all_short_series_are_listed_at_once():
    refusal = Case(4).node(demand=series(1, 1)).output(unit_capacity=series(9, 9, 9), vom_cost=series(1)).refusal()
    assert len(refusal.splitlines()) == 3


def test_a_blank_in_a_limit_lifts_it_and_is_reported():
    solved = Case(2).node(demand=10).backup().output(unit_capacity=series(4, None)).solve()
    assert solved.output() == near([4, 10])
    assert "no value at 2030-01-01T01:00:00, so there is no limit" in solved.warnings


def test_a_skipped_stamp_is_reported():
    demand = points({at(hour): 1 for hour in (0, 1, 2, 4, 5, 6)})
    assert "no row for 2030-01-01T03:00" in Case(7).node(demand=demand).output().warnings()


def test_a_series_is_checked_over_the_last_look_ahead_before_any_solve():
    case = Case(6, roll_forward="2h").block("ahead", block_end="3h").node(demand=series(*[1] * 6)).output()
    assert "no value for 2030-01-01T06:00" in case.refusal()


def test_a_scenario_missing_from_a_map_is_named():
    refusal = Case(2).fan().node(demand=mapped({"now": 1, "low": 2})).output().refusal()
    assert "2030-01-01T01:00:00 in the stochastic scenario 'high'" in refusal


def test_warnings_are_kept_beside_errors():
    case = Case(4).source().node(demand=series(1)).output().input()
    with pytest.raises(Exception, match="no value for") as caught:
        case.run()
    assert "nothing ties this input" in str(caught.value.warnings[0])
