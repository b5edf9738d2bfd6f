"""Loaded once by `panel serve`, before it forks for `--num-procs`.

Panel serves a widget's style sheets only from a process that has imported the widget, and the process that is
asked for them need not be the one that built the page.
"""

import dashboard.page  # noqa: F401
