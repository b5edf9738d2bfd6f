import collections.abc

import xarray

from .api.figures import plot as plot
from .api.figures import save_figure as save_figure
from .api.links import compare as compare
from .api.links import solve as solve
from .api.maps import Sites as Sites
from .api.maps import plot_path as plot_path
from .api.maps import radial_scenario as radial_scenario
from .api.maps import read_elevation as read_elevation
from .api.problem import EXAMPLES as EXAMPLES
from .api.problem import FileWarning as FileWarning
from .api.problem import InputError as InputError
from .api.problem import NeedsChoice as NeedsChoice
from .api.problem import Reading as Reading
from .api.problem import Scenario as Scenario
from .api.problem import __version__ as __version__
from .api.readers import read_aloft as read_aloft
from .api.readers import read_antenna as read_antenna
from .api.readers import read_curves as read_curves
from .api.readers import read_log as read_log
from .api.readers import read_profile as read_profile
from .api.readers import read_terrain as read_terrain
from .api.readers import read_weather as read_weather
from .api.reports import save_report as save_report
from .api.reports import summary as summary
from .api.results import open_result as open_result
from .api.results import open_study as open_study
from .api.results import save_result as save_result
from .api.results import save_study as save_study
from .saved_study import SavedStudy as SavedStudy
from .studies.check.many_cases import check_solver as check_solver
from .studies.check.standard_cases import standard_cases as standard_cases

def __getattr__(study: str) -> collections.abc.Callable[..., xarray.Dataset]: ...
