"""What Python users call. The public classes wrap the plain data of the other packages."""

from .._model.solution import Solution as Solution
from .._read.expressions.nodes import Expression as Expression
from .._read.expressions.nodes import Variable as Variable
from .._runtime.errors import Error as Error
from .._runtime.errors import InputError as InputError
from .._runtime.errors import InputWarning as InputWarning
from .._runtime.errors import LimitError as LimitError
from .circuit import Circuit as Circuit
from .decomposition import Decomposition as Decomposition
from .expressions import all_of as all_of
from .expressions import any_of as any_of
from .expressions import at_least as at_least
from .expressions import at_most as at_most
from .expressions import exactly as exactly
from .expressions import odd_of as odd_of
from .formula import Formula as Formula
from .formula import Graph as Graph
from .functions import compile as compile
from .functions import count as count
from .functions import decompose as decompose
from .functions import load as load
from .functions import maxsat as maxsat
from .functions import minimal as minimal
from .functions import read as read
from .minimal_models import MinimalModels as MinimalModels
