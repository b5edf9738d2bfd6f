import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from dashboard import queues
from seapath import progress
from seapath.errors import TooLargeError


def test_a_queue_runs_one_job_at_a_time_and_a_waiting_job_can_be_cancelled():
    queue, order, queued = queues.JobQueue(1), [], threading.Event()

    def second():
        queues.waiting.set(queued)
        with queue.turn():
            order.append("second")

    def cancel(_):
        raise progress.Cancelled

    with ThreadPoolExecutor(1) as pool, queue.turn():
        pool.submit(second)
        assert queued.wait(10)
        with pytest.raises(progress.Cancelled), progress.listening(cancel), queue.turn():
            order.append("cancelled")
        order.append("first")
    assert order == ["first", "second"]
    assert not queued.is_set()


def test_a_brief_job_that_overruns_does_not_hold_up_the_next():
    queued = []
    with queues.turn_for(0.01), progress.listening(queued.append), queues.turn_for(0.01):
        assert queued


def test_a_refusal_does_not_queue_behind_long_work():
    def refuse():
        raise TooLargeError("Shorten the path.")

    with queues.turn_for(60), pytest.raises(TooLargeError):
        queues.solved_in_turn(500, refuse)


def test_work_that_outlasts_its_trial_queues_and_starts_afresh(monkeypatch):
    monkeypatch.setattr(queues, "QUICK_SECONDS", 0.01)
    starts, queued = [], threading.Event()

    def solve():
        starts.append(len(starts))
        time.sleep(0.02)
        progress.report(0.5)
        return "answer"

    def visitor():
        queues.waiting.set(queued)
        return queues.solved_in_turn(60, solve)

    with ThreadPoolExecutor(1) as pool, queues.turn_for(60):
        result = pool.submit(visitor)
        assert queued.wait(10)
        assert starts == [0]
    assert (result.result(), starts) == ("answer", [0, 1])


def test_quick_and_medium_work_does_not_wait_for_long_work():
    def never_waits(_):
        pytest.fail("it queued")

    with queues.turn_for(60), progress.listening(never_waits), queues.turn_for(5), queues.turn_for(0.1):
        pass
