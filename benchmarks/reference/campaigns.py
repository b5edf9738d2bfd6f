"""Synthetic campaigns, whose signal comes from a split-step march that shares no code with the PE."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
from scipy import fft, signal

from benchmarks.reference.air import air_of
from seapath import Scenario
from seapath.arrays import Floats
from seapath.atmosphere.weather import Weather, solve_together

START = pd.Timestamp("2024-06-01")
STEP_M, HEIGHT_STEP_M, HEIGHTS = 25.0, 0.25, 767
#: The absorber fills the upper half, and acts over this range.
WINDOW_RANGE_M = 500.0


def loss_db(
    link: Scenario, profiles: Sequence[Callable[[Floats], Floats]], heights_m: Sequence[float]
) -> Floats:
    """On (profile, height) at the last range, for a level beam polarised horizontally over a conductor."""
    index, top_m, range_m = (
        np.arange(1, HEIGHTS + 1),
        HEIGHT_STEP_M * (HEIGHTS + 1),
        1000 * link.range.stop_km,
    )
    height_m, vertical, k = HEIGHT_STEP_M * index, np.pi * index / top_m, link.link.wavenumber * (1 + 340e-6)
    m_units = np.array([each(height_m) - each(height_m[:1]) for each in profiles]).T
    window = np.cos(np.pi / 2 * np.clip(2 * height_m / top_m - 1, 0, 1) ** 2) ** (2 * STEP_M / WINDOW_RANGE_M)
    refract = window[:, None] * np.exp(1e-6j * link.link.wavenumber * m_units * STEP_M)
    taper = np.exp(-((index / (0.9 * HEIGHTS)) ** 40))
    diffract = (taper * np.exp(1j * (np.sqrt(k**2 - vertical**2 + 0j) - k) * STEP_M))[:, None]
    source = link.antenna.amplitude(vertical / k) * np.sin(vertical * link.link.tx_height_m)
    spectrum, refract, diffract = (
        np.ascontiguousarray(each, np.complex64)
        for each in (np.tile(source, (len(profiles), 1)).T, refract, diffract)
    )

    def transformed(values: np.ndarray) -> np.ndarray:
        return fft.dst(values.view(np.float32), type=1, norm="ortho", axis=0).view(np.complex64)

    for _ in range(round(range_m / STEP_M)):
        spectrum = transformed(refract * transformed(diffract * spectrum))
    field = 2 / top_m * np.sin(np.outer(heights_m, vertical)) @ spectrum
    return link.link.free_space_loss_db(range_m) - 20 * np.log10(
        np.abs(field.T) * np.sqrt(2 * np.pi * range_m / k)
    )


def log_linear_db(link: Scenario, ducts_m: Floats, heights_m: Sequence[float]) -> Floats:
    airs = [air_of({"kind": "evaporation", "duct_height_m": each}) for each in ducts_m]
    return loss_db(link, [air.m_units for air in airs], heights_m)


def wandering(random: np.random.Generator, count: int, memory: float) -> Floats:
    """A series of unit variance, whose correlation falls to 1/e over `memory` steps."""
    kept = np.exp(-1 / memory)
    return signal.lfilter(
        [np.sqrt(1 - kept**2)], [1, -kept], random.normal(size=count), zi=[kept * random.normal()]
    )[0]


def weather(random: np.random.Generator, hours: int) -> pd.DataFrame:
    """Hourly, over a warm sea. The air is mostly cooler than the sea, and now and then a little warmer."""
    sea_c, day = 22 + 0.5 * wandering(random, hours, 200), np.sin(2 * np.pi * np.arange(hours) / 24)
    columns = {
        "time": START + pd.to_timedelta(np.arange(hours), "h"),
        "air_temperature_c": sea_c - 1.3 + wandering(random, hours, 30) + 0.4 * day,
        "sea_temperature_c": sea_c,
        "relative_humidity_percent": np.clip(77 + 8 * wandering(random, hours, 24) - 2 * day, 45, 98),
        "wind_speed_m_s": 6 * np.exp(0.35 * wandering(random, hours, 16)),
        "pressure_hpa": 1013 + 4 * wandering(random, hours, 60),
    }
    return pd.DataFrame(columns).round(dict.fromkeys(list(columns)[1:], 1))


def from_weather(
    link: Scenario, records: pd.DataFrame, model: str, heights_m: Sequence[float]
) -> tuple[Floats, Floats]:
    """A model's duct height in each record, and the loss on (record, height)."""
    airs = [Weather(model=model, **row) for row in records.drop(columns="time").to_dict("records")]
    solve_together(airs)
    ducts_m = np.array([air.duct_height_m for air in airs])
    return ducts_m, loss_db(link, [air.profile().m_units for air in airs], heights_m)


def log(minutes: Floats, loss_db: Floats, heights_m: Sequence[float]) -> pd.DataFrame:
    """A row for each sample, from the loss on (time, height)."""
    times = (START + pd.to_timedelta(minutes, "min")).repeat(len(heights_m))
    return pd.DataFrame(
        {
            "time": times,
            "rx_height_m": np.tile(heights_m, minutes.size),
            "path_loss_db": loss_db.ravel().round(2),
        }
    )
