"""The modules whose coverage steers the fuzzer. They must be known before topevent is imported."""

from importlib.util import find_spec
from pathlib import Path

_PACKAGE = Path(find_spec("topevent").origin).parent
MODULES = [
    ".".join(path.relative_to(_PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")
    for path in _PACKAGE.rglob("*.py")
]
# Instrumenting is slow, so it is kept to the modules and folders that read.
READING = [
    "topevent._event_trees",
    "topevent._laws.curves",
    "topevent._laws.expressions",
    "topevent._markov",
    "topevent._model.common_cause",
    "topevent._model.rules",
    "topevent._sheets",
    "topevent.cli._shared.costs",
    "topevent.cli._study.changes",
    "topevent.fmea",
    "topevent.formats",
    "topevent.orderings._files",
]
OTHERS = [name for name in MODULES if not name.startswith(tuple(READING))]
