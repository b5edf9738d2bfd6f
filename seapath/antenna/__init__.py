"""The antennas' patterns in elevation."""

import math
from functools import lru_cache
from typing import Any, ClassVar, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator

from seapath.antenna.beamlets import WIDTHS, Beamlets
from seapath.arrays import Floats
from seapath.glossary import defined
from seapath.notes import Note, info
from seapath.schema.fields import Number, Numbers, Section, option, quantity

#: Every hundredth of a degree.
MAX_POINTS = 18_001
#: A gain beyond this many dB either way is a mistake, or a code for a missing value.
LARGEST_GAIN_DB = 400.0
#: The patterns that no aperture gives exactly.
FITTED_PATTERNS = ("cosecant_squared", "table")
#: sin(x)/x is at half power here.
_SINC_HALF_POWER = 1.3915573782515103
#: A table need not go on past this elevation, or past where it has fallen this far.
_STEEP_DEG, _FAINT_DB = 10.0, -20.0

Pattern = Literal["gaussian", "isotropic", "sinc", "cosecant_squared", "table"]


def _beamwidth(label: str) -> Any:
    return quantity(2.0, 0.1, 90, "°", label, defined("Beamwidth"))


def _tilt(label: str) -> Any:
    return quantity(0.0, -30, 30, "°", label, defined("Tilt"))


