"""Write the synthetic campaign in examples/: `python -m data.make_campaign`.

The weather is random. The signal is an independent march through COARE's profiles, with an offset and noise.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.reference import campaigns
from seapath import Scenario

EXAMPLES = Path(__file__).parent / "examples"
HOURS, EVERY_MINUTES, HEIGHTS_M = 72, 15, (4, 10, 20)
OFFSET_DB, NOISE_DB, FLOOR_DBM = 4.0, 1.0, -92.0


def write(name: str, comment: str, table: pd.DataFrame) -> None:
    text = table.to_csv(index=False, date_format="%Y-%m-%d %H:%M", lineterminator="\n")
    (EXAMPLES / name).write_text(f"# Synthetic, made up for Ductlab's examples. {comment}\n{text}")


if __name__ == "__main__":
    link, random = Scenario.from_file(EXAMPLES / "campaign.toml"), np.random.default_rng(3)
    weather, minutes = campaigns.weather(random, HOURS + 1), np.arange(0, 60 * HOURS, EVERY_MINUTES)
    _, hourly_db = campaigns.from_weather(link, weather, "coare", HEIGHTS_M)
    log = pd.DataFrame({"time_utc": campaigns.START + pd.to_timedelta(minutes, "min")})
    for height_m, own_db in zip(HEIGHTS_M, hourly_db.T, strict=True):
        loss_db = random.normal(np.interp(minutes / 60, np.arange(HOURS + 1), own_db) + OFFSET_DB, NOISE_DB)
        log[f"rx_power_{height_m}m_dbm"] = np.maximum(
            link.budget.lossless_power_dbm - loss_db, FLOOR_DBM
        ).round(1)
    write(
        "campaign-log.csv",
        f"No receiver measured it: it follows COARE, with {OFFSET_DB:g} dB more loss.",
        log,
    )
    write("campaign-weather.csv", "No buoy measured it.", weather.rename(columns={"time": "time_utc"}))
