"""Write examples/islands.nc, the invented elevation model of the manual: `python data/make_islands.py`.

A volcano with a lower ridge, and an islet across a sound, laid out like a GEBCO grid in the open Atlantic.
"""

from pathlib import Path

import numpy as np
import xarray as xr

CENTRE_DEG = (36.0, -40.0)
CELL_DEG = 1 / 400
KM_PER_DEGREE = 111.0
#: East and north in km, the half-widths along them in km, and the height in metres, of each hill.
HILLS = [(-6, 1, 3.2, 2.6, 330), (-2, -2.5, 3.5, 1.6, 130), (-9, 5, 1.8, 2.2, 110), (13, 6, 1.8, 1.3, 120)]
SEA_FLOOR_M = -25


def islands() -> xr.Dataset:
    lat = CENTRE_DEG[0] + CELL_DEG * np.arange(-120, 121)
    lon = CENTRE_DEG[1] + CELL_DEG * np.arange(-150, 151)
    north = KM_PER_DEGREE * (lat[:, None] - CENTRE_DEG[0])
    east = KM_PER_DEGREE * np.cos(np.radians(CENTRE_DEG[0])) * (lon - CENTRE_DEG[1])
    hills = sum(
        top * np.exp(-(((east - x) / wide) ** 2) - ((north - y) / long) ** 2)
        for x, y, wide, long, top in HILLS
    )
    valleys = 1 + 0.15 * np.sin(1.7 * east + np.sin(north)) * np.cos(1.3 * north)
    elevation = np.rint(SEA_FLOOR_M + hills * valleys).astype(np.int16)
    return xr.Dataset(
        {"elevation": (("lat", "lon"), elevation, {"units": "m"})},
        {"lat": ("lat", lat, {"units": "degrees_north"}), "lon": ("lon", lon, {"units": "degrees_east"})},
        {"title": "Invented islands, for Ductlab's manual. There is no land here."},
    )


if __name__ == "__main__":
    path = Path(__file__).parent / "examples" / "islands.nc"
    islands().to_netcdf(path, engine="h5netcdf", encoding={"elevation": {"zlib": True, "complevel": 9}})
