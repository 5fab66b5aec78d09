"""Stamps with offsets, on the night when the clocks go back."""

import pytest
from support import cli, column, new_database

SUMMER = [f"2030-10-27T{hour:02}:00+02:00" for hour in range(3)]
WINTER = [f"2030-10-27T{hour:02}:00+01:00" for hour in range(2, 24)]


def solve(folder, stamps, start="2030-10-27T00:00+02:00", end="2030-10-28T00:00+01:00"):
    """The demand is 1 at the first stamp and rises by 1, and each MWh costs 1."""
    points = ", ".join(f"('node', 'power', 'demand', '{stamp}', {at})" for at, stamp in enumerate(stamps, 1))
    script = f"""
    INSERT INTO model (name, model_start, model_end) VALUES ('day', '{start}', '{end}');
    INSERT INTO node (name, node_slack_penalty) VALUES ('power', 1);
    INSERT INTO time_series (class, entity, parameter, time, value) VALUES {points};
    """
    db = new_database(folder, script)
    return db, cli("solve", db)


IN_UTC = ["2030-10-26T22:00Z", "2030-10-26T23:00Z", *(f"2030-10-27T{hour:02}:00Z" for hour in range(23))]


@pytest.mark.parametrize(
    ("stamps", "last"), [(SUMMER + WINTER, "2030-10-27T23:00:00+01:00"), (IN_UTC, "2030-10-28T00:00:00+02:00")]
)
def test_the_day_has_25_hours(tmp_path, stamps, last):
    db, _ = solve(tmp_path, stamps)
    assert column(db, "SELECT objective FROM run") == pytest.approx([25 * 26 / 2])
    times = column(db, "SELECT time FROM result_node_price ORDER BY time")
    assert (len(times), times[0], times[-1]) == (25, "2030-10-27T00:00:00+02:00", last)


@pytest.mark.parametrize(
    ("stamps", "horizon", "part"),
    [
        ([*SUMMER, *WINTER, "2030-10-27T00:00Z"], (), "are the same"),
        (["2030-10-27T00:00", "2030-10-27 00:00:00"], ("2030-10-27", "2030-10-28"), "are the same"),
        ([*SUMMER, "2030-10-27T03:00"], (), "'2030-10-27T03:00' has none"),
        (["2030-10-27T00:00"], (), "has no offset from UTC, but model_start has"),
        (SUMMER + WINTER, ("2030-10-27", "2030-10-28"), "but model_start has none"),
    ],
)
def test_duplicate_or_mixed_stamps_are_errors(tmp_path, stamps, horizon, part):
    _, done = solve(tmp_path, stamps, *horizon)
    assert done.status == 2
    assert "node 'power', demand" in done.err
    assert part in done.err
