"""PETOOL's exports: a curve against range as text, and the whole field as a MAT file.

Its propagation factor is the same as ours. Its path loss, in the files that come with it, exceeds
free-space loss minus F by 10 log10(r λ), so F is what is compared.
"""

import math
import re

import numpy as np

from seapath.arrays import Floats
from seapath.errors import InputError
from seapath.readers.binary.process import in_child_process, reading_binary
from seapath.readers.curves.curve import Curve
from seapath.readers.curves.table import frequency_hint, rows_by_range
from seapath.readers.formats import Format, InputFile
from seapath.readers.netcdf import TIME_LIMIT_S, read_netcdf
from seapath.readers.reading import Log
from seapath.readers.tables.columns import candidates, require, take, usable_rows
from seapath.readers.tables.layout.numbers import number
from seapath.readers.tables.quantities.general import HEIGHT, PATH_LOSS, PROPAGATION_FACTOR, RANGE
from seapath.readers.text import SIZE_LIMIT_BYTES, check_size

_TITLE = re.compile(r"(?:Loss|Factor)\W+vs\W+Range\W+Altitude\W+(\d+(?:[.,]\d+)?)", re.IGNORECASE)
_LOSS_HEADER = re.compile(r"Range\(km\)\W+Path Loss\(dB\)\W+Free-space loss\(dB\)", re.IGNORECASE)
_FIELD = ("prop_fact_final", "range_vec", "z_user")
#: The inputs that a saved workspace holds too, with their scenario keys and factors.
_INPUTS = {
    "freq": ("link.frequency_ghz", 1e-3),
    "tx_height": ("link.tx_height_m", 1),
    "thetabw": ("antenna.beamwidth_deg", 1),
    "thetae": ("antenna.elevation_deg", 1),
}
#: PETOOL rounds the speed of light, and the constant in its free-space loss to 32.45 dB.
_LIGHT_M_S = 3e8
_FREE_SPACE_LIGHT_M_S = 4e9 * math.pi / 10 ** (32.45 / 20)
#: The highest F of a curve that is anywhere in sight of the transmitter: +6 dB, more where a duct focuses.
_PEAK_IN_SIGHT_DB = (-10.0, 20.0)
#: L + F follows a law in range to rounding error, or does not follow it at all.
_LAW_TOLERANCE_DB = 0.01


def _curve(range_m: Floats, factor_db: Floats, hints: dict[str, float]) -> tuple[Curve, ...]:
    hints = hints | {"range.stop_km": float(range_m[-1]) / 1000}
    return (Curve("PETOOL", range_m, factor_db, "propagation_factor", hints=hints),)


def _read_text(source: InputFile) -> tuple[Curve, ...]:
    sheet, log = source.sheet(), source.log
    quantity = PATH_LOSS if candidates(sheet, PATH_LOSS) else PROPAGATION_FACTOR
    range_m, values = take(sheet, RANGE), take(sheet, quantity)
    log.settle()
    hints = frequency_hint(sheet, range_m, _FREE_SPACE_LIGHT_M_S)
    rows = rows_by_range(sheet, range_m)
    require(usable_rows(log, sheet.lines[rows], {quantity: values[rows]}).sum(), 1, "A curve", log)
    range_m, values = range_m[rows], quantity.valid(values[rows])
    if quantity is PATH_LOSS:
        if not hints:
            raise InputError("PETOOL's path loss needs its column of free-space loss. Export F instead.")
        values = _factor_from_loss(log, range_m, values, _LIGHT_M_S / (hints["link.frequency_ghz"] * 1e9))
    if title := source.search(_TITLE):
        hints["link.rx_height_m"] = number(title[1], ".,")
    return _curve(range_m, values, hints)


def _factor_from_loss(log: Log, range_m: Floats, loss_db: Floats, wavelength_m: float) -> Floats:
    """With or without the excess, whichever alone gives F a believable peak."""
    as_written = 20 * np.log10(4 * math.pi * range_m / wavelength_m) - loss_db
    factors = {"corrected": as_written + 10 * np.log10(range_m * wavelength_m), "as-written": as_written}
    low, high = _PEAK_IN_SIGHT_DB
    believable = [name for name, factor in factors.items() if low < np.nanmax(factor) < high]
    doubt = "PETOOL's path loss may be too high by 10 log10(r λ). To be sure, export its propagation factor."
    only = believable[0] if len(believable) == 1 else None
    chosen = log.choose("loss", "PETOOL's path loss", factors, only, doubt)
    if chosen == "corrected":
        told = "PETOOL's path loss is too high by 10 log10(r λ). This is removed, and F is compared."
        log.warn("petool-excess", told, "info")
    return factors[chosen]


