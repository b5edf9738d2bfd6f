"""An atmosphere given point by point."""

from functools import lru_cache
from itertools import pairwise
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from seapath.atmosphere.base import Atmosphere
from seapath.atmosphere.evaporation import HIGHEST_DUCT_M, Evaporation
from seapath.atmosphere.profile import STANDARD_GRADIENT, Profile
from seapath.atmosphere.smoothing import smoothed
from seapath.glossary import defined
from seapath.notes import Note, info, warning
from seapath.schema.fields import Number, Numbers, option, quantity

MAX_POINTS = 10_000
HIGHEST_M = 50_000.0
THINNEST_LAYER_M = 1e-6
#: M − 0.157 z is the refractivity N, from 0 in vacuum to under 500 in the dampest air. Tables of M
#: relative to the surface are welcome too, since only differences of M bend a ray.
M_LIMITS = (-1000.0, 10_000.0)
#: A joined evaporation duct keeps its own shape up to this many duct heights, where it has levelled out.
JOIN_IN_DUCT_HEIGHTS = 2.0
#: A weather model's levels, 25 hPa apart, are further apart than this in any air. Few trapping layers are.
_COARSE_SPACING_M = 150.0


class Table(Atmosphere):
    """Table of M

    Linear between points, and standard above the last point and beneath the first.
    """

    kind: Literal["table"] = "table"
    height_m: Numbers = option(
        (0.0, 100.0, 150.0), "Height (m)", f"Above mean sea level, increasing. 2 to {MAX_POINTS:,} points."
    )
    m_units: Numbers = option((330.0, 341.8, 315.0), "M (M-units)", defined("Modified refractivity"))
    evaporation_duct_height_m: Number = quantity(
        0.0,
        0,
        HIGHEST_DUCT_M,
        "m",
        "Added evaporation duct",
        defined("Evaporation duct", "One of this height is joined below the table; 0 adds none."),
    )
    smoothing_m: Number | None = quantity(
        None, 0, 1000, "m", "Smoothing", "Standard deviation of a Gaussian filter on M. Empty for none."
    )
    read_at_deg: tuple[Number, Number] | None = option(
        None, "Position of the profile", "Where a weather model was read, so that moving a site is noticed."
    )

    @model_validator(mode="after")
    def _check_points(self) -> Self:
        if len({"height_m", "m_units"} & self.model_fields_set) == 1:
            raise ValueError("give both height_m and m_units")
        count = len(self.height_m)
        if count != len(self.m_units):
            raise ValueError(f"height_m has {count} values and m_units has {len(self.m_units)}")
        if not 2 <= count <= MAX_POINTS:
            raise ValueError(f"height_m and m_units need 2 to {MAX_POINTS:,} points; got {count:,}")
        for lower, upper in pairwise(self.height_m):
            if upper - lower < THINNEST_LAYER_M:
                raise ValueError(f"height_m must increase, but {upper:g} follows {lower:g}")
        if self.height_m[0] < 0 or self.height_m[-1] > HIGHEST_M:
            raise ValueError(f"height_m must lie from 0 to {HIGHEST_M:g} m")
        if min(self.m_units) < M_LIMITS[0] or max(self.m_units) > M_LIMITS[1]:
            raise ValueError(f"m_units must lie from {M_LIMITS[0]:g} to {M_LIMITS[1]:g}")
        return self

    @property
    def join_height_m(self) -> float:
        return max(self.height_m[0], JOIN_IN_DUCT_HEIGHTS * self.evaporation_duct_height_m)

    def profile(self, range_m: float = 0.0) -> Profile:
        return _profile(self)

    def notes(self) -> tuple[Note, ...]:
        notes, first_m = [], self.height_m[0]
        if self.smoothing_m:
            gaussian = f"a Gaussian with a standard deviation of {self.smoothing_m:g} m"
            notes.append(info("profile-smoothed", f"M is smoothed by {gaussian}."))
        if self.evaporation_duct_height_m:
            duct = f"an evaporation duct of {self.evaporation_duct_height_m:g} m, shifted to meet the table"
            notes.append(info("duct-joined", f"Below {self.join_height_m:g} m the profile is {duct}."))
        elif first_m > 0:
            slope = f"the standard gradient of {STANDARD_GRADIENT} M-units/m"
            notes.append(
                info("profile-gap", f"From the sea to the first level, at {first_m:g} m, M has {slope}.")
            )
        # A table that starts at the sea may be a duct's corners, which need no points between them.
        if first_m > 0 and (closest_m := np.diff(self.height_m).min()) > _COARSE_SPACING_M:
            spacing = f"The profile's levels are {closest_m:.0f} m or more apart, too coarse for thin ducts."
            notes.append(warning("profile-coarse", f"{spacing} Use a sounding if you have one."))
        return tuple(notes)


@lru_cache(maxsize=128)  # A solver asks for a profile many times, and a path may have 100 stations.
def _profile(table: Table) -> Profile:
    heights, values = np.array(table.height_m), np.array(table.m_units)
    if table.smoothing_m:
        heights, values = smoothed(heights, values, table.smoothing_m)
    if heights[0] > 0:
        heights, values = (
            np.append(0.0, heights),
            np.append(values[0] - STANDARD_GRADIENT * heights[0], values),
        )
    lines = Profile.through(heights, values)
    if not table.evaporation_duct_height_m:
        return lines
    duct = Evaporation(duct_height_m=table.evaporation_duct_height_m)
    return lines.above(table.join_height_m, duct.profile())
