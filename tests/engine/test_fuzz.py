"""Random and malformed input at every entry point of the core: an answer or a refusal, no crash.

Much of the checking is done by the sanitizers: see .ci/sanitize.
"""

import copy
import math
import pickle
from itertools import pairwise

import numpy as np
import pytest

import topevent
from fuzz.arguments import CASES, ROUNDS, Caller, layouts
from random_trees import random_model
from topevent._base import _core
from topevent._model.flat import Kind

OUTPUTS = ["probability", "reliability", "failed", "working", "birnbaum", "if_failed", "if_working"]
OUTPUTS += ["criticality", "diagnostic", "raw", "rrw", "record"]


class Fuzzer(Caller):
    def graph_lists(self):
        """A sound graph with what no model has: repeated arguments, and votes out of range."""
        events = self.randrange(9)
        unused, kinds, offsets, arguments = set(range(events)), [], [0], []
        for vertex in range(events, events + self.randint(0, 8)):
            kind = self.choice([0, 1, 0, 1, *range(13)]) if vertex else 11
            count = {3: 1, 8: 2, 10: 1, 11: 0, 12: 0}.get(kind, self.randint(1, 4))
            own = [self.randrange(vertex) for _ in range(count)]
            unused = unused - set(own) | {vertex}
            kinds.append(kind)
            arguments += own
            offsets.append(len(arguments))
        kinds.append(self.choice([0, 1, 2, 4, 9]) if unused else 12)
        arguments += sorted(unused)
        lows, highs = ([self.choice([0, 1, 2, 2, 3, 2**32 - 1]) for _ in kinds] for _ in "lh")
        return events, kinds, lows, highs, [*offsets, len(arguments)], arguments

    def sweep(self, target, events, wanted):
        count = self.choice([0, 1, 2, 9, 70])
        laws = self.chances(events, 4)
        laws[:, 0] = [self.randrange(7) for _ in range(events)]
        times = self.choice([None, *[self.chances(count) * 10] * 4])
        table = self.choice([None, *[self.chances(count, 2)] * 4])
        kernel = self.choice(_core.kernels())
        question = target, laws, times, table, wanted, kernel, self.resources()
        if (found := self.call(_core.sweep, *question)) and "record" in wanted:
            self.call(_core.sweep, *question, self.choice(found))

    def use_family(self, family, members):
        self.call(family.count_by_order, self.resources())
        self.call(family.sums, self.chances(3, members), self.random() < 0.5, self.resources())
        self.call(family.most_probable, self.chances(members).tolist(), 3, self.resources())
        if not (sets := self.call(family.expanded, self.resources())):
            return
        weights = [self.choice([-1, 0, 1, 2, 2**60 - 2]) for _ in range(members)]
        budget = self.choice([-3, 0, 2, 5, 2**60 - 2, 2 - 2**60])
        sets = self.call(sets.within, weights, budget, self.resources()) or sets
        count = self.choice([0, 1, 3, 2**64 - 1])
        self.call(sets.most_probable, self.chances(members).tolist(), count, self.resources())
        orders = [self.choice([0, 1, 2, 3, -(2**63), 2**61, 2**63 - 1]) for _ in range(4)]
        if cursor := self.call(_core.Cursor, sets, orders, 10**6):
            for _ in range(3):
                self.call(cursor.next, self.randrange(9), self.resources())

    def use_diagram(self, diagram):
        events = len(diagram.order())
        for name in ("order", "network", "monotone", "node_count"):
            self.call(getattr(_core.Diagram, name), diagram, harm=0.05)
        self.call(diagram.path_count, self.resources())
        self.call(diagram.single_bdd, self.resources())
        if self.random() < 0.3:
            visits = self.choice([0, 1, 2**32 - 1])
            diagram = self.call(diagram.sifted, visits, self.resources()) or diagram
        self.call(_core.rounding, diagram, 1e-16)
        self.call(_core.is_possible, diagram, *self.chances(2, events).tolist())
        self.sweep(diagram, events, self.sample(OUTPUTS, self.randint(0, 7)))
        if unions := self.call(_core.Unions, diagram, self.resources()):
            self.sweep(unions, events, ["unions"])
        primes = self.random() < 0.5
        if family := self.call(_core.cut_sets, diagram, primes, self.resources()):
            self.use_family(family, events * (1 + primes))

    def use_solver(self, graph, events):
        cache = self.choice([None, _core.ModuleCache()])
        if not (solver := self.call(_core.Solver, graph, cache, self.resources())):
            return
        self.call(solver.monotone)
        for _ in range(self.randint(1, 4)):
            p = self.chances(self.randint(1, 3), events)
            q, steps = self.choice([1 - p, self.chances(*p.shape)]), self.choice([0, 0, 1, 10**6])
            self.call(solver.refine, p, q, self.choice([0.0, 1e-9, 0.5]), steps, self.resources())
            if relaxed := self.call(solver.relaxed, self.resources()):
                diagram, stand_ins = relaxed
                self.sweep(diagram, events + stand_ins, self.sample(OUTPUTS, 3))
                self.call(_core.rounding, diagram, 1e-16)
                self.call(_core.is_possible, diagram, *self.chances(2, events + stand_ins).tolist())
            count, budget = self.choice([0, 1, 3, 2**64 - 1]), self.choice([0.0, 2.0, math.inf])
            question = p[0].tolist(), count, budget, self.randrange(3)
            self.call(solver.most_probable, *question, self.resources())
            past_hard, is_trial = self.random() < 0.5, self.random() < 0.3
            self.call(solver.advance, steps, 60.0, past_hard, self.resources(), is_trial)
            self.call(
                self.choice([solver.outlook, solver.abandon, solver.network]), self.resources()
            )
        laws, times = self.chances(events, 4), self.chances(3)
        laws[:, 0] = [self.randrange(7) for _ in range(events)]
        kernel = self.choice(_core.kernels())
        self.call(_core.chances, laws, times, self.chances(3, 2), kernel, self.resources())

    def use_graph(self, graph):
        events = len(graph.order("dfs"))
        self.use_solver(graph, events)
        passes = self.choices(_core.passes(), k=self.randrange(5))
        self.call(graph.simplified, self.choice([None, passes]))
        order = self.choice([None, self.call(graph.order, self.choice(_core.orderings()))])
        steps, cache = self.choice([None, None, 0, 9]), self.choice([None, _core.ModuleCache()])
        sift = self.random() < 0.3

        def compile(*arguments):
            *usual, steps, memory = arguments
            return _core.compile(*usual, network_steps=steps, network_memory=memory)

        fallback = self.choices([0, 3, 2**64 - 1, 2**64 - 1], k=2)
        if built := self.call(
            compile, graph, order, sift, steps, cache, self.resources(), *fallback
        ):
            self.use_diagram(built[0])
        if network := self.call(_core.compile_network, graph, self.resources()):
            self.use_diagram(network)
        if reduced := self.call(_core.Reduced, graph, self.choice([0, 0, 5, 99]), self.resources()):
            assert reduced.sampled_inputs() >= 0
            p = self.chances(events)
            q = self.choice([1 - p, self.chances(events)])

            def estimate(p, q, precision, seed):
                return reduced.estimate(p, q, precision, 1e-3, seed, self.resources())

            self.call(estimate, p.tolist(), q.tolist(), 0.5, 0)


