from . import itu as itu
from . import modes as modes
from . import pe as pe
from . import total as total
from .comparison import compare as compare
