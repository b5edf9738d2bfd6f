"""`ductlab fit`."""

from pathlib import Path

from ductlab.api.results import save_result
from ductlab.cli import terminal
from ductlab.cli.options import Changes, Output, read_and_explain
from ductlab.presenters import fit as presenter
from ductlab.studies import fit as fit_study
from ductlab.studies.fit_measurement import chosen_curve
from seapath.output import check_output, write_atomically
from seapath.readers.curves import read_curves


def fit(
    scenario: Path,
    measurement: Path,
    /,
    *,
    output: Output = None,
    method: str = "pe",
    curve: str | None = None,
    offset_db: float | None = None,
    highest_duct_m: float = fit_study.DEFAULT_HIGHEST_DUCT_M,
    changes: Changes = Changes(),
) -> None:
    """Find the evaporation duct that explains a measurement best.

    Parameters
    ----------
    scenario
        A scenario file, with the frequency, heights and antenna of the measurement.
    measurement
        Loss or received power against range.
    output
        Save the scenario with that duct as .toml, the whole fit as .nc, or the misfit as .csv.
    method
        The method whose curves are fitted. Use total where troposcatter matters.
    curve
        The name of the curve to fit, if the file holds several.
    offset_db
        Hold measured minus modelled loss at this, as at 0 for a calibrated link. By default it is fitted.
    highest_duct_m
        Ducts are tried from 0 to this height.
    """
    check_output(output, ".toml", ".nc", ".csv", inputs=[scenario, measurement, *changes.files])
    problem = changes.load(scenario)
    measured = chosen_curve(read_and_explain(measurement, read_curves, changes.choose), curve)
    with terminal.progress_bar("Fitting"):
        result = fit_study.fit(problem, measured, method, offset_db=offset_db, highest_duct_m=highest_duct_m)
    if output and output.suffix.lower() == ".toml":
        write_atomically(output, presenter.scenario_file(result).encode())
    elif output:
        save_result(result, output)
    terminal.show(*presenter.blocks(result))