def graph_of(seed):
    flat = random_model(seed, 10)._flatten()
    lists = flat.kinds, flat.lows, flat.highs, flat.offsets, flat.arguments
    return _core.Graph(len(flat.events), *lists)


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_graphs_and_all_that_is_made_from_them(seed):
    fuzzer = Fuzzer(seed)
    for case in range(CASES):
        graph = fuzzer.call(_core.Graph, *fuzzer.graph_lists(), harm=0.5)
        fuzzer.use_graph(graph or graph_of(1000 * seed + case))
        fuzzer.call(_core.reprs, fuzzer.chances(3, 2), harm=0.9)
    assert len(fuzzer.answered) == 33, fuzzer.answered
    for name in ("Graph", "compile", "sweep", "sums", "within", "most_probable", "estimate"):
        assert fuzzer.answered[name] > CASES // 16 < fuzzer.refused[name], name


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_damaged_pickles(seed):
    fuzzer, resources = Fuzzer(seed), _core.Resources(1, 10**8, None)
    for case in range(CASES // 4):
        graph = graph_of(1000 * seed + case)
        bdd, _ = _core.compile(graph, None, False, None, None, resources)
        for diagram in filter(None, [bdd, _core.compile_network(graph, resources)]):
            restore, (state,) = diagram.__reduce__()
            for _ in range(25):
                if restored := fuzzer.call(restore, state, harm=1):
                    fuzzer.use_diagram(restored)
    assert fuzzer.answered["Diagram"] > 2 * CASES // 5 < fuzzer.refused["Diagram"]


def walked(arguments, node, path, order):
    """The first cycle under `node`. Until then, `order` gains each node after its arguments."""
    if node in path:
        return path[path.index(node) :]
    if node not in order:
        for each in arguments[node]:
            if cycle := walked(arguments, each, [*path, node], order):
                return cycle
        order.append(node)
    return []


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_walks(seed):
    caller, cycles = Caller(seed, OverflowError), 0
    for _ in range(CASES):
        size = caller.randint(1, 12)
        below = [range(size if caller.random() < 0.1 else node) for node in range(size)]
        arguments = [caller.choices(n, k=caller.randrange(4)) if n else () for n in below]
        starts, order = caller.choices(range(size), k=3), []
        cycle = next(filter(None, (walked(arguments, node, [], order) for node in starts)), [])
        assert _core.walk(arguments, starts) == (order, cycle)
        cycles += bool(cycle)
        events, gates = ([n for n in order if bool(arguments[n]) == kind] for kind in (False, True))
        offsets, flat = _core.renumbered(arguments, events, gates)
        named = [(events + gates)[number] for number in flat]
        assert [named[a:b] for a, b in pairwise(offsets)] == [arguments[gate] for gate in gates]
        caller.call(_core.walk, arguments, starts, harm=1)
        caller.call(_core.renumbered, arguments, events, gates, harm=1)
    assert 0 < cycles < CASES / 2
    assert min(caller.refused["walk"], caller.refused["renumbered"]) > CASES // 16


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_every_pickle_protocol(protocol):
    diagram = topevent.Model(topevent.Event("a", 0.5) & topevent.Event("b", 0.25)).compile()
    importance = diagram.importance()
    assert importance.fussell_vesely.tolist() == [1, 1]
    assert pickle.loads(pickle.dumps(diagram, protocol)).probability() == 0.125
    assert pickle.loads(pickle.dumps(importance, protocol)).birnbaum.tolist() == [0.25, 0.5]
    assert copy.deepcopy(diagram).probability() == 0.125
    for part in (graph_of(0), diagram.cut_sets()._expanded, _core.ModuleCache()):
        with pytest.raises(TypeError, match="cannot pickle"):
            pickle.dumps(part, protocol)


@pytest.mark.parametrize("count", [0, 1, 37])
def test_arrays_of_every_kind_through_the_public_interface(count):
    a, b, c = (topevent.Event(name, topevent.Exponential(0.5)) for name in "abc")
    diagram = topevent.Model(topevent.AtLeast(2, a, b, c)).compile()
    sets = diagram.cut_sets()
    calls = [
        diagram.probability,
        diagram.reliability,
        sets.rare_event_approximation,
        sets.min_cut_upper_bound,
        lambda **given: diagram.importance(**given).criticality,
        lambda **given: diagram.importance(**given).fussell_vesely,
    ]
    rng = np.random.default_rng(count)
    for name, shape in [("times", (count,)), ("p", (count, 3))]:
        plain = rng.integers(1, 64, shape) / 64  # exact in float32
        for call in calls:
            expected = call(**{name: plain})
            assert len(expected) == count
            for array in layouts(plain):
                np.testing.assert_array_equal(call(**{name: array}), expected, strict=True)


@pytest.mark.parametrize("value", [math.nan, -1.0, math.inf])
def test_the_wide_arithmetic_survives_what_is_no_probability(value):
    """Only a sanitizer sees a cast that is undefined."""
    resources, count = _core.Resources(1, 10**8, None), 30
    graph = _core.Graph(count, [int(Kind.XOR)], [0], [0], [0, count], range(count))
    diagram, _ = _core.compile(graph, None, False, None, None, resources)
    laws, table = np.zeros((count, 4)), np.full((2, count), 0.45)
    laws[:, 0], laws[:, 1], laws[:, 2] = 6, range(count), -1  # columns of the table
    table[0, 0] = value
    (found,) = _core.sweep(diagram, laws, None, table, ["birnbaum"], _core.kernels()[0], resources)
    np.testing.assert_allclose(found[1], 0.1 ** (count - 1), 1e-9)
