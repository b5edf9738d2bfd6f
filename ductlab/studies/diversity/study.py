"""A second antenna or frequency for a cut, a fading run or an availability study."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
import xarray as xr
from pydantic import BeforeValidator, ValidationInfo, field_validator

from ductlab.results import open_result, with_method_dimension
from ductlab.studies import one_range, study_class
from ductlab.studies.base import PageInputs, Study
from ductlab.studies.diversity import gain
from ductlab.studies.options import (
    VALUES_HELP,
    OnCommand,
    OnPage,
    Values,
)
from seapath import InputError, Scenario, progress
from seapath.arrays import Floats
from seapath.errors import TooLargeError
from seapath.link import Link
from seapath.notes import info
from seapath.results import scenario_of, settings_of
from seapath.schema.fields import Number, keys_of, option, quantity
from seapath.schema.messages import quoted

MAX_SPACINGS = 200
#: Unless spacings are given, as shares of the carrier: few bands are wider. Each reruns the whole study.
_DEFAULT_SHARES = (0.01, 0.02, 0.05, 0.1, 0.15, 0.2)
_SAME_ANTENNAS = info(
    "same-antennas", "The antenna gains and beamwidth are taken as equal at both frequencies."
)


def _first_branch(given: Any) -> Any:
    if isinstance(given, Study):
        return given
    result = with_method_dimension(given)
    gain.study_name(result)
    return result


class Diversity(Study):
    """Find the second antenna or frequency that helps most.

    Returns
    -------
    xarray.Dataset
        For each `solver`, on `spacing`: the diversity `gain` (dB) of the pair over the better of its two
        branches alone, and its `improvement` (dB) over the link's own branch. `best_spacing` gives the least
        loss, and `best_gain` (dB) is the gain there. A spacing is in m or in MHz.

    Examples
    --------
    >>> import ductlab
    >>> cut = ductlab.cut(ductlab.Scenario(), range_km=20, methods=["pe"])
    >>> pair = ductlab.diversity(cut, second="antenna")
    >>> round(pair.best_spacing.item()), round(pair.best_gain.item())
    (8, 18)
    """

    tab, label, live = "Channel", "Diversity", False
    other_settings: ClassVar = {"diversity_over": "fading", "range_km": "", "duration_s": "600"}

    #: The page gives the study itself, which is then solved first.
    result: Annotated[Any, BeforeValidator(_first_branch), OnCommand(Path, positional=True)] = option(
        ..., "Variation from", "The result of a cut, a fading run or an availability study."
    )
    second: Annotated[
        Literal["antenna", "frequency"],
        OnPage("diversity_second", {"Antenna": "antenna", "Frequency": "frequency"}, "frequency"),
    ] = option("antenna", "Diversity by", "A second antenna, or a second frequency.")
    spacings_mhz: Values = option(
        None, "Spacings (MHz)", f"The second frequency minus the first. {VALUES_HELP} By default 1 to 20 %."
    )
    percent: Number | None = quantity(
        None,
        0.001,
        50,
        "%",
        "Worst percentage",
        "The gain is for this share of the heights or the time. By default 5 in a cut, or else 1.",
    )
    weather: Annotated[Any, OnCommand(list[Path])] = option(
        (), "Weather", "The availability study's weather files, which a second frequency needs."
    )

    @field_validator("weather")
    @classmethod
    def _read_weather(cls, given: Any, info: ValidationInfo) -> Any:
        from ductlab.reading import weather_records  # The readers are slow to import.

        first = info.data.get("result")
        return (
            weather_records(given, scenario_of(first).sites, info.context)
            if isinstance(first, xr.Dataset)
            else ()
        )

    @classmethod
    def given_by_page(cls, page: PageInputs) -> dict[str, Any]:
        if (over := page.settings["diversity_over"]) not in gain.DEFAULT_PERCENT:
            raise InputError(
                f"diversity_over must be one of {', '.join(gain.DEFAULT_PERCENT)}; got {quoted(over)}."
            )
        # The cut's own heights and switches have no control in this view.
        settings = {key: text for key, text in page.settings.items() if key != "cut_heights"}
        return {
            "result": study_class(over).on_page(PageInputs(page.scenario, settings, weather=page.weather))
        }

    @classmethod
    def given_by_file(cls, path: Any, load: Callable[[], Scenario]) -> dict[str, Any]:
        return {"result": open_result(path)}

    def inputs(self) -> dict[str, Any]:
        own, first = super().inputs(), self.result
        if not isinstance(first, Study):
            return own
        # An availability study takes the antenna gains without a new run, and this one cannot.
        gains = {
            key: value
            for key, value in first.scenario_keys().items()
            if Study.reads(first, key) and key.startswith("budget")
        }
        return first.inputs() | gains | own | {"result": first.name()}

    def estimate_seconds(self) -> float:
        unsolved = isinstance(self.result, Study)
        if self.second == "antenna":
            if self.spacings_mhz is not None:
                raise InputError(
                    "Spacings in MHz are for a second frequency. An antenna's are those of the study."
                )
            return self.result.estimate_seconds() if unsolved else 0.0
        first = self.result if unsolved else self._study_of(self.result)
        _, links = self._retuned(first.scenario)
        return (len(links) - 1 + unsolved) * first.replaced(scenario=links[-1]).estimate_seconds()

    def compute(self) -> xr.Dataset:
        seconds, unsolved = self.estimate_seconds(), isinstance(self.result, Study)
        if self.second == "antenna":
            return gain.second_antenna(self.result.solve() if unsolved else self.result, self.percent)
        with progress.stage(0, len(_DEFAULT_SHARES) + 1):
            result = self.result.solve() if unsolved else self.result
        first, losses = self._study_of(result), []
        if first.live:  # The others may run for long, and have limits of their own.
            one_range.check_seconds(
                first.scenario, seconds, "Trying these frequencies", "Ask for fewer spacings."
            )
        offsets_mhz, links = self._retuned(first.scenario)
        for index, (offset_mhz, link) in enumerate(zip(offsets_mhz, links, strict=True)):
            with progress.stage(index, len(links)):
                other = first.replaced(scenario=link).solve() if offset_mhz else result
            if "status" in result and not np.array_equal(other["status"].values, result["status"].values):
                raise InputError(
                    "This weather solves other hours than the availability study did. Give the same files."
                )
            losses.append(gain.own_loss_db(other))
        return gain.selection(
            result, self.second, offsets_mhz, np.stack(losses, axis=1), self.percent, [_SAME_ANTENNAS]
        )

    def _study_of(self, result: xr.Dataset) -> Any:
        """The study that gave a result, with the heights and steps that it chose."""
        kind, methods = study_class(gain.study_name(result)), gain.methods_of(result)
        weather = getattr(self.result, "weather", None) or self.weather
        if "weather" in kind.model_fields and not weather:
            raise InputError("A second frequency in an availability study needs that study's weather again.")
        known = settings_of(result) | {"scenario": scenario_of(result), "weather": weather}
        known |= {"methods": methods, "method": methods[0], "heights_m": result["rx_height"].values}
        return kind.checked({name: known[name] for name in kind.model_fields if name in known})

    def _retuned(self, scenario: Scenario) -> tuple[Floats, list[Scenario]]:
        """The spacings, with 0 among them, and the link at each."""
        carrier_mhz, spacings_mhz = 1000 * scenario.link.frequency_ghz, self.spacings_mhz
        lowest_mhz, highest_mhz = (
            1000 * limit - carrier_mhz for limit in keys_of(Link)["frequency_ghz"].limits or ()
        )
        if spacings_mhz is None:
            side = math.copysign(1, highest_mhz - _DEFAULT_SHARES[-1] * carrier_mhz)
            spacings_mhz = [round(side * share * carrier_mhz, 6) for share in _DEFAULT_SHARES]
        given = np.asarray(spacings_mhz)
        if given.ndim != 1 or not given.size or given.dtype.kind not in "iuf":
            raise InputError(
                f"The spacings must be a list of one or more numbers; got {quoted(spacings_mhz)}."
            )
        if given.size > MAX_SPACINGS:
            raise TooLargeError(f"Up to {MAX_SPACINGS} spacings are tried; got {given.size:,}.")
        if not ((lowest_mhz <= given) & (given <= highest_mhz)).all():
            raise InputError(f"Each spacing must be a number from {lowest_mhz:,g} to {highest_mhz:,g} MHz.")
        offsets_mhz = np.union1d(given, 0.0)
        return offsets_mhz, one_range.retuned(scenario, ((carrier_mhz + offsets_mhz) / 1000).round(12))
