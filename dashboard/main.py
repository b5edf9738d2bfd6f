"""Runs once for each visitor of `panel serve dashboard`."""

import panel as pn

from dashboard.figures.theme import THEME
from dashboard.page import Dashboard

pn.extension("filedropper")
pn.state.curdoc.theme = THEME
Dashboard().servable(title="Ductlab", location=False)
