from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

class OutOfMemory(MemoryError): ...
class OverBudget(Exception): ...

class Resources:
    def __init__(
        self, threads: int, memory: int, progress: Callable[[float], object] | None, /
    ) -> None: ...

class Graph:
    def __init__(
        self,
        event_count: int,
        kinds: Sequence[int],
        lows: Sequence[int],
        highs: Sequence[int],
        offsets: Sequence[int],
        arguments: Sequence[int],
        /,
    ) -> None: ...
    def order(self, name: str, /) -> list[int]: ...
    def simplified(
        self, passes: Sequence[str] | None, /
    ) -> tuple[list[tuple[int, int, list[int]]], int]: ...

class Diagram:
    def order(self) -> list[int]: ...
    def node_count(self) -> int: ...
    def path_count(self, resources: Resources, /) -> int: ...
    def single_bdd(self, resources: Resources, /) -> tuple[list[int], NDArray[np.uint32], int]: ...

class Family:
    def count_by_order(self, resources: Resources, /) -> dict[int, int]: ...
    def sums(
        self, values: NDArray[np.float64], by_member: bool, resources: Resources, /
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]: ...
    def expanded(self, resources: Resources, /) -> ExpandedFamily: ...

class ExpandedFamily(Family):
    def within(
        self, weights: Sequence[int], budget: int, resources: Resources, /
    ) -> ExpandedFamily: ...
    def most_probable(
        self, values: Sequence[float], count: int, resources: Resources, /
    ) -> list[list[int]]: ...

class Cursor:
    def __init__(self, family: ExpandedFamily, orders: Sequence[int], memory: int, /) -> None: ...
    def next(self, members: int, resources: Resources, /) -> list[list[int]]: ...

class Unions:
    def __init__(self, diagram: Diagram, resources: Resources, /) -> None: ...

def cut_sets(diagram: Diagram, primes: bool, resources: Resources, /) -> Family: ...
def orderings() -> list[str]: ...
def passes() -> list[str]: ...
def kernels() -> list[str]: ...
def compile(
    graph: Graph,
    order: Sequence[int] | None,
    sift: bool,
    max_steps: int | None,
    resources: Resources,
    /,
) -> tuple[Diagram, dict[str, Any]]: ...
def sweep(
    diagram: Diagram | Unions,
    laws: NDArray[np.float64],
    times: NDArray[np.float64] | None,
    table: NDArray[np.float64] | None,
    wanted: Sequence[str],
    kernel: str,
    resources: Resources,
    /,
) -> list[NDArray[np.float64]]: ...
