"""The curves in one of Ductlab's own netCDF results."""

import numpy as np

from seapath.readers.binary.process import reading_binary
from seapath.readers.curves.curve import Curve
from seapath.readers.formats import Format, InputFile
from seapath.readers.netcdf import read_netcdf, stored_scenario
from seapath.scenario import Scenario
from seapath.schema import dotted


def _read(source: InputFile) -> tuple[Curve, ...]:
    file = read_netcdf(source.content, ("range", "method", "path_loss"))
    arrays, attributes = file.arrays, file.attributes
    tables = Scenario.from_toml(stored_scenario(file)).to_dict()
    # Its numbers would make an isotropic receiver Gaussian, so they are hints only if it was.
    receiver = ["rx_antenna"] * (tables["rx_antenna"]["pattern"] == "gaussian")
    stated = dotted.flatten({name: tables[name] for name in ("link", "range", "antenna", *receiver)})
    hints = {key: value for key, value in stated.items() if isinstance(value, float)}
    with reading_binary("netCDF"):
        range_m = arrays["range"].astype(float)
        methods = np.atleast_1d(arrays.get("method", attributes.get("method", "Ductlab"))).astype(str)
        losses = arrays["path_loss"].astype(float).reshape(methods.size, range_m.size)
    source.log.understood.append(f"Path loss by {', '.join(methods)}, at {range_m.size:,} ranges.")
    return tuple(
        Curve(str(name), range_m, losses[i], "path_loss", hints=hints) for i, name in enumerate(methods)
    )


def _holds_curves(source: InputFile) -> bool:
    if not source.is_own_result:
        return False
    file = source.netcdf_header
    return "study" not in file.attributes and file.variables.keys() >= {"range", "path_loss"}


OWN_NETCDF = Format("Ductlab netCDF", _read, _holds_curves)
