"""Whether a report is on a whole study, where no top is named."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from .._api.study import Study
from .._studies.sources import Source

if TYPE_CHECKING:
    from .._api.model import Model

_WHOLE_MODELS = (".jsinp", ".mard", ".ftp")  # Such a file cannot be merged with another.


def are_a_study(paths: Sequence[str]) -> bool:
    """Whether each file is a model of its own, as `Study` reads them."""
    has_whole = any(path.lower().endswith(_WHOLE_MODELS) for path in paths)
    return any(map(os.path.isdir, paths)) or (has_whole and len(paths) > 1)


def is_a_study(model: Model) -> bool:
    return len(model.sequences) > 1


def study_of(model: Model, files: Sequence[str], **limits: Any) -> Study:
    """Of a model that is already loaded from `files`, whose warnings have been given."""
    given: Any = Source(model, "model", files[0]) if files else model
    return Study(given, **limits)
