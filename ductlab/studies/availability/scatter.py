"""Troposcatter added to the PE's loss in each hour. It depends on the budget's gains."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from ductlab.studies.availability.effects import Effects
from pe_compare import total
from pe_compare.total import scatter
from seapath import Scenario, results
from seapath.arrays import Floats
from seapath.notes import Note


def scatter_link(scenario: Scenario, used: Effects) -> Scenario:
    """The link at its last range, as its scatter is worked out."""
    changes: dict[str, object] = {"range.start_km": scenario.range.stop_km}
    if "scatter-variation" in used:
        changes["radio_climate.time_percent"] = 50
    if "gases" in used and not scenario.absorption.enabled:
        changes |= {"absorption.enabled": True, "absorption.rain_mm_h": 0}
    return scenario.updated(changes)


def scatter_db(result: xr.Dataset, scenario: Scenario, used: Effects, heights_m: Floats) -> Floats:
    """On (time, height), with each hour's rain. NaN where there is none, and if the study leaves it out."""
    if "pe_loss" not in result:
        return np.full((result.sizes["time"], heights_m.size), np.nan, np.float32)
    clear_db = _total(scatter_link(scenario, used), heights_m, np.nan, False)["troposcatter_loss"].values[
        :, 0
    ]
    rainy = "rain" in used and "rain_loss" in result
    return clear_db + (result["rain_loss"].values if rainy else np.zeros(result.sizes["time"]))[:, None]


def _total(link: Scenario, heights_m: Floats, pe_db: float, below_floor: bool) -> xr.Dataset:
    shape = heights_m.size, 1
    factor_db = results.propagation_factor_db(link, link.range.ranges_m, np.full(shape, pe_db))
    floored = {"below_floor": results.described(("rx_height", "range"), np.full(shape, below_floor), "", "")}
    return total.from_pe(
        link, results.curve(link, "pe", factor_db, {}, [], floored, heights_m), with_ducting=False
    )


def with_scatter(result: xr.Dataset, scenario: Scenario, used: Effects) -> xr.Dataset:
    """The study with its path loss worked out from `pe_loss` and the scatter."""
    link, heights_m = scatter_link(scenario, used), result["rx_height"].values
    loss_db = scatter.summed_db(link, result, scatter_db(result, scenario, used, heights_m)).astype(
        np.float32
    )
    clear_db = _total(link, heights_m, np.nan, False)["troposcatter_loss"].values[:, 0]
    own = heights_m.searchsorted(scenario.link.rx_height_m)
    return result.assign(
        path_loss=results.described("time", loss_db[:, own], "dB", "Path loss"),
        path_loss_by_height=results.described(("time", "rx_height"), loss_db, "dB", "Path loss"),
        troposcatter_loss=results.described("rx_height", clear_db, "dB", "Loss by troposcatter alone"),
    )


def notes(result: xr.Dataset, scenario: Scenario, used: Effects) -> Iterator[Note]:
    """Of the scatter at the link's own receiver."""
    link, own = scatter_link(scenario, used), result.sel(rx_height=scenario.link.rx_height_m)
    # The weakest field of any hour, so that `total` warns of all that it would in each of them.
    weakest_db = float(np.fmax.reduce(own["pe_loss"].values, initial=np.nan))
    worst = _total(link, own["rx_height"].values[None], weakest_db, bool(own["below_floor"].any()))
    known = {note.code for note in results.notes_of(result)}
    yield from (note for note in results.notes_of(worst) if note.code not in known)

    level_db = own["troposcatter_loss"].values
    hours = np.count_nonzero(scatter.matters(scatter.coherent_loss_db(link, own), level_db))
    if hours and "scatter-variation" not in used:
        percent = scenario.radio_climate.time_percent
        level = "its yearly median" if percent == 50 else f"its level for {percent:g} % of a year"
        text = (
            f"Troposcatter loss is taken as {level}, {level_db:.1f} dB, in every hour. It matters in "
            f"{hours:,} hours, and on a real link it varies by 10 dB or more. Add the effect "
            "scatter-variation."
        )
        # It decides the availability only if the budget can bear a loss that is near it.
        decides = scatter.matters(np.array(scenario.budget.max_path_loss_db), level_db)
        yield Note("scatter-constant", "warning" if decides else "info", text)
