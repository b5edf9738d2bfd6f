"""`ductlab serve`."""

import os
import secrets
import sys
from collections.abc import Collection
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter
from tornado.web import HTTPError, RequestHandler

_APP = Path(__file__).parents[2] / "dashboard"
_LOGIN_PAGE = Path(__file__).parent / "login.html"


class HealthCheck(RequestHandler):
    """Answers as Panel's does. That one builds a whole page for `?endpoint=`, with no password."""

    def initialize(self, applications: Collection[str]) -> None:
        self._applications = applications

    def get(self) -> None:
        endpoint = self.get_argument("endpoint", None)
        if endpoint is not None and endpoint not in self._applications:
            raise HTTPError(400)
        self.write({endpoint or self.request.path: True})


def panel_arguments(options: list[str]) -> list[str]:
    """The visitor's options for `panel serve`, with safe defaults for those not given."""
    given = {option.partition("=")[0] for option in options}
    defaults = {"--address": "127.0.0.1", "--liveness": "", "--warm": ""}
    if "--basic-auth" in given:
        # Panel's own login page loads images from a CDN, and it fails without a secret.
        defaults["--basic-login-template"] = str(_LOGIN_PAGE)
        if "--cookie-secret" not in given and "PANEL_COOKIE_SECRET" not in os.environ:
            os.environ["PANEL_COOKIE_SECRET"] = secrets.token_urlsafe(32)
    added = [word for name, value in defaults.items() if name not in given for word in (name, value) if word]
    return ["serve", str(_APP), *added, *options]


def serve(*options: Annotated[str, Parameter(allow_leading_hyphen=True)]) -> None:
    """Start the dashboard, on this machine alone unless --address says otherwise.

    Parameters
    ----------
    options
        Passed on to `panel serve`, such as --port 8080, --show or --basic-auth PASSWORD.
    """
    arguments = panel_arguments(list(options))
    from panel.command import main
    from panel.command import serve as command

    # Panel has no option for this.
    command.LivenessHandler = HealthCheck
    sys.argv = ["panel", *arguments]
    main()
