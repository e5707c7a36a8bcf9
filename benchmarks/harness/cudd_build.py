"""`cudd_build.py MODEL ORDER`: build a tree's BDD with CUDD, and print its time and size.

It reads the file itself, so it owes nothing to topevent but the order (a JSON file).
Only the gate operations are timed.
"""

import json
import sys
import time
from collections import Counter
from functools import reduce
from pathlib import Path
from xml.etree import ElementTree

from dd import cudd

REFERENCES = ("gate", "basic-event", "event")


class Builder:
    def __init__(self, path: str, order: list[str]) -> None:
        root = ElementTree.parse(path).getroot()
        self.formulas = {gate.attrib["name"]: gate[-1] for gate in root.iter("define-gate")}
        self.uses = Counter(node.attrib["name"] for node in root.iter() if node.tag in REFERENCES)
        (self.top,) = self.formulas.keys() - self.uses.keys()
        self.negates = any(node.tag in ("not", "xor") for node in root.iter())
        self.bdd = cudd.BDD(memory_estimate=2**32)
        self.bdd.configure(reordering=False)
        self.bdd.declare(*order)
        self.built: dict[str, cudd.Function] = {}

    def named(self, name: str) -> cudd.Function:
        if name not in self.formulas:
            return self.bdd.var(name)
        if name not in self.built:
            self.built[name] = self.formula(self.formulas[name])
        # Let go after the last use, so that CUDD can collect dead nodes.
        self.uses[name] -= 1
        return self.built[name] if self.uses[name] > 0 else self.built.pop(name)

    def formula(self, node: ElementTree.Element) -> cudd.Function:
        if node.tag in REFERENCES:
            return self.named(node.attrib["name"])
        # Deepest first: each step then adds to the top of the result instead of copying it.
        arguments = sorted(map(self.formula, node), key=lambda f: f.level, reverse=True)
        if node.tag == "not":
            return ~arguments[0]
        if node.tag == "atleast":
            at_least = [self.bdd.true] + [self.bdd.false] * int(node.attrib["min"])
            for argument in arguments:
                for k in range(len(at_least) - 1, 0, -1):
                    at_least[k] = self.bdd.ite(argument, at_least[k - 1], at_least[k])
            return at_least[-1]
        return reduce(lambda f, g: self.bdd.apply(node.tag, f, g), arguments)


def main(model: str, order: str) -> None:
    builder = Builder(model, json.loads(Path(order).read_text()))
    started = time.perf_counter()
    top = builder.named(builder.top)
    seconds = time.perf_counter() - started
    # Without negation no function meets its complement, so complement edges save no node.
    nodes = None if builder.negates else top.dag_size - 1
    print(json.dumps([seconds, nodes, top.count() / 2 ** len(top.support)]))


if __name__ == "__main__":
    main(*sys.argv[1:])
