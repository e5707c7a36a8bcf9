"""Fuzz readers with atheris, which the `fuzz` extra installs.

    python tests/fuzz/fuzz.py FOLDER READER... -max_total_time=600

The readers are the keys of `READERS` in readers.py, and a word that starts with "-" goes to
libFuzzer. Give each process a FOLDER of its own, and cap its memory (`ulimit -v 6000000`).

The run goes on past an exception or a warning, and keeps the shortest input for each place that
raised as FOLDER/fault-*. A crash, a hang or a lack of memory ends it: libFuzzer keeps that input
as crash-*, timeout-* or oom-*, after one byte that chooses the reader. Cut the input down, and add
it to the tests of that reader. A further run in FOLDER goes on from what the last one found.

The core's entry points are fuzzed by tests: see arguments.py.
"""

import random
import re
import struct
import sys
import traceback
from pathlib import Path

import atheris
from instrumented import OTHERS

with atheris.instrument_imports(["topevent"], OTHERS):
    import readers

    for each, (_, _, inputs) in readers.READERS.items():  # readers are imported on first use
        if each in sys.argv[2:]:
            Path(sys.argv[1]).mkdir(parents=True, exist_ok=True)
            for sound in inputs:
                readers.feed(each, sound, sys.argv[1])

FOLDER = Path(sys.argv[1])
CHOSEN = [word for word in sys.argv[2:] if not word.startswith("-")]
WORDS = "0 1 -1 2 0.5 -0 1e308 -1e308 1e-320 1e999 nan inf 1_0 ² ٣ 1,5 5% 1-2 . a.b true"
PLACES = "999999999 4294967295 A0 XFD1048576 A1:XFD1048576 E9:A1 A4294967295 ZZZZZZZ1"
ODD = [*WORDS.split(), *PLACES.split(), "", " ", "9" * 20, "9" * 400, "9" * 5000, "0x" + "f" * 4000]
TAGS = """neg add sub mul div pi abs acos asin atan cos cosh exp log log10 mod pow sin sinh tan tanh
sqrt ceil floor min max mean not and or eq df lt gt leq geq ite nand nor iff imply normal-deviate
gamma-deviate label attributes include constant test-initiating-event block"""
# An element with no children, one that holds only those, a value, a word, and a line.
PIECES = [
    re.compile(pattern)
    for pattern in (
        rb"<[^<>]*/>",
        rb"<([\w:-]+)[^<>/]*>(?:<[^<>]*/>)*</\1>",
        rb'(?<==")[^"]*',
        rb"(?<![\w.-])\d[\d.e-]*",
        rb'[^\s,;="<>]+',
        rb".*\n",
    )
]


# Records of an xls file that the seed lacks or has few of: cells, ranges, names and links.
RECORDS = [0x06, 0x17, 0x18, 0x3C, 0x5E, 0xBD, 0xD6, 0xE5, 0xFC, 0x200, 0x203, 0x204, 0x207, 0x27E]


def mutate_xls(data, rng):
    """Overwrite a field of a record or of the container, as all else is found by its offset."""
    data, at, by_kind = bytearray(data), 512, {}
    while at + 4 <= len(data):
        kind, length = struct.unpack_from("<HH", data, at)
        by_kind.setdefault(kind, []).append((at, length + 4))
        at += 4 + length
    container = [(24, 56), (max(len(data) - 1024, 0), 64), (max(len(data) - 512, 0), 256)]
    at, length = rng.choice(rng.choice([*by_kind.values(), *[container] * 5]))
    if rng.random() < 0.15:
        new = struct.pack("<H", rng.choice(RECORDS))
    else:
        at += rng.randrange(min(length, rng.choice([20, 999])))
        fields = [b"\0\0", b"\xff\xff", b"\xff\xff\xff\x7f", b"\xf0\x7f", b"\xef\x7f"]
        new = rng.choice([*fields, *[bytes([rng.randrange(9)]), rng.randbytes(1)] * 3])
    data[at : at + len(new)] = new
    return bytes(data)


def mutate(data, max_size, seed):
    """Swap whole pieces, as a change of bytes seldom gets past the syntax."""
    rng = random.Random(seed)
    head, data = data[:1], data[1:]
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        return (head + mutate_xls(data, rng))[:max_size]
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
flags = ["-max_len=12000", "-timeout=10", "-report_slow_units=3", f"-artifact_prefix={FOLDER}/"]
flags += [word for word in sys.argv[2:] if word.startswith("-")]
atheris.Setup([sys.argv[0], *flags, str(corpus)], test, custom_mutator=mutate)
atheris.Fuzz()
