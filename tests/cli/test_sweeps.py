"""Many scenarios: in turn, in parallel processes, and on a Dask cluster on this machine."""

import json
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack

import pytest
from support import DEMO, cli, column, endless, finish, new_database, rows, start, wait_until

SCENARIOS = """
INSERT INTO parameter_values VALUES
  ('unit__from_node', 'ccgt__gas', 'fuel_cost', 'cheap', 10), ('unit__from_node', 'ccgt__gas', 'fuel_cost', 'dear', 60),
  ('unit__to_node', 'ccgt__power', 'unit_capacity', 'small', 50), ('node', 'power', 'demand', 'typo', 'lots');
INSERT INTO scenario_alternatives SELECT name, name, 1 FROM alternatives WHERE name <> 'Base';
"""
QUICK = "INSERT INTO scenarios VALUES ('quick_1'), ('quick_2');"


def assert_failures_lose_nothing(folder, *flags):
    db = new_database(folder, DEMO + SCENARIOS)
    done = cli("solve", db, "--all-scenarios", "--json", *flags)
    statuses = {line["scenario"]: line["status"] for line in map(json.loads, done.out.splitlines())}
    assert statuses == {"cheap": "optimal", "dear": "optimal", "small": "infeasible", "typo": "failed"}
    assert done.status == 2
    assert "scenario 'typo': node 'power', demand" in done.err
    assert "scenario 'small' is infeasible" in done.err
    assert rows(db, "SELECT scenario, sum(value) FROM result_cost GROUP BY 1") == [("cheap", 2240), ("dear", 13440)]
    assert column(db, "SELECT energy FROM summary_energy WHERE node = 'gas'") == [224, 224]


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_failed_scenario_loses_no_other(tmp_path, jobs):
    assert_failures_lose_nothing(tmp_path, "--jobs", jobs)


def test_a_killed_worker_and_ctrl_c_lose_no_finished_scenario(tmp_path):
    psutil = pytest.importorskip("psutil")
    db = new_database(tmp_path, endless("hard_1", "hard_2") + QUICK)
    process = start("solve", db, "--all-scenarios", "--jobs", 2, "--mip-gap", 0, "--json")
    try:
        children = psutil.Process(process.pid).children
        wait_until(lambda: len(children()) == 2, process)
        children()[0].kill()
        statuses = [json.loads(process.stdout.readline())["status"] for _ in range(3)]
        workers = children()
    finally:
        process.send_signal(signal.SIGINT)
    assert (finish(process).status, statuses) == (130, ["failed", "optimal", "optimal"])
    assert psutil.wait_procs(workers, timeout=60)[1] == []
    assert column(db, "SELECT scenario FROM run WHERE has_results") == ["quick_1", "quick_2"]
    assert "worker process died" in column(db, "SELECT message FROM run")[0]


@pytest.fixture
def cluster(tmp_path_factory):
    """A scheduler's address, and its two workers by name. They never see the database's folder."""
    pytest.importorskip("distributed")
    folder = tmp_path_factory.mktemp("cluster")
    card = folder / "scheduler.json"
    with ExitStack() as stack:

        def launch(role, *flags):
            local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            command = [sys.executable, "-m", "dask", role, *local, "--scheduler-file", card, *flags]
            process = stack.enter_context(subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            return process

        scheduler = launch("scheduler", "--port", "0")
        workers = {name: launch("worker", "--no-nanny", "--nthreads", "1", "--name", name) for name in "ab"}
        wait_until(lambda: card.exists() and card.read_text().rstrip().endswith("}"), scheduler)
        yield json.loads(card.read_text())["address"], workers


def test_a_dask_cluster_survives_failed_scenarios_and_a_killed_worker(tmp_path, cluster):
    from distributed import Client

    address, workers = cluster
    with Client(address, set_as_default=False) as watcher:
        watcher.wait_for_workers(2, timeout=120)
        assert_failures_lose_nothing(tmp_path, "--scheduler", address)
        wait_until(lambda: not any(watcher.processing().values()), workers["a"])
        names = {address: each["name"] for address, each in watcher.scheduler_info()["workers"].items()}
        # Stopped, a worker holds on to its task until it is killed.
        for worker in workers.values():
            worker.send_signal(signal.SIGSTOP)
        db = new_database(tmp_path, DEMO + QUICK, "second.sqlite")
        process = start("solve", db, "--all-scenarios", "--scheduler", address)
        busy = wait_until(lambda: [names[each] for each, tasks in watcher.processing().items() if tasks], process)
        workers.pop(busy[0]).kill()
        workers.popitem()[1].send_signal(signal.SIGCONT)
        assert finish(process).status == 0
    assert rows(db, "SELECT scenario, objective FROM run ORDER BY 1") == [("quick_1", 6720), ("quick_2", 6720)]


@pytest.mark.parametrize("address", ["tcp://127.0.0.1:{port}", "127.0.0.1:port", "127.0.0.1"])
def test_a_wrong_scheduler_address_is_refused(tmp_path, address):
    pytest.importorskip("distributed")
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = address.format(port=silent.getsockname()[1])
        done = cli("solve", new_database(tmp_path, DEMO), "--scheduler", address)
    assert (done.status, f"no scheduler answers at '{address}'" in done.err) == (2, True)
