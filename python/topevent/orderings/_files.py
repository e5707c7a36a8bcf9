"""An order in a file: JSON that names its format and version."""

from __future__ import annotations

import json
import os
from collections import Counter
from collections.abc import Sequence
from typing import Any

from .._base.errors import InputError
from .._base.input import contents
from .._base.messages import error_at, some
from .._base.output import atomic_text

FORMAT, VERSION = "topevent-order", 1


def save_order(order: Sequence[str], path: str | os.PathLike[str]) -> None:
    """Write an order of events to a JSON file, which `load_order` reads.

    Args:
        order: The names of the events, such as the `order` of a diagram or of a `Run`.
        path: The path of the file.
    """
    events = _checked(order, "cannot save the order")
    with atomic_text(_path(path)) as file:
        document = {"format": FORMAT, "version": VERSION, "order": events}
        file.write(json.dumps(document, indent=1) + "\n")


def load_order(path: str | os.PathLike[str]) -> list[str]:
    """Read a saved order, and return the list of the events' names.

    Give it as an ordering to `topevent.Model.compile` or to `compare`.

    Args:
        path: The path of a file that `save_order` or `topevent orderings --save-orders` wrote.
    """
    name = _path(path)
    foreign = "this is not a saved order. Write one with save_order or --save-orders"
    try:
        document = json.loads(contents(name))
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror or error}") from None
    except json.JSONDecodeError as error:
        raise error_at((name, error.lineno), f"{error.msg}, so {foreign}") from None
    except (ValueError, RecursionError):
        document = None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f"{name}: {foreign}")
    if (version := document.get("version")) != VERSION:
        raise InputError(
            f"{name}: the order's format has version {version!r}, and this topevent reads "
            f"version {VERSION}. Use the topevent that wrote it, or a later one."
        )
    return _checked(document.get("order"), name)


def _path(path: Any) -> str:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"the path must be a file's name, not of type {type(path).__name__}")
    return str(os.fspath(path))


def _checked(order: Any, place: str) -> list[str]:
    listed = isinstance(order, Sequence) and not isinstance(order, str)
    if not listed or not all(isinstance(event, str) for event in order):
        raise InputError(f"{place}: an order is a list of the events' names, not {order!r:.60}")
    if repeated := [event for event, count in Counter(order).items() if count > 1]:
        raise InputError(f"{place}: it repeats {some(repeated)}. List each event once.")
    return list(order)
