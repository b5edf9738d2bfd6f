"""The views, in the order of their tabs."""

from dashboard.views.base import View
from dashboard.views.channel import ChannelView
from dashboard.views.climate import ClimateView
from dashboard.views.compare import CompareView
from dashboard.views.coverage import CoverageView
from dashboard.views.cut import CutView
from dashboard.views.diversity import DiversityView
from dashboard.views.duct_heights import DuctHeightsView
from dashboard.views.error_map import ErrorMapView
from dashboard.views.fading import FadingView
from dashboard.views.files import FilesView
from dashboard.views.fit import FitView
from dashboard.views.path_map import PathMapView
from dashboard.views.rays_and_field import RaysAndFieldView
from dashboard.views.sweep import SweepView
from dashboard.views.validation import ValidationView

VIEWS: dict[str, type[View]] = {
    view.key: view
    for view in (
        CompareView,
        CutView,
        DuctHeightsView,
        FitView,
        RaysAndFieldView,
        ErrorMapView,
        ChannelView,
        FadingView,
        DiversityView,
        PathMapView,
        CoverageView,
        SweepView,
        ClimateView,
        FilesView,
        ValidationView,
    )
}
