"""Figures in height: the profile of M, the rays (the paper's Fig. 1), the PE's field, and the modes."""

from dataclasses import replace

import numpy as np
import xarray as xr

from ductlab.figures import palette
from ductlab.figures.drawing import (
    HEIGHT_LABEL,
    RANGE_LABEL,
    Drawing,
    Raster,
    Series,
    Style,
    joined,
    round_limits,
    rule,
    thinned,
)
from ductlab.figures.path_loss import AXIS_LABELS
from ductlab.figures.ray_paths import RayPaths
from seapath import Scenario
from seapath.atmosphere.base import Atmosphere
from seapath.atmosphere.ducts import Duct, find_ducts
from seapath.atmosphere.profile import Profile
from seapath.results import path_loss_db
from seapath.terrain import Terrain

_HEIGHT_PX = 330
_PROFILE_POINTS = 200
_LABELLED_LAYERS, _LABELLED_STATIONS = 3, 5
#: A sounding's noise makes many layers weaker than this, and they trap nothing below 40 GHz or so.
WEAKEST_LAYER_M_UNITS = 0.1
_FACTOR_LIMITS_DB = (-40.0, 10.0)
_LOSS_SPAN_DB = 70.0


def local_profiles(atmosphere: Atmosphere) -> dict[str, Profile]:
    """The profile at each station, or the only one under an empty name."""
    stations_m = getattr(atmosphere, "ranges_m", ())
    return {f"{at / 1000:g} km": atmosphere.profile(at) for at in stations_m} or {"": atmosphere.profile()}


def _layer_label(place: str, duct: Duct) -> str:
    where = f"{place}, " if place else ""
    return (
        f"{where}{duct.layer_base_m:.4g}–{duct.top_m:.4g} m: ΔM {duct.strength_m_units:.1f}, "
        f"≥ {duct.lowest_frequency_ghz:.3g} GHz"
    )


def profile(atmosphere: Atmosphere, ceiling_m: float) -> Drawing:
    """M(z), with each trapping layer's height, strength and lowest trapped frequency."""
    profiles = local_profiles(atmosphere)
    colours = palette.ordered_colours(len(profiles)) if len(profiles) > 1 else [palette.INK]
    lines, layers = [], []
    for (place, each), colour in zip(profiles.items(), colours, strict=True):
        # Crowded toward the sea, where M changes fastest.
        smooth = ceiling_m * np.linspace(0, 1, _PROFILE_POINTS) ** 3
        heights = np.union1d(smooth, each.monotonic_bases_m[each.monotonic_bases_m < ceiling_m])
        label = place if len(profiles) <= _LABELLED_STATIONS or colour in (colours[0], colours[-1]) else ""
        lines.append(Series(label, Style(colour, width=2), each.m_units(heights), heights))
        layers += [
            (place, duct) for duct in find_ducts(each, WEAKEST_LAYER_M_UNITS) if duct.layer_base_m < ceiling_m
        ]

    layers.sort(key=lambda layer: -layer[1].strength_m_units)
    bands = [
        Series(_layer_label(place, duct), palette.TRAPPING_LAYER, [duct.layer_base_m], [duct.top_m])
        for place, duct in layers[:_LABELLED_LAYERS]
    ]
    weaker = [duct for _, duct in layers[_LABELLED_LAYERS:]]
    bands.append(
        Series(
            "Weaker layers",
            palette.TRAPPING_LAYER,
            [d.layer_base_m for d in weaker],
            [d.top_m for d in weaker],
        )
    )
    limits = round_limits(line.x for line in lines), (0, ceiling_m)
    return Drawing(
        "profile",
        "",
        "M (M-units)",
        HEIGHT_LABEL,
        *limits,
        [*lines, *bands],
        _HEIGHT_PX,
        curves_of_x=False,
        narrow=True,
    )


def _land(terrain: Terrain) -> list[Series]:
    range_m, height_m = terrain.points_m
    if terrain.kind == "edges":
        edges = joined(([at / 1000] * 2, [0, top]) for at, top in zip(range_m, height_m, strict=True))
        return [Series("Knife edge", Style(palette.LAND.colour, width=3), *edges)]
    return [Series("Land", palette.LAND, *thinned(range_m / 1000, height_m))]


