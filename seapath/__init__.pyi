from .errors import InputError as InputError
from .scenario import Scenario as Scenario
from .version import __version__ as __version__
