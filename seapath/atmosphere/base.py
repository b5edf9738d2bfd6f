"""What every kind of atmosphere offers."""

from seapath.atmosphere.profile import Profile
from seapath.notes import Note
from seapath.schema.fields import Section

SURFACE_M_UNITS = 340.0


class Atmosphere(Section):
    """A kind's docstring starts with its name on the page."""

    kind: str

    @property
    def varies_with_range(self) -> bool:
        return False

    def profile(self, range_m: float = 0.0) -> Profile:
        """M against height at a range."""
        raise NotImplementedError

    def notes(self) -> tuple[Note, ...]:
        """What the user should know before trusting this atmosphere."""
        return ()
