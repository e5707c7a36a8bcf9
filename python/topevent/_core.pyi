from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

class OutOfMemory(MemoryError): ...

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

def orderings() -> list[str]: ...
def passes() -> list[str]: ...
def kernels() -> list[str]: ...
def compile(
    graph: Graph, order: Sequence[int] | None, sift: bool, resources: Resources, /
) -> tuple[Diagram, dict[str, Any]]: ...
def sweep(
    diagram: Diagram,
    laws: NDArray[np.float64],
    times: NDArray[np.float64] | None,
    table: NDArray[np.float64] | None,
    wanted: Sequence[str],
    kernel: str,
    resources: Resources,
    /,
) -> list[NDArray[np.float64]]: ...
