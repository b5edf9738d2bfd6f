"""The views. A study that has none of its own gets a plain one, from its options."""

from importlib import import_module
from pkgutil import iter_modules

from dashboard import views
from dashboard.views.base import View
from dashboard.views.compare import CompareView
from dashboard.views.duct_heights import DuctHeightsView
from dashboard.views.files import FilesView
from dashboard.views.path_map import PathMapView
from dashboard.views.rays_and_field import RaysAndFieldView
from dashboard.views.results import VIEW_OF_STUDY, LiveView
from dashboard.views.study import StudyView
from dashboard.views.validation import ValidationView
from ductlab.studies import STUDIES, study_class

for _module in iter_modules(views.__path__):  # This fills `VIEW_OF_STUDY`.
    import_module(f"{views.__name__}.{_module.name}")

_OF_STUDIES: list[type[View]] = [
    VIEW_OF_STUDY.get(study)
    or type(f"{study.__name__}View", (LiveView if study.live else StudyView,), {"study": study})
    for study in map(study_class, STUDIES)
    if study.tab
]
_FIRST_IN_TAB: list[type[View]] = [CompareView, RaysAndFieldView, PathMapView, ValidationView]
_ALL: list[type[View]] = [*_FIRST_IN_TAB, *_OF_STUDIES, DuctHeightsView, FilesView]
_LAST_TABS = [FilesView.tab, ValidationView.tab]
_TABS = [CompareView.tab] + [view.tab for view in _OF_STUDIES if view.tab not in _LAST_TABS] + _LAST_TABS
#: In the order of their tabs, and of their places within a tab.
VIEWS = {view.key: view for view in sorted(_ALL, key=lambda view: _TABS.index(view.tab))}
