"""A path with terrain, cut into segments of sea and of land."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from pe_compare.pe.air import GridHeights
from pe_compare.pe.grid.angles import AngleLimit
from pe_compare.pe.grid.bounds import WaveBounds
from pe_compare.pe.grid.ceiling import Ceiling
from pe_compare.pe.grid.segments import Segment
from pe_compare.pe.grid.steps import StepRule
from pe_compare.pe.request import FieldRequest
from pe_compare.pe.spectrum.fourier import quick_size
from pe_compare.pe.terrain.ground import Facets, facets_and_faces
from pe_compare.pe.terrain.slopes import terrain_angles
from seapath.sea.surface import Surface
from seapath.terrain.thinning import kept_points

#: Thinning may move the ground by these phases, in radians: of the steepest wave, and of the strong one that
#: the transmitter sends to the receiver by the ground. Even a deep valley can be that wave's mirror.
THINNING_PHASE, MIRROR_PHASE = 0.25, 0.03
#: Thinning a segment costs as much as several steps, and removes about half of the nodes that could go.
MIN_TO_THIN = 16
#: Slopes change a little as the ground is thinned and stretched.
SLOPE_ROOM = 1.01
#: With vertical polarisation, land loses at least this. Without loss the image of a wave at Brewster's angle
#: is boundless, and stairs make it grow. It changes no reflection by more than 0.05.
LEAST_LOSS_TANGENT = 0.2


class TerrainPath:
    def __init__(self, request: FieldRequest, heights: GridHeights, bounds: WaveBounds) -> None:
        self._request, self._heights = request, heights
        scenario = request.scenario
        self._asked_step_m = scenario.pe.range_step_m
        self._ground, faces = facets_and_faces(scenario.terrain, request.last_m, echoing=request.two_way)
        self.angles = terrain_angles(request, self._ground, faces)
        tops_m = heights.of(np.array([face.top_m for face in faces.values()])).tolist()
        self.faces = {x: replace(faces[x], top_m=top_m) for x, top_m in zip(faces, tops_m, strict=True)}
        self._land_surface = _lossy(scenario.terrain.surface(scenario.link))
        coasts_m = self._ground.nodes_m[1:-1][np.diff(self._ground.land)]
        self._cuts_m = np.union1d(coasts_m, list(faces))
        # A refined grid takes no short cuts, so that it checks them.
        self._quick = request.refinement <= 1
        asked = scenario.pe.max_height_m or scenario.pe.height_step_m
        lowers = self._quick and not (asked or request.two_way or request.everywhere)
        self._ceiling = Ceiling.of(request, bounds) if lowers else None
        #: The most by which thinning may have moved the ground in the segments made so far.
        self.largest_error_m = 0.0

    def segments(self, whole: Segment, limit: AngleLimit, rule: StepRule) -> list[Segment]:
        """A segment that was planned as if over the sea, cut at each coast and face."""
        cuts_m = self._cuts_m[(whole.start_m < self._cuts_m) & (self._cuts_m < whole.stop_m)]
        segments = []
        for start_m, stop_m in pairwise([whole.start_m, *cuts_m.tolist(), whole.stop_m]):
            ground = self._ground.between(start_m, stop_m)
            segment = replace(whole, start_m=start_m, stop_m=stop_m)
            if ground.land[0]:
                segments.append(self._on_land(segment, self._thinned(ground, limit), limit, rule))
            else:
                longest_m = self._asked_step_m or rule.longest_m(whole.band, whole.domain, limit.launch_sine)
                segments.append(replace(segment, steps=math.ceil((stop_m - start_m) / longest_m)))
        return segments

    def _on_land(self, level: Segment, ground: Facets, limit: AngleLimit, rule: StepRule) -> Segment:
        domain, points, band = level.domain, level.points, replace(level.band, over_land=True)
        if self._ceiling:
            domain = self._ceiling.lowered(level.domain, ground, band.steepest_slope)
            points = quick_size(points * (domain.top_m / level.domain.top_m))
        # The harmonic mean, since the gradient of the logarithm in M falls as 1 / height.
        ground_m = 1 / float(np.average(2 / (ground.near_m + ground.far_m + 1e-9), weights=ground.lengths_m))
        longest_m = self._asked_step_m or rule.longest_m(band, domain, limit.launch_sine, ground_m)
        land = ground.divided(longest_m).stretched(self._heights)
        return replace(
            level,
            steps=land.slopes.size,
            points=points,
            domain=domain,
            band=band,
            surface=self._land_surface,
            land=land,
            steepest_ground=limit.ground_slope * SLOPE_ROOM,
            dtype=np.complex64 if self._quick else complex,
            finest_detail_sine=rule.finest_detail_sine(band, ground_m),
        )

    def _thinned(self, ground: Facets, limit: AngleLimit) -> Facets:
        request = self._request
        phase_per_sine = min(THINNING_PHASE / limit.sine, MIRROR_PHASE / limit.launch_sine)
        error_m = phase_per_sine / (request.scenario.link.wavenumber * request.refinement)
        # By how much each node stands off the chord between its neighbours.
        lengths_m = ground.lengths_m
        bends_m = np.abs(np.diff(ground.slopes)) / (1 / lengths_m[:-1] + 1 / lengths_m[1:])
        if np.count_nonzero(bends_m < error_m) < MIN_TO_THIN:
            return ground
        range_m, height_m = ground.points()
        kept = kept_points(range_m, height_m, error_m)
        thinned = Facets.through(range_m[kept], height_m[kept])
        if thinned.slopes.size < ground.slopes.size:
            self.largest_error_m = max(self.largest_error_m, error_m)
        return thinned


def _lossy(land: Surface) -> Surface:
    if not land.vertical or land.permittivity is None:
        return land
    real, imaginary = land.permittivity.real, land.permittivity.imag
    return replace(land, permittivity=complex(real, max(imaginary, LEAST_LOSS_TANGENT * real)))
