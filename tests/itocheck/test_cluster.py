import socket
import subprocess
import sys

import psutil
import pytest
from commands import claim, itocheck, write_paper

from itocheck.selection import find_papers
from itocheck.sweeps.run import plan_sweep, run_sweep
from itocheck.workers import cluster
from itocheck.workers.pool import Pool

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def scheduler():
    """A real scheduler that listens on loopback only."""
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None, "processes": True}
    with distributed.LocalCluster(n_workers=0, **options) as local:
        yield local.scheduler_address


@pytest.fixture(scope="module")
def workers(scheduler, tmp_path_factory):
    command = [sys.executable, "-m", "distributed.cli.dask_worker", scheduler, "--host", "127.0.0.1"]
    command += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--no-nanny", "--nthreads", "1"]
    command += ["--local-directory", tmp_path_factory.mktemp("dask")]
    processes = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for _ in range(2)]
    try:
        with distributed.Client(scheduler, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield processes
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.fixture
def paper(tmp_path):
    return write_paper(tmp_path / "p.toml", claim("extinction", "lim[x] = 0", given=["r < 0"]))


def test_a_sweep_that_loses_a_worker_gives_the_table_of_a_local_run(scheduler, workers, paper):
    (found,) = find_papers([paper])
    plan = plan_sweep(found, "calm", ["sigma=0.5:2:6", "a=0.5:2:4"])
    victim, done, done_at_the_kill = workers[0], [], []

    def kill_one(cell):
        done.append(cell)
        if len(done) >= 4 and not done_at_the_kill and psutil.Process(victim.pid).children():
            victim.kill()
            done_at_the_kill.append(len(done))

    with Pool(1) as pool:
        remote = run_sweep(pool, found, plan, scheduler=scheduler, on_cell=kill_one)
        local = run_sweep(pool, found, plan)
    assert done_at_the_kill[0] < 20
    assert remote.unfinished == 0
    assert remote.table.csv() == local.table.csv()


def test_an_ensemble_is_the_same_on_a_cluster(scheduler, workers, paper):
    arguments = ["simulate", paper, "--paths", 1000, "--horizon", 5, "--json"]
    remote = itocheck(*arguments, "--scheduler", scheduler)
    assert remote.status == 0
    assert remote.json == itocheck(*arguments).json


def test_a_scheduler_that_does_not_answer_is_bad_input(paper, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # held by this test, and never listening
        run = itocheck("simulate", paper, "--scheduler", f"tcp://127.0.0.1:{ours.getsockname()[1]}")
    assert run.status == 2
    assert "cannot reach a Dask scheduler" in run.err


def test_without_dask_the_error_names_the_extra(paper, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "itocheck[cluster]" in itocheck("simulate", paper, "--scheduler", "unused").err
