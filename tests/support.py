"""Helpers for tests that go through a database file or the command line."""

import contextlib
import io
import sqlite3
import subprocess
import sys
import tempfile
import time
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from spinelike._api.samples import create_database
from spinelike._cli.commands import run

ROOT = Path(__file__).parent.parent

# A turbine that burns 74, 150 and 0 of gas at 30: the objective is 6720.
DEMO = """
INSERT INTO model (name, model_start, model_end) VALUES ('demo', '2030-01-01T00:00', '2030-01-01T03:00');
INSERT INTO node (name, balance_type) VALUES ('gas', 'balance_type_none');
INSERT INTO node (name) VALUES ('power');
INSERT INTO unit (name, online_variable_type) VALUES ('ccgt', 'unit_online_variable_type_binary');
INSERT INTO unit__from_node (unit, node, fuel_cost) VALUES ('ccgt', 'gas', 30);
INSERT INTO unit__to_node (unit, node, unit_capacity, operating_points) VALUES ('ccgt', 'power', 100, '[0.5, 1]');
INSERT INTO unit__node__node (unit, node1, node2, fix_ratio_in_out_unit_flow, fix_units_on_coefficient_in_out)
VALUES ('ccgt', 'gas', 'power', '[1.6, 2.0]', 10);
INSERT INTO time_series (class, entity, parameter, time, value) VALUES
  ('node', 'power', 'demand', '2030-01-01T00:00', 40),
  ('node', 'power', 'demand', '2030-01-01T01:00', 80),
  ('node', 'power', 'demand', '2030-01-01T02:00', 0);
"""

_readers = {}


class Done(NamedTuple):
    status: int
    out: str
    err: str


@cache
def _empty_database():
    with tempfile.TemporaryDirectory() as folder:
        create_database(Path(folder, "empty.sqlite"))
        return Path(folder, "empty.sqlite").read_bytes()


# Each new connection parses the whole schema, which takes longer than most tests' own work.
@lru_cache(maxsize=16)
def _database_after(script):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "db.sqlite")
        path.write_bytes(_empty_database())
        execute(path, script)
        return path.read_bytes()


def new_database(folder, script="", name="db.sqlite"):
    """The path of a new database on which the script has run."""
    path = Path(folder, name)
    path.write_bytes(_database_after(script) if script else _empty_database())
    return path


def execute(path, script):
    """Run SQL as a plain client would: foreign keys off, none of our code."""
    with contextlib.closing(sqlite3.connect(path)) as connection:
        connection.execute("PRAGMA synchronous = OFF")
        connection.executescript(script)


def rows(path, query, *parameters):
    """Queries in a row share a connection, as long as the file stays the same."""
    stat = Path(path).stat()
    state = (str(path), stat.st_ino, stat.st_size, stat.st_ctime_ns)
    if state not in _readers:
        close_reader()
        _readers[state] = sqlite3.connect(path)
    connection, may_stay = _readers[state], False
    try:
        found = connection.execute(query, parameters).fetchall()
        # An idle connection is in nobody's way, except on Windows and with a write-ahead log.
        is_wal = connection.execute("PRAGMA journal_mode").fetchone() == ("wal",)
        may_stay = not (is_wal or connection.in_transaction or sys.platform == "win32")
        return found
    finally:
        if not may_stay:
            close_reader()


def close_reader():
    while _readers:
        _readers.popitem()[1].close()


def column(path, query, *parameters):
    return [row[0] for row in rows(path, query, *parameters)]


def cli(*arguments):
    """Run a command in this process."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = run(list(map(str, arguments)))
    return Done(status, out.getvalue(), err.getvalue())


def start(*arguments, program=(sys.executable, "-m", "spinelike"), **options):
    """Start a command as a process of its own."""
    command = [*program, *map(str, arguments)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options)


def finish(process, timeout=120):
    try:
        out, err = process.communicate(timeout=timeout)
    finally:
        process.kill()
    return Done(process.returncode, out, err)


def wait_until(condition, process):
    """Poll until the condition holds. The process must not end first."""
    for _ in range(60_000):
        if found := condition():
            return found
        assert process.poll() is None, finish(process)
        time.sleep(0.002)
    process.kill()
    raise TimeoutError


def thermal_fleet(units, hours):
    """Units of 10 MW that cost 1, 2, 3, … against a demand that changes every hour."""
    return f"""
    INSERT INTO model (name, model_start, model_end)
    VALUES ('m', '2030-01-01', datetime('2030-01-01', '{hours} hours'));
    INSERT INTO node (name, node_slack_penalty) VALUES ('power', 1000);
    WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < {units})
    INSERT INTO unit (name) SELECT 'u' || i FROM n;
    INSERT INTO unit__to_node (unit, node, unit_capacity, vom_cost) SELECT name, 'power', 10, substr(name, 2) FROM unit;
    WITH RECURSIVE n (i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i + 1 < {hours})
    INSERT INTO time_series (class, entity, parameter, time, value)
    SELECT 'node', 'power', 'demand', datetime('2030-01-01', i || ' hours'), (i * 37 + 50) % {10 * units} FROM n;
    """


def endless(*scenarios):
    """With --mip-gap 0 these scenarios never finish: each hour is a subset sum of 40 odd capacities. Base is quick."""
    return (
        thermal_fleet(40, 24)
        + """
        INSERT INTO parameter_values SELECT 'unit', name, 'online_variable_type', 'hard', 'binary' FROM unit;
        INSERT INTO parameter_values
        SELECT 'unit__to_node', unit || '__power', parameter, 'hard', CASE parameter WHEN 'unit_capacity'
          THEN 5 + (vom_cost * vom_cost * vom_cost * 7919) % 10007 / 1000.7 ELSE 1 END
        FROM unit__to_node, (SELECT 'unit_capacity' AS parameter UNION SELECT 'minimum_operating_point'
                             UNION SELECT 'vom_cost');
        """
        + "".join(f"INSERT INTO scenario_alternatives VALUES ('{name}', 'hard', 1);" for name in scenarios)
    )
