"""The height-range field as a picture: what the receiving antenna would take in at each point."""

import math

import numpy as np
import xarray as xr
from scipy.ndimage import uniform_filter1d

from pe_compare.pe.march.reception import as_received
from pe_compare.pe.march.step_spectra import StepSpectra
from pe_compare.pe.request import FieldRequest
from pe_compare.pe.spectrum.phasor import phasor
from seapath import Scenario
from seapath.arrays import Floats
from seapath.atmosphere.ducts import find_ducts
from seapath.numerics import PeSettings
from seapath.results import described

ROWS, COLUMNS = 251, 500
#: A picture can spare accuracy that a curve cannot.
TOLERANCE_FACTOR = 3.0
#: A grid coarser than the pixels is made finer, up to this many times, before it is interpolated.
MAX_UPSAMPLING = 8
#: The ceiling is the first round height that leaves this much room over what it must show.
HEADROOM = 1.5
ROUND_HEIGHTS_M = (100, 150, 200, 300, 400, 500, 750, 1000, 1500, 2000, 3000, 4000, 5000, 7500)
#: A duct is shown if it is this strong and its floor is no more than this far above the antennas.
WEAKEST_DUCT_M_UNITS, NEARBY_M = 1.0, 300.0


def default_height_m(request: FieldRequest) -> float:
    """A round height that shows both antennas, the terrain and the ducts near them."""
    scenario = request.scenario
    shown_m = max(
        scenario.tx_altitude_m, request.highest_m.max(), scenario.terrain.points_m[1].max(initial=0)
    )
    ducts = [duct for profile in request.profiles for duct in find_ducts(profile, WEAKEST_DUCT_M_UNITS)]
    shown_m = max([shown_m, *(duct.top_m for duct in ducts if duct.bottom_m <= shown_m + NEARBY_M)])
    return float(next((h for h in ROUND_HEIGHTS_M if h >= HEADROOM * shown_m), ROUND_HEIGHTS_M[-1]))


class Picture:
    """Sums the power of each pass, averaged over a pixel's height so that fine lobes do not alias."""

    def __init__(self, curve: FieldRequest, height_m: float) -> None:
        self.heights_m = np.linspace(0, height_m, ROWS)
        self.ranges_m = curve.ranges_m[-1] * np.arange(1, COLUMNS + 1) / COLUMNS
        self.power = np.zeros((ROWS, COLUMNS))
        # The user's grid is meant for the receiver, and may not hold the rest of the picture.
        scenario = curve.scenario
        link = scenario.link.model_copy(
            update={"heights_above": "sea", "tx_height_m": scenario.tx_altitude_m}
        )
        scenario = scenario.model_copy(update={"pe": PeSettings(two_way=scenario.pe.two_way), "link": link})
        ends_m = np.array([min(curve.heights_m.min(), height_m), height_m])
        self.request = FieldRequest(scenario, self.ranges_m, ends_m, curve.refinement, TOLERANCE_FACTOR)

    def read(self, block: StepSpectra) -> None:
        pixel_m, transform = self.heights_m[1], block.transform
        finer = transform.refined(min(math.ceil(2 * transform.step_m / pixel_m), MAX_UPSAMPLING))
        width = 2 * int(pixel_m / finer.step_m / 2) + 1
        offset_m, turn = math.nan, np.empty(0, dtype=complex)
        columns, steps, offsets_m = block.locate(self.ranges_m)
        block = as_received(self.request.scenario.rx_antenna, block, steps)
        for column, step, new_offset_m in zip(columns, steps, offsets_m, strict=True):
            if block.land or not math.isclose(new_offset_m, offset_m):
                offset_m, row = new_offset_m, block.rows(step)
                surface_turn = np.exp(1j * block.surface_along[row] * offset_m)
                turn = transform.unfolded(phasor(block.rising_along[row] * offset_m), surface_turn)
            field = finer.field_of(finer.resampled(block.spectra[step] * turn))
            power = uniform_filter1d(field.real**2 + field.imag**2, width, mode="mirror")
            range_m = block.direction * self.ranges_m[column]
            above_m = self.heights_m - block.under(block.followed, step).height_at(range_m)
            self.power[:, column] += (
                np.interp(above_m, finer.heights_m, power) * block.spreading(range_m) ** 2
            )

    def variables(self, floor_db: float) -> dict[str, xr.Variable]:
        """The picture and its coordinates. A weak field is drawn at the floor, and terrain is NaN."""
        factor_db = 10 * np.log10(np.maximum(self.power, 10 ** (floor_db / 10)))
        factor_db[_inside(self.request.scenario, self.heights_m, self.ranges_m)] = np.nan
        return {
            "field_factor": described(("height", "field_range"), factor_db, "dB", "Propagation factor"),
            "height": described("height", self.heights_m, "m", "Height"),
            "field_range": described("field_range", self.ranges_m, "m", "Range"),
        }


def _inside(scenario: Scenario, heights_m: Floats, ranges_m: Floats) -> np.ndarray:
    return heights_m[:, None] < scenario.terrain.ground_height_m(ranges_m)
