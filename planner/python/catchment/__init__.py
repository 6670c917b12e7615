"""How many terminals, where, serving whom, at what cost.

design = catchment.solve(customers, terminals=5)
design.cost, design.terminals, design.assignments
"""

from . import _native
from ._errors import CatchmentError, CatchmentWarning, UnmetLimitError
from ._jobs import matrix, score, solve, sweep
from ._results import Comparison, Design, Sweep

__version__: str = _native.VERSION
__all__ = [
    "CatchmentError",
    "CatchmentWarning",
    "Comparison",
    "Design",
    "Sweep",
    "UnmetLimitError",
    "matrix",
    "score",
    "solve",
    "sweep",
]
