import asyncio
from concurrent.futures import ThreadPoolExecutor

import pytest


@pytest.fixture
def run_in_loop():
    """Calls a function in an event loop, and waits for the tasks that it starts."""

    async def call_and_wait(action):
        action()
        await asyncio.gather(*asyncio.all_tasks() - {asyncio.current_task()})

    def run(action):
        with ThreadPoolExecutor() as pool:  # Playwright may hold this thread's event loop.
            pool.submit(asyncio.run, call_and_wait(action)).result()

    return run
