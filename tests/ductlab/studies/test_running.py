"""Checkpoints, local workers, and real Dask processes on loopback."""

import os
import subprocess
import sys
import time
from contextlib import closing, suppress

import numpy as np
import psutil
import pytest
import xarray as xr
from distributed import Client, LocalCluster

from ductlab.studies.execution import checkpoint, running, workers
from ductlab.studies.execution.checkpoint import discard
from ductlab.studies.execution.outcome import Outcome
from ductlab.studies.execution.workers import Workers
from ductlab.studies.sweep import sweep
from seapath import InputError, Scenario, installation, progress

BASE = Scenario().updated({"range.step_m": 500})
VARY = {"atmosphere.duct_height_m": list(range(20))}
#: A user's script, with no guard on __main__, that stalls half way through its sweep.
SCRIPT = f"""
import pathlib, sys, threading, time
from ductlab.studies import running, workers
from ductlab.studies.sweep import sweep
from seapath import Scenario, progress

def stall(fraction):
    if fraction >= 0.5:
        print("half way", flush=True)
        time.sleep(600)

def study():
    with progress.listening(stall):
        sweep(Scenario.from_toml({BASE.to_toml()!r}), {VARY!r}, checkpoint=pathlib.Path(sys.argv[1]))

running.LONGEST_IN_THREAD_S, running.BATCH_S = 0, 1e-9
workers.core_count = lambda: 2
thread = threading.Thread(target=study)
thread.start()
thread.join()
"""


@pytest.fixture(scope="module")
def local_result():
    return sweep(BASE, VARY)


@pytest.fixture
def one_job_a_batch(monkeypatch):
    monkeypatch.setattr(running, "BATCH_S", 1e-9)


def wait_until(condition, timeout_s=60):
    deadline = time.monotonic() + timeout_s
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def run_squares(folder, identity="squares", failing=None):
    """The outcomes of a toy study, and the jobs that it had to solve."""
    kept, solved = {}, []

    def square(job):
        solved.append(job)
        return Outcome(np.array([[job**2 / (job != failing)]]), notes=(f"Note {job}",))

    running.run(
        running.Work(square, range(4), [running.BATCH_S] * 4, identity), kept.__setitem__, None, folder
    )
    return {job: (outcome.values.item(), outcome.notes) for job, outcome in kept.items()}, solved


def test_a_checkpoint_redoes_only_what_failed_or_was_damaged(tmp_path):
    run_squares(tmp_path, failing=1)
    (damaged,) = tmp_path.glob("*-3.npz")
    damaged.write_bytes(damaged.read_bytes()[:100])
    outcomes, solved = run_squares(tmp_path)
    assert solved == [1, 3]
    assert outcomes == {job: (job**2, (f"Note {job}",)) for job in range(4)}
    assert run_squares(tmp_path) == (outcomes, [])


def test_another_studys_checkpoint_is_never_mixed_in(tmp_path):
    vary = {"atmosphere.duct_height_m": [5]}
    sweep(BASE, vary, ["rays"], checkpoint=tmp_path)
    for study in [
        (BASE.updated({"link.tx_height_m": 30}), vary, ["rays"]),
        (BASE, {"atmosphere.duct_height_m": [6]}, ["rays"]),
        (BASE, vary, ["pe"]),
    ]:
        xr.testing.assert_identical(sweep(*study, checkpoint=tmp_path), sweep(*study))


def test_a_checkpoint_from_other_code_is_never_resumed(tmp_path, monkeypatch):
    run_squares(tmp_path / "work")
    source = tmp_path / "seapath" / "link.py"
    source.parent.mkdir()
    monkeypatch.setattr(installation, "ROOT", tmp_path)
    for text, solved in (("x = 1\n", [0, 1, 2, 3]), ("x = 2\n", [0, 1, 2, 3]), ("x = 2\r\n", [])):
        source.write_bytes(text.encode())
        monkeypatch.setattr(checkpoint, "_CODE", [installation.code_fingerprint.__wrapped__()])
        assert sorted(run_squares(tmp_path / "work")[1]) == solved


