"""Start servers and a browser on this machine, for the benchmarks and the browser tests."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any

import psutil
from playwright.sync_api import Browser, sync_playwright

CHECKOUT = Path(__file__).parent.parent
PANEL_SERVE = (sys.executable, "-m", "panel", "serve", "--address", "127.0.0.1")
_START_SECONDS = 90
_SIGNS_OF_A_CLOSED_PAGE = ("assert self._session is not None", "StreamClosedError", "WebSocketClosedError")
_QUIET_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-sync"]


@dataclass(frozen=True)
class Server:
    url: str
    port: int
    pid: int
    log: Path

    def tracebacks(self) -> list[str]:
        """Those in the log, but for Bokeh's own when a message crosses with the closing of its page."""
        logged = self.log.read_text().split("Traceback")[1:]
        return [each for each in logged if not any(sign in each for sign in _SIGNS_OF_A_CLOSED_PAGE)]


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def listening(command: Sequence[str], port: int, **options: Any) -> Iterator[Server]:
    """Run a command until the block ends, starting the block once the port answers."""
    with NamedTemporaryFile(suffix=".log") as log:
        process = subprocess.Popen(
            command, stdout=log, stderr=subprocess.STDOUT, **{"cwd": CHECKOUT} | options
        )
        try:
            deadline = time.monotonic() + _START_SECONDS
            while not _answers(port):
                if process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(f"The server did not start:\n{Path(log.name).read_text()}")
                time.sleep(0.1)
            yield Server(f"http://127.0.0.1:{port}", port, process.pid, Path(log.name))
        finally:
            # With --num-procs the server's children outlive it.
            children = _children(process.pid)
            process.terminate()
            for child in children:
                with suppress(psutil.NoSuchProcess):
                    child.kill()
            try:
                process.wait(10)
            except subprocess.TimeoutExpired:
                process.kill()


def _children(pid: int) -> list[psutil.Process]:
    try:
        return psutil.Process(pid).children()
    except psutil.NoSuchProcess:
        return []


def _answers(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def served(*command: str, **options: Any) -> Iterator[Server]:
    """A Panel server on a free port."""
    port = free_port()
    with listening([*command, "--port", str(port)], port, **options) as server:
        yield server


def chromium_path() -> str | None:
    # The headless shell is the same engine without the browser's own interface, and needs less CPU.
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    return os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium(*flags: str) -> Iterator[Browser]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=[*_QUIET_FLAGS, *flags])
        try:
            yield browser
        finally:
            browser.close()
