"""Cut sets, prime implicants and Fussell-Vesely, from their definitions and every state."""

import math
from itertools import product

import numpy as np

from truth_tables import always, table_of, variable


def cut_sets(flat):
    table, found = table_of(flat), []
    for state in range(2 ** len(flat.events)):  # Subsets come first.
        if table >> state & 1 and not any(cut & state == cut for cut in found):
            found.append(state)
    return [tuple(e for i, e in enumerate(flat.events) if cut >> i & 1) for cut in found]


def prime_implicants(flat):
    table, count = table_of(flat), len(flat.events)
    cubes = {(): always(count)}
    for i in range(count):
        signs = {0: always(count), 1: variable(i, count), -1: ~variable(i, count)}
        cubes = {(*c, s): states & signs[s] for (c, states), s in product(cubes.items(), signs)}
    implicants = {cube for cube, states in cubes.items() if not states & ~table}
    return [
        tuple(e if s > 0 else f"not {e}" for e, s in zip(flat.events, cube, strict=True) if s)
        for cube in implicants
        if not any(s and (*cube[:i], 0, *cube[i + 1 :]) in implicants for i, s in enumerate(cube))
    ]


def chances(sets, events, row):
    p = dict(zip(events, row, strict=True))
    p |= {f"not {event}": 1 - value for event, value in p.items()}
    return {cut: math.prod(p[name] for name in cut) for cut in sets}


def fussell_vesely(flat, rows):
    """Q, the measure, and its bound, for each row. Only positive terms are added."""
    table, count, sets = table_of(flat), len(flat.events), cut_sets(flat)
    failed = (np.arange(2**count)[:, None] >> np.arange(count) & 1).astype(bool)
    top = np.array([table >> state & 1 for state in range(2**count)], dtype=bool)
    rows = np.array(rows, dtype=float)
    weights = np.where(failed, rows[:, None], 1 - rows[:, None]).prod(axis=2)
    unions, sums = np.zeros_like(failed), np.zeros_like(rows)
    for cut in sets:
        columns = [flat.events.index(event) for event in cut]
        unions[:, columns] |= (top & failed[:, columns].all(axis=1))[:, None]
        sums[:, columns] += rows[:, columns].prod(axis=1)[:, None]
    q = (weights @ top)[:, None]
    with np.errstate(all="ignore"):
        return q[:, 0], weights @ unions / q, np.where(q > 0, np.minimum(sums / q, 1), np.nan)
