"""Weather models in GRIB, of edition 1 or 2."""

from collections import Counter
from collections.abc import Collection
from functools import cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from seapath.arrays import Floats
from seapath.errors import InputError, TooLargeError
from seapath.readers.binary import wmo
from seapath.readers.grids.grid import ECMWF, NCEP, ON_LEVELS
from seapath.readers.reading import Log
from seapath.readers.tables import dates
from seapath.readers.tables.quantities.units import STANDARD_GRAVITY_M_S2

_NEAR_GROUND = {"2t": "t2m", "2d": "d2m", "10u": "u10", "10v": "v10"}
#: By ecCodes' short name and type of level.
_FIELDS = {(name, "isobaricInhPa"): name.replace("gh", "z") for name in (*ON_LEVELS, "gh")}
_FIELDS |= {(name, "surface"): name for name in ("sp", "lsm", "sst", "msl")}
_FIELDS |= {(name, "surface"): "zs" for name in ("z", "orog")}
_FIELDS |= {(name, "meanSea"): "msl" for name in ("msl", "prmsl")}
_FIELDS |= {(name, at): own for name, own in _NEAR_GROUND.items() for at in ("surface", "heightAboveGround")}
_FIELDS |= {(name, "surface"): "prate" for name in ("prate", "tprate", "mtpr", "avg_tprate")}
_FIELDS |= {("tp", "surface"): "tp"}
_IN_METRES, _CONSTANT = ("gh", "orog"), ("zs", "lsm")
_CENTRES = {"ecmf": ECMWF, "kwbc": NCEP}
#: A year of hours with eleven fields. ecCodes takes over a millisecond for each.
MAX_MESSAGES = 100_000


class _Message(NamedTuple):
    """As `wmo_process.grib_contents` lists it. Dates are yyyymmdd, and clocks hhmm."""

    place: int
    name: tuple[str, str]
    grid: str
    product: str
    level: int
    date: int
    clock: int
    run_date: int
    run_clock: int
    number: int | None
    centre: str

    @property
    def field(self) -> str:
        return _FIELDS[self.name]


@lru_cache(maxsize=1)  # A file is read again after each answer to a question.
def _listing(content: bytes | Path, modified_ns: int) -> list:
    count, *listing = wmo.decoded(content, "GRIB", "grib_contents", wanted=set(_FIELDS), most=MAX_MESSAGES)
    if count > MAX_MESSAGES:
        advice = "Download it as netCDF, or one file for each year."
        raise TooLargeError(f"The file has {count:,} messages, and the limit is {MAX_MESSAGES:,}. {advice}")
    return listing


def _versions(found: list[tuple[_Message, Floats]], log: Log) -> dict[str, Floats]:
    """The different values that the latest forecast run gives for one field, by their type of product."""
    runs = [(each.run_date or 0, each.run_clock or 0) for each, _ in found]
    if len(set(runs)) > 1:
        log.warn("several-runs", "Several forecast runs cover the same time. The latest is used.", "info")
    latest = [pair for pair, run in zip(found, runs, strict=True) if run == max(runs)]
    versions: dict[str, Floats] = {}
    for each, values in latest:  # A file may give one field in two ways, as z and as gh.
        is_new = not any(np.array_equal(values, other, equal_nan=True) for other in versions.values())
        if is_new and each.name == latest[-1][0].name:
            versions[each.product + f" {len(versions) + 1}" * (each.product in versions)] = values
    return versions


class GribGrid:
    """A `ModelGrid`, of the fields that lie on the file's most common grid."""

    def __init__(self, content: bytes | Path) -> None:
        self._content = content
        rows, layouts, names = _listing(content, isinstance(content, Path) and content.stat().st_mtime_ns)
        self.contents = list(dict.fromkeys(f"{name} ({level})" for name, level in names))
        messages = [_Message(*row) for row in rows]
        grid = max(counts := Counter(each.grid for each in messages), key=counts.__getitem__, default="")
        self._messages = [each for each in messages if each.grid == grid]
        self.centre = _CENTRES.get(self._messages[0].centre, "") if messages else ""
        self.fields = {each.field for each in self._messages}
        if isinstance(layout := layouts.get(grid, (np.empty(0), np.empty(0), False)), str):
            raise InputError(f"The GRIB file's grid is {layout}. Regrid it to latitude and longitude.")
        self.lat_deg: Floats = layout[0]
        self.lon_deg: Floats = layout[1]
        self._by_column = layout[2]

    @cached_property
    def _times(self) -> np.ndarray:
        date, clock = np.array([(each.date, each.clock) for each in self._messages], float).T
        times = dates.from_parts(date // 10_000, date // 100 % 100, date % 100, clock // 100, clock % 100)
        if np.isnat(times).any():
            raise InputError("The GRIB file has an impossible date. Download it again.")
        return times

    def times(self, field: str) -> np.ndarray:
        return np.unique(self._times[[each.field == field for each in self._messages]])

    def sample(
        self, fields: Collection[str], time: np.datetime64 | None, cells: np.ndarray, log: Log
    ) -> xr.Dataset:
        wanted = [pair for pair in zip(self._messages, self._times, strict=True) if pair[0].field in fields]
        wanted = [(each, at) for each, at in wanted if time is None or at == time or each.field in _CONSTANT]
        if len(members := sorted({each.number or 0 for each, _ in wanted})) > 1:
            doubt = f"The file has {len(members):,} members of an ensemble."
            member = int(log.choose("number", "Member of the ensemble", map(str, members), None, doubt))
            wanted = [(each, when) for each, when in wanted if each.number in (member, None)]
        if any(name.startswith("spread") for name in self.contents):
            log.understood.append("The file's fields of spread or probability are not used.")
        shape = self.lat_deg.size, self.lon_deg.size
        points = np.ravel_multi_index(tuple(cells.T), shape, order="F" if self._by_column else "C").tolist()
        places = {each.place for each, _ in wanted}
        values = wmo.decoded(self._content, "GRIB", "grib_values", places=places, points=points)

        slots: dict[tuple[str, np.datetime64, float], list[tuple[_Message, Floats]]] = {}
        for each, when in wanted:
            scale = STANDARD_GRAVITY_M_S2 if each.name[0] in _IN_METRES else 1
            level = float(each.level) if each.field in ON_LEVELS else 0.0
            slots.setdefault((each.field, when, level), []).append((each, scale * values[each.place]))
        versions = {slot: _versions(found, log) for slot, found in slots.items()}
        chosen = ""
        if options := dict.fromkeys(name for each in versions.values() if len(each) > 1 for name in each):
            doubt = "The file has different messages for the same field, level and time."
            chosen = log.choose("message", "GRIB message to use", options, None, doubt)
        rows: dict[str, dict[tuple[np.datetime64, float], Floats]] = {}
        for (field, when, level), named in versions.items():
            rows.setdefault(field, {})[when, level] = named.get(chosen, next(iter(named.values())))
        arrays = []
        for field, found in rows.items():
            index = pd.MultiIndex.from_tuples(found, names=("time", "pressure"))
            coords = xr.Coordinates.from_pandas_multiindex(index, "message")
            array = xr.DataArray(list(found.values()), coords, ("message", "cell"), field).unstack("message")
            single = ["pressure"] * (field not in ON_LEVELS) + ["time"] * (
                time is not None or field in _CONSTANT
            )
            arrays.append(array.isel(dict.fromkeys(single, 0), drop=True).transpose(..., "cell"))
        return xr.merge(arrays, join="outer", compat="no_conflicts")
