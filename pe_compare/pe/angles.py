"""How steep a wave the grid must carry, at each range. Steep waves matter only close to where they start."""

import math
from dataclasses import dataclass

import numpy as np

from pe_compare.pe.air import diffraction_angle
from pe_compare.pe.bounds import WaveBounds, beam_sine
from pe_compare.pe.ground import Facet
from pe_compare.pe.request import FieldRequest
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
#: Terrain diffracts in all directions. The band takes the first of these slopes that reaches every receiver.
DIFFRACTED_SLOPES = (0.25, 0.35, 0.5)
#: A coarser grid pays for its set-up once the band has narrowed by this factor.
COARSENING = 1.3
#: The needs are worked out at ranges this factor apart.
SAMPLE_RATIO = math.sqrt(2)


@dataclass(frozen=True)
class AngleLimit:
    start_m: float
    sine: float


def sample_ranges_m(request: FieldRequest, facets: list[Facet]) -> Floats:
    """Ranges at which to work out the needs, from the first thing that a wave must reach."""
    return _geometric_m(min(float(request.ranges_m[0]), facets[0].stop_m), request.last_m)


def angle_limits(request: FieldRequest, bounds: WaveBounds, facets: list[Facet]) -> list[AngleLimit]:
    ranges_m = bounds.ranges_m
    margin = _margin(request, bounds)
    launched = np.minimum(_sine(bounds.launch_slopes), beam_sine(request.scenario))
    depth = 1 - MARGIN_PER_NEPER * np.log(bounds.weakest)
    sines = _still_needed(_widened(request.scenario, launched, ranges_m / depth**2, margin))
    if bounds.sharpest_kink and request.tolerance_factor == 1:
        sines = sines * ECHO_WIDENING
    if len(facets) > 1 or facets[0].slope:
        ranges_m, sines = _with_terrain(request, facets, ranges_m, sines, margin)
    sines = np.minimum(sines * request.refinement, STEEPEST_SINE)
    chosen = [AngleLimit(0.0, float(sines[0]))]
    for range_m, sine in zip(ranges_m.tolist(), sines.tolist(), strict=True):
        if range_m < request.last_m and not sine <= chosen[-1].sine <= COARSENING * sine:
            chosen.append(AngleLimit(range_m, sine))
    return chosen


def too_close(request: FieldRequest) -> np.ndarray:
    """By height and range, the receivers that a wave from the transmitter reaches too steeply."""
    scenario = request.scenario
    ground_m = float(scenario.terrain.ground_height_m(0.0))
    slopes = (scenario.link.tx_height_m + request.heights_m[:, None] - 2 * ground_m) / request.ranges_m
    launched = np.minimum(_sine(slopes), beam_sine(scenario))
    return _widened(scenario, launched, request.ranges_m, 0.0) > STEEPEST_SINE


def behind_terrain(request: FieldRequest, slope: float, *, by_ground: bool) -> np.ndarray:
    """By height and range, the receivers that a wave from a crest above them reaches only more steeply."""
    terrain, ranges_m = request.scenario.terrain, request.ranges_m
    crest_ranges_m, crests_m = terrain.points_m
    passed = np.searchsorted(crest_ranges_m, ranges_m)
    hidden = []
    for height_m in request.heights_m:
        lines = np.where(crests_m > height_m, crests_m + slope * crest_ranges_m, -np.inf)
        shadow_m = np.maximum.accumulate(np.append(-np.inf, lines))[passed] - slope * ranges_m
        ground_m = terrain.ground_height_m(ranges_m)
        hidden.append(
            (ground_m < height_m) & (shadow_m > (2 * ground_m - height_m if by_ground else height_m))
        )
    return np.array(hidden)


def _with_terrain(
    request: FieldRequest, facets: list[Facet], ranges_m: Floats, sines: Floats, margin: float
) -> tuple[Floats, Floats]:
    """The band widens where the terrain begins, and narrows again with distance from its end."""
    scenario = request.scenario
    slopes = DIFFRACTED_SLOPES if request.tolerance_factor == 1 else DIFFRACTED_SLOPES[:1]
    slope = next((s for s in slopes[:-1] if not behind_terrain(request, s, by_ground=True).any()), slopes[-1])
    widest = math.hypot(_sine(np.array(slope)) + max(abs(facet.sine) for facet in facets), margin)
    first_m = 0.0 if facets[0].slope or request.two_way else facets[0].stop_m
    end_m = request.last_m if facets[-1].slope else facets[-1].start_m

    drop_m = max(scenario.terrain.height_m) + request.heights_m.max()
    beyond_m = _geometric_m(drop_m / slope, max(request.last_m - end_m, drop_m / slope))
    fading = np.minimum(_widened(scenario, _sine(drop_m / beyond_m), beyond_m, margin), widest)
    terrain_ranges_m = np.concatenate([[0.0, first_m], end_m + beyond_m])
    terrain_sines = np.concatenate([[0.0, widest], fading])

    merged_m = np.union1d(ranges_m, terrain_ranges_m)
    return merged_m, np.maximum(
        _held(ranges_m, sines, merged_m), _held(terrain_ranges_m, terrain_sines, merged_m)
    )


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


def _geometric_m(first_m: float, last_m: float) -> Floats:
    count = math.ceil(math.log(last_m / first_m, SAMPLE_RATIO))
    return np.append(first_m * SAMPLE_RATIO ** np.arange(count), last_m)


def _sine(slope: Floats) -> Floats:
    return slope / np.sqrt(1 + slope**2)
