"""Weather models in GRIB, of edition 1 or 2."""

from collections import Counter
from collections.abc import Collection
from functools import cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import xarray as xr

from seapath.arrays import Floats
from seapath.errors import InputError, TooLargeError
from seapath.readers.binary import wmo
from seapath.readers.binary.process import reading_binary
from seapath.readers.grids.grid import ECMWF, NCEP, ON_LEVELS
from seapath.readers.reading import Log
from seapath.readers.tables import dates
from seapath.readers.tables.quantities.units import STANDARD_GRAVITY_M_S2

_NEAR_GROUND = {"2t": "t2m", "2d": "d2m", "10u": "u10", "10v": "v10"}
#: By ecCodes' short name and type of level.
_FIELDS = {
    **{(name, "isobaricInhPa"): name for name in ON_LEVELS},
    ("gh", "isobaricInhPa"): "z",
    **{(name, "surface"): name for name in ("sp", "lsm", "sst", "msl")},
    **{(name, "surface"): "zs" for name in ("z", "orog")},
    **{(name, "meanSea"): "msl" for name in ("msl", "prmsl")},
    **{
        (name, level): own for name, own in _NEAR_GROUND.items() for level in ("surface", "heightAboveGround")
    },
}
_IN_METRES = ("gh", "orog")
_CENTRES = {"ecmf": ECMWF, "kwbc": NCEP}
#: A year of hours with eleven fields. ecCodes takes over a millisecond for each.
MAX_MESSAGES = 100_000


class _Message(NamedTuple):
    """As `wmo_process.grib_contents` lists it. Dates are yyyymmdd, and clocks hhmm."""

    place: int
    name: tuple[str, str]
    grid: str
    level: int
    date: int
    clock: int
    run_date: int
    run_clock: int
    number: int | None
    centre: str


@lru_cache(maxsize=1)  # A file is read again after each answer to a question.
def _listing(content: bytes | Path, modified_ns: int) -> tuple[list, dict, list]:
    count, rows, layouts, names = wmo.decoded(
        content, "GRIB", "grib_contents", wanted=set(_FIELDS), most=MAX_MESSAGES
    )
    if count > MAX_MESSAGES:
        raise TooLargeError(
            f"The GRIB file has {count:,} messages, and the limit is {MAX_MESSAGES:,}. "
            "Download it as netCDF, or a year to a file."
        )
    return rows, layouts, names


class GribGrid:
    """A `ModelGrid`, of the fields that lie on the file's most common grid."""

    def __init__(self, content: bytes | Path) -> None:
        self._content = content
        rows, layouts, names = _listing(
            content, content.stat().st_mtime_ns if isinstance(content, Path) else 0
        )
        self.contents = list(dict.fromkeys(f"{name} ({level})" for name, level in names))
        messages = [_Message(*row) for row in rows]
        grid = max(counts := Counter(each.grid for each in messages), key=counts.__getitem__, default="")
        with reading_binary("GRIB"):
            # Of two forecasts for one time, the later comes last, and counts.
            self._messages = sorted(
                (each for each in messages if each.grid == grid), key=lambda m: (m.run_date, m.run_clock)
            )
        self.centre = _CENTRES.get(self._messages[0].centre, "") if messages else ""
        self.fields = {_FIELDS[each.name] for each in self._messages}
        if isinstance(layout := layouts.get(grid, (np.empty(0), np.empty(0), False)), str):
            raise InputError(
                f"The GRIB file's grid is {layout}, and only a regular one of latitude and longitude "
                "is read. Download it on such a grid, or regrid it."
            )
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
        return np.unique(self._times[[_FIELDS[each.name] == field for each in self._messages]])

    def sample(
        self, fields: Collection[str], time: np.datetime64 | None, cells: np.ndarray, log: Log
    ) -> xr.Dataset:
        wanted = [
            (each, when)
            for each, when in zip(self._messages, self._times, strict=True)
            if _FIELDS[each.name] in fields
            and (time is None or when == time or _FIELDS[each.name] in ("zs", "lsm"))
        ]
        if len(members := sorted({each.number or 0 for each, _ in wanted})) > 1:
            doubt = f"The file has {len(members):,} members of an ensemble."
            member = int(log.choose("number", "Member of the ensemble", map(str, members), None, doubt))
            wanted = [(each, when) for each, when in wanted if each.number in (member, None)]
        shape = self.lat_deg.size, self.lon_deg.size
        points = np.ravel_multi_index(tuple(cells.T), shape, order="F" if self._by_column else "C").tolist()
        places = {each.place for each, _ in wanted}
        values = wmo.decoded(self._content, "GRIB", "grib_values", places=places, points=points)

        rows: dict[str, dict[object, Floats]] = {}
        for each, when in wanted:
            field = _FIELDS[each.name]
            scale = STANDARD_GRAVITY_M_S2 if each.name[0] in _IN_METRES else 1
            label = float(each.level) if field in ON_LEVELS else when
            rows.setdefault(field, {})[label] = scale * values[each.place]
        arrays = []
        for field, found in rows.items():
            dim = "pressure" if field in ON_LEVELS else "time"
            array = xr.DataArray(list(found.values()), {dim: list(found)}, (dim, "cell"), field)
            is_single = dim == "time" and (time is not None or field in ("zs", "lsm"))
            arrays.append(array.isel(time=0, drop=True) if is_single else array)
        return xr.merge(arrays, join="outer", compat="no_conflicts")
