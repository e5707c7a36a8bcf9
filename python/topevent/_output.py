"""Files that are written whole or not at all."""

from __future__ import annotations

import io
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO, TextIO

from ._errors import InputError


@contextmanager
def atomic_binary(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Open `path` for writing. It changes only if the block ends without an exception."""
    try:
        try:
            mode = os.stat(path).st_mode
        except FileNotFoundError:
            mode = None
        if mode is None or stat.S_ISREG(mode):
            with _replacing(os.path.realpath(path), mode) as file:
                yield file
        else:
            # A device or a pipe has no content to keep, and must not be renamed over.
            with open(path, "wb") as file:
                yield file
    except BrokenPipeError:
        raise
    except OSError as error:
        missing = isinstance(error, FileNotFoundError)
        cause = "its folder does not exist" if missing else error.strerror or str(error)
        raise InputError(f"cannot write {os.fspath(path)}: {cause}") from error


@contextmanager
def atomic_text(path: str | os.PathLike[str]) -> Iterator[TextIO]:
    """`atomic_binary` for UTF-8 text, with line ends written as given."""
    with atomic_binary(path) as file:
        text = io.TextIOWrapper(
            file, encoding="utf-8", errors="backslashreplace", newline="", write_through=True
        )
        try:
            yield text
        finally:
            text.detach()


@contextmanager
def _replacing(target: str, mode: int | None) -> Iterator[BinaryIO]:
    if mode is not None:
        # A rename would get round a file's write protection.
        os.close(os.open(target, os.O_WRONLY))
    # Beside the target, as a rename is only atomic within one file system.
    draft = os.path.join(os.path.dirname(target), f".topevent-{os.urandom(8).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            if mode is not None:
                os.chmod(draft, stat.S_IMODE(mode))
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    except BaseException:
        with suppress(OSError):
            os.unlink(draft)
        raise
