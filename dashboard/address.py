"""Keep the study in the URL, so that a link opens it again."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any
from urllib.parse import urlencode

import panel as pn

from dashboard.workspace import Workspace
from seapath import InputError, query
from seapath.parsing import quoted

#: The workspace's parameters that a link carries beside the scenario.
_VIEW_STATE = ("view", "quantity", "referee", "duct_heights", "duct_method")
#: A query travels in request headers, which proxies cut at about 8 kB. Longer scenarios go in the fragment.
_LONGEST_QUERY = 1500
_FRAGMENT_KEY = "scenario="
_NOT_OURS = ("bokeh-", "utm_", "theme", "fbclid", "gclid")
_MOST_PAIRS = 300
_SWITCH = {"true": True, "false": False}


def address_of(workspace: Workspace) -> str:
    """The query and the fragment."""
    state = {
        name: str(value).lower()
        for name in _VIEW_STATE
        if (value := getattr(workspace, name)) != Workspace.param[name].default
    }
    text, fragment = urlencode(query.to_pairs(workspace.scenario) | state, safe=","), ""
    if len(text) > _LONGEST_QUERY:
        text, fragment = urlencode(state, safe=","), f"#{_FRAGMENT_KEY}{query.pack(workspace.scenario)}"
    return (f"?{text}" if text else "") + fragment


def open_query(
    workspace: Workspace, arguments: Mapping[str, Sequence[bytes]], views: Collection[str]
) -> None:
    """Take every usable value of a request, and name the others."""
    pairs = {
        key.lower(): values[-1].decode(errors="replace")
        for key, values in list(arguments.items())[:_MOST_PAIRS]
        if not key.startswith(_NOT_OURS)
    }
    options: dict[str, Mapping[str, Any]] = {"view": {name: name for name in views}, "referee": _SWITCH}
    options |= {name: Workspace.param[name].get_range() for name in ("quantity", "duct_method")}
    problems = []
    for name in pairs.keys() & _VIEW_STATE:
        text = pairs.pop(name).lower()
        if name not in options:
            setattr(workspace, name, text)
        elif text in options[name]:
            setattr(workspace, name, options[name][text])
        else:
            problems.append(f"{name} must be one of {', '.join(options[name])}; got {quoted(text)}.")
    workspace.scenario, unusable = query.from_pairs(pairs)
    if problems or unusable:
        workspace.complain("\n".join(["Part of this link was left out.", *problems, *unusable]))


def follow(workspace: Workspace) -> None:
    """Open the fragment once the browser reports it, and write every change to the address bar."""

    def open_fragment() -> None:
        if (fragment := workspace.browser.fragment).startswith(_FRAGMENT_KEY):
            try:
                workspace.load(query.unpack(fragment.removeprefix(_FRAGMENT_KEY)))
            except InputError as error:
                workspace.complain(error)

    def write(*_: Any) -> None:
        workspace.browser.address = address_of(workspace)

    workspace.browser.param.watch(lambda _: pn.state.onload(open_fragment), "fragment")
    workspace.param.watch(write, ["scenario", *_VIEW_STATE])
