"""The grid: a domain, crossed in segments that each have their own steps. `plan` chooses it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from pe_compare.pe.air import GridHeights
from pe_compare.pe.spectrum.roughness import GrazingIncidence
from pe_compare.pe.terrain.ground import SEA_LEVEL, Facets, GroundLine, VerticalFace
from seapath.arrays import Floats, Precision
from seapath.notes import Note
from seapath.sea.surface import Surface

#: Waves further than this share of the way through a taper do not survive it: over the sea, and over land,
#: where the whole taper acts in every step.
SURVIVING_SHARE, LAND_SURVIVING_SHARE = 0.85, 0.6
#: A steep wave must not jump the absorber: it climbs no more than so many folds in a step. Land has steep
#: waves in plenty, so there the steps are longer, and the absorber is made stronger to catch them.
E_FOLDS_PER_STEP, LAND_E_FOLDS_PER_STEP = 3.0, 8.0


@dataclass(frozen=True)
class AngularBand:
    """Waves up to `sine` matter. A taper ends at the sine `edge`, and acts over `taper_range_m`."""

    sine: float
    edge: float
    taper_range_m: float
    over_land: bool = False

    @property
    def steepest_slope(self) -> float:
        """Of the waves that survive the taper."""
        share = LAND_SURVIVING_SHARE if self.over_land else SURVIVING_SHARE
        return math.tan(math.asin(self.sine + share * (self.edge - self.sine)))


@dataclass(frozen=True)
class Domain:
    """Heights above ground. The absorber starts at `clear_m`, grows by e in `e_fold_m`, ends in a guard.

    With folds under `least_fold_m` it would reflect too much.
    """

    clear_m: float
    top_m: float
    e_fold_m: float
    guard_m: float
    least_fold_m: float


@dataclass(frozen=True)
class Segment:
    """Steps over one surface, with `points` height steps. On the way back, range is negative.

    Over the sea the steps are equal. Over `land` each is a facet, followed up to the slope `steepest_ground`.
    The screens leave out detail of M that would turn a wave by more than `finest_detail_sine`.
    """

    start_m: float
    stop_m: float
    steps: int
    points: int
    domain: Domain
    band: AngularBand
    surface: Surface
    land: Facets | None = None
    steepest_ground: float = 0.0
    dtype: Precision = complex
    finest_detail_sine: float = math.inf

    @property
    def step_m(self) -> float:
        """The mean step."""
        return (self.stop_m - self.start_m) / self.steps

    @cached_property
    def followed(self) -> Facets | None:
        """The land as the grid follows it."""
        return self.land and self.land.limited(self.steepest_ground)

    def ground(self, step: int) -> GroundLine:
        """The foot of the grid during a step."""
        return self.followed.line(step) if self.followed else SEA_LEVEL

    def reversed(self) -> Self:
        return replace(
            self, start_m=-self.stop_m, stop_m=-self.start_m, land=self.land and self.land.reversed()
        )


@dataclass(frozen=True)
class Grid:
    """`domain` is the tallest. `faces` are keyed by range, and `notes` warn of the user's overrides."""

    domain: Domain
    segments: list[Segment]
    faces: dict[float, VerticalFace]
    heights: GridHeights
    grazing: GrazingIncidence
    notes: list[Note]
    omitted_echoes: tuple[
        Floats, Floats
    ]  # some ranges, and the amplitude that a reduced grid leaves out there
    terrain_error_m: float = 0.0

    @property
    def wavenumber(self) -> float:
        """In the air at the transmitter."""
        return self.grazing.wavenumber

    def settings(self) -> dict[str, float]:
        """What a result says about its grid."""
        range_steps = [segment.step_m for segment in self.segments]
        height_steps = [segment.domain.top_m / segment.points for segment in self.segments]
        lengths = {
            "range_step_m": max(range_steps),
            "finest_range_step_m": min(range_steps),
            "height_step_m": max(height_steps),
            "finest_height_step_m": min(height_steps),
            "max_height_m": self.domain.clear_m,
            "absorber_thickness_m": self.domain.top_m - self.domain.clear_m,
            "max_angle_deg": math.degrees(math.asin(max(segment.band.sine for segment in self.segments))),
        }
        if self.terrain_error_m:
            lengths["terrain_thinned_within_m"] = self.terrain_error_m
        return {key: float(f"{value:.4g}") for key, value in lengths.items()}
