import asyncio
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import Mock

from bokeh.document import Document
from panel.io import document as dispatch

from dashboard.connection import ensure_sent


def test_a_message_that_panel_left_in_its_queue_is_sent(monkeypatch):
    document, connection, sent = Document(), Mock(), []
    monkeypatch.setattr(dispatch, "dispatch_django", lambda connection, msg: sent.append(msg) or [])

    async def strand_a_message():
        dispatch._WRITE_MSGS[document] = {connection: ["the new curves"]}
        ensure_sent(document)
        await asyncio.gather(*asyncio.all_tasks() - {asyncio.current_task()})

    with ThreadPoolExecutor() as pool:  # Playwright may hold this thread's event loop.
        pool.submit(asyncio.run, strand_a_message()).result()
    assert sent == ["the new curves"]
