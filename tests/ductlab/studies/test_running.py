"""Checkpoints, local workers, and real Dask processes on loopback."""

import os
import signal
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
from ductlab.studies.execution.checkpoint import discard, until_saved
from ductlab.studies.execution.outcome import Outcome, summarised, summarised_failures
from ductlab.studies.execution.workers import Workers
from ductlab.studies.sweep import sweep
from seapath import InputError, Scenario, installation, progress
from seapath.notes import info, warning

BASE = Scenario().updated({"range.step_m": 500})
VARY = {"atmosphere.duct_height_m": list(range(20))}
#: A user's script, with no guard on __main__, that stalls half way through its sweep.
SCRIPT = f"""
import pathlib, sys, threading, time
from ductlab.studies.execution import running, workers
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


def run_squares(folder, identity="squares", failing=None, meanwhile=lambda solved: None):
    """The outcomes of a toy study, and the jobs that it had to solve."""
    kept, solved = {}, []

    def square(job):
        solved.append(job)
        return Outcome(np.array([[job**2 / (job != failing)]]), notes=(info("square", f"Note {job}"),))

    def keep(job, outcome):
        (note,) = outcome.notes or [info("", "")]
        kept[job] = outcome.values.item(), note.code, note.severity, note.text
        meanwhile(len(kept))

    running.run(running.Work(square, range(4), [0.01] * 4, identity), keep, None, folder)
    return kept, solved


def test_a_checkpoint_redoes_only_what_failed_or_was_damaged(tmp_path):
    run_squares(tmp_path, failing=1)
    (damaged,) = tmp_path.glob("*-3.npz")
    damaged.write_bytes(damaged.read_bytes()[:100])
    outcomes, solved = run_squares(tmp_path)
    assert solved == [1, 3]
    assert outcomes == {job: (job**2, "square", "info", f"Note {job}") for job in range(4)}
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


@pytest.mark.parametrize("identity", ["squares", "another study"])
def test_a_run_that_ends_leaves_a_concurrent_run_able_to_resume(tmp_path, identity):
    folder = tmp_path / "out.nc.partial"

    def end_another_run_then_stop(solved):
        if solved == 2:
            with until_saved(folder):
                run_squares(folder, identity)
            discard(folder)
        if solved == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), until_saved(folder):
        run_squares(folder, meanwhile=end_another_run_then_stop)
    with until_saved(folder):
        run_squares(folder, "a third study")
    with until_saved(folder):
        outcomes, solved = run_squares(folder)
    assert len(outcomes) == 4
    assert len(solved) == (0 if identity == "squares" else 1)
    assert not folder.exists()


def test_notes_are_grouped_by_code_and_method_with_warnings_first():
    notes = [info("grid", f"A grid of {name}: fine.").about("PE") for name in ("steps", "angles", "steps")]
    notes += [info("grid", "Few rays.").about("Rays"), *[warning("unstable", "Unstable.")] * 2]
    assert [(note.code, note.severity, note.text) for note in summarised(notes, "hour")] == [
        ("unstable", "warning", "Unstable. (In 2 hours.)"),
        ("grid", "info", "PE: A grid of steps: fine. (In 3 hours; this is one example.)"),
        ("grid", "info", "Rays: Few rays. (In 1 hour.)"),
    ]


def test_each_reason_for_failure_is_a_warning():
    notes = summarised_failures(["", "Too long.", "Needs 12 GB.", "Needs 3.5 GB."], "case")
    assert notes == ["Needs 12 GB. (In 2 cases; this is one example.)", "Too long. (In 1 case.)"]
    assert {(note.code, note.severity) for note in notes} == {("case-failed", "warning")}
    assert "(2 more)" in summarised_failures("abcdefghij", "case")[-1]


def test_a_killed_sweep_leaves_no_process_and_resumes(tmp_path, local_result, monkeypatch):
    script, folder = tmp_path / "study.py", tmp_path / "checkpoint"
    script.write_text(SCRIPT)
    with subprocess.Popen([sys.executable, script, folder], stdout=subprocess.PIPE, text=True) as parent:
        try:
            assert parent.stdout.readline() == "half way\n"
            children = psutil.Process(parent.pid).children(recursive=True)
            assert not any(child.net_connections() for child in children)
            wait_until(lambda: sum(child.nice() > psutil.Process().nice() for child in children) == 2)
        finally:
            parent.kill()
    wait_until(lambda: all(map(has_ended, children)))

    solved, attempt = [], running.attempt
    monkeypatch.setattr(running, "attempt", lambda solve, job: solved.append(job) or attempt(solve, job))
    with until_saved(folder):
        xr.testing.assert_identical(sweep(BASE, VARY, checkpoint=folder), local_result)
    assert len(solved) == 20
    assert not folder.exists()


def test_ctrl_c_ends_the_workers_and_only_the_caller_reports_it(tmp_path):
    (tmp_path / "random.py").write_text("raise SystemExit('a file in the current folder was imported')")
    script = """
import os, time
from ductlab.studies.execution import running, workers
workers.core_count = lambda: 2
def stall(job):
    os.write(1, f"{os.getpid()} {os.environ['OPENBLAS_NUM_THREADS']}\\n".encode())
    time.sleep(600)
try:
    running.run(running.Work(stall, range(2), [600] * 2, ""), None, None, None)
except KeyboardInterrupt:
    print("interrupted")
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True, "start_new_session": True}
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "2"}
    with subprocess.Popen([sys.executable, "-Pc", script], cwd=tmp_path, env=environment, **pipes) as parent:
        try:
            pids, threads = zip(*(parent.stdout.readline().split() for _ in range(2)), strict=True)
            os.killpg(parent.pid, signal.SIGINT)
            assert parent.communicate(timeout=60)[0] == "interrupted\n"
        finally:
            parent.kill()
    assert threads == ("1", "1")
    assert not any(psutil.pid_exists(int(pid)) for pid in pids)


def test_a_case_that_kills_its_worker_loses_no_other_of_its_batch(monkeypatch):
    def solve(job):
        return os._exit(1) if job == 7 else Outcome(np.array([[job]]))

    monkeypatch.setattr(running, "LONGEST_IN_THREAD_S", 0)
    monkeypatch.setattr(workers, "core_count", lambda: 1)
    kept = {}
    running.run(running.Work(solve, range(200), [0.01] * 200, ""), kept.__setitem__, None, None)
    assert "crashed" in kept.pop(7).failures[0]
    assert {job: outcome.values.item() for job, outcome in kept.items()} == {
        job: job for job in range(200) if job != 7
    }


def test_closing_ends_a_studys_workers_and_not_another_studys():
    with closing(Workers(1, caller_works=False)) as other:
        _, others_pid = next(other.spread([os.getpid]))
        with closing(Workers(1, caller_works=False)) as local:
            _, pid = next(local.spread([os.getpid, lambda: time.sleep(600)]))
        assert not psutil.pid_exists(pid)
        assert next(other.spread([os.getpid])) == (0, others_pid)


def test_a_worker_whose_code_is_not_the_callers_is_refused(monkeypatch):
    caller = os.getpid()
    monkeypatch.setattr(workers, "code_fingerprint", lambda: "older" if os.getpid() == caller else "newer")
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
