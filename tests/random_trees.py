"""Seeded random fault trees, small enough to enumerate, and full of what engines get wrong."""

import random

import topevent as te

COHERENT = ("and", "or", "and", "or", "atleast")
EVERY_KIND = (*COHERENT, "not", "xor", "nand", "nor", "iff", "imply", "cardinality")
PLAIN = {"and": te.And, "or": te.Or, "xor": te.Xor, "nand": te.Nand, "nor": te.Nor, "iff": te.Iff}


def random_model(seed, most_events=10, coherent=False):
    """A model with one root. Its events have no laws: take `random_probabilities` as `p=`."""
    rng = random.Random(seed)
    # Mostly AND and OR, as real trees are, gives the passes most to do.
    styles = [COHERENT, ("and", "or")]
    if not coherent:
        styles += [EVERY_KIND, EVERY_KIND, (*COHERENT, *COHERENT, "not", "nor")]
    kinds = rng.choice(styles)
    count = rng.randint(rng.choice([1, most_events // 2 + 1]), most_events)
    events = [te.Event(f"e{i:02}") for i in rng.sample(range(count), count)]
    houses = [te.House("on", True), te.House("off", False)]

    def grow(leaves):
        if len(leaves) > 3 and rng.random() < 0.4:
            cut = rng.randint(2, len(leaves) - 1)
            leaves = [grow(leaves[:cut]), *leaves[cut:]]  # a module
        unused, used, made = list(leaves), [], []
        sharing = rng.choice([0.1, 0.4, 0.6])

        def argument():
            if rng.random() < 0.02:
                return rng.choice(houses)
            if used and (not unused or rng.random() < sharing):
                return rng.choice(used if rng.random() < 0.5 else leaves)
            used.append(unused.pop(rng.randrange(len(unused))))
            return used[-1]

        while len(unused) > 1 or not made:
            if made and rng.random() < 0.15:  # an equal gate, or one that shares its arguments
                kind, arguments = rng.choice(made)
                arguments = rng.sample(arguments, len(arguments))
                if rng.random() < 0.5:
                    arguments[0] = argument()
            else:
                kind = rng.choice(kinds)
                arguments = [argument() for _ in range(rng.choice([1, 2, 2, 2, 3, 3, 4, 5]))]
            if len(made) > 3 * len(leaves):
                kind, arguments, unused = rng.choice(["and", "or"]), [*unused, *arguments], []
            made.append((kind, arguments))
            unused.append(_gate(rng, kind, arguments))
        return unused[0]

    return te.Model(grow(events))


def _gate(rng, kind, arguments):
    if kind == "not":
        return te.Not(te.Or(*arguments) if len(arguments) > 1 else arguments[0])
    if kind == "imply":
        return te.Imply(arguments[0], te.And(*arguments[1:] or arguments))
    if kind == "atleast":
        if rng.random() < 0.3:  # an argument that counts twice, under a disguise
            twin = rng.choice(arguments)
            arguments = [*arguments, rng.choice([twin, te.Or(twin), te.And(twin, twin)])]
        return te.AtLeast(rng.randint(1, len(arguments)), *arguments)
    if kind == "cardinality":
        low, high = sorted(rng.randint(0, len(arguments)) for _ in range(2))
        return te.Cardinality(low, high, *arguments)
    return PLAIN[kind](*arguments)


def random_probabilities(seed, count):
    """Rows of ordinary, rare, nearly certain, nearly even and mixed probabilities."""
    rng = random.Random(seed)
    draws = [
        rng.random,
        lambda: 10 ** -rng.uniform(1, 15),
        lambda: 1 - 10 ** -rng.uniform(1, 15),
        lambda: 0.5 + rng.choice([0, 1, -1]) * 10 ** -rng.uniform(3, 12),
    ]
    mixed = [*draws, lambda: 0.0, lambda: 1.0]
    rows = [[draw() for _ in range(count)] for draw in draws]
    return rows + [[rng.choice(mixed)() for _ in range(count)] for _ in range(2)]
