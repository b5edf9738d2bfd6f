"""Keep the study in the URL, so that a link opens it again and Back returns to it."""

from collections.abc import Mapping, Sequence
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

import panel as pn

from dashboard.history import Action, as_part_of, current_action
from dashboard.workspace import Workspace
from seapath import InputError, Scenario, query

#: A query travels in request headers, which proxies cut at about 8 kB. Longer scenarios go in the fragment.
_LONGEST_QUERY = 1500
_FRAGMENT_KEY = "scenario="
_NOT_OURS = ("bokeh-", "utm_", "theme", "fbclid", "gclid")
_MAX_PAIRS = 300


def address_of(workspace: Workspace) -> str:
    """The query and the fragment."""
    state = workspace.view_state()
    text, fragment = urlencode(query.to_pairs(workspace.scenario) | state, safe=","), ""
    if len(text) > _LONGEST_QUERY:
        text, fragment = urlencode(state, safe=","), f"#{_FRAGMENT_KEY}{query.pack(workspace.scenario)}"
    return (f"?{text}" if text else "") + fragment


def open_query(workspace: Workspace, arguments: Mapping[str, Sequence[bytes]]) -> None:
    """Open the link that a request came with."""
    _open(workspace, {key: values[-1].decode(errors="replace") for key, values in arguments.items()})


def _open(workspace: Workspace, arguments: Mapping[str, str], fragment: str = "") -> None:
    """Take every usable value, and name the others."""
    pairs = {
        key.lower(): value
        for key, value in list(arguments.items())[:_MAX_PAIRS]
        if not key.startswith(_NOT_OURS)
    }
    state = {key: pairs.pop(key).lower() for key in list(pairs) if workspace.is_view_state(key)}
    scenario, unusable = query.from_pairs(pairs)
    values, problems = workspace.read_view_state(state)
    workspace.param.update(scenario=_in_fragment(workspace, fragment, scenario), **values)
    if problems or unusable:
        workspace.report_error("\n".join(["Part of this link was left out.", *problems, *unusable]))


def _in_fragment(workspace: Workspace, fragment: str, otherwise: Scenario) -> Scenario:
    try:
        return (
            query.unpack(fragment.removeprefix(_FRAGMENT_KEY))
            if fragment.startswith(_FRAGMENT_KEY)
            else otherwise
        )
    except InputError as error:
        workspace.report_error(error)
        return workspace.scenario


def follow(workspace: Workspace) -> None:
    """Give each action on the link an entry in the browser's history, and open any that the visitor picks."""
    browser, from_address_bar = workspace.browser, Action(undoable=False)

    def open_first_fragment() -> None:
        with as_part_of(from_address_bar):
            workspace.scenario = _in_fragment(workspace, browser.fragment[1:], workspace.scenario)

    def open_address(text: str) -> None:
        nonlocal from_address_bar
        address, from_address_bar = urlsplit(text), Action()
        with as_part_of(from_address_bar):
            _open(workspace, dict(parse_qsl(address.query, keep_blank_values=True)), address.fragment)

    def write(*_: Any) -> None:
        if (action := current_action()) is not from_address_bar:
            browser.address = {"text": address_of(workspace), "entry": action.number}

    browser.param.watch(lambda _: pn.state.onload(open_first_fragment), "fragment")
    browser.on("opened", open_address)
    workspace.param.watch(write, ["scenario", "settings", "view", "quantity", "switched_on"])
