"""What a report was made from and for, so that it can be audited and signed."""

from __future__ import annotations

import hashlib
import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from .._base.errors import InputError, InputWarning


class Title(NamedTuple):
    project: str | None = None
    author: str | None = None
    revision: str | None = None

    def checked(self) -> Title:
        for name, text in self._asdict().items():
            if not (text is None or isinstance(text, str)):
                raise InputError(f"the {name} must be a text, not {text!r:.80}")
        return self


class Record(NamedTuple):
    title: Title
    hashes: Sequence[tuple[str, str | None]]  # of the input files
    options: Mapping[str, Any]
    warned: Sequence[warnings.WarningMessage]  # It still grows while the page is made.
    what_if: str = ""

    @property
    def shown_options(self) -> dict[str, str]:
        return {key: _plain(value) for key, value in self.options.items() if value is not None}

    @property
    def messages(self) -> list[str]:
        return list(
            dict.fromkeys(str(w.message) for w in self.warned if w.category is InputWarning)
        )


def fingerprint(path: str) -> tuple[str, str | None]:
    """A file's name and SHA-256. A pipe cannot be read a second time, so it has none."""
    if not os.path.isfile(path):
        return path, None
    try:
        with open(path, "rb") as file:
            return path, hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None


@contextmanager
def noted() -> Iterator[list[warnings.WarningMessage]]:
    """Collects warnings for the page, whose reader never sees the terminal, then gives them."""
    caught: list[warnings.WarningMessage] = []
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", InputWarning)
            yield caught
    finally:
        for each in caught:
            warnings.warn(each.message, stacklevel=4)


def _plain(value: Any) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{key}={_plain(each)}" for key, each in value.items())
    if isinstance(value, list | tuple | np.ndarray):
        return ", ".join(map(_plain, value))
    return str(value)
