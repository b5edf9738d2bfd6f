import numpy as np
import pytest
from bokeh.document import Document

from ductlab import solving
from ductlab.cases import overlays_from
from ductlab.figures import path_loss
from ductlab.figures.drawing import round_limits, thinned
from ductlab.figures.ray_parameters import ray_parameters
from ductlab.figures.render.chart import Chart
from ductlab.figures.render.elements import to_holoviews
from ductlab.figures.render.image_file import image_bytes
from pe_compare import references
from seapath import Scenario
from seapath.readers.curves import Curve


def test_thinning_keeps_peaks_nulls_gaps_and_ends():
    x = np.arange(100_001.0)
    y = np.sin(x / 900)
    y[[12_345, 54_321]], y[70_000:70_500] = (9, -9), np.nan
    thin_x, thin_y = thinned(x, y, most=1000)
    assert thin_x.size <= 1002
    assert (np.nanmax(thin_y), np.nanmin(thin_y), thin_x[0], thin_x[-1]) == (9, -9, 0, 100_000)
    assert np.isnan(thin_y).any()


@pytest.mark.parametrize("values", [[113.2, 171.0], [-3e-4, 2e-4], [5.0, 5.0], [0.0, 0.0]])
def test_limits_hold_the_values_and_have_a_span(values):
    low, high = round_limits([values])
    assert low <= min(values) <= max(values) < high


def test_a_chart_sends_only_what_changed():
    def overlay(**changes):
        return path_loss.overlay(solving.case(Scenario().updated(changes)), "propagation_factor")

    chart, document, events = Chart(overlay()), Document(), []
    document.add_root(chart.plot)
    document.on_change(events.append)
    chart.show(overlay())
    assert events == []
    chart.show(overlay(**{"atmosphere.duct_height_m": 11}))
    assert events
    curves = {renderer.data_source for renderer in chart.plot.renderers if renderer.name in ("Rays", "PE")}
    assert [event.cols for event in events if event.model in curves] == [["y"], ["y"]]
    bands = {renderer.data_source for renderer in chart.plot.renderers if renderer.name == "Agreement"}
    assert all(event.cols == ["y"] for event in events if event.model not in (*bands, chart.plot.y_range))


def test_the_path_difference_is_the_reflected_rays_lag_in_cm():
    reflected, direct = references.table("paper-4.5ghz-10m", "rays")[-2:]
    _, lag, _ = ray_parameters(solving.solve("rays", Scenario()))
    (series,) = (each for each in lag.series if np.size(each.x))
    expected_cm = 100 * (reflected["optical_excess_m"] - direct["optical_excess_m"])
    assert (series.label, series.y[-2]) == ("Reflected", pytest.approx(expected_cm, abs=0.004))


def test_names_stay_distinct_in_a_legend_and_an_underscore_hides_none():
    curve = Curve("loss", np.array([1e4, 2e4]), np.array([120.0, 130.0]), "path_loss")
    long = "north harbour trial, spring, {}, with the long cable"
    files = ["_log.csv", "_log.csv", "PE.csv", *(f"{long.format(day)}.csv" for day in (1, 2)), 50 * "x"]
    case = solving.case(Scenario())
    drawing = path_loss.overlay(
        case, pins=[case, case], overlays=[overlays_from(name, [curve])[0] for name in files]
    )
    labels = [series.label for series in drawing.series]
    assert len(set(labels)) == len(labels)
    assert {"_log", "_log (2)", long.format(1), 18 * "x" + "…" + 15 * "x"} <= set(labels)
    assert "_log (2)" in image_bytes(to_holoviews([[drawing]]), ".svg").decode()
