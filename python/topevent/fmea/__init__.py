"""Failure mode and effects analysis (FMEA): what to fix first, by ratings or in money.

Each of the five methods reads a worksheet of failure modes, and returns a `Ranking`.
"""

from ._ap import ap
from ._compare import Comparison, compare
from ._cpn import cpn
from ._expected_cost import expected_cost
from ._ppl import ppl
from ._ranking import Ranking
from ._rpn import rpn

__all__ = ["Comparison", "Ranking", "ap", "compare", "cpn", "expected_cost", "ppl", "rpn"]

# Method NAME is the function NAME of the module _NAME, which lists its worksheet's COLUMNS.
# The command line hands each function the options that it has an argument for.
_METHODS = {
    "rpn": rpn,
    "ap": ap,
    "cpn": cpn,
    "ppl": ppl,
    "expected-cost": expected_cost,
}
