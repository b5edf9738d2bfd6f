"""A made-up weather model, written in each layout, and its refractivity worked out by other formulas."""

import numpy as np
import xarray as xr

LEVELS_HPA = np.array([1000.0, 950, 900, 850, 700, 500])
HEIGHTS_GPM = np.array([110.0, 550, 1000, 1470, 3060, 5700])
TIMES = np.datetime64("2024-06-01T00", "s") + np.arange(2) * np.timedelta64(6, "h")
GRAVITY = 9.80665


def air(hour, lat, lon):
    """z, t and q on levels. They are linear in position, with no seam at the date line or at Greenwich."""
    east = (lon + 90) % 180 - 90
    t = 295 - 0.0065 * HEIGHTS_GPM + 0.2 * (lat - 40) + hour / 6
    return GRAVITY * HEIGHTS_GPM, t, 0.012 * np.exp(-HEIGHTS_GPM / 2000) * (1 + 0.05 * east)


def n_units(pressure_hpa, kelvin, vapour_hpa):
    """Smith and Weintraub's two terms, which are within 0.1 of P.453's three."""
    return 77.6 / kelvin * (pressure_hpa + 4810 * vapour_hpa / kelvin)


def expected_n(hour, lat, lon):
    _, t, q = air(hour, lat, lon)
    return n_units(LEVELS_HPA, t, LEVELS_HPA * q / (0.622 + 0.378 * q))


def n_of(table):
    return np.array(table.m_units) - 0.157 * np.array(table.height_m)


def pressure_levels(lats=(41.0, 40.0, 39.0), lons=(-2.0, -1.0, 0.0, 1.0)):
    """ERA5's new layout."""
    values = np.array([[[air(hour, lat, lon) for lon in lons] for lat in lats] for hour in (0, 6)])
    dims = ("valid_time", "pressure_level", "latitude", "longitude")
    units = {"z": "m**2 s**-2", "t": "K", "q": "kg kg**-1"}
    fields = zip(units.items(), values.transpose(3, 0, 4, 1, 2), strict=True)
    return xr.Dataset(
        {name: (dims, field, {"units": unit}) for (name, unit), field in fields},
        {
            "valid_time": TIMES,
            "pressure_level": ("pressure_level", LEVELS_HPA, {"units": "hPa"}),
            "latitude": list(lats),
            "longitude": list(lons),
        },
        {"GRIB_centre": "ecmf"},
    )


def single_levels():
    """The column at 2° E is land, and hot."""
    sea = xr.DataArray([1, 1, np.nan], dims="longitude")
    coords = {"valid_time": TIMES, "latitude": [41.0, 40.0], "longitude": [0.0, 1.0, 2.0]}
    one = xr.DataArray(np.ones((2, 2, 3)), coords)
    values = {"d2m": 288.15, "u10": 3, "v10": -4, "msl": 101_500, "sst": 294.15 * sea}
    values["t2m"] = xr.DataArray([292.15, 293.15, 310], dims="longitude")
    return xr.Dataset({name: one * value for name, value in values.items()})


def netcdf(dataset, engine="h5netcdf", **options):
    return bytes(dataset.to_netcdf(engine=engine, **options))


def grib(dataset, edition=2, **keys):
    """A message for each field, time and level."""
    import eccodes

    lat, lon = dataset["latitude"].values, dataset["longitude"].values
    grid = {
        "Ni": lon.size,
        "Nj": lat.size,
        "jScansPositively": int(lat[1] > lat[0]),
        "latitudeOfFirstGridPointInDegrees": lat[0],
        "latitudeOfLastGridPointInDegrees": lat[-1],
        "longitudeOfFirstGridPointInDegrees": lon[0] % 360,
        "longitudeOfLastGridPointInDegrees": lon[-1] % 360,
        "iDirectionIncrementInDegrees": abs(lon[1] - lon[0]),
        "jDirectionIncrementInDegrees": abs(lat[1] - lat[0]),
    }
    short = {"t2m": "2t", "d2m": "2d", "u10": "10u", "v10": "10v"}
    messages = []
    for name, field in dataset.items():
        on_levels = "pressure_level" in field.dims
        for time in field["valid_time"].values:
            for level in field["pressure_level"].values if on_levels else [None]:
                layer = field.sel({"valid_time": time} | ({"pressure_level": level} if on_levels else {}))
                when = time.astype("datetime64[s]").item()
                own = {"dataDate": int(f"{when:%Y%m%d}"), "dataTime": 100 * when.hour, "bitsPerValue": 24}
                own |= {"shortName": short.get(name, name)} | ({"level": int(level)} if on_levels else {})
                sample = f"regular_ll_{'pl' if on_levels else 'sfc'}_grib{edition}"
                message = eccodes.codes_grib_new_from_samples(sample)
                for key, value in (grid | own | keys | {"bitmapPresent": 1, "missingValue": 1e9}).items():
                    eccodes.codes_set(message, key, value)
                order = "F" if keys.get("jPointsAreConsecutive") else "C"
                eccodes.codes_set_values(message, layer.fillna(1e9).values.ravel(order))
                messages.append(eccodes.codes_get_message(message))
                eccodes.codes_release(message)
    return b"".join(messages)