def terrain(land: Terrain) -> Drawing:
    limits = round_limits([[0], land.range_km]), round_limits([[0], land.height_m])
    return Drawing("terrain", "", RANGE_LABEL, HEIGHT_LABEL, *limits, _land(land), curves_of_x=False)


def scenery(scenario: Scenario, receiver_m: float) -> list[Series]:
    stations_km = [at / 1000 for at in getattr(scenario.atmosphere, "ranges_m", ())]
    heights = [scenario.tx_altitude_m, float(scenario.rx_altitude_m(receiver_m))]
    return [
        *_land(scenario.terrain),
        rule("Station", Style("#7b3294", "vrule", dash=(8, 4), width=2), stations_km),
        Series(
            "Antennas",
            Style("#000000", "points", width=2.4, marker="triangle"),
            [0, receiver_m / 1000],
            heights,
        ),
    ]


def _lines(
    trajectories: xr.Dataset, chosen: np.ndarray | slice = slice(None)
) -> tuple[np.ndarray, np.ndarray]:
    distance, height = trajectories["distance"].values[chosen], trajectories["height"].values[chosen]
    return joined(
        (x[np.isfinite(z)] / 1000, z[np.isfinite(z)]) for x, z in zip(distance, height, strict=True)
    )


def _eigenrays(paths: RayPaths) -> list[Series]:
    if paths.eigenrays is None:
        return []
    group = np.minimum(paths.bounces, len(palette.BOUNCE_STYLES) - 1)
    return [
        Series(
            label,
            Style(style.colour, dash=style.dash, width=1.4 * style.width),
            *_lines(paths.eigenrays, group == index),
        )
        for index, (label, style) in enumerate(palette.BOUNCE_STYLES.items())
    ]


def side_view(
    name: str, scenario: Scenario, ceiling_m: float, series: list[Series], raster: Raster | None = None
) -> Drawing:
    limits = (0, scenario.range.stop_km), (0, ceiling_m)
    return Drawing(
        name, "", RANGE_LABEL, HEIGHT_LABEL, *limits, series, _HEIGHT_PX, curves_of_x=False, raster=raster
    )


def ray_fan(
    scenario: Scenario, paths: RayPaths, with_fan: bool = True, with_eigenrays: bool = True
) -> Drawing:
    """A fan of rays over a flattened Earth, with the eigenrays to one range picked out."""
    series = [Series("Ray fan", Style("#9aa5b0", width=0.7), *_lines(paths.fan))] if with_fan else []
    series += _eigenrays(paths) if with_eigenrays else []
    return side_view("ray_fan", scenario, paths.ceiling_m, [*series, *scenery(scenario, paths.receiver_m)])


def coverage(
    scenario: Scenario, field: xr.Dataset, paths: RayPaths, quantity: str, with_rays: bool
) -> Drawing:
    """The PE's field in height and range."""
    range_m, values, limits = field["field_range"].values, field["field_factor"].values, _FACTOR_LIMITS_DB
    if quantity == "path_loss":
        values = path_loss_db(scenario, range_m, values)
        nearby = 10 * round(float(scenario.link.free_space_loss_db(range_m[-1] / 20)) / 10)
        limits = nearby, nearby + _LOSS_SPAN_DB
    raster = Raster(
        f"PE: {AXIS_LABELS[quantity]}",
        range_m / 1000,
        field["height"].values,
        values,
        limits,
        "falling" if quantity == "path_loss" else "rising",
    )
    series = scenery(scenario, paths.receiver_m)
    if with_rays:
        series = [
            Series("", Style("#ffffff", width=0.6, alpha=0.6), *_lines(paths.fan)),
            *_eigenrays(paths),
            *series,
        ]
    return replace(
        side_view("coverage", scenario, paths.ceiling_m, series, raster), title="Coverage by the PE"
    )


def mode_shapes(modes: xr.Dataset) -> Drawing:
    """The leading modes in height."""
    heights = modes["height"].values
    series = [
        Series(f"Mode {number}", Style(colour), shape, heights)
        for number, shape, colour in zip(
            modes["mode"].values,
            modes["mode_shape"].values,
            palette.ordered_colours(modes.sizes["mode"]),
            strict=True,
        )
    ]
    limits = (0, 1.05), (0, float(heights[-1]))
    return Drawing(
        "modes", "Leading modes", "Magnitude (peak = 1)", HEIGHT_LABEL, *limits, series, curves_of_x=False
    )
