"""The share of an hour in which a link is down, given what varies about that hour's loss."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import chndtr, ndtr

from ductlab.studies.availability.effects import Effects, rain_db
from pe_compare.itu.conditions import Conditions
from pe_compare.itu.troposcatter import troposcatter_db
from pe_compare.total.scatter import horizon_angles_mrad
from seapath import Scenario
from seapath.absorption import rain
from seapath.arrays import Floats

#: The scatter's hourly medians are taken at these normal scores, out to 0.001 % of the year. They crowd
#: about the median, where the ITU's law has a cusp.
_ROOTS = np.linspace(-2.07, 2.07, 32)
_SCORES = _ROOTS * np.abs(_ROOTS)
_WEIGHTS = np.exp(-(_SCORES**2) / 2) * np.abs(_ROOTS)
#: A threshold this many RMS amplitudes of the fading from the steady field is crossed with a chance of 1e-11.
_OUT_OF_REACH = 5.0
#: Of the threshold's power. It keeps the Rice factor finite, and blurs the threshold by 0.001 dB.
_WEAKEST_FADING = 1e-8
#: Hours whose losses lie within this of each other are averaged as one, since fading is slow to work out.
_ALIKE_DB = 0.1


@dataclass(frozen=True)
class Variation:
    """With no arguments nothing varies, and an hour is wholly up or wholly down."""

    #: The scatter's loss less its yearly median, at `_SCORES`.
    scatter_offsets_db: Floats | None = None
    #: With fast fading, the share of the ducted field's power that fades: 1 / (1 + K).
    fading_share: float | None = None
    #: The rain's loss for 0.01 % of the year, where the record does not give it hour by hour.
    rain_001_db: float = 0.0
    frequency_ghz: float = 0.0

    @classmethod
    def of(cls, link: Scenario, used: Effects) -> Self:
        steady = used.rice_k_db is None
        fading_share = 0.0 if steady else 1 / (1 + 10 ** ((used.rice_k_db or 0) / 10))
        rain_mm_h = np.array([used.rain_rate_001_mm_h or 0.0])
        return cls(
            _scatter_offsets_db(link) if "scatter-variation" in used else None,
            fading_share if "fading" in used else None,
            float(rain_db(link, rain_mm_h)[0]) if "rain" in used else 0.0,
            link.link.frequency_ghz,
        )

    def outage(self, pe_db: Floats, scatter_db: Floats, limit_db: float) -> Floats:
        """For each hour. The PE's loss is inf where it has no field, and NaN where there is no signal at all.

        The scatter's is its median, and NaN where there is none.
        """
        return self._outage(*_powers(pe_db, scatter_db, limit_db), limit_db)

    def hours_down(self, pe_db: Floats, scatter_db: Floats, limit_db: float) -> float:
        """The sum of `outage`."""
        ducted, scattered = _powers(pe_db, scatter_db, limit_db)
        if self.fading_share is None:
            return float(self._outage(ducted, scattered, limit_db).sum())
        row, column = (np.floor(10 * np.log10(each + 1e-30) / _ALIKE_DB) for each in (ducted, scattered))
        _, group, counts = np.unique(1e5 * row + column, return_inverse=True, return_counts=True)
        ducted, scattered = (np.bincount(group, each) / counts for each in (ducted, scattered))
        return float(self._outage(ducted, scattered, limit_db) @ counts)

    def _outage(self, ducted: Floats, scattered: Floats, limit_db: float) -> Floats:
        """The powers are over the least that the receiver needs."""
        with np.errstate(divide="ignore"):
            margin_db = 10 * np.log10(ducted + scattered)
        # In the precision of the stored loss, so that an hour exactly at the limit is up.
        clear_air = ((limit_db - margin_db).astype(np.float32) > limit_db).astype(float)
        if self.fading_share is not None:
            clear_air = self._fading_outage(ducted, scattered, self.fading_share)
        elif self.scatter_offsets_db is not None:
            helped = (ducted < 1) & (scattered > 0)
            spare_db = 10 * np.log10(scattered[helped] / (1 - ducted[helped]))
            clear_air[helped] = ndtr(-np.interp(spare_db, self.scatter_offsets_db, _SCORES, -np.inf, np.inf))
        if not self.rain_001_db:
            return clear_air
        # As in ITU-R P.530, rain and clear air cause their outages apart, each with the whole margin.
        return clear_air + (1 - clear_air) * rain.share_exceeded(
            margin_db / self.rain_001_db, self.frequency_ghz
        )

    def _fading_outage(self, ducted: Floats, scattered: Floats, fading_share: float) -> Floats:
        offsets_db, weights = (
            (np.zeros(1), np.ones(1))
            if self.scatter_offsets_db is None
            else (self.scatter_offsets_db, _WEIGHTS)
        )
        # A Rayleigh field's mean power is its median over ln 2.
        fading = fading_share * ducted[:, None] + np.outer(scattered, 10 ** (offsets_db / -10) / math.log(2))
        steady = np.broadcast_to((1 - fading_share) * ducted[:, None], fading.shape)
        return _rice_outage(steady, np.maximum(fading, _WEAKEST_FADING)) @ weights / weights.sum()


def _powers(pe_db: Floats, scatter_db: Floats, limit_db: float) -> tuple[Floats, Floats]:
    ducted, scattered = (
        np.nan_to_num(10 ** ((limit_db - each.astype(float)) / 10)) for each in (pe_db, scatter_db)
    )
    return ducted, np.where(np.isnan(pe_db), 0, scattered)


def _rice_outage(steady: Floats, fading: Floats) -> Floats:
    """The chance that a steady field plus a Gaussian one has power under 1: the Nakagami–Rice law."""
    chance = (steady < 1).astype(float)
    near = np.abs(1 - np.sqrt(steady)) < _OUT_OF_REACH * np.sqrt(fading)
    chance[near] = chndtr(2 / fading[near], 2, 2 * steady[near] / fading[near])
    return chance


def _scatter_offsets_db(link: Scenario) -> Floats:
    """By the law that `total` has for its time percentage."""
    conditions, angle_mrad = Conditions.of(link), horizon_angles_mrad(link)[1]
    median_db, *levels_db = (
        troposcatter_db(link.range.ranges_m / 1000, angle_mrad, replace(conditions, time_percent=percent))[0]
        for percent in (50, *(100 * ndtr(_SCORES)))
    )
    return np.array(levels_db) - median_db
