"""Boolean functions as Python ints: bit s is the value in state s, where bit i of s is event i."""

from fractions import Fraction
from functools import reduce
from operator import and_, or_, xor

from topevent._model.flat import Kind


def always(count):
    return (1 << (1 << count)) - 1


def variable(index, count):
    run = 1 << index
    return always(count) // ((1 << run) + 1) << run


def at_least(k, tables, true):
    reached = [true] + [0] * k
    for table in tables:
        for j in range(k, 0, -1):
            reached[j] |= reached[j - 1] & table
    return reached[k]


RULES = {
    Kind.AND: lambda x, low, high, true: reduce(and_, x),
    Kind.OR: lambda x, low, high, true: reduce(or_, x),
    Kind.ATLEAST: lambda x, low, high, true: at_least(low, x, true),
    Kind.NOT: lambda x, low, high, true: true ^ x[0],
    Kind.XOR: lambda x, low, high, true: reduce(xor, x),
    Kind.NAND: lambda x, low, high, true: true ^ reduce(and_, x),
    Kind.NOR: lambda x, low, high, true: true ^ reduce(or_, x),
    Kind.IFF: lambda x, low, high, true: reduce(lambda a, b: true ^ a ^ b, x),
    Kind.IMPLY: lambda x, low, high, true: (true ^ x[0]) | x[1],
    Kind.CARDINALITY: lambda x, low, high, true: (
        at_least(low, x, true) & ~at_least(high + 1, x, true)
    ),
    Kind.PASS: lambda x, low, high, true: x[0],
    Kind.TRUE: lambda x, low, high, true: true,
    Kind.FALSE: lambda x, low, high, true: 0,
}


def table_of(flat, order=None):
    """The top's table. With an `order` of names, its first event takes the highest bit."""
    return tables_of(flat, order)[-1]


def tables_of(flat, order=None):
    """Of the events, and then of the gates."""
    count = len(flat.events)
    bits = range(count) if order is None else [count - 1 - order.index(e) for e in flat.events]
    tables, true = [variable(bit, count) for bit in bits], always(count)
    for g, kind in enumerate(flat.kinds):
        inputs = [tables[a] for a in flat.arguments[flat.offsets[g] : flat.offsets[g + 1]]]
        tables.append(RULES[kind](inputs, flat.lows[g], flat.highs[g], true))
    return tables


def _layers(table, count):
    """For each event from the last down, the distinct subtables and their halves."""
    tables = {table}
    for index in reversed(range(count)):
        layer = {each: (each & always(index), each >> (1 << index)) for each in tables}
        tables = {half for halves in layer.values() for half in halves}
        yield layer


def bdd_size(flat, order):
    """The decision nodes and the paths to 1 of the plain reduced BDD in `order`."""
    table = table_of(flat, order)
    nodes, paths = 0, {0: 0, 1: 1}
    for layer in reversed(list(_layers(table, len(order)))):
        nodes += sum(low != high for low, high in layer.values())
        paths = {t: paths[low] + paths[high] * (low != high) for t, (low, high) in layer.items()}
    return nodes, paths[table]


def conditionals(table, p):
    """Q, and each event's (Q₁, Q₀), as exact fractions."""
    layers = list(_layers(table, len(p)))[::-1]
    ratios = [each.as_integer_ratio() for each in p]

    def total(ratios):
        weights, scale = {0: 0, 1: 1}, 1
        for layer, (failed, whole) in zip(layers, ratios, strict=True):
            weights = {
                each: (whole - failed) * weights[low] + failed * weights[high]
                for each, (low, high) in layer.items()
            }
            scale *= whole
        return Fraction(weights[table], scale)

    return total(ratios), [
        tuple(total([*ratios[:i], (state, 1), *ratios[i + 1 :]]) for state in (1, 0))
        for i in range(len(p))
    ]
