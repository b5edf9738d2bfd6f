import pytest

from dashboard.jobs import Job, Runner, finish_jobs
from seapath import InputError


@pytest.mark.parametrize(
    ("keeps_all", "expected"), [(False, ["pin", "report"]), (True, ["pin", "CSV", "report"])]
)
def test_a_new_request_replaces_one_that_waits_unless_all_are_kept(keeps_all, expected):
    shown, runner = [], Runner(pytest.fail, keeps_all=keeps_all)
    for name in ("pin", "CSV", "report"):
        runner.submit(Job(name, name.strip, shown.append))
    finish_jobs()
    assert shown == expected


def test_a_failure_is_reported_and_ends_its_request():
    def refuse():
        raise InputError("Shorten the path.")

    errors = []
    Runner(errors.append).submit(Job("first", refuse, pytest.fail), Job("second", str, pytest.fail))
    finish_jobs()
    assert list(map(str, errors)) == ["Shorten the path."]