def _matrices(content: bytes, names: list[str]) -> dict[str, Floats]:
    """Those of the named arrays that a MAT file holds. Version 7.3 is HDF5."""
    if content.startswith(b"MATLAB 7.3"):
        with reading_binary("MAT"):
            arrays = read_netcdf(content, names, kind="MAT").arrays
            return {name: array.T.astype(float) for name, array in arrays.items()}
    task = "seapath.readers.binary.mat_process:matrices"
    size, found = in_child_process(task, content, "MAT", TIME_LIMIT_S, names=names, limit=SIZE_LIMIT_BYTES)
    check_size(size, "Once unpacked, the file")
    return found


def _read_field(source: InputFile) -> tuple[Curve, ...]:
    log = source.log
    matrices = _matrices(source.content, [*_FIELD, "path_loss_final", *_INPUTS])
    if not matrices.keys() >= set(_FIELD):
        holds = "PETOOL's inputs, not its results" if "thetabw" in matrices else "no results of PETOOL"
        raise InputError(f"The MAT file holds {holds}, which are {', '.join(_FIELD)}.")
    field = matrices["prop_fact_final"]
    range_m, heights = RANGE.valid(matrices["range_vec"].ravel()), HEIGHT.valid(matrices["z_user"].ravel())
    if field.shape != (heights.size, range_m.size):
        raise InputError(f"The field is {field.shape}, for {heights.size} heights and {range_m.size} ranges.")
    columns = np.flatnonzero(range_m > 0)
    columns = columns[np.argsort(range_m[columns], kind="stable")]
    range_m, field = range_m[columns], PROPAGATION_FACTOR.valid(field[:, columns])
    rows = np.flatnonzero((heights > 0) & ~np.isnan(field).all(axis=1))
    if not rows.size:
        raise InputError("PETOOL's field holds no values.")
    row = rows[_choose_height(log, heights[rows])]
    log.understood.append(f"The propagation factor at {heights[row]:g} m, at {range_m.size:,} ranges.")
    if gaps := np.count_nonzero(np.isnan(field[row])):
        log.understood.append(f"{gaps:,} of them have no field, as happens inside terrain.")

    hints = {"link.rx_height_m": float(heights[row])}
    loss = matrices.get("path_loss_final", np.empty(0))
    if loss.shape == matrices["prop_fact_final"].shape:
        hints |= _frequency_from_sum(range_m, PATH_LOSS.valid(loss[row, columns]) + field[row])
    for name, (key, factor) in _INPUTS.items():
        if name in matrices and matrices[name].size == 1:
            hints[key] = matrices[name].item() * factor
    return _curve(range_m, field[row], hints)


def _choose_height(log: Log, heights: Floats) -> int:
    """A height that the user types goes to the nearest of the grid: between them, F in dB is not linear."""
    options = [f"{height:g}" for height in heights]
    if 0 < (typed := number(log.answers.get("height", ""), ".,")) <= heights.max():
        log.answers["height"] = options[np.argmin(np.abs(heights - typed))]
    doubt = f"The file holds PETOOL's field at {heights.size:,} heights, in metres."
    return options.index(log.choose("height", "Receiver height (m)", options, None, doubt))


def _frequency_from_sum(range_m: Floats, sum_db: Floats) -> dict[str, float]:
    """L + F is 20 log10(4πr/λ), or that and the excess. Its slope tells which, and its level gives λ."""
    known = ~np.isnan(sum_db)
    for per_decade_of_range, per_decade_of_wavelength in ((20, -20), (30, -10)):
        level = sum_db[known] - 20 * math.log10(4 * math.pi) - per_decade_of_range * np.log10(range_m[known])
        if level.size > 1 and np.ptp(level) < _LAW_TOLERANCE_DB:
            wavelength_m = 10 ** (np.median(level) / per_decade_of_wavelength)
            return {"link.frequency_ghz": float(f"{_LIGHT_M_S / wavelength_m / 1e9:.5g}")}
    return {}


PETOOL_MAT = Format("PETOOL MAT file", _read_field, lambda source: source.content.startswith(b"MATLAB "))
PETOOL_TEXT = Format("PETOOL text export", _read_text, lambda f: f.search(_TITLE) or f.search(_LOSS_HEADER))
