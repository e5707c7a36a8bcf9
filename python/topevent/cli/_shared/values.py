"""The types of the options' values."""

from __future__ import annotations

import argparse
import math
import re
from collections.abc import Container, Iterable, Sequence
from contextlib import suppress

MOST = 999_999_999  # of anything that is counted


def one_of(text: str, names: Sequence[str]) -> str:
    """The name meant by `text`, in any letter case and with hyphens for underscores."""
    by_spelling = {name.replace("-", "_"): name for name in names}
    try:
        return by_spelling[text.strip().lower().replace("-", "_")]
    except KeyError:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not available; choose from {', '.join(names)}"
        ) from None


def positive(text: str) -> int:
    number = _whole(text)
    if number is None or not 0 < number <= MOST:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 to {MOST}")
    return number


def whole(text: str) -> int:
    if (number := _whole(text)) is None:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number, such as 20 or 5e7")
    return number


def seed(text: str) -> int:
    """Of any size, unlike a count."""
    with suppress(ValueError):
        if (number := int(text)) >= 0:
            return number
    return whole(text)


def _whole(text: str) -> int | None:
    if not re.fullmatch(r"[0-9]{1,18}|[0-9]{1,9}e[0-9]", text):
        return None
    digits, _, zeros = text.partition("e")
    return int(digits + "0" * int(zeros or 0))


def rows(text: str) -> int | None:
    return None if text.lower() == "all" else positive(text)


def events(lists: Iterable[str], known: Container[str]) -> list[str]:
    """The names in lists of the form EVENT,... A name that is `known` may hold a comma itself."""
    names = []
    for text in lists:
        names += [text] if text in known else [part.strip() for part in text.split(",")]
    return names


def probability(text: str) -> float:
    return bounded(text, 1, "a probability from 0 to 1")


def bounded(text: str, most: float, what: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not (0 <= number <= most and number < math.inf):
        raise argparse.ArgumentTypeError(f"{text!r} is not {what}")
    return number


def pair(parts: tuple[str, str, str], form: str) -> tuple[str, str]:
    key, _, value = map(str.strip, parts)
    if not (key and value):
        raise argparse.ArgumentTypeError(f"{''.join(parts)!r} is not of the form {form}")
    return key, value
