"""A second antenna or frequency for a cut, a fading run or a climate study. A frequency is solved anew."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from types import ModuleType
from typing import Any

import numpy as np
import xarray as xr

from ductlab.studies import cut, diversity_gain, fading, one_range
from ductlab.studies.channel_plan import retuned
from seapath import InputError, Scenario, progress
from seapath.arrays import Floats
from seapath.errors import TooLargeError
from seapath.link import Link
from seapath.results import scenario_of, settings_of
from seapath.schema.fields import keys_of
from seapath.schema.messages import quoted

SECONDS = ("antenna", "frequency")
MAX_SPACINGS = 200
#: Unless spacings are given, as shares of the carrier: few bands are wider. Each reruns the whole study.
_DEFAULT_SHARES = (0.01, 0.02, 0.05, 0.1, 0.15, 0.2)


def diversity(
    result: xr.Dataset,
    second: str = "antenna",
    *,
    spacings_mhz: Sequence[float] | None = None,
    percent: float | None = None,
    weather: Sequence[xr.Dataset] = (),
) -> xr.Dataset:
    """`gain` on (method, spacing), with `best_spacing` and `best_gain`: see `diversity_gain`.

    A climate study does not keep its weather, so a second frequency needs the same `weather` again.
    """
    seconds = estimate_seconds(result, second, spacings_mhz=spacings_mhz, percent=percent, weather=weather)
    if second == "antenna":
        return diversity_gain.second_antenna(result, percent)
    name = diversity_gain.study_name(result)
    if name != "climate":  # which may run for long, and has limits of its own
        one_range.check_seconds(seconds, "Trying these frequencies", "Ask for fewer spacings.")
    offsets_mhz, links = _retuned(result, spacings_mhz)
    study, losses = _again(result, weather, name), []
    for index, (offset_mhz, link) in enumerate(zip(offsets_mhz, links, strict=True)):
        with progress.stage(index, len(links)):
            other = study(link) if offset_mhz else result
        if name == "climate" and not np.array_equal(other["status"].values, result["status"].values):
            raise InputError(
                "This weather solves other hours than the climate study did. Give the same files."
            )
        losses.append(diversity_gain.own_loss_db(other))
    notes = ["The antennas' gains and beamwidth are taken to be the same at both frequencies."]
    return diversity_gain.selection(result, second, offsets_mhz, np.stack(losses, axis=1), percent, notes)


def estimate_seconds(
    result: xr.Dataset,
    second: str = "antenna",
    *,
    spacings_mhz: Sequence[float] | None = None,
    percent: float | None = None,
    weather: Sequence[xr.Dataset] = (),
) -> float:
    """Roughly how long `diversity` takes. It refuses the bad input that `diversity` would."""
    diversity_gain.checked_percent(result, percent)
    if second not in SECONDS:
        raise InputError(f"The second branch must be {' or '.join(SECONDS)}; got {quoted(second)}.")
    if second == "antenna":
        if spacings_mhz is not None:
            raise InputError(
                "Spacings in MHz are for a second frequency. An antenna's are those of the study."
            )
        return 0.0
    _, links = _retuned(result, spacings_mhz)
    return (len(links) - 1) * float(_again(result, weather, "estimate_seconds")(links[-1]))


def _retuned(result: xr.Dataset, spacings_mhz: Sequence[float] | None) -> tuple[Floats, list[Scenario]]:
    """The spacings, with 0 among them, and the link at each."""
    scenario, limits_ghz = scenario_of(result), keys_of(Link)["frequency_ghz"].limits
    assert limits_ghz
    carrier_mhz = 1000 * scenario.link.frequency_ghz
    lowest_mhz, highest_mhz = (1000 * limit - carrier_mhz for limit in limits_ghz)
    if spacings_mhz is None:
        side = math.copysign(1, highest_mhz - _DEFAULT_SHARES[-1] * carrier_mhz)
        spacings_mhz = [round(side * share * carrier_mhz, 6) for share in _DEFAULT_SHARES]
    if np.ndim(spacings_mhz) != 1 or not len(spacings_mhz):
        raise InputError(f"The spacings must be a list of one or more numbers; got {quoted(spacings_mhz)}.")
    if len(spacings_mhz) > MAX_SPACINGS:
        raise TooLargeError(f"Up to {MAX_SPACINGS} spacings are tried; got {len(spacings_mhz):,}.")
    given = [
        one_range.checked_number("Each spacing", each, lowest_mhz, highest_mhz, "MHz")
        for each in spacings_mhz
    ]
    offsets_mhz = np.union1d(given, 0)
    return offsets_mhz, retuned(scenario, ((carrier_mhz + offsets_mhz) / 1000).round(12))


def _again(result: xr.Dataset, weather: Sequence[xr.Dataset], function: str) -> Callable[[Scenario], Any]:
    """A function of the result's study, with every argument as it was but the scenario."""
    settings, methods = settings_of(result), diversity_gain.methods_of(result)
    module: ModuleType
    match diversity_gain.study_name(result):
        case "cut":
            module, kept = cut, ["range_km"]
            arguments = {"heights_m": result["rx_height"].values, "methods": methods}
        case "fading":
            module, kept, arguments = fading, ["range_km", "duration_s", "step_s"], {"methods": methods}
        case _:
            from ductlab.studies import climate  # the others need no Dask

            if not weather:
                raise InputError("A second frequency in a climate study needs that study's weather again.")
            module, arguments = climate, {"observations": weather, "method": methods[0]}
            kept = ["wind_height_m", "air_height_m", "interpolate"]
    as_before = {key: settings[key] for key in kept if key in settings}
    return partial(getattr(module, function), **arguments, **as_before)
