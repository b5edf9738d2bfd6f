"""Bokeh has one current document for all threads, so on a server it may be any visitor's page."""

from bokeh.document import Document
from bokeh.io.doc import patch_curdoc

from ductlab import solving
from ductlab.api.figures import plot, save_figure
from ductlab.figures.render.theme import THEME
from ductlab.report.link import link_report
from ductlab.studies.sweep import sweep
from seapath import Scenario


def test_a_report_is_written_while_the_current_page_is_a_destroyed_one():
    closed = Document()
    closed.callbacks.destroy()
    with patch_curdoc(closed):
        report = link_report(solving.case(Scenario()))
    assert b'"name":"path_loss"' in report


def test_drawing_a_study_leaves_the_current_page_alone(tmp_path):
    result = sweep(Scenario(), {"link.frequency_ghz": [1, 2], "link.rx_height_m": [10, 20]})
    somebody_elses = Document(theme=THEME)
    with patch_curdoc(somebody_elses):
        save_figure(plot(result), tmp_path / "sweep.html")
    assert somebody_elses.theme is THEME
    assert not somebody_elses.session_destroyed_callbacks
