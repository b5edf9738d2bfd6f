"""The curves in one of Ductlab's own netCDF results."""

import numpy as np

from seapath import dotted
from seapath.errors import InputError
from seapath.readers.curves.curve import Curve
from seapath.readers.formats import Format, InputFile
from seapath.readers.hdf5 import HDF5_SIGNATURE, read_hdf5, stored_scenario
from seapath.readers.text import reading_binary
from seapath.scenario import Scenario


def _read(source: InputFile) -> tuple[Curve, ...]:
    arrays, attributes = read_hdf5(source.content, ("range", "method", "path_loss"), "netCDF")
    tables = Scenario.from_toml(stored_scenario(attributes)).to_dict()
    stated = dotted.flatten({name: tables[name] for name in ("link", "range", "antenna")})
    hints = {key: value for key, value in stated.items() if isinstance(value, float)}
    if "study" in attributes or not arrays.keys() >= {"range", "path_loss"}:
        raise InputError("The netCDF file holds a study, not the curves of one scenario.")
    with reading_binary("netCDF"):
        range_m = arrays["range"].astype(float)
        methods = np.atleast_1d(arrays.get("method", attributes.get("method", "Ductlab"))).astype(str)
        losses = arrays["path_loss"].astype(float).reshape(methods.size, range_m.size)
    source.log.understood.append(f"Path loss by {', '.join(methods)}, at {range_m.size:,} ranges.")
    return tuple(
        Curve(str(method), range_m, loss, "path_loss", hints=hints)
        for method, loss in zip(methods, losses, strict=True)
    )


OWN_NETCDF = Format("Ductlab netCDF", _read, lambda source: source.content.startswith(HDF5_SIGNATURE))
