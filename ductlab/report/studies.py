"""Sweeps and climate studies as sections, for the page and the report."""

import xarray as xr

from ductlab.report import summary
from ductlab.report.content import Block, Code, Figures, ReportSection, Text
from ductlab.report.tables import shown
from seapath.results import notes_of, settings_of


def sweep_blocks(result: xr.Dataset, range_km: float) -> list[Block]:
    # HoloViews takes a second to import, which only a visitor with a study should wait for.
    from ductlab.figures.sweep import heat_maps

    return [Figures(heat_maps(result, range_km)), Text(notes_of(result), "note")]


def climate_blocks(result: xr.Dataset) -> list[Block]:
    from ductlab.figures.climate import climate_plots

    blocks: list[Block] = [summary.climate_text(result), Text(notes_of(result), "note")]
    if result["path_loss"].notnull().any():
        blocks += map(Figures, climate_plots(result))
    return blocks


def study_section(heading: str, result: xr.Dataset, blocks: list[Block]) -> ReportSection:
    """With the study's own scenario, since the sliders may have moved since it ran."""
    used = "; ".join(
        f"{key} = {', '.join(value.values()) if isinstance(value, dict) else shown(value)}"
        for key, value in settings_of(result).items()
    )
    return ReportSection(
        heading, [*blocks, Text([f"Settings: {used}. The study's scenario:"]), Code(result.attrs["scenario"])]
    )
