"""Errors of `total` and `p452` against measured links: `python benchmarks/links.py FOLDER`.

It prints a Markdown table. `--write-docs` also puts it into docs/methods/validation.md, and draws its plot.
"""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path

import manual
import numpy as np
import xarray as xr
from measured_links import MeasuredLink, read_links

from ductlab.validation.markdown import table
from ductlab.validation.study import number
from pe_compare import itu, pe, total
from pe_compare.methods import METHODS
from seapath import InputError, Scenario, results

PERCENTS = (50, 10, 1, 0.1)
COMPARED = ("total", "p452")
#: P.452's representative height of suburbs and sparse trees, which it leaves out within 50 m of an antenna.
COVER_M, CLEARING_KM = 10.0, 0.05


def with_cover(link: MeasuredLink) -> Scenario:
    range_km, height_m = np.array(link.scenario.terrain.range_km), np.array(link.scenario.terrain.height_m)
    covered = (height_m > 0) & (np.minimum(range_km, range_km[-1] - range_km) > CLEARING_KM)
    return link.scenario.updated({"terrain.height_m": (height_m + COVER_M * covered).tolist()})


def with_duct(link: MeasuredLink) -> Scenario:
    """The world's mean evaporation duct, on the sea links."""
    air = {"kind": "evaporation", "duct_height_m": 13}
    return link.scenario.updated({"atmosphere": air}) if link.over_sea else link.scenario


#: What the PE is given in place of standard air and bare ground.
VARIANTS: dict[str, Callable[[MeasuredLink], Scenario]] = {
    "plain": lambda link: link.scenario,
    "cover": with_cover,
    "duct": with_duct,
}


def predicted_db(link: MeasuredLink, variant: str) -> np.ndarray:
    """The loss by method and share of the time."""
    scenarios = [link.scenario.updated({"radio_climate.time_percent": percent}) for percent in PERCENTS]
    try:
        field = pe.solve(VARIANTS[variant](link))
    except InputError as refusal:
        field = results.no_answer(link.scenario, "pe", str(refusal))
    totals = [total.from_pe(scenario, field) for scenario in scenarios]
    if totals[0]["path_loss"].isnull().any():
        print(f"Link {link.name} has no total:", *results.notes_of(totals[0]), file=sys.stderr)
    solved = totals, [itu.solve(scenario) for scenario in scenarios]
    return np.array([[each["path_loss"].item() for each in row] for row in solved])


def survey(links: list[MeasuredLink], variant: str) -> xr.Dataset:
    predicted = [predicted_db(link, variant) for link in links]
    measured = [[link.loss_db.get(percent, np.nan) for percent in PERCENTS] for link in links]
    return xr.Dataset(
        {
            "predicted": (("link", "solver", "percent"), np.array(predicted)),
            "measured": (("link", "percent"), measured),
            "over_sea": ("link", [link.over_sea for link in links]),
        },
        {"solver": list(COMPARED), "percent": list(PERCENTS)},
    )


def summary(found: xr.Dataset) -> str:
    """Of the links that both methods answer."""
    errors, rows = found["predicted"] - found["measured"], []
    for percent in PERCENTS:
        for name, chosen in (("all", errors), ("sea", errors.where(found["over_sea"]))):
            known = chosen.sel(percent=percent).dropna("link")
            row = {"Time": f"{percent} %", "Links": f"{name} ({known.sizes['link']})"}
            for method in COMPARED:
                error = known.sel(solver=method)
                row[f"`{method}` RMS"] = number(float((error**2).mean()) ** 0.5)
                row[f"`{method}` bias"] = number(float(error.mean()))
            rows.append(row)
    return table(rows)


def draw(found: xr.Dataset, path: Path) -> None:
    """The spread of the errors, which shows no single link's row."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(11, 3.2), layout="constrained")
    errors, panels = found["predicted"] - found["measured"], figure.subplots(1, len(PERCENTS), sharey=True)
    for axes, percent in zip(panels, PERCENTS, strict=True):
        for method in COMPARED:
            for links, chosen, line in (("all", errors, "-"), ("sea", errors.where(found["over_sea"]), ":")):
                error = chosen.sel(solver=method, percent=percent).dropna("link").values
                axes.ecdf(
                    error, color=METHODS[method].colour, linestyle=line, label=f"{method}, {links} links"
                )
        axes.axvline(0, color="grey", linewidth=0.6)
        axes.set(title=f"{percent} % of the time", xlabel="Predicted − measured loss (dB)")
    panels[0].set_ylabel("Share of the links with a lower error")
    panels[0].legend(loc="lower right", fontsize="small", frameon=False)
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--variant", choices=VARIANTS, default="plain", help="other air or ground for the PE")
    choice.add_argument("--write-docs", action="store_true")
    options = parser.parse_args()
    found = survey(list(read_links(options.folder)), options.variant)
    print(summary(found))
    if options.write_docs:
        manual.rewrite("validation.md", "links", summary(found))
        draw(found, manual.DOCS / "images" / "links.png")


if __name__ == "__main__":
    main()
