"""Range ∫ p/q dz and intercept ∫ q dz across one segment, with q = √(m² − p²).

A ray is given by p and by its gap m − p at the segment's floor and at its other end, the crest.
Where the gap at the floor is negative, the ray turns inside the segment.
"""

import numpy as np
from numpy.polynomial.legendre import leggauss

from raytrace.layered.column import AirColumn, exp_remainder
from seapath.arrays import Floats

#: Gauss rules on [0, 1]. The short one holds 1e-10 while the integrand changes by under _GENTLE e-folds.
_SHORT_RULE, _LONG_RULE = (((x + 1) / 2, w / 2) for x, w in map(leggauss, (6, 16)))
_GENTLE = 1.0
#: A skimming ray's integrand is constant but for its last few e-folds, which get a rule of their own.
_LAST_FOLDS = 5.0
_MAX_NEWTON_STEPS = 60
#: Newton's method squares its error, so the step after one this small would be lost in rounding.
_SETTLED = 1e-8
#: Stands in for 0 where a formula has a finite limit there.
_TINY = 1e-100


def cross(column: AirColumn, segment: np.ndarray, p: Floats, floor_gap: Floats, crest_gap: Floats) -> Floats:
    """Range and intercept in metres, as two rows."""
    result = np.empty((2, segment.size))
    curved = column.curved[segment]
    for chosen, integrate in ((~curved, _straight), (curved, _curved)):
        if chosen.any():
            result[:, chosen] = integrate(
                column, segment[chosen], p[chosen], floor_gap[chosen], crest_gap[chosen]
            )
    return result


def _straight(
    column: AirColumn, segment: np.ndarray, p: Floats, floor_gap: Floats, crest_gap: Floats
) -> Floats:
    """The catenary of linear m, arranged to stay exact as the gradient vanishes."""
    start_gap = np.maximum(floor_gap, 0)
    climb = np.diff(column.height_m)[segment] * crest_gap / (crest_gap + (start_gap - floor_gap))
    m1, m2 = p + start_gap, p + crest_gap
    q1, q2 = np.sqrt(start_gap * (m1 + p)), np.sqrt(crest_gap * (m2 + p))
    cosecant = (m1 + m2) / (q1 + q2)
    growth_per_m = (1 + cosecant) / (m1 + q1)
    growth = np.maximum((crest_gap - start_gap) * growth_per_m, _TINY)
    distance = p * climb * growth_per_m * np.log1p(growth) / growth
    return np.array([distance, (climb * (q2 + m1 * cosecant) - p * distance) / 2])


def _curved(
    column: AirColumn, segment: np.ndarray, p: Floats, floor_gap: Floats, crest_gap: Floats
) -> Floats:
    sense, span = column.sense[segment], column.span[segment]
    gradient, bend = column.gradient[segment], column.bend[segment]
    skipped = np.zeros(segment.size)
    turns = floor_gap < 0
    if turns.any():
        skipped[turns], span[turns] = _turning_point(
            *(each[turns] for each in (sense, span, gradient, bend, floor_gap, crest_gap))
        )
    gradient, bend = _moved(sense, gradient, bend, skipped)
    start_m = column.floor_m[segment] * np.exp(sense * skipped)
    return start_m * _quadrature(p, np.maximum(floor_gap, 0), sense, span, gradient, bend)


def _moved(sense: Floats, gradient: Floats, bend: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The gradient and the bend a distance y further from the floor."""
    change = bend * np.expm1(sense * y)
    return np.maximum(gradient + sense * change, 0), bend + change


def _turning_point(
    sense: Floats, span: Floats, gradient: Floats, bend: Floats, floor_gap: Floats, crest_gap: Floats
) -> tuple[Floats, Floats]:
    """Its distances from the floor and from the crest, found from the nearer so that both are exact."""
    from_crest = crest_gap < -floor_gap
    origin = np.where(from_crest, span, 0.0)
    gradient, bend = _moved(sense, gradient, bend, origin)
    rise = -np.where(from_crest, crest_gap, floor_gap)
    least, most = -origin, span - origin
    y = 2 * rise / (gradient + np.sqrt(np.maximum(gradient**2 + 2 * bend * rise, _TINY)))
    for _ in range(_MAX_NEWTON_STEPS):
        y = np.minimum(np.maximum(y, least), most)
        miss = gradient * y + bend * exp_remainder(sense * y) - rise
        step = miss / np.maximum(gradient + sense * bend * np.expm1(sense * y), _TINY)
        y -= step
        if (np.abs(step) <= _SETTLED * np.abs(y)).all():
            break
    y = np.minimum(np.maximum(y, least), most)
    return y - least, most - y


def _quadrature(
    p: Floats, gap: Floats, sense: Floats, span: Floats, gradient: Floats, bend: Floats
) -> Floats:
    """Both integrals over z + z0 at the start, in a variable that leaves them no singularity.

    The variable is v = ∫ √(c / f) dy, where f = gap + gradient y + c y² is the parabola that m − p
    starts along. It takes up a turning point's square root and a skimming ray's logarithm alike.
    """
    c = np.maximum(bend / 2, _TINY)
    root_gap, root_c, rise = np.sqrt(gap), np.sqrt(c), span * (gradient + c * span)
    growth = 2 * root_c * (rise / (np.sqrt(gap + rise) + root_gap) + root_c * span)
    end = np.log1p(growth / (2 * root_c * root_gap + gradient))

    def integrate(rays: np.ndarray, v: Floats, weight: Floats) -> Floats:
        grown, slope, curvature = np.expm1(v), gradient[rays], c[rays]
        y = (
            grown
            / (1 + grown)
            * (slope / (4 * curvature) * grown + (root_gap / root_c)[rays] * (1 + grown / 2))
        )
        straight, log_climb = gap[rays] + slope * y, sense[rays] * y
        true_gap = straight + bend[rays] * exp_remainder(log_climb)
        q = np.sqrt(true_gap * (true_gap + 2 * p[rays]))
        dz = weight * np.exp(log_climb) * np.sqrt(straight / curvature + y * y)
        return np.array([p[rays] * (dz / q).sum(axis=0), (dz * q).sum(axis=0)])

    result = np.empty((2, p.size))
    gentle = end + span < _GENTLE
    result[:, gentle] = integrate(gentle, *(np.outer(each, end[gentle]) for each in _SHORT_RULE))
    last = np.minimum(end[~gentle] / 2, _LAST_FOLDS)
    first = end[~gentle] - last
    nodes, weights = _LONG_RULE
    result[:, ~gentle] = integrate(
        ~gentle,
        np.vstack([np.outer(nodes, first), first + np.outer(nodes, last)]),
        np.vstack([np.outer(weights, first), np.outer(weights, last)]),
    )
    return result
