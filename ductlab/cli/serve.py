"""`ductlab serve`."""

import os
import secrets
import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter
from tornado.web import HTTPError, RequestHandler

_APP = Path(__file__).parents[2] / "dashboard"
_LOGIN_AND_LOGOUT_PAGE = str(Path(__file__).with_name("login.html"))
#: Panel serves these, since it gets this module as a plugin.
ROUTES: list[tuple[str, type[RequestHandler]]] = []


class HealthCheck(RequestHandler):
    """Answers as Panel's does. That one builds a whole page for `?endpoint=`, with no password."""

    def get(self) -> None:
        endpoint = self.get_argument("endpoint", None)
        if endpoint not in (None, f"/{_APP.name}"):
            raise HTTPError(400)
        self.write({endpoint or self.request.path: True})


def panel_arguments(options: list[str]) -> list[str]:
    """The visitor's options for `panel serve`, with safe defaults for those not given."""
    given = {option.partition("=")[0] for option in options}
    # Panel's own login and logout pages load images from a CDN.
    defaults = {"--address": "127.0.0.1", "--warm": "", "--logout-template": _LOGIN_AND_LOGOUT_PAGE}
    if "--basic-auth" in given:
        defaults["--basic-login-template"] = _LOGIN_AND_LOGOUT_PAGE
        # Panel's login fails without a secret.
        if "--cookie-secret" not in given and "PANEL_COOKIE_SECRET" not in os.environ:
            os.environ["PANEL_COOKIE_SECRET"] = secrets.token_urlsafe(32)
    added = [word for name, value in defaults.items() if name not in given for word in (name, value) if word]
    return ["serve", str(_APP), "--plugins", __name__, *added, *options]


def serve(*options: Annotated[str, Parameter(allow_leading_hyphen=True)]) -> None:
    """Start the dashboard, on this machine alone unless --address says otherwise.

    Parameters
    ----------
    options
        Passed on to `panel serve`, such as `--port 8080`, `--show` or `--basic-auth PASSWORD`.
    """
    parser = ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--liveness", action="store_true")
    parser.add_argument("--liveness-endpoint", default="liveness")
    health, others = parser.parse_known_args(options)
    ROUTES.append((f"/{health.liveness_endpoint}", HealthCheck))
    sys.argv = ["panel", *panel_arguments(others)]
    from panel.command import main

    main()
