"""Rerun the study in docs/orderings.md: print its tables, and redraw its pictures.

python benchmarks/orderings_study.py [pictures] [generated] [industrial]
"""

import os
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean

from topevent import load, orderings

ROOT = Path(__file__).parents[1]
SHARED = Path(os.environ.get("TOPEVENT_DATA") or ROOT.parent / "shared")
IMAGES = ROOT / "docs" / "images"
FIVE = ("level", "and", "dfs", "tdlr", "bfs")
# García Márquez et al. (2016), Table 1: events, AND gates, OR gates and levels.
SIZES = {
    "A": (4, 2, 2, 2),
    "B": (5, 3, 3, 3),
    "C": (6, 3, 3, 3),
    "D": (8, 3, 3, 2),
    "E": (12, 2, 10, 7),
    "F": (12, 3, 10, 3),
    "G": (19, 6, 8, 3),
    "H": (25, 6, 16, 12),
    "I": (17, 8, 9, 5),
}
SEEDS = 200


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def verdict(title, comparison, by="paths"):
    """Over the trees that all five finished, so that every mean is of the same trees."""
    trees = defaultdict(dict)
    for run in comparison.runs:
        trees[run.tree][run.ordering] = getattr(run, by)
    whole = [tree for tree in trees.values() if None not in tree.values()]
    cells = []
    for name in FIVE:
        ratio = geometric_mean((t[name] or 1) / (min(t.values()) or 1) for t in whole)
        wins = sum(t[name] == min(t.values()) for t in whole)
        losses = sum(t[name] == max(t.values()) > min(t.values()) for t in whole)
        shown = f"{ratio:,.2f}" if ratio < 100 else f"{ratio:,.0f}"
        cells.append(f"{shown} ({wins}/{losses})")
    row(title, len(whole) if len(whole) == len(trees) else f"{len(whole)} of {len(trees)}", *cells)


def generated():
    def models(sizes, sharing):
        return [
            orderings.random_model(*size, sharing=sharing, seed=seed)
            for size in sizes
            for seed in range(SEEDS)
        ]

    for name, size in SIZES.items():
        verdict(f"{name}: {', '.join(map(str, size))}", orderings.compare(models([size], 0), FIVE))
    for sharing in 0, 0.3:
        comparison = orderings.compare(models(SIZES.values(), sharing), FIVE)
        for by in "paths", "nodes":
            verdict(f"A to I, sharing {sharing}, {by}", comparison, by)


def industrial():
    for title, folder in ("Aralia", "aralia/static"), ("Plant models", "pwr"):
        # The plants' fault trees, where the default would take their sequences.
        each = [
            orderings.compare(file, FIVE, top=load(file).roots)
            for file in sorted((SHARED / folder).glob("*.xml"))
        ]
        comparison = orderings.Comparison._make([run for c in each for run in c.runs], "paths")
        for by in "paths", "nodes":
            verdict(f"{title}, {by}", comparison, by)
        print("finished:", {score.ordering: score.finished for score in comparison.summary()})
        if title == "Aralia":
            comparison.plot().figure.savefig(IMAGES / "orderings-aralia.png")


def pictures():
    # A small tree on which no two heuristics give the same order.
    model = orderings.random_model(7, 2, 4, 4, sharing=0.15, seed=1698)
    tree = orderings.Tree(model)
    lines = ["digraph { ordering=out; edge [dir=none];"]
    for gate in tree.gates:
        lines.append(f'{gate} [shape=box, label="{gate}\\n{tree.kinds[gate].upper()}"];')
        lines += [f"{gate} -> {argument};" for argument in tree.arguments[gate]]
    drawings = {"tree": "\n".join([*lines, "}"]), "bdd": model.compile(ordering="and").to_dot()}
    style = ["-Nshape=circle", "-Nfontname=sans-serif", "-Nfontsize=11", "-Nwidth=0.3"]
    style += ["-Nheight=0.3", "-Granksep=0.25", "-Earrowsize=0.6"]
    for name, text in drawings.items():
        target = IMAGES / f"orderings-{name}.svg"
        subprocess.run(["dot", "-Tsvg", *style, "-o", target], input=text.encode(), check=True)
    for run in orderings.compare(model, orderings.NAMES[1:]).runs:
        row(f"`{run.ordering}`", " ".join(run.order), run.nodes, run.paths)


if __name__ == "__main__":
    PARTS = {part.__name__: part for part in (pictures, generated, industrial)}
    if not set(sys.argv[1:]) <= PARTS.keys():
        sys.exit(__doc__)
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
