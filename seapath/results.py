"""The Dataset that every method returns, and what it says about itself."""

import json
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import xarray as xr

from seapath.arrays import Floats
from seapath.notes import Note, warning
from seapath.scenario import Scenario
from seapath.version import __version__

RESULT_FORMAT = 1


def described(dims: str | tuple[str, ...], values: Any, units: str, long_name: str) -> xr.Variable:
    """A variable with its unit and name."""
    return xr.Variable(dims, np.asanyarray(values), {"units": units, "long_name": long_name})


def amplitude_db(field: np.ndarray) -> Floats:
    """20 log10 |field|, and NaN where there is no field."""
    magnitude = np.abs(field).astype(float)
    return 20 * np.log10(np.where(magnitude > 0, magnitude, np.nan))


def path_loss_db(scenario: Scenario, range_m: Floats, factor_db: Floats) -> Floats:
    """Free-space loss, less the propagation factor, plus gases and rain. Range is the last axis."""
    absorbed = scenario.absorption.loss_db(scenario.link, range_m)
    return scenario.link.free_space_loss_db(range_m) + absorbed - factor_db


def propagation_factor_db(scenario: Scenario, range_m: Floats, loss_db: Floats) -> Floats:
    """The inverse of `path_loss_db`, for a method that predicts the loss itself."""
    return path_loss_db(scenario, range_m, np.zeros(())) - loss_db


def provenance(scenario: Scenario, settings: Mapping[str, Any], notes: Iterable[Note] = ()) -> dict[str, Any]:
    """The attributes of a result, all of them plain enough for netCDF."""
    return {
        "format": RESULT_FORMAT,
        "ductlab_version": __version__,
        "scenario": scenario.to_toml(),
        "settings": json.dumps(settings),
        **note_attributes(notes),
    }


def note_attributes(notes: Iterable[Note]) -> dict[str, str]:
    """A line of `notes` for each different note, and its severity and code on that line of `note_codes`."""
    distinct = dict.fromkeys(notes)
    return {
        "notes": "\n".join(distinct),
        "note_codes": "\n".join(f"{note.severity} {note.code}" for note in distinct),
    }


def curve(
    scenario: Scenario,
    method: str,
    factor_db: Floats,
    settings: Mapping[str, Any],
    notes: Iterable[Note] = (),
    variables: Mapping[str, xr.Variable] | None = None,
    rx_heights_m: Floats | None = None,
) -> xr.Dataset:
    """A method's result at the scenario's ranges, and on `rx_height` before them if heights are given.

    `notes` are warnings, and the reason for any NaN.
    """
    ranges = scenario.range.ranges_m
    loss = path_loss_db(scenario, ranges, factor_db)
    coords = {"range": described("range", ranges, "m", "Range")}
    if rx_heights_m is not None:
        coords = {"rx_height": described("rx_height", rx_heights_m, "m", "Receiver height"), **coords}
    if np.isfinite(loss).any():
        notes = [*notes, *scenario.absorption.notes(scenario.link, ranges[-1])]
    return xr.Dataset(
        {
            "path_loss": described(tuple(coords), loss, "dB", "Path loss"),
            "propagation_factor": described(tuple(coords), factor_db, "dB", "Propagation factor"),
            **(variables or {}),
        },
        coords=coords,
        attrs={"method": method, **provenance(scenario, settings, notes)},
    )


def no_answer(
    scenario: Scenario, method: str, reason: Note, rx_heights_m: Floats | None = None
) -> xr.Dataset:
    """The result of a method that does not apply to the scenario."""
    blank = np.full(
        scenario.range.count if rx_heights_m is None else (rx_heights_m.size, scenario.range.count), np.nan
    )
    return curve(scenario, method, blank, {}, [reason], rx_heights_m=rx_heights_m)


def notes_of(result: xr.Dataset) -> list[Note]:
    return notes_in(result.attrs)


def notes_in(attributes: Mapping[str, Any]) -> list[Note]:
    """Releases up to 0.2 stored no codes, so their notes all count as warnings."""
    texts, codes = (str(attributes.get(name, "")).splitlines() for name in ("notes", "note_codes"))
    if len(codes) != len(texts):
        return [warning("uncoded", text) for text in texts]
    return [
        Note(code.partition(" ")[2], "info" if code.startswith("info ") else "warning", text)
        for code, text in zip(codes, texts, strict=True)
    ]


def settings_of(result: xr.Dataset) -> dict[str, Any]:
    return json.loads(result.attrs["settings"])


def scenario_of(result: xr.Dataset) -> Scenario:
    return _parsed(result.attrs["scenario"])


#: A long terrain profile takes a second to parse, and each figure of a result asks for it.
_parsed = lru_cache(maxsize=8)(Scenario.from_toml)
