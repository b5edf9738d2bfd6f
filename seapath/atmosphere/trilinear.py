"""Ducts made by one trapping layer in an otherwise standard atmosphere."""

from typing import Any, Literal

from seapath.atmosphere.base import SURFACE_M_UNITS, Atmosphere
from seapath.atmosphere.profile import STANDARD_GRADIENT, Profile
from seapath.glossary import defined
from seapath.notes import Note, info
from seapath.schema.fields import Number, quantity


def _base_height(default: float) -> Any:
    return quantity(
        default, 0, 5000, "m", "Trapping layer base", defined("Trapping layer", "This is where it starts.")
    )


def _deficit(default: float) -> Any:
    return quantity(default, 0, 150, "M-units", "M deficit", defined("M deficit"))


class Trilinear(Atmosphere):
    base_height_m: Number
    thickness_m: Number = quantity(
        50.0, 1, 1000, "m", "Trapping layer thickness", "From its base to the minimum of M."
    )
    deficit_m_units: Number

    def profile(self, range_m: float = 0.0) -> Profile:
        at_base = SURFACE_M_UNITS + STANDARD_GRADIENT * self.base_height_m
        points = {
            0.0: SURFACE_M_UNITS,
            self.base_height_m: at_base,
            self.base_height_m + self.thickness_m: at_base - self.deficit_m_units,
        }
        return Profile.through(list(points), list(points.values()))


class SurfaceDuct(Trilinear):
    """Surface-based duct"""

    kind: Literal["surface_duct"] = "surface_duct"
    base_height_m: Number = _base_height(100.0)
    deficit_m_units: Number = _deficit(25.0)

    def notes(self) -> tuple[Note, ...]:
        if self.deficit_m_units >= STANDARD_GRADIENT * self.base_height_m:
            return ()
        return (info("duct-elevated", "This duct is elevated: its M deficit is too small to reach the sea."),)


class ElevatedDuct(Trilinear):
    """Elevated duct"""

    kind: Literal["elevated_duct"] = "elevated_duct"
    base_height_m: Number = _base_height(300.0)
    deficit_m_units: Number = _deficit(15.0)

    def notes(self) -> tuple[Note, ...]:
        if self.deficit_m_units <= STANDARD_GRADIENT * self.base_height_m:
            return ()
        return (
            info("duct-surface-based", "This duct is surface-based: with this M deficit it reaches the sea."),
        )
