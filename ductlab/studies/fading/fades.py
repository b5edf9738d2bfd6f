"""How deep a series of losses fades, how often and for how long."""

import numpy as np
import xarray as xr

from ductlab.studies.diversity.gain import exceeded_db
from seapath.arrays import Floats, true_runs
from seapath.results import described

DEPTHS_DB = np.arange(1.0, 31.0)
PERCENTS = np.array([50, 10, 1, 0.1])


def _fades(loss_db: Floats, level_db: float, step_s: float) -> tuple[float, float, float, float]:
    """The share of the time in %, the count, and the mean and the longest duration, past one level."""
    if np.isnan(level_db):
        return np.nan, np.nan, np.nan, np.nan
    faded = ~(loss_db <= level_db)
    seconds = step_s * np.diff(true_runs(faded)).ravel()
    if not seconds.size:
        return 0, 0, np.nan, np.nan
    return 100 * faded.mean(), seconds.size, seconds.mean(), seconds.max()


def fade_variables(loss_db: Floats, step_s: float) -> dict[str, xr.Variable]:
    """From the loss on (method, time). Depths count from each method's median."""
    levels_db = exceeded_db(loss_db, PERCENTS).T
    fades = [
        [_fades(series, median_db + depth_db, step_s) for depth_db in DEPTHS_DB]
        for series, median_db in zip(loss_db, levels_db[:, 0], strict=True)
    ]
    share, count, mean_s, longest_s = np.moveaxis(np.array(fades), -1, 0)
    dims = ("method", "depth")
    return {
        "percent": described("percent", PERCENTS, "%", "Share of the time"),
        "depth": described("depth", DEPTHS_DB, "dB", "Fade depth under the median"),
        "median_loss": described("method", levels_db[:, 0], "dB", "Median path loss"),
        "fade_depth": described(
            ("method", "percent"), levels_db - levels_db[:, :1], "dB", "Fade depth that is exceeded"
        ),
        "fade_share": described(dims, share, "%", "Time spent in deeper fades"),
        "fade_count": described(dims, count, "1", "Number of deeper fades"),
        "mean_fade_duration": described(dims, mean_s, "s", "Mean duration of those fades"),
        "longest_fade": described(dims, longest_s, "s", "Duration of the longest of them"),
    }
