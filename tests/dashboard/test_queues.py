import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from dashboard import queues
from seapath import progress
from seapath.errors import TooLargeError


def until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def work_for(seconds):
    end = time.thread_time() + seconds
    while time.thread_time() < end:
        progress.report(0.5)


@pytest.fixture
def start():
    """Starts a job, and gives its ticket, its future and the event that cancels it."""
    cancels = []
    with ThreadPoolExecutor(8) as pool:

        def start(work):
            cancels.append(cancel := threading.Event())
            ticket = queues.Ticket(cancel.is_set)
            return ticket, pool.submit(ticket.run, work), cancel

        yield start
        for cancel in cancels:
            cancel.set()


@contextmanager
def study(start, seconds):
    """A study that runs, or waits for its turn, until the block ends."""
    running = threading.Event()

    def work():
        with queues.turn_for(seconds):
            running.set()
            until(lambda: progress.report(0))

    ticket, future, cancel = start(work)
    until(lambda: running.is_set() or ticket.waiting)
    yield ticket
    cancel.set()
    assert isinstance(future.exception(), progress.Cancelled)


def test_a_waiting_study_shows_its_place_and_wait_and_can_be_cancelled(start):
    with study(start, 240) as first, study(start, 60) as second, study(start, 60) as third:
        assert not first.waiting
        assert second.waiting.endswith("number 1 in the queue, about 4 minutes")
        assert third.waiting.endswith("number 2 in the queue, about 5 minutes")
        with study(start, 5) as shorter:
            assert not shorter.waiting


def test_a_refusal_and_a_quick_job_do_not_queue_behind_long_work(start):
    def refuse():
        raise TooLargeError("Shorten the path.")

    with study(start, 60), study(start, 5), study(start, 5):
        assert isinstance(start(refuse)[1].exception(30), TooLargeError)
        assert start(lambda: work_for(0.01) or "answer")[1].result(30) == "answer"


def test_work_that_turns_out_long_queues_and_starts_afresh(start, monkeypatch):
    monkeypatch.setattr(queues, "NEW_SECONDS", 0)
    monkeypatch.setattr(queues, "MEDIUM_SECONDS", 0.01)
    starts = []
    with study(start, 5), study(start, 5):
        ticket, future, _ = start(lambda: starts.append(1) or work_for(0.05) or "answer")
        until(lambda: ticket.waiting)
        assert len(starts) == 1
    assert (future.result(30), len(starts)) == ("answer", 2)


def test_a_job_that_lasts_stands_still_while_a_new_one_runs(start, monkeypatch):
    monkeypatch.setattr(queues, "_GIVES_WAY", 1e12)
    steps = []

    def lasting():
        while True:
            steps.append(sum(range(10_000)))
            progress.report(0)

    def slider():
        time.sleep(0.1)
        before = len(steps)
        time.sleep(0.1)
        return len(steps) - before

    start(lasting)
    until(lambda: steps)
    time.sleep(queues.NEW_SECONDS)
    assert start(slider)[1].result(30) <= 1
    resumed_at = len(steps)
    until(lambda: len(steps) > resumed_at + 1)
