"""A progress bar on standard error, for long work on a terminal."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ..._base import runtime
from .text import printable, tell

if TYPE_CHECKING:
    from rich.progress import Progress

DELAY = 0.5  # seconds; quicker work shows nothing, and does not pay for importing rich
PATIENCE = 5.0  # seconds, after which a wait that may not end is explained


class Bar:
    """One line that follows the stages of a command."""

    def __init__(self) -> None:
        self._started = time.monotonic()
        self._stage = self._interim = ""
        self._display: Progress | None = None
        self._note: tuple[float, str] | None = None  # when it is due, and its text

    def stage(self, description: str) -> None:
        self._stage, self._interim = printable(description), ""
        self.advance(0.0)

    def interim(self, text: str) -> None:
        self._interim = f": {text}"

    @contextmanager
    def if_slow(self, note: str) -> Iterator[None]:
        """Tell `note` once if the block takes long, even where no bar is shown."""
        self._note = time.monotonic() + PATIENCE, note
        try:
            yield
        finally:
            self._note = None

    def advance(self, fraction: float) -> None:
        if self._note and time.monotonic() >= self._note[0]:
            self.clear()
            tell(self._note[1])
            self._note = None
        elapsed = time.monotonic() - self._started
        if elapsed < DELAY or not sys.stderr.isatty():
            return
        if self._display is None:
            self._display = _display()
            self._display.add_task("", total=1.0, elapsed=elapsed)
            self._display.start()
        task = self._display.task_ids[0]
        text = self._stage + self._interim
        self._display.update(task, description=text, completed=fraction, elapsed=elapsed)

    def clear(self) -> None:
        """Take the bar off the screen, until there is more progress."""
        if self._display is not None:
            self._display.stop()
            self._display = None


@contextmanager
def shown() -> Iterator[Bar]:
    """A bar that the core advances, and that is gone when the block ends."""
    bar = Bar()
    token = runtime.interim.set(bar.interim)
    try:
        with runtime.progress(bar.advance):
            yield bar
    finally:
        runtime.interim.reset(token)
        bar.clear()


def _display() -> Progress:
    from rich import progress
    from rich.console import Console

    return progress.Progress(
        progress.SpinnerColumn("line"),
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TextColumn("{task.fields[elapsed]:.0f} s"),
        console=Console(stderr=True, markup=False, emoji=False, highlight=False),
        transient=True,
        redirect_stdout=False,
    )
