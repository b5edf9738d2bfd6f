"""Runs once for each visitor of `panel serve dashboard`."""

import panel as pn

from dashboard.connection import send_without_delay
from dashboard.page import Dashboard
from ductlab.figures.render.theme import THEME

pn.state.curdoc.theme = THEME
pn.state.onload(send_without_delay)
Dashboard().servable(title="Ductlab", location=False)
