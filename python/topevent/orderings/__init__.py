"""Tools to compare variable orderings, your own among them, on many trees.

An ordering puts the events of a tree in the order that its binary decision diagram (BDD) tests
them, which decides the size of the diagram. `NAMES` lists the built-in orderings.
"""

from ._compare import NAMES, compare
from ._files import load_order, save_order
from ._generate import random_model
from ._results import Comparison
from ._runs import Run, Score
from ._tree import Tree

__all__ = [
    "NAMES",
    "Comparison",
    "Run",
    "Score",
    "Tree",
    "compare",
    "load_order",
    "random_model",
    "save_order",
]
