"""The progress bar."""

import param
from panel.custom import JSComponent


class Busy(JSComponent):
    """A progress bar that floats over the foot of the page while there is work."""

    label = param.String()
    fraction = param.Number(0.0)

    _stylesheets = (
        """
        .pill { position: fixed; right: 24px; bottom: 20px; z-index: 2000; padding: 8px 14px;
              border-radius: 6px; background: #12395b; color: white; font-size: 13px; }
        progress { display: block; width: 100%; min-width: 220px; accent-color: #56b4e9; }
        """,
    )
    _esm = "busy.js"

    def __init__(self) -> None:
        super().__init__(margin=0)

    def show(self, label: str, fraction: float) -> None:
        self.param.update(label=label, fraction=round(float(fraction), 3))

    def hide(self) -> None:
        self.label = ""
