"""How steep a wave the grid must carry, at each range. Steep waves matter only close to where they start."""

import math
from dataclasses import dataclass, replace

import numpy as np

from pe_compare.pe.air import diffraction_angle
from pe_compare.pe.grid.beam import beam_envelope
from pe_compare.pe.grid.bounds import WaveBounds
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
#: No screen reflects the steep waves from terrain, so the grid needs room beyond them only for the taper.
TERRAIN_OVERSAMPLING = 1.25
#: A grid that ends at this share of Brewster's angle gives no image a gain of more than 4.
BREWSTER_CLEARANCE = 0.6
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
    """From a range on: the sines of the band and of the grid's steepest wave, both from the ground.

    With terrain, `launch_sine` is the band that the transmitter's own waves would need.
    """

    start_m: float
    sine: float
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
    request: FieldRequest, bounds: WaveBounds, terrain: TerrainAngles | None
) -> list[AngleLimit]:
    ranges_m, margin = bounds.ranges_m, _margin(request, bounds)
    launched = np.minimum(_sine(bounds.launch_slopes), beam_envelope(request.scenario.antenna).steepest_sine)
    # A shorter taper has a longer blur, and so must stand further off.
    depth = (1 - MARGIN_PER_NEPER * np.log(bounds.weakest)) * FULL_OVERSAMPLING / request.oversampling
    sines = _still_needed(_widened(request.scenario, launched, ranges_m / depth**2, margin))
    if bounds.sharpest_kink and not request.everywhere and request.field_levels is None:
        sines = sines * ECHO_WIDENING
    sines = np.minimum(sines * request.refinement, STEEPEST_SINE)
    if terrain:
        return _with_terrain(request, terrain, _held(ranges_m, sines, terrain.ranges_m), margin)
    chosen = [(0.0, float(sines[0]))]
    for range_m, sine in zip(ranges_m.tolist(), sines.tolist(), strict=True):
        if range_m < request.last_m and chosen[-1][1] > COARSENING * sine:
            chosen.append((range_m, sine))
    return [AngleLimit(range_m, sine, request.oversampling * sine) for range_m, sine in chosen]


def too_close(request: FieldRequest) -> np.ndarray:
    """By height and range, the receivers that a wave from the transmitter reaches too steeply."""
    launched = np.minimum(
        _sine(request.reflected_slopes(request.altitudes_m())),
        beam_envelope(request.scenario.antenna).steepest_sine,
    )
    return _widened(request.scenario, launched, request.ranges_m, 0.0) > STEEPEST_SINE


def _with_terrain(
    request: FieldRequest, terrain: TerrainAngles, sines: Floats, margin: float
) -> list[AngleLimit]:
    """The grid tilts with the ground, so the ground's slope adds to every wave's."""
    diffracted = np.hypot(_sine(terrain.wave_slopes), margin) * request.refinement
    bands = np.minimum(np.maximum(sines, diffracted) + _sine(terrain.ground_slopes), STEEPEST_SINE)
    edges = np.maximum(TERRAIN_OVERSAMPLING * bands, request.oversampling * sines)
    firsts, low, high = [0], edges[0], edges[0]
    for index, edge in enumerate(edges.tolist()):
        low, high = min(low, edge), max(high, edge)
        if high > TERRAIN_COARSENING * low:
            firsts.append(index)
            low = high = edge
    columns = (
        np.maximum.reduceat(each, firsts).tolist() for each in (bands, edges, terrain.ground_slopes, sines)
    )
    limits = [AngleLimit(*row) for row in zip(terrain.ranges_m[firsts].tolist(), *columns, strict=True)]
    return [_clear_of_brewster(request, limit) if limit.ground_slope else limit for limit in limits]


def _clear_of_brewster(request: FieldRequest, limit: AngleLimit) -> AngleLimit:
    """At Brewster's angle a wave's image is boundless. A taper there would add power at every bend."""
    link = request.scenario.link
    land = request.scenario.terrain.surface(link)
    brewster = abs(land.impedance or 0) / link.wavenumber
    if not land.vertical or not brewster or limit.edge < BREWSTER_CLEARANCE * brewster:
        return limit
    sine = min(max(limit.sine, brewster + 2 * limit.ground_slope), STEEPEST_SINE)
    return replace(limit, sine=sine, edge=max(limit.edge, TERRAIN_OVERSAMPLING * sine))


def _margin(request: FieldRequest, bounds: WaveBounds) -> float:
    """What the air adds to the band at every range."""
    k, bending = request.scenario.link.wavenumber, math.sqrt(bounds.bending)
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
