from unittest.mock import Mock

from bokeh.document import Document
from panel.io import document as dispatch

from dashboard.connection import ensure_sent


def test_a_message_that_panel_left_in_its_queue_is_sent(monkeypatch, run_in_loop):
    document, connection, sent = Document(), Mock(), []
    monkeypatch.setattr(dispatch, "dispatch_django", lambda connection, msg: sent.append(msg) or [])
    dispatch._WRITE_MSGS[document] = {connection: ["the new curves"]}
    run_in_loop(lambda: ensure_sent(document))
    assert sent == ["the new curves"]
