"""Troposcatter added to the PE's loss in each hour of a climate study. It depends on the budget's gains."""

import numpy as np
import xarray as xr

from pe_compare import total
from pe_compare.total import scatter
from seapath import results
from seapath.notes import Note

#: Starts the code of each note that a new budget makes out of date.
_PREFIX = "hourly-scatter-"


def with_scatter(result: xr.Dataset) -> xr.Dataset:
    """The study with its path loss worked out from `pe_loss` and the scatter of its own scenario."""
    scenario, heights_m = results.scenario_of(result), result["rx_height"].values
    link = scenario.updated({"range.start_km": scenario.range.stop_km})
    # The weakest field of any hour, so that `total` warns of all that it would in each of them.
    weakest_db = np.fmax.reduce(result["pe_loss"].values, initial=np.nan)[:, None]
    ever_floored = np.any(result["below_floor"].values, axis=0)
    floored = results.described(("rx_height", "range"), ever_floored[:, None], "", "")
    factor_db = results.propagation_factor_db(link, link.range.ranges_m, weakest_db)
    worst = total.from_pe(
        link, results.curve(link, "pe", factor_db, {}, [], {"below_floor": floored}, heights_m)
    )

    scatter_db = worst["troposcatter_loss"].values[:, 0]
    loss_db = scatter.summed_db(link, result, scatter_db).astype(np.float32)
    own = heights_m.searchsorted(scenario.link.rx_height_m)
    told = [note for note in results.notes_of(result) if not note.code.startswith(_PREFIX)]
    known = {note.code for note in told}
    notes = [
        Note(_PREFIX + note.code, note.severity, note)
        for note in results.notes_of(worst)
        if note.code not in known
    ]
    pe_db = scatter.coherent_loss_db(link, result)
    if hours := np.count_nonzero(scatter.matters(pe_db, scatter_db)[:, own]):
        percent = scenario.radio_climate.time_percent
        level = "its yearly median" if percent == 50 else f"its level for {percent:g} % of a year"
        text = (
            f"Troposcatter loss is taken as {level}, {scatter_db[own]:.1f} dB, in every hour. It matters in "
            f"{hours:,} hours, and on a real link it varies by 10 dB or more."
        )
        # It decides the availability only if the budget can bear a loss that is near it.
        decides = scatter.matters(np.array(scenario.budget.max_path_loss_db), scatter_db[own])
        notes.append(Note(f"{_PREFIX}constant", "warning" if decides else "info", text))
    return result.assign(
        path_loss=results.described("time", loss_db[:, own], "dB", "Path loss"),
        path_loss_by_height=results.described(("time", "rx_height"), loss_db, "dB", "Path loss"),
        troposcatter_loss=results.described("rx_height", scatter_db, "dB", "Loss by troposcatter alone"),
    ).assign_attrs(results.note_attributes([*told, *notes]))
