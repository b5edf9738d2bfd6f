"""Studies of one link: a cut, the map of where rays hold, the channel, fading, diversity and a fit."""

from collections.abc import Iterable, Sequence
from os import PathLike
from typing import Any

import xarray as xr
from numpy.typing import ArrayLike

from ductlab.api.problem import checked_scenario
from ductlab.api.readers import read_curves
from ductlab.api.results import FilePath, with_method_dimension, with_solver_dimension
from ductlab.api.studies import Records, weather_records
from ductlab.figures.ray_paths import ceiling_for
from ductlab.studies import channel as channel_study
from ductlab.studies import cut as cut_study
from ductlab.studies import diversity as diversity_study
from ductlab.studies import error_map as map_study
from ductlab.studies import fading as fading_study
from ductlab.studies import fit as fit_study
from ductlab.studies.fit_measurement import chosen_curve
from seapath import InputError, Scenario
from seapath.readers.curves import Curve
from seapath.readers.reading import Reading
from seapath.results import scenario_of


def cut(
    scenario: Scenario,
    range_km: float | None = None,
    heights_m: ArrayLike | None = None,
    methods: Iterable[str] = ("rays", "pe"),
    *,
    with_scatter: bool = False,
) -> xr.Dataset:
    """`path_loss` and `propagation_factor` on (`solver`, `rx_height`), by default at the last range.

    `with_scatter` adds the method `total` if troposcatter comes near the PE's field.
    """
    problem = checked_scenario(scenario), range_km, heights_m, methods
    return with_solver_dimension(cut_study.cut(*problem, with_scatter=with_scatter))


def error_map(scenario: Scenario, ceiling_m: float | None = None) -> xr.Dataset:
    """Rays minus the PE as `difference`, with `shadow` and `near_caustic`, on (`height`, `range`)."""
    top_m = ceiling_for(checked_scenario(scenario)) if ceiling_m is None else ceiling_m
    return with_solver_dimension(map_study.error_map(checked_scenario(scenario), top_m))


def channel(
    scenario: Scenario,
    range_km: float | None = None,
    bandwidth_mhz: float = channel_study.DEFAULT_BANDWIDTH_MHZ,
    methods: Iterable[str] = ("rays", "pe"),
    *,
    points: int | None = None,
) -> xr.Dataset:
    """`propagation_factor` and `phase` on (`solver`, `frequency`), with `delay_spread` and its kin."""
    result = channel_study.channel(
        checked_scenario(scenario), range_km, bandwidth_mhz, methods, points=points
    )
    return with_solver_dimension(result)


def fit(
    scenario: Scenario,
    measurement: FilePath | Reading[Any] | Curve,
    method: str = "pe",
    *,
    curve: str | None = None,
    offset_db: float | None = None,
    highest_duct_m: float = fit_study.DEFAULT_HIGHEST_DUCT_M,
) -> xr.Dataset:
    """The evaporation duct that explains a measurement best: `duct_height`, to be trusted if `decided`.

    `measurement` is a path, what `read_curves` gave, or one of its curves. `curve` names one of several.
    """
    reading = read_curves(measurement) if isinstance(measurement, str | PathLike) else measurement
    curves = reading.value if isinstance(reading, Reading) else (reading,)
    if not (isinstance(curves, tuple) and all(isinstance(each, Curve) for each in curves)):
        raise InputError("The measurement must be a path, or what read_curves gave.")
    problem, measured = checked_scenario(scenario), chosen_curve(curves, curve)
    result = fit_study.fit(problem, measured, method, offset_db=offset_db, highest_duct_m=highest_duct_m)
    return with_solver_dimension(result)


def fading(
    scenario: Scenario,
    range_km: float | None = None,
    duration_s: float = fading_study.DEFAULT_DURATION_S,
    methods: Iterable[str] = ("rays", "pe"),
    *,
    step_s: float | None = None,
) -> xr.Dataset:
    """`path_loss` on (`solver`, `time`) under the scenario's `motion`, with fade depths and durations."""
    result = fading_study.fading(checked_scenario(scenario), range_km, duration_s, methods, step_s=step_s)
    return with_solver_dimension(result)


def diversity(
    result: xr.Dataset,
    second: str = "antenna",
    *,
    spacings_mhz: Sequence[float] | None = None,
    percent: float | None = None,
    weather: Records | Sequence[Records] = (),
) -> xr.Dataset:
    """`best_spacing` and `best_gain` of a second "antenna" or "frequency", and `gain` on `spacing`.

    `result` is a cut, a fading run or a climate study. The last needs its `weather` again for a frequency.
    """
    first = with_method_dimension(result)
    records = weather_records(weather, scenario_of(first).sites)
    found = diversity_study.diversity(
        first, second, spacings_mhz=spacings_mhz, percent=percent, weather=records
    )
    return with_solver_dimension(found)
