"""The words that go with a case."""

import xarray as xr

from ductlab.cases import Case
from ductlab.report.content import Text
from pe_compare.verdict import ruling, verdict
from seapath.results import notes_of, settings_of


def verdict_text(case: Case, named: bool = False) -> Text:
    lines = [f"{case.name}: " * named + verdict(case.comparison)]
    if finding := ruling(case.scenario, case.results):
        lines.append(" ".join(finding))
    return Text(lines, "verdict")


def notes_text(case: Case) -> Text:
    return Text(notes_of(case.comparison), "note")


def climate_text(result: xr.Dataset) -> Text:
    if result["path_loss"].isnull().all():
        return Text(["No hour could be solved, so the availability is unknown."], "verdict")
    value = {name: float(variable) for name, variable in result.data_vars.items() if not variable.dims}
    return Text(
        [
            f"At {settings_of(result)['range_km']:g} km the link works in {value['availability']:.1f} % "
            f"of the solved hours, with a budget for {value['max_path_loss']:.1f} dB of loss "
            f"({value['availability_lower_bound']:.1f} % to "
            f"{value['availability_upper_bound']:.1f} % of all hours).",
            f"The best receiver height is {value['best_rx_height']:g} m "
            f"(of those tried, up to {float(result['rx_height'].max()):g} m), with "
            f"{float(result['availability_by_height'].max()):.1f} %. "
            f"The median duct is {float(result['duct_height'].median()):.1f} m.",
        ],
        "verdict",
    )
