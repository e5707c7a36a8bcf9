from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

ASSERTIONS: bool
HISTORIES: int
RUN_TAG: str

class OutOfMemory(MemoryError): ...
class OverBudget(Exception): ...
class Race(Exception): ...
class TooStiff(Exception): ...
class ModuleCache: ...

class Resources:
    def __init__(
        self, threads: int, memory: int, progress: Callable[[float], object] | None, /
    ) -> None: ...

class PlainRuns:
    def __init__(self, source: bytes, first_line: int, file: str, /) -> None: ...
    def __len__(self) -> int: ...
    def rest(self) -> bytes: ...
    def heads(
        self, run: int, first: int, /
    ) -> tuple[str, list[str], list[str], list[tuple[str, int]], list[int], dict[int, str]]: ...
    def link(
        self,
        run: int,
        first: int,
        local: dict[str, int],
        index: dict[str, int],
        find: Callable[[str], int | None],
        sorts: list[str],
        arguments: list[Sequence[int]],
        bounds: dict[int, tuple[int, int]],
        /,
    ) -> None: ...
    def laws(
        self,
        run: int,
        first: int,
        expression: type,
        constant: type,
        exponential: type,
        expressions: dict[int, Any],
        ready: dict[int, Any],
        /,
    ) -> None: ...

def walk(arguments: list[Sequence[int]], starts: list[int], /) -> tuple[list[int], list[int]]: ...
def renumbered(
    arguments: list[Sequence[int]], events: list[int], gates: list[int], /
) -> tuple[list[int], list[int]]: ...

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
    def __init__(self, state: tuple[Any, ...], /) -> None: ...
    def order(self) -> list[int]: ...
    def network(self) -> tuple[float, float] | None: ...
    def monotone(self) -> bool: ...
    def node_count(self) -> int: ...
    def path_count(self, resources: Resources, /) -> int: ...
    def sifted(self, visits: int, resources: Resources, /) -> Diagram: ...
    def single_bdd(self, resources: Resources, /) -> tuple[list[int], NDArray[np.uint32], int]: ...

class Family:
    def count_by_order(self, resources: Resources, /) -> dict[int, int]: ...
    def sums(
        self, values: NDArray[np.float64], by_member: bool, resources: Resources, /
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]: ...
    def most_probable(
        self, values: Sequence[float], count: int, resources: Resources, /
    ) -> list[list[int]]: ...
    def expanded(self, resources: Resources, /) -> ExpandedFamily: ...

class ExpandedFamily(Family):
    def within(
        self, weights: Sequence[int], budget: int, resources: Resources, /
    ) -> ExpandedFamily: ...

class Cursor:
    def __init__(self, family: ExpandedFamily, orders: Sequence[int], memory: int, /) -> None: ...
    def next(self, members: int, resources: Resources, /) -> list[list[int]]: ...

class Unions:
    def __init__(self, diagram: Diagram, resources: Resources, /) -> None: ...

class Reduced:
    def __init__(self, graph: Graph, max_steps: int, resources: Resources, /) -> None: ...
    def sampled_inputs(self) -> int: ...
    def estimate(
        self,
        p: Sequence[float],
        q: Sequence[float],
        precision: float,
        seconds: float,
        seed: int,
        resources: Resources,
        /,
    ) -> tuple[float, float, int, int, bool, list[tuple[int, float, float, float, float]]]: ...

class Solver:
    def __init__(
        self, graph: Graph, cache: ModuleCache | None, resources: Resources, /
    ) -> None: ...
    def advance(
        self,
        steps: int,
        bits: float,
        past_hard: bool,
        resources: Resources,
        /,
        is_trial: bool = False,
    ) -> tuple[Diagram, dict[str, Any]] | None: ...
    def network(self, resources: Resources, /) -> tuple[Diagram, dict[str, Any]] | None: ...
    def monotone(self) -> bool: ...
    def outlook(self, resources: Resources, /) -> float: ...
    def abandon(self, resources: Resources, /) -> None: ...
    def refine(
        self,
        p: NDArray[np.float64],
        q: NDArray[np.float64],
        tolerance: float,
        steps: int,
        resources: Resources,
        /,
    ) -> int: ...
    def relaxed(self, resources: Resources, /) -> tuple[Diagram, int] | None: ...
    def most_probable(
        self,
        values: Sequence[float],
        count: int,
        budget: float,
        routes: int,
        resources: Resources,
        /,
    ) -> list[list[int]]: ...

class Chain:
    def __init__(
        self,
        elements: Sequence[tuple[Any, ...]],
        top: int,
        symmetries: Sequence[Sequence[Sequence[int]]],
        resources: Resources,
        /,
    ) -> None: ...
    def states(self) -> int: ...
    def has_choices(self) -> bool: ...
    def figures(
        self, times: NDArray[np.float64], extremes: bool, resources: Resources, /
    ) -> NDArray[np.float64]: ...

def histories(
    elements: Sequence[tuple[Any, ...]],
    top: int,
    lives: Sequence[tuple[int, float, float, float]],
    times: NDArray[np.float64],
    seed: int,
    first: int,
    blocks: int,
    resources: Resources,
    /,
) -> list[int]: ...
def every_gate(
    graph: Graph,
    order: Sequence[int],
    p: NDArray[np.float64],
    q: NDArray[np.float64],
    max_steps: int,
    resources: Resources,
    /,
) -> NDArray[np.float64]: ...
def rounding(diagram: Diagram, law_error: float, /) -> tuple[float, float]: ...
def is_possible(diagram: Diagram, p: Sequence[float], q: Sequence[float], /) -> bool: ...
def compile_network(graph: Graph, resources: Resources, /) -> Diagram | None: ...
def cut_sets(diagram: Diagram, primes: bool, resources: Resources, /) -> Family: ...
def orderings() -> list[str]: ...
def passes() -> list[str]: ...
def kernels() -> list[str]: ...
def compile(
    graph: Graph,
    order: Sequence[int] | None,
    sift: bool,
    max_steps: int | None,
    cache: ModuleCache | None,
    resources: Resources,
    /,
    *,
    network_steps: int = ...,
    network_memory: int = ...,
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
    record: NDArray[np.float64] | None = None,
) -> list[NDArray[np.float64]]: ...
def chances(
    laws: NDArray[np.float64],
    times: NDArray[np.float64] | None,
    table: NDArray[np.float64] | None,
    kernel: str,
    resources: Resources,
    /,
) -> list[NDArray[np.float64]]: ...
def reprs(values: NDArray[np.float64]) -> list[str]: ...
