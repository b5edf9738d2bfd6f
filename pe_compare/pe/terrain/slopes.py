"""The angles that terrain adds: only those of waves that pass between it and an antenna."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pe_compare.pe.air import diffraction_angle
from pe_compare.pe.request import FieldRequest
from pe_compare.pe.terrain.clearance import fresnel_clearance_m
from pe_compare.pe.terrain.ground import STEEPEST_SLOPE, Facets, VerticalFace
from seapath.arrays import Floats

#: Diffracted waves are carried up to this slope, 27°.
STEEPEST_DIFFRACTED_SLOPE = 0.5
#: Echoes set out from every face, so a two-way march carries this slope everywhere. A picture needs no more.
DEFAULT_DIFFRACTED_SLOPE = 0.25
#: A facet reflects at twice its slope, of which the grid's own tilt holds one. Its ends diffract further, but
#: past this many times only weakly.
SCATTER_IN_SLOPES = 2.0
#: The Fresnel angles 1/√(kx) that are kept of a wave from terrain x away.
FRESNEL_ANGLES = 10.0
#: Leaving out what a crest reflects at some angle errs by about the diffracted wave's angle over that one.
#: So over land the band is this many times the wave's angle, and at least this many diffraction angles.
LAND_WIDENING, LAND_ANGLES = 12.0, 24.0
#: Ground that is clear of the Fresnel zones needs less.
VALLEY_WIDENING = 2.0
#: Where the field peaks on the ground, the ends of its facets scatter this many times further.
NEUMANN_WIDENING = 2.0
#: The ground that reflects to a mast lies within about this distance of it.
FOREGROUND_M = 500.0
#: The slopes that are tried, 30 % apart.
_TRIAL_SLOPES = STEEPEST_DIFFRACTED_SLOPE / 1.3 ** np.arange(20.0, -1, -1)
#: The path is judged in this many equal cells, and in cells that halve toward each end of it and of the land.
EQUAL_CELLS, HALVINGS = 160, 7


@dataclass(frozen=True)
class TerrainAngles:
    """From each range to the next: the steepest wave that matters, and the steepest ground to follow."""

    ranges_m: Floats
    wave_slopes: Floats
    ground_slopes: Floats


def terrain_angles(request: FieldRequest, ground: Facets, faces: dict[float, VerticalFace]) -> TerrainAngles:
    k = request.scenario.link.wavenumber
    cells_m = _cell_edges_m(ground, faces)
    facets = ground.on(np.union1d(ground.nodes_m, cells_m))
    start_m, steepness = facets.nodes_m[:-1], np.abs(facets.slopes)

    # Each facet scatters from its near end.
    before_m = np.append(facets.near_m[0], facets.far_m[:-1])
    crest_m = np.maximum(facets.near_m, before_m)
    scattered = SCATTER_IN_SLOPES * np.maximum(steepness, np.append(0, steepness[:-1]))
    scattered[~np.isclose(facets.near_m, before_m)] = np.inf
    at_faces = np.searchsorted(start_m, list(faces))
    crest_m[at_faces], scattered[at_faces] = [face.top_m for face in faces.values()], np.inf

    slopes = np.maximum(
        _from_transmitter(request, facets, crest_m, scattered),
        _to_receivers(request, facets, crest_m, scattered, np.array(list(faces))),
    )
    blur = diffraction_angle(k)
    solid = facets.land | (crest_m > 0)
    since_land_m = start_m - np.maximum.accumulate(np.where(solid, start_m, -np.inf))
    clearance_m = (
        np.zeros(start_m.size) if request.two_way else fresnel_clearance_m(request, start_m, crest_m)
    )
    clearance_m = np.minimum(clearance_m, np.append(clearance_m[1:], 0))
    widened = np.minimum(np.where(clearance_m > 0, VALLEY_WIDENING, LAND_WIDENING) * slopes, scattered)
    on_land = np.maximum(widened, LAND_ANGLES * blur)
    if request.scenario.terrain.surface(request.scenario.link).impedance == 0:
        # The field peaks on such ground, so that stairs act on it as corrugations: follow every slope.
        on_land = np.maximum(on_land, NEUMANN_WIDENING * scattered)
    behind = np.minimum(LAND_ANGLES * blur, FRESNEL_ANGLES / np.sqrt(k * since_land_m + 1))
    slopes = np.maximum(slopes, np.where(facets.land, on_land, behind))
    slopes = np.minimum(slopes, request.max_slope)
    # A stair reflects nothing, so the ground is followed up to the slope of the steepest wave.
    followed = np.minimum(slopes * request.refinement, STEEPEST_SLOPE)
    if request.two_way:
        slopes = np.full(slopes.size, max(slopes.max(), min(DEFAULT_DIFFRACTED_SLOPE, request.max_slope)))
    slopes = np.minimum(slopes, DEFAULT_DIFFRACTED_SLOPE if request.everywhere else STEEPEST_DIFFRACTED_SLOPE)
    first = np.searchsorted(start_m, cells_m[:-1])
    return TerrainAngles(
        cells_m[:-1],
        np.maximum.reduceat(slopes, first),
        np.maximum.reduceat(np.minimum(steepness, followed), first),
    )


def behind_terrain(
    request: FieldRequest, *, by_ground: bool, slope: float = STEEPEST_DIFFRACTED_SLOPE
) -> np.ndarray:
    """By height and range, the receivers that a wave from a crest above them reaches only too steeply."""
    terrain, ranges_m = request.scenario.terrain, request.ranges_m
    crest_ranges_m, crests_m = terrain.points_m
    lines_m = np.maximum.accumulate(np.append(-np.inf, crests_m + slope * crest_ranges_m))
    passed = np.searchsorted(crest_ranges_m, ranges_m)
    shadow_m, ground_m = lines_m[passed] - slope * ranges_m, terrain.ground_height_m(ranges_m)
    altitudes_m = request.altitudes_m()
    if not by_ground:
        return (ground_m < altitudes_m) & (shadow_m > altitudes_m)
    casting = np.maximum(np.searchsorted(lines_m, lines_m[passed]) - 1, 0)
    return (
        (ground_m < altitudes_m) & (crests_m[casting] > altitudes_m) & (shadow_m > 2 * ground_m - altitudes_m)
    )


def deciding_slopes(request: FieldRequest) -> Floats:
    """By height and range, the steepest of the blocked horizons and the ground before the receiver."""
    (range_m, height_m), tx_m = request.scenario.terrain.points_m, request.scenario.tx_altitude_m
    rising = np.maximum.accumulate(np.append(0, (height_m - tx_m) / np.maximum(range_m, 1)))
    rising = rising[np.searchsorted(range_m, request.ranges_m)]
    slopes = np.where(request.altitudes_m() - tx_m < rising * request.ranges_m, rising, 0)
    near_m, far_m = (
        request.scenario.terrain.ground_height_m(request.ranges_m - m) for m in (0, FOREGROUND_M)
    )
    slopes = np.maximum(slopes, np.abs(near_m - far_m) / FOREGROUND_M)
    for slope in _TRIAL_SLOPES:
        slopes = np.maximum(slopes, slope * behind_terrain(request, by_ground=False, slope=slope))
    return slopes


def _cell_edges_m(ground: Facets, faces: dict[float, VerticalFace]) -> Floats:
    last_m = float(ground.nodes_m[-1])
    land = np.flatnonzero(ground.land)
    solid_m = [*ground.nodes_m[land[:1]], *ground.nodes_m[land[-1:] + 1], *faces] or [0.0]
    near_m = last_m / EQUAL_CELLS * 2.0 ** np.arange(-HALVINGS, 1)
    edges_m = np.concatenate(
        [np.linspace(0, last_m, EQUAL_CELLS + 1)[:-1], near_m, last_m - near_m, max(solid_m) + near_m]
    ).round()
    edges_m = np.append(edges_m, [min(solid_m), max(solid_m)])
    return np.union1d(edges_m[edges_m < last_m], [last_m])


def _from_transmitter(request: FieldRequest, facets: Facets, crest_m: Floats, scattered: Floats) -> Floats:
    """The steepest wave, direct or off the lowest ground so far, that later terrain can turn to the level."""
    lowest_m = np.minimum.accumulate(facets.near_m)
    climb_m = np.abs(crest_m + request.scenario.tx_altitude_m - 2 * lowest_m)
    slopes = np.minimum(scattered, climb_m / np.maximum(facets.nodes_m[:-1], math.ulp(1.0)))
    return np.maximum.accumulate(slopes[::-1])[::-1]


def _to_receivers(
    request: FieldRequest, facets: Facets, crest_m: Floats, scattered: Floats, faces_m: Floats
) -> Floats:
    """The steepest wave over each facet that is on its way from terrain to a receiver or its image."""
    k, start_m = request.scenario.link.wavenumber, facets.nodes_m[:-1]
    ground_m = request.scenario.terrain.ground_height_m(request.ranges_m)
    aloft = request.highest_m > ground_m
    ranges_m, highest_m = request.ranges_m[aloft], request.highest_m[aloft]
    image_m = 2 * ground_m[aloft] - highest_m
    ahead = np.searchsorted(ranges_m, start_m, side="right")
    targets_m = np.append(np.union1d(ranges_m, faces_m), np.inf)
    next_target_m = targets_m[np.searchsorted(targets_m, start_m, side="right")]

    def least_ahead(values: Floats) -> Floats:
        return np.minimum.accumulate(np.append(values, np.inf)[::-1])[::-1][ahead]

    def most_behind(values: Floats, slope: float) -> Floats:
        return np.maximum.accumulate(np.where(scattered > slope, values, -np.inf))

    slopes = np.where(next_target_m <= facets.nodes_m[1:], SCATTER_IN_SLOPES * np.abs(facets.slopes), 0)
    for slope, steeper in pairwise(_TRIAL_SLOPES):
        falling = most_behind(crest_m + slope * start_m, slope) > least_ahead(image_m + slope * ranges_m)
        rising = most_behind(slope * start_m - crest_m, slope) > least_ahead(slope * ranges_m - highest_m)
        blurred = next_target_m - most_behind(start_m, slope) < FRESNEL_ANGLES**2 / (k * slope**2)
        np.maximum(slopes, steeper, out=slopes, where=falling | rising | blurred)
    return slopes