class Antenna(Section):
    """The transmitting antenna."""

    #: Its name inside a sentence.
    phrase: ClassVar[str] = "transmitting antenna"

    pattern: Pattern = option("gaussian", "Transmitter pattern", "Of the transmitting antenna, in elevation.")
    beamwidth_deg: Number = _beamwidth("Transmitter beamwidth")
    elevation_deg: Number = _tilt("Transmitter tilt")
    angle_deg: Numbers | None = option(
        None,
        "Elevation (°)",
        f"Before any tilt; positive upward, increasing. Up to {MAX_POINTS:,} points on both sides of 0°.",
    )
    gain_db: Numbers | None = option(None, "Gain (dB)", "At each elevation. The greatest counts as 0 dB.")

    @model_validator(mode="before")
    @classmethod
    def _imply_pattern(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        if data.get("angle_deg"):
            return {"pattern": "table", **data}
        return {"pattern": "gaussian", **data} if _shapes_beam(data) else data

    @model_validator(mode="after")
    def _check_points(self) -> Self:
        angles, gains = self.angle_deg or (), self.gain_db or ()
        if self.pattern != "table":
            if angles or gains:
                raise ValueError('angle_deg and gain_db need pattern = "table"')
            return self
        if not angles and not gains:
            raise ValueError("a pattern of the kind table needs an antenna file, or angle_deg and gain_db")
        if len(angles) != len(gains):
            raise ValueError(f"angle_deg has {len(angles)} values and gain_db has {len(gains)}")
        if len(angles) > MAX_POINTS:
            raise ValueError(f"angle_deg has {len(angles):,} values, and the limit is {MAX_POINTS:,}")
        if (np.diff(angles) <= 0).any():
            raise ValueError("angle_deg must increase")
        if not -90 <= angles[0] < 0 < angles[-1] <= 90:
            raise ValueError("angle_deg must run from below the horizon to above it, within -90 to 90°")
        if np.abs(gains).max() > LARGEST_GAIN_DB:
            raise ValueError(f"gain_db must lie from {-LARGEST_GAIN_DB:g} to {LARGEST_GAIN_DB:g} dB")
        return self

    def amplitude(self, sine: ArrayLike) -> np.ndarray:
        """Field relative to the beam's peak, at the sine of an elevation, which may be complex.

        It is negative in a sidelobe of opposite phase.
        """
        sine = np.asarray(sine)
        if self.pattern == "sinc":
            return _sinc(self, sine)
        return self.beamlets.amplitude(sine) if self.beamlets else np.ones(sine.shape)

    @property
    def beamlets(self) -> Beamlets | None:
        """None for an isotropic antenna, which is a point."""
        return None if self.pattern == "isotropic" else _beamlets(self)

    @property
    def detail_sine(self) -> float:
        """The aperture lies under a Gaussian whose standard deviation is 1 / (wavenumber × this)."""
        return self.beamlets.width if self.beamlets else math.inf

    def as_changes(self, table: str = "antenna") -> dict[str, Any]:
        """For `Scenario.updated`: what gives `antenna` or `rx_antenna` this pattern, and leaves its tilt."""
        return {f"{table}.{key}": getattr(self, key) for key in ("pattern", "angle_deg", "gain_db")}

    def completed(self, changes: dict[str, Any]) -> dict[str, Any]:
        """Changes to this table, with those that they imply."""
        if changes.get("angle_deg"):
            return {"pattern": "table"} | changes
        if str(changes.get("pattern", "table")).lower() != "table":
            changes = {"angle_deg": None, "gain_db": None} | changes
        if changes.get("pattern", "") is None:
            return changes | {"pattern": type(self).model_fields["pattern"].default}
        return changes

    def notes(self) -> list[Note]:
        """Where a table does not settle the pattern."""
        if not (self.angle_deg and self.gain_db and self.beamlets):
            return []
        name = f"{self.phrase}'s pattern"
        notes = [
            info("pattern-ends", f"The {name} ends at {angle:g}°. Its last gain is used beyond.")
            for angle, gain_db in ((self.angle_deg[end], self.gain_db[end]) for end in (0, -1))
            if abs(angle) < _STEEP_DEG and gain_db - max(self.gain_db) > _FAINT_DB
        ]
        if not self.beamlets.is_faithful:
            notes.append(info("pattern-smoothed", f"Detail under 0.05° in the {name} is smoothed."))
        return notes


class RxAntenna(Antenna):
    """The receiving antenna, which faces the transmitter."""

    phrase: ClassVar[str] = "receiving antenna"

    pattern: Pattern = option(
        "isotropic",
        "Receiver pattern",
        "Of the receiving antenna, in elevation. Giving only a beamwidth or a tilt makes it Gaussian.",
    )
    beamwidth_deg: Number = _beamwidth("Receiver beamwidth")
    elevation_deg: Number = _tilt("Receiver tilt")

    def completed(self, changes: dict[str, Any]) -> dict[str, Any]:
        turns_on = self.pattern == "isotropic" and _shapes_beam(changes)
        changes = super().completed(changes)
        return {"pattern": "gaussian"} | changes if turns_on else changes


def _shapes_beam(keys: dict[str, Any]) -> bool:
    return any(keys.get(key) is not None for key in ("beamwidth_deg", "elevation_deg"))


def _off_axis(antenna: Antenna, sine: np.ndarray) -> np.ndarray:
    return sine - math.sin(math.radians(antenna.elevation_deg))


def _half_beam(antenna: Antenna) -> float:
    return math.sin(math.radians(antenna.beamwidth_deg / 2))


def _gaussian_width(antenna: Antenna) -> float:
    return _half_beam(antenna) / math.sqrt(math.log(2))


def _sinc(antenna: Antenna, sine: np.ndarray) -> np.ndarray:
    """Of an evenly lit aperture."""
    return np.sinc(_SINC_HALF_POWER / math.pi * _off_axis(antenna, sine) / _half_beam(antenna))


def _cosecant_squared(antenna: Antenna, sine: Floats) -> Floats:
    """The Gaussian beam, whose upper side goes on as a cosecant from where the two have the same slope."""
    widths = _off_axis(antenna, sine) / _gaussian_width(antenna)
    return np.exp(-(np.minimum(widths, 1) ** 2) / 2) / np.maximum(widths, 1)


def _tabulated(antenna: Antenna, sine: Floats) -> Floats:
    """Fritsch and Carlson's cubic in dB, which has no corner and never overshoots."""
    from scipy.interpolate import PchipInterpolator  # here, since it is slow to import

    angles, gains = np.array(antenna.angle_deg), np.array(antenna.gain_db)
    angle_deg = np.degrees(np.arcsin(sine.clip(-1, 1))) - antenna.elevation_deg
    return 10 ** (PchipInterpolator(angles, gains - gains.max())(angle_deg.clip(angles[0], angles[-1])) / 20)


@lru_cache(maxsize=64)
def _beamlets(antenna: Antenna) -> Beamlets:
    if antenna.pattern == "gaussian":
        centre = math.sin(math.radians(antenna.elevation_deg))
        return Beamlets(np.array([centre]), np.ones(1), _gaussian_width(antenna))
    if antenna.pattern == "sinc":  # Its aperture has an edge, which fixes the width.
        width = min(_half_beam(antenna) / _SINC_HALF_POWER, WIDTHS[0])
        return Beamlets.fitted(lambda sine: _sinc(antenna, sine), width)
    pattern = _tabulated if antenna.pattern == "table" else _cosecant_squared
    return Beamlets.fitted(lambda sine: pattern(antenna, sine))
