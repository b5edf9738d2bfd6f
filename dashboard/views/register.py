"""The views. A study that has none of its own gets a plain one, from its options."""

from dashboard.views.base import View
from dashboard.views.check import CheckView
from dashboard.views.climate import ClimateView
from dashboard.views.compare import CompareView
from dashboard.views.coverage import CoverageView
from dashboard.views.duct_heights import DuctHeightsView
from dashboard.views.files import FilesView
from dashboard.views.fit import FitView
from dashboard.views.one_link import CutView, DiversityView, ErrorMapView, FadingView
from dashboard.views.path_map import PathMapView
from dashboard.views.rays_and_field import RaysAndFieldView
from dashboard.views.results import LiveView
from dashboard.views.study import StudyView
from dashboard.views.sweep import SweepView
from dashboard.views.validation import ValidationView
from ductlab.studies import STUDIES, study_class

_OWN = {
    view.study: view
    for view in (
        CutView,
        FitView,
        ErrorMapView,
        FadingView,
        DiversityView,
        CoverageView,
        SweepView,
        ClimateView,
    )
}
_OF_STUDIES: list[type[View]] = [
    _OWN.get(study)
    or type(f"{study.__name__}View", (LiveView if study.live else StudyView,), {"study": study})
    for study in map(study_class, STUDIES)
    if study is not CheckView.study
]
_LAST: list[type[View]] = [DuctHeightsView, FilesView, ValidationView, CheckView]
_ALL: list[type[View]] = [CompareView, RaysAndFieldView, PathMapView, *_OF_STUDIES, *_LAST]
_TABS = list(dict.fromkeys([CompareView.tab, *(view.tab for view in _OF_STUDIES + _LAST)]))
#: In the order of their tabs, and of their places within a tab.
VIEWS = {view.key: view for view in sorted(_ALL, key=lambda view: _TABS.index(view.tab))}