def test_discarding_removes_our_files_alone(tmp_path):
    run_squares(tmp_path / "ours")
    discard(tmp_path / "ours")
    run_squares(tmp_path)
    (tmp_path / "thesis-1.npz").touch()
    discard(tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["thesis-1.npz"]


def test_a_killed_sweep_leaves_no_process_and_resumes(tmp_path, local_result, monkeypatch):
    script, folder = tmp_path / "study.py", tmp_path / "checkpoint"
    script.write_text(SCRIPT)
    with subprocess.Popen([sys.executable, script, folder], stdout=subprocess.PIPE, text=True) as parent:
        try:
            assert parent.stdout.readline() == "half way\n"
            children = psutil.Process(parent.pid).children(recursive=True)
            assert [child.net_connections() for child in children] == [[], []]
            assert min(child.nice() for child in children) > psutil.Process().nice()
        finally:
            parent.kill()
    wait_until(lambda: all(map(has_ended, children)))

    solved, attempt = [], running.attempt
    monkeypatch.setattr(running, "attempt", lambda solve, job: solved.append(job) or attempt(solve, job))
    xr.testing.assert_identical(sweep(BASE, VARY, checkpoint=folder), local_result)
    assert len(solved) == 20


def test_a_call_that_kills_its_workers_loses_no_other_and_closing_ends_them_all():
    calls = [lambda: 1, lambda: os._exit(1), lambda: print("chatter") or 3]
    before = set(psutil.Process().children())
    with closing(Workers(2, caller_works=False)) as local:
        assert dict(local.spread(calls)) == {0: 1, 1: None, 2: 3}
        assert next(local.spread([lambda: time.sleep(600), lambda: 5])) == (1, 5)
    assert set(psutil.Process().children()) <= before


def test_a_worker_whose_code_is_not_the_callers_is_refused(monkeypatch):
    monkeypatch.setattr(workers, "code_fingerprint", lambda: "older")
    with closing(Workers(1, caller_works=False)) as local, pytest.raises(InputError, match="Restart"):
        next(local.spread([int]))


def test_the_caller_works_beside_a_worker():
    def whose():
        time.sleep(0.05)
        return os.getpid()

    seen = set()
    with closing(Workers(1, caller_works=True)) as local:
        wait_until(lambda: seen.update(pid for _, pid in local.spread([whose] * 4)) or len(seen) == 2)
    assert os.getpid() in seen


@pytest.fixture(scope="module")
def existing_cluster(tmp_path_factory):
    """A client of a scheduler with two worker processes, and those processes."""
    options = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "scheduler_kwargs": {"dashboard": False},
    }
    with LocalCluster(n_workers=0, **options) as scheduler, Client(scheduler, set_as_default=False) as client:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", scheduler.scheduler_address]
        command += ["--host=127.0.0.1", "--dashboard-address=127.0.0.1:0", "--no-dashboard", "--no-nanny"]
        command += ["--nthreads=1", f"--local-directory={tmp_path_factory.mktemp('workers')}"]
        workers = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            client.wait_for_workers(2, timeout=120)
            yield client, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def test_cancelling_stops_the_work_on_a_cluster(existing_cluster):
    client, _ = existing_cluster

    def endless(job):
        while True:
            progress.report(0)
            time.sleep(0.02)

    def busy_workers():
        return sum(client.run(lambda dask_worker: len(dask_worker.active_threads)).values())

    def cancel_once_busy(fraction):
        if busy_workers() == 2:
            raise progress.Cancelled

    with pytest.raises(progress.Cancelled), progress.listening(cancel_once_busy):
        running.run(running.Work(endless, range(9), [1] * 9, ""), None, client.scheduler.address, None)
    wait_until(lambda: busy_workers() == 0)


def test_a_cluster_gives_the_same_result_even_if_a_worker_dies(
    existing_cluster, local_result, one_job_a_batch
):
    client, workers = existing_cluster
    xr.testing.assert_identical(sweep(BASE, VARY, scheduler=client.scheduler.address), local_result)

    with progress.listening(lambda fraction: fraction > 0.4 and workers[0].kill()):
        xr.testing.assert_identical(sweep(BASE, VARY, scheduler=client.scheduler.address), local_result)
    assert len(client.nthreads()) == 1


def test_a_worker_without_ductlab_is_named_before_any_work(existing_cluster):
    client, _ = existing_cluster
    (worker, *_) = client.nthreads()

    def hide(hidden):
        import sys

        for name in [name for name in sys.modules if name.startswith("ductlab")]:
            del sys.modules[name]
        if hidden:
            sys.modules["ductlab"] = None

    client.run(hide, True, workers=[worker])
    try:
        with pytest.raises(InputError, match=f"worker at {worker} lacks the Python package ductlab"):
            sweep(BASE, VARY, scheduler=client.scheduler.address)
    finally:
        client.run(hide, False, workers=[worker])


def test_a_scheduler_that_cannot_be_reached_is_named():
    with pytest.raises(InputError, match="Cannot reach a Dask scheduler at 'carrier-pigeon://127"):
        sweep(BASE, VARY, scheduler="carrier-pigeon://127.0.0.1:1")
