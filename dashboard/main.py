"""Runs once for each visitor of `panel serve dashboard`."""

import panel as pn

from dashboard.page import Dashboard
from ductlab.figures.render.theme import THEME

pn.state.curdoc.theme = THEME
Dashboard().servable(title="Ductlab", location=False)
