"""Loaded once by `panel serve`, before it forks for `--num-procs`.

Panel serves a widget's style sheets only from a process that has imported the widget, and the process that is
asked for them need not be the one that built the page.
"""

import dashboard.page  # noqa: F401
from dashboard.views import validation


def on_server_loaded(_: object) -> None:
    """Validation takes some seconds at low priority, so it is usually ready before anybody opens its tab."""
    validation.SHARED.start()
