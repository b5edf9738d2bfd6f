"""The loss on every channel against the height of the duct, for profiles of a given shape."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
from scipy.interpolate import CubicSpline

from ductlab.studies.campaign.channels import Channels
from seapath import InputError, progress
from seapath.arrays import Floats
from seapath.atmosphere.base import SURFACE_M_UNITS, Atmosphere
from seapath.atmosphere.evaporation import NEUTRAL_GRADIENT
from seapath.atmosphere.profile import ROUGHNESS_LENGTH_M, STANDARD_GRADIENT, Profile
from seapath.notes import Note

#: Ducts are first solved this far apart. A step is halved, so many times at most, while the field in its
#: middle differs from the interpolated one by this share of the strongest nearby.
_FIRST_STEP_M, _HALVINGS, _MAX_MISS = 2.5, 4, 0.05
#: Of a track's many channels, a few always lie in a null.
_CHECKED_SHARE = 0.95
#: Until a rising duct brings the field within this of its strongest, it is smooth in decibels.
_SHADOW_DB = 15.0
LIKELY_SOLVES = 70

#: Of M in well-mixed air, whose temperature falls at the dry adiabatic rate.
_MIXED_GRADIENT = 0.130
#: Layers of a similarity profile. In the last, its gradient turns into the standard one.
_BASES_M = np.concatenate([[0], np.geomspace(0.1, 100, 30), [200]])
#: The field is weak below this share of the duct's height, where a steeper M would shorten the PE's steps.
_LOWEST_SHARE = 0.08
#: Duct height over Obukhov length, in the shapes that are solved. The unstable shape hardly changes further.
_ZETAS = np.array([-0.6, 0.0, 0.25, 1.5])
#: Each is solved up to this many times the highest duct that the weather gives in such air, plus a margin.
#: The log-linear shape stands in above that, and for a shape that no hour has this share of.
_HEADROOM, _MARGIN_M, _LEAST_SHARE = 1.2, 2.0, 0.25
#: The blend of shapes is itself approximate, so their steps need not be as fine.
_BLENDED_MISS = 0.2
#: Hours share a curve if asinh(1 / (L × this)) rounds to the same step.
_NEAR_NEUTRAL_PER_M, _STABILITY_STEP = 1e-3, 0.2


def _phi(zeta: Floats) -> Floats:
    """The gradient of humidity and temperature over its neutral value (Businger and Dyer)."""
    return (1 - 16 * np.minimum(zeta, 0)) ** -0.5 + 5 * np.maximum(zeta, 0)


class SimilarityDuct(Atmosphere):
    """dM/dz = 0.130 (1 − δ φ(z / L) / (z φ(δ / L))), which is 0 at the duct height δ. `zeta` is δ / L."""

    kind: str = "similarity"
    duct_height_m: float
    zeta: float

    def profile(self, range_m: float = 0.0) -> Profile:
        duct_m, shifted_m = max(self.duct_height_m, ROUGHNESS_LENGTH_M), _BASES_M + ROUGHNESS_LENGTH_M
        shape = _phi(self.zeta * np.maximum(_BASES_M / duct_m, _LOWEST_SHARE)) / _phi(np.array(self.zeta))
        log_gradient = _MIXED_GRADIENT * (shifted_m - duct_m * shape)
        log_gradient[-1] = STANDARD_GRADIENT * shifted_m[-1]
        slope = np.append(np.diff(log_gradient) / np.diff(_BASES_M), STANDARD_GRADIENT)
        return Profile(SURFACE_M_UNITS, _BASES_M, slope, log_gradient - slope * shifted_m)


@cache
def _strengths() -> tuple[Floats, Floats]:
    """By the WKB condition, the number of modes follows the integral of √(M − least M) across the duct."""
    zeta, x = np.sinh(np.linspace(-8, 6, 141))[:, None] / 100, np.linspace(1, 0, 400, endpoint=False)
    integrals = np.sqrt(np.cumsum(_phi(zeta * x) / _phi(zeta) / x - 1, axis=1)).sum(axis=1)
    neutral = np.sqrt(np.cumsum(1 / x - 1)).sum()
    return zeta[:, 0], (integrals / neutral) ** (2 / 3) * np.cbrt(_MIXED_GRADIENT / NEUTRAL_GRADIENT)


def _strength(zeta: Floats) -> Floats:
    return np.interp(zeta, *_strengths())


def log_linear_height_m(duct_m: Floats, stability_per_m: Floats | float) -> Floats:
    """Of the log-linear duct that traps as many modes as this duct does in air of this stability."""
    return duct_m * _strength(duct_m * stability_per_m)


@dataclass(frozen=True)
class DuctTable:
    ducts_m: Floats
    #: On (duct, channel). A channel on which the PE lacks an answer for some duct is NaN.
    solved_db: Floats
    notes: list[Note]

    @classmethod
    def solved(
        cls, channels: Channels, air: Callable[..., Atmosphere], highest_m: float, max_miss: float = _MAX_MISS
    ) -> "DuctTable":
        losses: dict[float, Floats] = {}
        notes: dict[str, Note] = {}

        def solve(ducts_m: Floats) -> DuctTable:
            for duct_m in ducts_m.tolist():
                with progress.stage(len(losses), max(LIKELY_SOLVES, len(losses) + ducts_m.size)):
                    losses[duct_m], remarks = channels.loss_db(air(duct_height_m=duct_m))
                notes.update({note.code: note for note in remarks})
            known_m = sorted(duct_m for duct_m, loss_db in losses.items() if not np.isnan(loss_db).all())
            table_db = np.array([losses[duct_m] for duct_m in known_m])
            if len(known_m) < 2 or np.isnan(table_db.sum(axis=0)).all():
                raise InputError(
                    " ".join(["The PE has no answer at any of the log's receivers.", *notes.values()])
                )
            return cls(np.array(known_m), table_db, list(notes.values()))

        starts_m, step_m = np.linspace(0, highest_m, math.ceil(highest_m / _FIRST_STEP_M) + 1, retstep=True)
        table, starts_m = solve(starts_m), starts_m[:-1]
        for _ in range(_HALVINGS):
            step_m /= 2
            middles_m = starts_m + step_m
            expected_db, table = table.loss_db(middles_m), solve(middles_m)
            around = 10 ** (np.array([table.loss_db(middles_m + side * step_m) for side in (0, -1, 1)]) / -20)
            miss = np.nan_to_num(np.abs(10 ** (expected_db / -20) - around[0]) / around.max(axis=0))
            coarse = np.quantile(miss, _CHECKED_SHARE, axis=0, method="higher") > max_miss
            starts_m = np.concatenate([starts_m[coarse], middles_m[coarse]])
        return table

    def loss_db(self, ducts_m: Floats) -> Floats:
        """On (channel, duct). Once the duct guides the wave, power is what stays smooth through a null."""
        solved_db = np.nan_to_num(self.solved_db)
        least_db = solved_db.min(axis=0)
        excess_db = CubicSpline(self.ducts_m, solved_db - least_db)(ducts_m)
        power = CubicSpline(self.ducts_m, 10 ** ((least_db - solved_db) / 10))(ducts_m)
        guided = ducts_m[:, None] > self.ducts_m[np.argmax(solved_db < least_db + _SHADOW_DB, axis=0)]
        excess_db[guided & (power > 0)] = -10 * np.log10(power[guided & (power > 0)])
        return (self.solved_db.min(axis=0) + excess_db).T


def weather_shaped_db(
    channels: Channels,
    neutral: DuctTable,
    ducts_m: Floats,
    stability_per_m: Floats,
    weather_duct_m: Floats,
    wanted: tuple[np.ndarray, np.ndarray],
) -> tuple[Floats, np.ndarray]:
    """Curves of loss with each hour's stability, and which curve each `wanted` hour and channel has.

    They are against `log_linear_height_m`, at which the few shapes that are solved differ little.
    """
    strengths, weather_strength = _strength(_ZETAS), _strength(weather_duct_m * stability_per_m)
    shapes_db = [neutral.loss_db(ducts_m) for _ in _ZETAS]
    for index, (zeta, own) in enumerate(zip(_ZETAS.tolist(), strengths, strict=True)):
        needs_it = np.interp(-weather_strength, -strengths, strengths == own) > _LEAST_SHARE
        if zeta and needs_it.any():
            highest_m = min(
                _HEADROOM * np.max((weather_duct_m * weather_strength)[needs_it]) + _MARGIN_M, ducts_m[-1]
            )
            with progress.stage(index, _ZETAS.size):
                table = DuctTable.solved(
                    channels, partial(SimilarityDuct, zeta=zeta), highest_m / own, _BLENDED_MISS
                )
            loss_db = table.loss_db(np.minimum(ducts_m, highest_m) / own)
            np.copyto(shapes_db[index], loss_db, where=np.isfinite(loss_db) & (ducts_m <= highest_m))

    steps = np.round(np.arcsinh(stability_per_m / _NEAR_NEUTRAL_PER_M) / _STABILITY_STEP)
    pairs, curve = np.unique([steps[wanted[0]], wanted[1]], axis=1, return_inverse=True)
    curves_db = np.zeros((pairs.shape[1], ducts_m.size))
    for step in np.unique(pairs[0]):
        rows = pairs[0] == step
        stability = _NEAR_NEUTRAL_PER_M * np.sinh(step * _STABILITY_STEP)
        strength = np.interp(ducts_m, log_linear_height_m(ducts_m, stability), _strength(ducts_m * stability))
        for loss_db, own in zip(shapes_db, strengths, strict=True):
            share = np.interp(-strength, -strengths, strengths == own)
            curves_db[rows] += share * loss_db[pairs[1, rows].astype(int)]
    return curves_db, curve
