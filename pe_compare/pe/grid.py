"""The grid: one domain, crossed in segments that each have their own steps. `plan` chooses it."""

import math
from dataclasses import dataclass, replace
from typing import Self

from pe_compare.pe.air import GridHeights
from pe_compare.pe.ground import Facet, VerticalFace
from pe_compare.pe.roughness import GrazingIncidence

#: Waves further than this share of the way through a taper do not survive it.
SURVIVING_SHARE = 0.85


@dataclass(frozen=True)
class AngularBand:
    """Waves up to `sine` matter. A taper ends at the sine `edge`, and acts over `taper_range_m`."""

    sine: float
    edge: float
    taper_range_m: float

    @property
    def steepest_slope(self) -> float:
        """Of the waves that survive the taper."""
        return math.tan(math.asin(self.sine + SURVIVING_SHARE * (self.edge - self.sine)))


@dataclass(frozen=True)
class Domain:
    """Heights above ground. The absorber starts at `clear_m`, grows by e in `e_fold_m`, ends in a guard."""

    clear_m: float
    top_m: float
    e_fold_m: float
    guard_m: float


@dataclass(frozen=True)
class Segment:
    """Equal steps over straight ground, with `points` height steps. On the way back, range is negative."""

    start_m: float
    stop_m: float
    steps: int
    points: int
    band: AngularBand
    ground: Facet

    @property
    def step_m(self) -> float:
        return (self.stop_m - self.start_m) / self.steps

    def reversed(self) -> Self:
        far_m = float(self.ground.height_at(self.stop_m))
        ground = Facet(-self.stop_m, -self.start_m, far_m, -self.ground.slope, self.ground.surface)
        return replace(self, start_m=ground.start_m, stop_m=ground.stop_m, ground=ground)


@dataclass(frozen=True)
class Grid:
    """`faces` are keyed by range, and `notes` warn of the user's overrides."""

    domain: Domain
    segments: list[Segment]
    faces: dict[float, VerticalFace]
    heights: GridHeights
    grazing: GrazingIncidence
    notes: list[str]

    @property
    def wavenumber(self) -> float:
        """In the air at the transmitter."""
        return self.grazing.wavenumber

    def settings(self) -> dict[str, float]:
        """What a result says about its grid."""
        range_steps = [segment.step_m for segment in self.segments]
        points = [segment.points for segment in self.segments]
        lengths = {
            "range_step_m": max(range_steps),
            "finest_range_step_m": min(range_steps),
            "height_step_m": self.domain.top_m / min(points),
            "finest_height_step_m": self.domain.top_m / max(points),
            "max_height_m": self.domain.clear_m,
            "absorber_thickness_m": self.domain.top_m - self.domain.clear_m,
            "max_angle_deg": math.degrees(math.asin(max(segment.band.sine for segment in self.segments))),
        }
        return {key: float(f"{value:.4g}") for key, value in lengths.items()}
