import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from dashboard import lanes
from seapath import progress


def test_a_lane_runs_one_job_at_a_time_and_a_waiting_job_can_be_cancelled():
    lane, order, queued = lanes.Lane(1), [], threading.Event()

    def second():
        lanes.waiting.set(queued)
        with lane.turn():
            order.append("second")

    def cancel(_):
        raise progress.Cancelled

    with ThreadPoolExecutor(1) as pool, lane.turn():
        pool.submit(second)
        assert queued.wait(10)
        with pytest.raises(progress.Cancelled), progress.listening(cancel), lane.turn():
            order.append("cancelled")
        order.append("first")
    assert order == ["first", "second"]
    assert not queued.is_set()


def test_a_brief_job_that_overruns_does_not_hold_up_the_next():
    queued = []
    with lanes.turn_for(0.01), progress.listening(queued.append), lanes.turn_for(0.01):
        assert queued


def test_quick_and_medium_work_does_not_wait_for_long_work():
    def never_waits(_):
        pytest.fail("it queued")

    with lanes.turn_for(60), progress.listening(never_waits), lanes.turn_for(5), lanes.turn_for(0.1):
        pass
