"""From a record of the weather to a link's availability."""

from functools import cached_property
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, BeforeValidator

from ductlab.studies.availability import effects, masts
from ductlab.studies.availability.effects import EFFECTS, Effects, checked_names
from ductlab.studies.availability.record_study import RecordStudy
from ductlab.studies.options import (
    OnPage,
    Values,
)
from seapath.atmosphere.duct_models import DUCT_MODELS
from seapath.atmosphere.evaporation import HIGHEST_DUCT_M
from seapath.atmosphere.weather import DuctModelName
from seapath.glossary import defined
from seapath.notes import Note
from seapath.schema.fields import Number, keys_of, option, quantity

#: Of a well-kept buoy: its relative humidity, and its air's temperature against its sea's.
_HUMIDITY_ERROR_PERCENT, _TEMPERATURE_ERROR_K = 3.0, 0.3

_MastLimits = Annotated[Values, AfterValidator(masts.checked_limits)]
_LIMITS_HELP = (
    "Its lowest and highest height, as in 20,80. Give either mast's limits to search for the best heights."
)


class Availability(RecordStudy):
    """Find how much of the time a link works, from a record of the weather.

    Each hour's weather takes the place of the scenario's atmosphere. The link is the scenario's at its last
    range, and the scenario's budget sets the largest loss. A record of soundings or of a model's levels is
    solved profile by profile, and gives `loss_not_exceeded` for small shares of the time too.

    Returns
    -------
    xarray.Dataset
        `availability`, its two bounds and `worst_month_availability` in percent; `outage_count`, and
        `longest_outage` in hours; `fade_margin` in dB on `percent`; `effect_cost` in points on `effect`; and
        `duct_height` in m and `path_loss` in dB on `time`. A figure that the record cannot give is NaN.

    Examples
    --------
    >>> import ductlab
    >>> link = ductlab.Scenario.from_file(ductlab.EXAMPLES / "sea-link.toml")
    >>> day = ductlab.read_weather(ductlab.EXAMPLES / "buoy-year.csv").value.sel(time="2023-07-01")
    >>> result = ductlab.availability(link, day, effects=["gases", "fading"], humidity_error_percent=0)
    >>> round(result.availability.item(), 1), result.outage_count.item()
    (100.0, 0.0)
    """

    tab, label = "Availability", "Availability"

    effects: Annotated[Any, BeforeValidator(checked_names), OnPage("effects", folded=True)] = option(
        None, "Effects", f"none, or any of {', '.join(EFFECTS)}, with commas between. By default all."
    )
    duct_model: Annotated[
        DuctModelName | None,
        OnPage(
            "duct_model",
            {"As the sidebar has it, or COARE": ""}
            | {model.label: name for name, model in DUCT_MODELS.items()},
            folded=True,
        ),
    ] = option(None, "Duct model", defined("Duct model", "By default the scenario's, or else coare."))
    rain_rate_001_mm_h: Annotated[Number | None, OnPage("rain_rate_001_mm_h")] = quantity(
        None,
        0,
        250,
        "mm/h",
        "Rain for 0.01 %",
        "The one-minute rate that is exceeded for 0.01 % of the year (ITU-R P.837). By default the "
        "record's own rain is used, if it has any.",
    )
    rice_k_db: Annotated[Number | None, OnPage("rice_k_db", folded=True)] = quantity(
        None,
        -30,
        40,
        "dB",
        "Rice factor K",
        defined("Rice factor", "By default the ducted field does not fade within an hour."),
    )
    humidity_error_percent: Annotated[Number | None, OnPage("humidity_error_percent", folded=True)] = (
        quantity(
            None,
            0,
            20,
            "%",
            "Humidity error",
            f"How far the humidity may be off, for the bounds. By default {_HUMIDITY_ERROR_PERCENT:g}, "
            "and 0 with no effects.",
        )
    )
    temperature_error_k: Annotated[Number | None, OnPage("temperature_error_k", folded=True)] = quantity(
        None,
        0,
        3,
        "K",
        "Temperature error",
        "How far the sea's temperature may be off against the air's, for the bounds. By default "
        f"{_TEMPERATURE_ERROR_K:g}, and 0 with no effects.",
    )
    tx_limits_m: Annotated[_MastLimits, OnPage("tx_limits_m")] = option(
        None, "Transmitter limits (m)", _LIMITS_HELP
    )
    rx_limits_m: Annotated[_MastLimits, OnPage("rx_limits_m")] = option(
        None, "Receiver limits (m)", _LIMITS_HELP
    )

    evaporation_duct_height_m: Annotated[Number | None, OnPage("added_duct_m")] = quantity(
        None,
        0,
        HIGHEST_DUCT_M,
        "m",
        "Added evaporation duct",
        "For soundings and model levels, which do not resolve it: it is joined beneath each. By default that "
        "of the scenario's table of M, or else none.",
    )

    @property
    def model(self) -> DuctModelName:
        return self.duct_model or super().model

    def _added_to_profiles(self) -> tuple[float, float | None]:
        (duct_m, smoothing_m), given_m = super()._added_to_profiles(), self.evaporation_duct_height_m
        return duct_m if given_m is None else given_m, smoothing_m

    @property
    def asked(self) -> Effects:
        names = tuple(EFFECTS) if self.effects is None else self.effects
        if "humidity_error_percent" in self.record.unused_options:
            return Effects(names, self.rice_k_db, self.rain_rate_001_mm_h)
        errors = (
            (self.humidity_error_percent, _HUMIDITY_ERROR_PERCENT),
            (self.temperature_error_k, _TEMPERATURE_ERROR_K),
        )
        humidity, temperature = (usual * bool(names) if given is None else given for given, usual in errors)
        return Effects(names, self.rice_k_db, self.rain_rate_001_mm_h, humidity, temperature)

    @cached_property
    def search(self) -> masts.Search | None:
        if not (self.tx_limits_m or self.rx_limits_m):
            return None
        link = self.scenario.link
        return masts.Search(
            self.scenario,
            masts.heights_within(self.tx_limits_m or (link.tx_height_m,) * 2, masts.MAX_TX_HEIGHTS),
            masts.heights_within(self.rx_limits_m or (link.rx_height_m,) * 2, masts.MAX_RX_HEIGHTS),
        )

    def lacking_notes(self) -> list[Note]:
        """A warning where the user asked for the effect by name, or gave a tide that nothing feels."""
        has_tide = not np.isnan(effects.tide_m(self.scenario, self.record.hours)).all()
        notes = [
            Note(
                f"no-{name}",
                "warning" if self.effects or (name == "tide" and has_tide) else "info",
                f"{EFFECTS[name]} is not counted. {reason}",
            )
            for name, reason in self.lacking.items()
        ]
        for value, label, name in (
            (self.rice_k_db, "Rice factor", "fading"),
            (self.rain_rate_001_mm_h, "rain rate", "rain"),
        ):
            if value is not None and name not in self.asked:
                notes.append(
                    Note("option-unused", "warning", f"The {label} is not used. Add the effect {name}.")
                )
        others = self.record.unused_options
        if unused := [keys_of(type(self))[name].label for name in others if getattr(self, name)]:
            text = f"These do not apply to this kind of record, and are not used: {', '.join(unused)}."
            notes.append(Note("option-unused", "warning", text))
        return notes
