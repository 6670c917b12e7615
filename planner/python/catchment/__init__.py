"""How many terminals, where, serving whom, at what cost.

design = catchment.solve(customers, terminals=5)
design.cost, design.terminals, design.assignments
"""

from . import _native
from ._errors import CatchmentError, CatchmentWarning, UnmetLimitError
from ._jobs import compare, matrix, score, solve, sweep
from ._results import Comparison, Design, Scenarios, Sweep

__version__: str = _native.VERSION
__all__ = [
    "CatchmentError",
    "CatchmentWarning",
    "Comparison",
    "Design",
    "Scenarios",
    "Sweep",
    "UnmetLimitError",
    "compare",
    "matrix",
    "score",
    "solve",
    "sweep",
]
