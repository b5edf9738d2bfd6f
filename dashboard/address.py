"""Keep the study in the URL, so that a link opens it again, and the rest in the browser's tab."""

import base64
import binascii
from collections.abc import Mapping, Sequence
from typing import Any
from urllib.parse import urlencode

import panel as pn

from dashboard.workspace import Workspace
from ductlab.saved_study import SavedStudy
from seapath import InputError, query

#: A query travels in request headers, which proxies cut at about 8 kB. Longer scenarios go in the fragment.
_LONGEST_QUERY = 1500
_FRAGMENT_KEY = "scenario="
_NOT_OURS = ("bokeh-", "utm_", "theme", "fbclid", "gclid")
_MAX_PAIRS = 300
#: Browsers keep about 5 million characters for a site in each tab.
_MAX_KEPT_CHARACTERS = 4_000_000


def address_of(workspace: Workspace) -> str:
    """The query and the fragment."""
    state = workspace.view_state()
    text, fragment = urlencode(query.to_pairs(workspace.scenario) | state, safe=","), ""
    if len(text) > _LONGEST_QUERY:
        text, fragment = urlencode(state, safe=","), f"#{_FRAGMENT_KEY}{query.pack(workspace.scenario)}"
    return (f"?{text}" if text else "") + fragment


def open_query(workspace: Workspace, arguments: Mapping[str, Sequence[bytes]]) -> None:
    """Take every usable value of a request, and name the others."""
    pairs = {
        key.lower(): values[-1].decode(errors="replace")
        for key, values in list(arguments.items())[:_MAX_PAIRS]
        if not key.startswith(_NOT_OURS)
    }
    state = {key: pairs.pop(key).lower() for key in list(pairs) if workspace.is_view_state(key)}
    problems = workspace.restore_view_state(state)
    workspace.scenario, unusable = query.from_pairs(pairs)
    if problems or unusable:
        workspace.report_error("\n".join(["Part of this link was left out.", *problems, *unusable]))


def follow(workspace: Workspace) -> None:
    """Open the fragment once the browser reports it, and write every change to the address bar."""

    def open_fragment() -> None:
        if (fragment := workspace.browser.fragment).startswith(_FRAGMENT_KEY):
            try:
                workspace.load(query.unpack(fragment.removeprefix(_FRAGMENT_KEY)))
            except InputError as error:
                workspace.report_error(error)

    def write(*_: Any) -> None:
        workspace.browser.address = address_of(workspace)

    workspace.browser.param.watch(lambda _: pn.state.onload(open_fragment), "fragment")
    workspace.param.watch(write, ["scenario", "settings", "view", "quantity", "switched_on"])


def keep_through_reload(workspace: Workspace) -> None:
    """Pins, overlaid curves and notes stay in the browser's tab, so a shared link has none of them."""

    def restore() -> None:
        try:
            workspace.restore_annotations(SavedStudy.from_bytes(base64.b64decode(workspace.browser.was_kept)))
        except (InputError, binascii.Error):
            workspace.report_error("The pins, curves and notes from before the reload could not be read.")

    def keep(*_: Any) -> None:
        text = base64.b64encode(workspace.annotations().to_bytes()).decode()
        if len(text) > _MAX_KEPT_CHARACTERS:
            workspace.report_error(
                "These pins and curves are too large to outlast a reload. Download the study."
            )
            text = ""
        workspace.browser.keep = text

    workspace.browser.param.watch(lambda _: pn.state.onload(restore), "was_kept")
    workspace.param.watch(keep, ["pins", "overlays", "credits", "notes"])
