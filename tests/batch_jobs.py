"""Work for the batch tests, in a module that workers can import."""

import os
import time
import warnings
from pathlib import Path

import topevent


def scaled(factor, item):
    time.sleep(0.01 * (item % 3 == 0))  # so that items finish out of order
    return factor * item


def length(shared, item):
    return len(shared) + item


def complain(first_bad, item):
    warnings.warn(f"item {item} is odd", topevent.InputWarning, stacklevel=1)
    if item >= first_bad:
        time.sleep(0.1 * (item == first_bad))  # a later error is ready sooner
        raise topevent.InputError(f"item {item} is bad")


def die(shared, item):
    os._exit(1)


def probability_or_die(shared, item):
    """The first worker to be given item 10 ends on the spot, with all that it holds."""
    diagram, folder, _ballast = shared
    note = Path(folder, "ended")
    if item == 10 and not note.exists():
        note.write_text(str(os.getpid()))
        os._exit(1)
    time.sleep(0.01)
    return diagram.probability(100.0 * item, threads=1), os.getpid()
