"""The same tree as someone else might have written it."""

import random
from pathlib import Path
from xml.etree import ElementTree

UNORDERED = {"and", "or", "atleast", "xor", "nand", "nor", "define-fault-tree", "model-data"}


def shuffled(source: Path, folder: Path, seed: int = 1) -> Path:
    """Write a copy with arguments and definitions in a random order, and every name changed."""
    rng = random.Random(f"{seed} {source.name}")
    document = ElementTree.parse(source)
    nodes = list(document.iter())
    names = sorted({node.attrib["name"] for node in nodes if "name" in node.attrib})
    rng.shuffle(names)
    renamed = {name: f"n{number}" for number, name in enumerate(names)}
    for node in nodes:
        if "name" in node.attrib:
            node.set("name", renamed[node.attrib["name"]])
        if node.tag in UNORDERED:
            node[:] = rng.sample(list(node), len(node))
    target = folder / source.name
    document.write(target, encoding="utf-8")
    return target
