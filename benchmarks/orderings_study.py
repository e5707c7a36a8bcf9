"""Print the tables of docs/orderings.md, and redraw its pictures."""

import argparse
import subprocess
from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean

from topevent import Model, orderings

IMAGES = Path(__file__).parents[1] / "docs" / "images"
FIVE = ("level", "and", "dfs", "tdlr", "bfs")
# García Márquez et al. (2016), Table 1: events, AND gates, OR gates and levels.
SIZES = (
    (4, 2, 2, 2),
    (5, 3, 3, 3),
    (6, 3, 3, 3),
    (8, 3, 3, 2),
    (12, 2, 10, 7),
    (12, 3, 10, 3),
    (19, 6, 8, 3),
    (25, 6, 16, 12),
    (17, 8, 9, 5),
)
SEEDS = 200


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def ratios(title: str, comparison: orderings.Comparison) -> None:
    """Over the trees that all five finished, so that every mean is of the same trees."""
    for measure in "paths", "nodes":
        trees: dict[str, dict[str, int]] = defaultdict(dict)
        for run in comparison.runs:
            trees[run.tree][run.ordering] = getattr(run, measure)
        whole = [tree for tree in trees.values() if None not in tree.values()]
        means = [
            geometric_mean((tree[name] or 1) / (min(tree.values()) or 1) for tree in whole)
            for name in FIVE
        ]
        row(title, f"{len(whole):,} of {len(trees):,}", measure, *(f"{x:.2f}" for x in means))


def generated(sharing: float) -> list[Model]:
    return [
        orderings.random_model(*size, sharing=sharing, seed=seed)
        for size in SIZES
        for seed in range(SEEDS)
    ]


def draw(model: Model) -> None:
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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("aralia", nargs="?", type=Path, help="the folder of the Aralia trees")
    parser.add_argument("--pictures", action="store_true", help="redraw them; needs Graphviz")
    options = parser.parse_args()
    files = sorted(options.aralia.glob("*.xml")) if options.aralia else []
    if options.aralia and not files:
        parser.error(f"{options.aralia} holds no .xml file")

    # A small tree on which no two heuristics give the same order.
    small = orderings.random_model(7, 2, 4, 4, sharing=0.15, seed=1698)
    if options.pictures:
        draw(small)
    for run in orderings.compare(small, orderings.NAMES[1:]).runs:
        row(f"`{run.ordering}`", " ".join(run.order or ()), run.nodes, run.paths)
    print()
    for sharing in 0, 0.3:
        ratios(f"Generated, sharing {sharing}", orderings.compare(generated(sharing), FIVE))
    if files:
        ratios("Aralia", orderings.compare(files, FIVE))


if __name__ == "__main__":
    main()
