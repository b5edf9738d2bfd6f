"""How steep a wave the grid must carry, at each range. Steep waves matter only close to where they start."""

import math
from dataclasses import dataclass, replace

import numpy as np

from pe_compare.pe.air import diffraction_angle
from pe_compare.pe.grid.beam import beam_envelope
from pe_compare.pe.grid.bounds import Steepness, WaveBounds
from pe_compare.pe.request import FULL_OVERSAMPLING, FieldRequest
from pe_compare.pe.terrain.slopes import TerrainAngles
from seapath import Scenario
from seapath.arrays import Floats

#: Waves are carried up to 64° from the ground.
STEEPEST_SINE = 0.9
#: A wave is not a ray. These margins, added in squares, keep its blur inside the band. Their units are the
#: Fresnel angle 1/√(kx), the most that refraction adds, and the diffraction angles of the Earth and a kink.
FRESNEL_MARGIN, BENDING_MARGIN, DIFFRACTION_MARGIN, KINK_MARGIN = 7.0, 1.25, 4.0, 2.0
#: What the taper cuts must stay beneath a weak field too, so the first margin grows by this much a neper.
MARGIN_PER_NEPER = 0.1
#: The margin that resolves the logarithm in M, in units of its angle: as a rule, and if Neumann-like.
LOG_MARGIN, NEUMANN_LOG_MARGIN = 4.0, 25.0
#: Trapped modes add up its error over many bounces, so it grows with that angle over the diffraction angle.
TRAPPING_MARGIN = 5.0
#: A kink scatters to every angle, and its faint echo needs a band this much wider to stay clean.
ECHO_WIDENING = 1.6
#: The taper ends this many times beyond echoes and waves from terrain, which are weak. No screen reflects
#: the latter, so the grid may end there too.
SHORT_TAPER = 1.25
#: A taper blurs the field in height, and a narrow one would carry waves through the absorber. Its width in
#: vertical wavenumber is at least this over the absorber's fold.
NARROWEST_TAPER = 14.0
#: A grid that ends at this share of Brewster's angle gives no image a gain of more than 4.
BREWSTER_CLEARANCE = 0.6
#: A reduced grid keeps waves from terrain that are this many times steeper than its echoes from layers.
REDUCED_SLOPE_RATIO = 5.0
#: A coarser grid pays for its set-up once the band has narrowed by this factor.
COARSENING = 1.3
#: Over terrain the needs go up and down, and each change costs a set-up.
TERRAIN_COARSENING = 1.5
#: The needs are worked out at ranges this factor apart.
SAMPLE_RATIO = math.sqrt(2)
#: Over terrain they start this many times nearer than the last range, since a crest may stand there.
SHORTEST_RUN_UP = 64


@dataclass(frozen=True)
class AngleLimit:
    """From a range on: the sines of the band, its taper's end and the grid's steepest wave, from the ground.

    With terrain, `launch_sine` is the band that the transmitter's own waves would need.
    """

    start_m: float
    sine: float
    taper_end: float
    edge: float
    ground_slope: float = 0.0
    launch_sine: float = STEEPEST_SINE


def sample_ranges_m(request: FieldRequest) -> Floats:
    """Ranges at which to work out the needs, from the first thing that a wave must reach."""
    first_m = float(request.ranges_m[0])
    if request.scenario.terrain.present:
        first_m = min(first_m, request.last_m / SHORTEST_RUN_UP)
    count = math.ceil(math.log(request.last_m / first_m, SAMPLE_RATIO))
    return np.append(first_m * SAMPLE_RATIO ** np.arange(count), request.last_m)


def angle_limits(
    request: FieldRequest, bounds: WaveBounds, e_fold_m: float, terrain: TerrainAngles | None
) -> list[AngleLimit]:
    ranges_m, refracted = bounds.ranges_m, _needed(request, bounds, bounds.refracted)
    sines = _needed(request, bounds, bounds.echoed)
    if request.reduced:
        sines = np.maximum(refracted, np.minimum(sines, request.max_sine))
    elif bounds.sharpest_kink and not request.everywhere and request.field_levels is None:
        sines = refracted = np.minimum(sines * ECHO_WIDENING, STEEPEST_SINE)
    narrowest = NARROWEST_TAPER / (request.scenario.link.wavenumber * e_fold_m)
    short = np.clip(sines + narrowest, SHORT_TAPER * sines, request.oversampling * sines)
    taper_ends = np.maximum(request.oversampling * refracted, short)
    if terrain:
        sines, taper_ends = (_held(ranges_m, each, terrain.ranges_m) for each in (sines, taper_ends))
        return _with_terrain(
            request, terrain, sines, taper_ends, air_margin(request, bounds, bounds.refracted.bending)
        )
    limits: list[AngleLimit] = []
    for range_m, sine, end in zip(ranges_m.tolist(), sines.tolist(), taper_ends.tolist(), strict=True):
        if not limits or (range_m < request.last_m and limits[-1].taper_end > COARSENING * end):
            limits.append(AngleLimit(range_m if limits else 0.0, sine, end, request.oversampling * sine))
    return limits


