"""The shipped reference curves, and the rule by which any two curves are compared."""

import numpy as np
from scipy.ndimage import maximum_filter1d

from seapath import Scenario
from seapath.arrays import Floats
from seapath.bundled import REFERENCE

FLOOR_DB = -80.0
NULL_DEPTH_DB = 10.0
NULL_WINDOW_M = 2000.0


def names(kind: str = "wave") -> list[str]:
    """The cases that have a table of this kind: wave, pywaveprop or rays."""
    return sorted(path.name.removesuffix(f".{kind}.csv") for path in REFERENCE.glob(f"*.{kind}.csv"))


def scenario(name: str) -> Scenario:
    return Scenario.from_file(REFERENCE / f"{name}.toml")


def table(name: str, kind: str = "wave") -> np.ndarray:
    """A reference table, as a record array with the file's column names."""
    return np.genfromtxt(REFERENCE / f"{name}.{kind}.csv", delimiter=",", names=True)


def away_from_nulls(range_m: Floats, factor_db: Floats) -> np.ndarray:
    """Where a difference in dB means something: above −80 dB, and within 10 dB of the peak over ±2 km."""
    reach = int(NULL_WINDOW_M / (range_m[1] - range_m[0]) + 1e-6) if range_m.size > 1 else 0
    known = np.where(np.isnan(factor_db), -np.inf, factor_db)
    peak = maximum_filter1d(known, 2 * min(reach, known.size) + 1, mode="nearest")
    return (known > FLOOR_DB) & (known >= peak - NULL_DEPTH_DB)


def largest_difference_db(range_m: Floats, reference_db: Floats, factor_db: Floats) -> float:
    """The largest difference away from the reference's nulls; NaN for a gap there, or if nothing is left."""
    counted = away_from_nulls(range_m, reference_db)
    return float(np.abs(factor_db - reference_db)[counted].max()) if counted.any() else np.nan
