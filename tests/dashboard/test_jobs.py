from functools import partial

import pytest
from bokeh.document import Document
from panel.io.state import set_curdoc

from dashboard.jobs import Job, Runner


@pytest.mark.parametrize(("keeps_all", "expected"), [(False, ["report"]), (True, ["pin", "report"])])
def test_a_new_request_replaces_the_last_unless_all_are_kept(keeps_all, expected, run_in_loop):
    done = []

    def ask_twice():
        with set_curdoc(Document()):
            runner = Runner(pytest.fail, keeps_all=keeps_all)
        for name in ("pin", "report"):
            runner.submit(Job(name, partial(done.append, name), lambda _: None))

    run_in_loop(ask_twice)
    assert done == expected
