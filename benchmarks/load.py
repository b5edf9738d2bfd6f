"""`python -m benchmarks.load`: ten visitors on their sliders beside other work, then memory over 200 visits.

The visitors speak Bokeh's protocol without a browser, so that the two cores go to the server.
"""

import asyncio
import json
import os
import re
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import psutil
from tornado.httpclient import AsyncHTTPClient
from tornado.websocket import websocket_connect

from benchmarks.serving import PANEL_SERVE, Server, chromium, served
from ductlab.validation.markdown import table
from pe_compare import pe
from seapath import Scenario

VISITORS, MOVES, PAUSE_SECONDS = 10, 25, 0.5
PASSERS_BY, BATCH = 200, 25
#: Small enough to fill early, so that later growth would be a leak.
CACHE_MB = 32
_TIMEOUT_SECONDS = 30


def _models(node: Any) -> Iterator[dict[str, Any]]:
    if isinstance(node, dict) and "attributes" in node:
        yield node
    for child in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
        yield from _models(child)


class Client:
    """One visitor, with a frequency of their own."""

    def __init__(self, server: Server, frequency_ghz: float) -> None:
        self._server, self.frequency_ghz = server, frequency_ghz

    async def arrive(self) -> None:
        page = await AsyncHTTPClient().fetch(
            f"{self._server.url}/dashboard?link.frequency_ghz={self.frequency_ghz}"
        )
        (token,) = re.findall(r'"token":"([^"]+)"', page.body.decode())
        address = f"ws://127.0.0.1:{self._server.port}/dashboard/ws"
        self._socket = await websocket_connect(address, subprotocols=["bokeh", token])
        self._socket.protocol.set_nodelay(True)  # as browsers do
        await self._receive("ACK")
        ready = {"type": "event", "name": "document_ready", "values": {"type": "map"}}
        await self._send(
            "PATCH-DOC", {"events": [{"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": ready}]}
        )
        async with asyncio.timeout(_TIMEOUT_SECONDS):
            while True:
                await self._send("PULL-DOC-REQ", {})
                models = list(_models((await self._receive("PULL-DOC-REPLY"))[0]))
                if curves := [
                    model
                    for model in models
                    if "data_source" in model["attributes"] and model["attributes"].get("name") == "PE"
                ]:
                    break
                await asyncio.sleep(0.2)
        self._curve = curves[0]["attributes"]["data_source"]["id"]
        (slider,) = (m for m in models if "slider-duct_height_m" in m["attributes"].get("css_classes", ()))
        self._slider = slider["attributes"]["data"]["id"]

    async def _set(self, model: str, name: str, value: float) -> None:
        change = {"kind": "ModelChanged", "model": {"id": model}, "attr": name, "new": value}
        await self._send("PATCH-DOC", {"events": [change]})

    async def move(self, duct_height_m: float) -> np.ndarray:
        """The PE's curve that comes back."""
        await self._set(self._slider, "value", duct_height_m)
        while True:
            content, buffers = await self._receive("PATCH-DOC")
            for event in content["events"]:
                if event.get("model", {}).get("id") == self._curve:
                    return np.frombuffer(
                        buffers[dict(event["data"]["entries"])["y"]["array"]["data"]["id"]], np.float32
                    )

    def leave(self) -> None:
        self._socket.close()

    async def _send(self, kind: str, content: dict[str, Any]) -> None:
        for part in ({"msgid": str(time.monotonic_ns()), "msgtype": kind}, {}, content):
            await self._socket.write_message(json.dumps(part))

    async def _read(self) -> Any:
        return await asyncio.wait_for(self._socket.read_message(), _TIMEOUT_SECONDS)

    async def _receive(self, kind: str) -> tuple[dict[str, Any], dict[str, bytes]]:
        while True:
            header, _, content = [json.loads(await self._read()) for _ in range(3)]
            buffers = {
                json.loads(await self._read())["id"]: await self._read()
                for _ in range(header.get("num_buffers", 0))
            }
            if header["msgtype"] == kind:
                return content, buffers


async def _slide(client: Client) -> list[tuple[float, Scenario, np.ndarray]]:
    moves = []
    await asyncio.sleep(PAUSE_SECONDS * (client.frequency_ghz % 5) / 5)  # so that they do not move in step
    for move in range(1, MOVES + 1):
        duct_m, started = 10 + move / 2, time.perf_counter()
        curve = await client.move(duct_m)
        scenario = Scenario().updated(
            {"link.frequency_ghz": client.frequency_ghz, "atmosphere.duct_height_m": duct_m}
        )
        moves.append((time.perf_counter() - started, scenario, curve))
        await asyncio.sleep(PAUSE_SECONDS)
    client.leave()
    return moves


async def _crowd(server: Server) -> list[tuple[float, Scenario, np.ndarray]]:
    clients = [Client(server, 2 + index / 2) for index in range(VISITORS)]
    for client in clients:
        await client.arrive()
    return [move for moves in await asyncio.gather(*map(_slide, clients)) for move in moves]


def _crowd_beside_a_sweep(server: Server) -> dict[str, str]:
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(f"{server.url}/dashboard?view=sweep&range.step_m=50")
        page.get_by_role("textbox", name="Horizontal values").fill("5:20:0.1")
        page.get_by_role("button", name="Run sweep").click()
        sweeping = page.get_by_text("Running the sweep study")
        sweeping.wait_for()
        # Playwright has this thread's event loop.
        with ThreadPoolExecutor(1) as thread:
            moves = thread.submit(asyncio.run, _crowd(server)).result()
        throughout = sweeping.is_visible()
    seconds = [each for each, *_ in moves]
    right = sum(
        np.allclose(curve, pe.solve(scenario)["path_loss"], atol=1e-3) for _, scenario, curve in moves
    )
    return {
        "Moves": str(len(moves)),
        "With the visitor's own result": str(right),
        "Sweep ran throughout": "yes" if throughout else "no",
        "Median (ms)": f"{1000 * np.median(seconds):.0f}",
        "95th percentile (ms)": f"{1000 * np.percentile(seconds, 95):.0f}",
        "Errors in the log": str(server.log.read_text().count("Traceback")),
    }


async def _memory(server: Server) -> dict[str, str]:
    row = {"Visitors so far": "Server's memory (MB)"}
    for index in range(1, PASSERS_BY + 1):
        client = Client(server, round(1 + index / 50, 2))
        await client.arrive()
        await client.move(12)
        client.leave()
        if index % BATCH == 0:
            await asyncio.sleep(8)  # for the sessions to expire, and Panel's delayed garbage collection
            row[str(index)] = f"{psutil.Process(server.pid).memory_info().rss / 2**20:.0f}"
    return row


def main() -> None:
    with served(*PANEL_SERVE, "dashboard") as server:
        print(table([_crowd_beside_a_sweep(server)]), end="\n\n", flush=True)
    expiry = "--check-unused-sessions", "1000", "--unused-session-lifetime", "2000"
    with served(
        *PANEL_SERVE, "dashboard", *expiry, env=os.environ | {"DUCTLAB_CACHE_MB": str(CACHE_MB)}
    ) as server:
        print(table([asyncio.run(_memory(server))]))


if __name__ == "__main__":
    main()
