"""Whether a report is on a whole study, where no top is named."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .._api.model import Model

_WHOLE_MODELS = (".jsinp", ".mard", ".ftp")  # Such a file cannot be merged with another.


def are_a_study(paths: Sequence[str]) -> bool:
    """Whether each file is a model of its own, as `Study` reads them."""
    has_whole = any(path.lower().endswith(_WHOLE_MODELS) for path in paths)
    return any(map(os.path.isdir, paths)) or (has_whole and len(paths) > 1)


def is_a_study(model: Model) -> bool:
    return len(model.sequences) > 1
