"""How much work a grid is, and the limit on that."""

import numpy as np

from pe_compare.pe.grid.segments import Grid
from pe_compare.pe.march.receivers import longest_run
from pe_compare.pe.request import FieldRequest
from seapath.errors import TooLargeError
from seapath.limits import LONGEST_SOLVE_S

#: About 1.2 GB of working arrays.
MAX_POINTS = 1_500_000
#: Measured on one core, each as a fixed time and a time per height step.
STEP_SECONDS = (1.3e-5, 6.5e-8)
LAND_STEP_SECONDS = (2e-5, 1.3e-7)
NEW_SCREEN_SECONDS = (3e-4, 1e-7)
SEGMENT_SECONDS = (1.2e-3, 3e-7)
#: Over land, each step that has outputs is read by itself.
LAND_READ_SECONDS = (3.5e-4, 2.6e-8)
SINGLE_PRECISION_SHARE = 0.6
#: Reading the field, per output and height step: the phases, and each receiver's share of a product.
PHASE_SECONDS, RECEIVER_SECONDS = 1e-9, 1e-9
#: Per height step: for each run of outputs that share a table of phases, and for each receiver over land.
RUN_SECONDS, LAND_RECEIVER_SECONDS = 6e-8, 4e-9
#: Choosing the grid and making the result: always, per level or point of terrain, and per segment of land.
SET_UP_SECONDS, POINT_SECONDS, THINNING_SECONDS = 2.5e-3, 6e-6, 6e-4
#: A two-way solution needs the first, and with several faces to echo between it usually takes the second.
MIN_PASSES, DEFAULT_PASSES = 3, 15


def pass_seconds(request: FieldRequest, grid: Grid) -> float:
    varies = request.scenario.atmosphere.varies_with_range
    ends = np.searchsorted(
        request.ranges_m, [0, *(segment.stop_m for segment in grid.segments)], side="right"
    )
    seconds = 0.0
    for segment, outputs in zip(grid.segments, np.diff(ends).tolist(), strict=True):
        screens = segment.steps if varies else 0
        land_reads = min(outputs, segment.steps) if segment.land else 0
        points = segment.points * (1 if segment.dtype is complex else SINGLE_PRECISION_SHARE)
        for count, (fixed, each) in (
            (segment.steps, LAND_STEP_SECONDS if segment.land else STEP_SECONDS),
            (screens, NEW_SCREEN_SECONDS),
            (1, SEGMENT_SECONDS),
            (land_reads, LAND_READ_SECONDS),
            (land_reads * request.heights_m.size, (0, LAND_RECEIVER_SECONDS)),
        ):
            seconds += count * (fixed + each * points)
        phases_s = PHASE_SECONDS + RUN_SECONDS / longest_run(2 * segment.points)
        seconds += outputs * points * (phases_s + RECEIVER_SECONDS * request.heights_m.size)
    return seconds


def is_affordable(request: FieldRequest, grid: Grid) -> bool:
    points = max(segment.points for segment in grid.segments)
    return least_seconds(request, grid) <= LONGEST_SOLVE_S and points <= MAX_POINTS


def check_size(request: FieldRequest, grid: Grid) -> None:
    if is_affordable(request, grid):
        return
    seconds, points = least_seconds(request, grid), max(segment.points for segment in grid.segments)
    need, limit = f"about {seconds:,.0f} s", f"{LONGEST_SOLVE_S:g} s"
    if points > MAX_POINTS:
        need, limit = f"{points:,} heights", f"{MAX_POINTS:,}"
    remedy = "Raise range.start_km, narrow the beam, or lower the frequency, the heights or range.stop_km."
    if request.scenario.pe.range_step_m or request.scenario.pe.height_step_m:
        remedy = "Raise pe.range_step_m and pe.height_step_m, or leave them empty."
    raise TooLargeError(f"The PE would need {need}, and the limit is {limit}. {remedy}")


def least_seconds(request: FieldRequest, grid: Grid) -> float:
    return pass_seconds(request, grid) * (MIN_PASSES if request.two_way and grid.faces else 1)


def planning_seconds(request: FieldRequest, grid: Grid) -> float:
    points = sum(each.bases_m.size for each in request.profiles) + len(request.scenario.terrain.range_km)
    over_land = sum(segment.land is not None for segment in grid.segments)
    return SET_UP_SECONDS + POINT_SECONDS * points + THINNING_SECONDS * over_land