def _needed(request: FieldRequest, bounds: WaveBounds, waves: Steepness) -> Floats:
    """The band's sine at each range."""
    launched = np.minimum(_sine(waves.slopes), beam_envelope(request.scenario.antenna).steepest_sine)
    # A shorter taper has a longer blur, and so must stand further off.
    depth = (1 - MARGIN_PER_NEPER * np.log(bounds.weakest)) * FULL_OVERSAMPLING / request.oversampling
    sines = _widened(
        request.scenario, launched, bounds.ranges_m / depth**2, air_margin(request, bounds, waves.bending)
    )
    return np.minimum(_still_needed(sines) * request.refinement, STEEPEST_SINE)


def reduced_slope(request: FieldRequest, max_sine: float) -> float:
    """The limit on terrain's waves that goes with one on echoes.

    A grid that nears Brewster's angle must hold all of it, so the limit waits short of that for a while.
    """
    slope, brewster = REDUCED_SLOPE_RATIO * max_sine, request.brewster_sine
    if slope > brewster:
        return slope - brewster / 2
    return min(slope, 0.95 * BREWSTER_CLEARANCE * brewster / (2 * SHORT_TAPER))  # the band is twice the slope


def too_close(request: FieldRequest) -> np.ndarray:
    """By height and range, the receivers that a wave from the transmitter reaches too steeply."""
    launched = np.minimum(
        _sine(request.reflected_slopes(request.altitudes_m())),
        beam_envelope(request.scenario.antenna).steepest_sine,
    )
    return _widened(request.scenario, launched, request.ranges_m, 0.0) > STEEPEST_SINE


def _with_terrain(
    request: FieldRequest, terrain: TerrainAngles, sines: Floats, taper_ends: Floats, margin: float
) -> list[AngleLimit]:
    """The grid tilts with the ground, so the ground's slope adds to every wave's."""
    diffracted = np.hypot(_sine(terrain.wave_slopes), margin) * request.refinement
    bands = np.minimum(np.maximum(sines, diffracted) + _sine(terrain.ground_slopes), STEEPEST_SINE)
    ends = np.maximum(SHORT_TAPER * bands, taper_ends)
    edges = np.maximum(ends, request.oversampling * sines)
    firsts, low, high = [0], edges[0], edges[0]
    for index, edge in enumerate(edges.tolist()):
        low, high = min(low, edge), max(high, edge)
        if high > TERRAIN_COARSENING * low:
            firsts.append(index)
            low = high = edge
    columns = (
        np.maximum.reduceat(each, firsts).tolist()
        for each in (bands, ends, edges, terrain.ground_slopes, sines)
    )
    limits = [AngleLimit(*row) for row in zip(terrain.ranges_m[firsts].tolist(), *columns, strict=True)]
    return [_clear_of_brewster(request, limit) if limit.ground_slope else limit for limit in limits]


def _clear_of_brewster(request: FieldRequest, limit: AngleLimit) -> AngleLimit:
    """At Brewster's angle a wave's image is boundless. A taper there would add power at every bend."""
    brewster = request.brewster_sine
    if not brewster or limit.edge < BREWSTER_CLEARANCE * brewster:
        return limit
    sine = min(max(limit.sine, brewster + 2 * limit.ground_slope), STEEPEST_SINE)
    end = max(limit.taper_end, SHORT_TAPER * sine)
    return replace(limit, sine=sine, taper_end=end, edge=max(limit.edge, end))


def air_margin(request: FieldRequest, bounds: WaveBounds, squared_bending: float) -> float:
    """What the air adds to the band at every range."""
    k, bending = request.scenario.link.wavenumber, math.sqrt(squared_bending)
    blur = diffraction_angle(k)
    log_margin = NEUMANN_LOG_MARGIN if request.neumann_like else LOG_MARGIN
    return math.hypot(
        DIFFRACTION_MARGIN * blur,
        BENDING_MARGIN * bending,
        # Close kinks act as one step in M, which can bend a wave by no more than the whole profile does.
        KINK_MARGIN * min(math.cbrt(2 * bounds.sharpest_kink / k), bending),
        max(log_margin, TRAPPING_MARGIN * request.log_angle / blur) * request.log_angle,
    )


def _widened(scenario: Scenario, sines: Floats, distance_m: Floats, margin: float) -> Floats:
    return np.sqrt(sines**2 + FRESNEL_MARGIN**2 / (scenario.link.wavenumber * distance_m) + margin**2)


def _still_needed(sines: Floats) -> Floats:
    """A wave must be carried until the last range that needs it."""
    return np.maximum.accumulate(sines[::-1])[::-1]


def _held(ranges_m: Floats, values: Floats, at_m: Floats) -> Floats:
    """Each value holds from its range to the next."""
    return values[np.maximum(np.searchsorted(ranges_m, at_m, side="right") - 1, 0)]


def _sine(slope: Floats) -> Floats:
    return slope / np.sqrt(1 + slope**2)
