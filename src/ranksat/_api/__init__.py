"""What Python users call. The public classes wrap the plain data of the other packages."""

from .._model.solution import Solution as Solution
from .._runtime.errors import Error as Error
from .._runtime.errors import InputError as InputError
from .._runtime.errors import LimitError as LimitError
from .circuit import Circuit as Circuit
from .decomposition import Decomposition as Decomposition
from .formula import Formula as Formula
from .formula import Graph as Graph
from .functions import compile as compile
from .functions import count as count
from .functions import decompose as decompose
from .functions import maxsat as maxsat
from .functions import read as read
