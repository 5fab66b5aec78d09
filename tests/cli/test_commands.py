"""init, check and import, and what the terminal shows."""

import sys
import time

import pytest
from support import DEMO, cli, column, new_database

from spinelike._api import exchange
from spinelike._cli import terminal
from spinelike._data.dataset import Dataset
from spinelike._formats.urbs.options import UrbsOptions


def test_init_never_overwrites_but_takes_an_empty_file(tmp_path):
    precious, empty = tmp_path / "precious.sqlite", tmp_path / "empty.sqlite"
    precious.write_text("mine")
    empty.touch()
    assert (cli("init", precious).status, precious.read_text()) == (2, "mine")
    assert cli("init", empty, "--sample", "chp").status == 0
    assert column(empty, "SELECT name FROM model") == ["chp"]


@pytest.mark.parametrize(
    ("name", "flags", "message"),
    [("a.sqlite", ["--sample", "x"], "gas_turbine"), ("no/a.sqlite", [], "does not exist")],
)
def test_a_refused_init_creates_nothing(tmp_path, name, flags, message):
    done = cli("init", tmp_path / name, *flags)
    assert (done.status, message in done.err, list(tmp_path.iterdir())) == (2, True, [])


def test_check_lists_each_mistake_of_all_scenarios_once_and_writes_nothing(tmp_path):
    mistakes = """
        UPDATE unit__to_node SET unit_capacity = 'lots';
        INSERT INTO parameter_values VALUES ('unit__from_node', 'ccgt__gas', 'fuel_cost', 'typo', 'dear');
        INSERT INTO scenario_alternatives VALUES ('high', 'typo', 1);
    """
    db = new_database(tmp_path, DEMO + mistakes)
    before = db.read_bytes()
    done = cli("check", db)
    errors = [line for line in done.err.splitlines() if line.startswith("error")]
    assert (done.status, db.read_bytes()) == (2, before)
    assert [("'lots'" in line, "scenario 'high'" in line) for line in errors] == [(True, False), (False, True)]


def test_check_shows_warnings_beside_errors(tmp_path):
    edits = "UPDATE unit SET min_up_time = 'long'; DELETE FROM unit__node__node"
    done = cli("check", new_database(tmp_path, DEMO + edits))
    assert (done.status, done.out) == (2, "Checked 1 scenario: 1 error and 1 warning.\n"), done.err


def test_import_hands_the_urbs_flags_to_the_reader(tmp_path, monkeypatch):
    given = []
    monkeypatch.setattr(exchange, "read_source", lambda *arguments: given.append(arguments[3]) or (Dataset(), []))
    flags = ["--first-step", 0, "--steps", 24, "--dt", 0.5, "--objective", "CO2"]
    assert cli("import", new_database(tmp_path), "study.xlsx", *flags).status == 0
    assert given == [UrbsOptions(0, 24, 0.5, "co2")]


def test_a_name_cannot_send_commands_to_the_terminal(capsys):
    terminal.Terminal().say("red\x1b[31m\x07")
    assert capsys.readouterr().out == "red\\x1b[31m\\x07\n"


def test_many_mistakes_of_one_kind_are_folded():
    texts = [f"unit 'u{number}': {number} is too low" for number in range(50)] + ["something else"]
    assert list(terminal.folded(texts, most=2)) == [texts[0], f"{texts[1]} (And 48 more like this.)", texts[-1]]


@pytest.mark.parametrize("is_terminal", [False, True])
def test_long_work_shows_progress_on_standard_error(capsys, monkeypatch, is_terminal):
    monkeypatch.setattr(terminal, "_FIRST_LOG_SECONDS", 0.01)
    monkeypatch.setattr(terminal, "_QUIET_SECONDS", 0.01)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    monkeypatch.setenv("TERM", "xterm")
    with terminal.Terminal().working("counting [red]sheep"):
        for _ in range(3000):
            time.sleep(0.01)
            if "counting [red]sheep" in (shown := capsys.readouterr()).err:
                break
    assert ("counting [red]sheep" in shown.err, shown.out) == (True, "")
