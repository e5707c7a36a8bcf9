"""Fuzz readers with atheris: python tests/fuzz/fuzz.py FOLDER READER... [-max_total_time=40]

The run goes on past a fault, and keeps the shortest input for each place that raised in FOLDER.
Cut it down, and add it to the tests of that reader.
"""

import random
import re
import sys
import traceback
from importlib.util import find_spec
from pathlib import Path

import atheris

# Instrumenting is slow, so it is kept to the modules that read.
PACKAGE = Path(find_spec("topevent").origin).parent
READING = re.compile(r"formats\.(?!.*writer)|_sheets|_sequences|_common_cause|_expressions|_files")
MODULES = [
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")
    for path in PACKAGE.rglob("*.py")
]

with atheris.instrument_imports(["topevent"], [m for m in MODULES if not READING.search(m)]):
    import readers

    for each, (_, _, inputs) in readers.READERS.items():  # readers are imported on first use
        if each in sys.argv[2:]:
            Path(sys.argv[1]).mkdir(parents=True, exist_ok=True)
            for sound in inputs:
                readers.feed(each, sound, sys.argv[1])

FOLDER = Path(sys.argv[1])
CHOSEN = [word for word in sys.argv[2:] if not word.startswith("-")]
WORDS = "0 1 -1 2 0.5 -0 1e308 -1e308 1e-320 1e999 nan inf 1_0 ² ٣ 1,5 5% 1-2 . a.b true"
ODD = [*WORDS.split(), "", " ", "9" * 20, "9" * 400, "9" * 5000]
TAGS = """neg add sub mul div pi abs acos asin atan cos cosh exp log log10 mod pow sin sinh tan tanh
sqrt ceil floor min max mean not and or eq df lt gt leq geq ite nand nor iff imply normal-deviate
gamma-deviate label attributes include constant test-initiating-event block"""
# An element with no children, one that holds only those, a value, a word, and a line.
PIECES = [
    re.compile(pattern)
    for pattern in (
        rb"<[^<>]*/>",
        rb"<([\w-]+)[^<>/]*>(?:<[^<>]*/>)*</\1>",
        rb'(?<==")[^"]*',
        rb"(?<![\w.-])\d[\d.e-]*",
        rb'[^\s,;="<>]+',
        rb".*\n",
    )
]


def mutate(data, max_size, seed):
    """Swap whole pieces, as a change of bytes seldom gets past the syntax."""
    rng = random.Random(seed)
    head, data = data[:1], data[1:]
    piece = rng.choice(PIECES)
    found = list(piece.finditer(data))
    if not found or rng.random() < 0.1:
        return head + atheris.Mutate(data, max_size - 1)
    old, other = rng.choice(found), rng.choice(found)[0]
    choices = [b"", other, other, old[0] + other]
    if old[0].startswith(b"<"):
        tag = rng.choice(TAGS.split()).encode()
        choices += [b"<%s>%s</%s>" % (tag, old[0] * rng.randrange(4), tag)] * 2
    else:
        choices += [rng.choice(ODD).encode()] * 4
    return (head + data[: old.start()] + rng.choice(choices) + data[old.end() :])[:max_size]


def test(data):
    """The first byte chooses the reader."""
    reader, data = CHOSEN[sum(data[:1]) % len(CHOSEN)], data[1:]
    try:
        readers.feed(reader, data, FOLDER)
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        last = [frame for frame in frames if "topevent" in frame.filename][-1]
        kept = FOLDER / f"fault-{reader}-{type(error).__name__}-{last.name}-{last.lineno}"
        if not kept.exists() or len(data) < kept.stat().st_size:
            kept.write_bytes(data)


corpus = FOLDER / "-".join(["corpus", *CHOSEN])
corpus.mkdir(exist_ok=True)
for index, each in enumerate(CHOSEN):
    for number, sound in enumerate(readers.READERS[each][2]):
        (corpus / f"{each}-{number}").write_bytes(bytes([index]) + sound)
flags = ["-max_len=12000", "-timeout=10", f"-artifact_prefix={FOLDER}/"]
flags += [word for word in sys.argv[2:] if word.startswith("-")]
atheris.Setup([sys.argv[0], *flags, str(corpus)], test, custom_mutator=mutate)
atheris.Fuzz()
