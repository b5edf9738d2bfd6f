"""Write the synthetic year of hourly weather that the examples use.

python -m benchmarks.example_weather > data/examples/buoy-year.csv
"""

import numpy as np
from scipy.signal import lfilter

from seapath.arrays import Floats

HOURS = 8760
#: Of the weather's swings, as of passing fronts.
MEMORY_H = 40


def main() -> None:
    random, kept = np.random.default_rng(3), np.exp(-1 / MEMORY_H)

    def swing() -> Floats:
        return lfilter([np.sqrt(1 - kept**2)], [1, -kept], random.normal(size=HOURS))

    hour = np.arange(HOURS)
    winter, warm_front = np.cos(2 * np.pi * (hour - 700) / HOURS), swing()
    sea_c = 21 - 5 * winter + 0.3 * swing()
    air_c = sea_c - 1.4 + (0.6 + 0.25 * winter) * warm_front + 0.2 * np.sin(2 * np.pi * (hour - 9) / 24)
    humidity = np.clip(77 + 2 * winter + (6 + 3 * winter) * warm_front + 3 * swing(), 45, 100)
    wind_m_s = np.hypot(5 + winter + 2.2 * swing(), 2.2 * swing())
    pressure_hpa = 1015 - 4 * warm_front
    times = np.datetime_as_string(np.datetime64("2023-01-01T00:00") + hour.astype("timedelta64[h]"))

    print("# Synthetic weather, made up for Ductlab's examples. No buoy measured it.")
    print("time,air_temperature_c,sea_temperature_c,relative_humidity_percent,wind_speed_m_s,pressure_hpa")
    rows = zip(times, air_c, sea_c, humidity, wind_m_s, pressure_hpa, strict=True)
    for index, row in enumerate(rows):
        if not 5000 <= index < 5030:  # A real buoy has gaps.
            print("{},{:.1f},{:.1f},{:.0f},{:.1f},{:.0f}".format(*row))


if __name__ == "__main__":
    main()
