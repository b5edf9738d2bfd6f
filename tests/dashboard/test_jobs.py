import asyncio
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
from bokeh.document import Document
from panel.io.state import set_curdoc

from dashboard.jobs import Job, Runner


@pytest.mark.parametrize(("keeps_all", "expected"), [(False, ["report"]), (True, ["pin", "report"])])
def test_a_new_request_replaces_the_last_unless_all_are_kept(keeps_all, expected):
    done = []

    async def ask_twice():
        with set_curdoc(Document()):
            runner = Runner(pytest.fail, keeps_all=keeps_all)
        for name in ("pin", "report"):
            runner.submit(Job(name, partial(done.append, name), lambda _: None))
        await asyncio.gather(*asyncio.all_tasks() - {asyncio.current_task()})

    with ThreadPoolExecutor() as pool:  # Playwright may hold this thread's event loop.
        pool.submit(asyncio.run, ask_twice()).result()
    assert done == expected
