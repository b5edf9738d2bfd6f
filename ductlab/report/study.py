"""A study as a section of a report."""

import xarray as xr

from ductlab.report.content import Block, Code, ReportSection, Text
from ductlab.report.tables import shown
from seapath.results import settings_of


def study_section(heading: str, result: xr.Dataset, blocks: list[Block]) -> ReportSection:
    """With the study's own scenario, since the sliders may have moved since it ran."""
    used = "; ".join(f"{key} = {shown(value)}" for key, value in settings_of(result).items())
    return ReportSection(
        heading, [*blocks, Text([f"Settings: {used}. The study's scenario:"]), Code(result.attrs["scenario"])]
    )
