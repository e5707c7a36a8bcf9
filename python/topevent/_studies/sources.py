"""The models of a study, from files, folders and `Model` objects."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from .._base import runtime
from .._base.errors import InputError
from .._model.model import BaseModel
from ..formats._load import read_model

# What a folder is searched for. Tables are left out: they may hold anything.
SUFFIXES = (".JSInp", ".MARD", ".ftp", ".xml", ".opsa")


class Source(NamedTuple):
    model: BaseModel
    stem: str  # put before a sequence's name where another model has that name too
    file: str | None = None


def read(given: Iterable[Any]) -> Iterator[Source]:
    """The Open-PSA files of folders come last, as one may turn out to be a part of another."""
    items = list(_flat(given))
    if not items:
        raise InputError("a study needs at least one file, folder or model")
    unsure: dict[str, Source | InputError] = {}
    parts: set[str] = set()
    seen: set[object] = set()
    for done, (item, is_named) in enumerate(items):
        if listener := runtime.listener():
            listener(done / len(items))
        key = os.path.realpath(item) if isinstance(item, str) else id(item)
        if key in seen:
            raise InputError(f"{item}: it is given twice, and would count twice")
        seen.add(key)
        if not isinstance(item, str):
            yield item if isinstance(item, Source) else Source(item, f"model-{done + 1}")
            continue
        may_be_part = not is_named and item.lower().endswith((".xml", ".opsa"))
        try:
            model = read_model(BaseModel, [item], None)
        except InputError as error:
            if not may_be_part:
                raise
            unsure[str(key)] = error
            continue
        parts.update(model._graph.included)
        source = Source(model, os.path.splitext(os.path.basename(item))[0], item)
        if may_be_part:
            unsure[str(key)] = source
        else:
            yield source
    if twice := sorted(parts.intersection(seen).difference(unsure)):
        raise InputError(f"{twice[0]}: another file includes it, so it would count twice")
    for path, found in unsure.items():
        if path in parts:
            continue
        if isinstance(found, InputError):
            raise found
        yield found


def _flat(given: Iterable[Any]) -> Iterator[tuple[str | BaseModel | Source, bool]]:
    """Each file or model, and whether the caller named it."""
    for item in given:
        if isinstance(item, BaseModel | Source):
            yield item, True
        elif isinstance(item, (str, os.PathLike)) and "\0" not in (path := os.fsdecode(item)):
            if os.path.isdir(path):
                yield from ((file, False) for file in _files_in(path))
            else:
                yield path, True
        elif isinstance(item, Iterable) and not isinstance(item, (str, bytes)):
            yield from _flat(item)
        else:
            raise InputError(f"a study takes files, folders and models, not {item!r:.80}")


def _files_in(folder: str) -> list[str]:
    try:
        names = sorted(os.listdir(folder))
    except OSError as error:
        raise InputError(f"{folder}: cannot be read: {error.strerror}") from None
    suffixes = tuple(map(str.lower, SUFFIXES))
    # A name with a leading dot is hidden, as are the copies of metadata that macOS leaves.
    paths = [os.path.join(folder, n) for n in names if n.lower().endswith(suffixes) and n[0] != "."]
    if not (files := [path for path in paths if not os.path.isdir(path)]):
        raise InputError(
            f"{folder}: the folder has no file that ends in {', '.join(SUFFIXES)}. "
            "Name the files, or the folder that holds them."
        )
    return files
