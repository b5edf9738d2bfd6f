import os

import pytest

from benchmarks.serving import PANEL_SERVE, chromium, chromium_path, served
from tests.browser.visitor import Visitor

#: Stands for a lab's host name, and is resolved by the browser to this machine.
LAB_HOST = "ductlab.test"


@pytest.fixture(scope="session")
def browser():
    if chromium_path() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH or named by CHROMIUM")
    with chromium(f"--host-resolver-rules=MAP {LAB_HOST} 127.0.0.1", "--no-proxy-server") as running:
        yield running


@pytest.fixture(scope="session")
def server():
    with served(*PANEL_SERVE, "dashboard") as running:
        yield running


@pytest.fixture
def visit(browser, server):
    """Makes visitors. Each must end with no outside request and no error, in the browser or on the server."""
    visitors, logged = [], len(server.tracebacks())

    def new(url=server.url, **device):
        visitors.append(Visitor(browser, url, **device))
        return visitors[-1]

    yield new
    for each in visitors:
        each.context.close()
    assert [(each.outside_requests, each.errors) for each in visitors] == [([], [])] * len(visitors)
    assert not (tracebacks := server.tracebacks()[logged:]), tracebacks[0]


@pytest.fixture
def visitor(visit):
    return visit()
