"""The views, in the order of their tabs."""

from dashboard.views.base import View
from dashboard.views.climate import ClimateView
from dashboard.views.compare import CompareView
from dashboard.views.duct_heights import DuctHeightsView
from dashboard.views.files import FilesView
from dashboard.views.rays_and_field import RaysAndFieldView
from dashboard.views.sweep import SweepView
from dashboard.views.validation import ValidationView

VIEWS: dict[str, type[View]] = {
    view.key: view
    for view in (
        CompareView,
        DuctHeightsView,
        RaysAndFieldView,
        SweepView,
        ClimateView,
        FilesView,
        ValidationView,
    )
}
