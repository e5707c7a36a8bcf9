"""One HTML file that tells an analysis: findings, trees, tables, and what it was made from."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import nullcontext
from typing import TYPE_CHECKING, Any

from .._api.diagram import Diagram
from .._api.load import load
from .._api.model import Model
from .._api.study import Study
from .._base.errors import InputError
from .._base.messages import some
from .._base.output import atomic_text
from ..formats._load import _file_names
from .page import plant_page, top_page
from .parts import grid
from .plant import PlantParts
from .proven import reported
from .record import Record, Title, fingerprint, noted
from .subject import are_a_study, is_a_study, study_of
from .top import Top

if TYPE_CHECKING:
    from .._engine.diagram import Times
    from ..fmea import Ranking

Path = str | os.PathLike[str]


def report(
    model: Path | Sequence[Path] | Model | Diagram | Study,
    path: Path | None = None,
    *,
    times: float | Times | None = None,
    top: str | None = None,
    limit: float | None = None,
    costs: Mapping[str, float] | None = None,
    visit_cost: float = 0.0,
    renewable: Iterable[str] | None = None,
    fmea: Ranking | None = None,
    threads: int | None = None,
    project: str | None = None,
    author: str | None = None,
    revision: str | None = None,
) -> str:
    """Make the report on one top event or on a whole study, and return it as HTML text.

    `model` is one or more files, a `Model`, a `Diagram` or a `Study`. The page records the hash
    of each file that it knows. With no `top`, a folder or a model with several sequences is
    reported as a study. If `path` is given, the page is also written to that file.

    The horizon runs from the first of `times` to the last, or from 0 to a single time. The default
    is the mission time. For one top event, a `limit` adds a maintenance plan, which takes `costs`,
    `visit_cost` and `renewable` as `Diagram.plan` does. `fmea` is a ranking from `topevent.fmea`
    to add. `project`, `author` and `revision` fill the title block. `threads` is the number of
    threads, by default one for each core; a `Study` keeps its own.
    """
    if not (path is None or isinstance(path, str | os.PathLike)):
        raise InputError(f"a report is saved under a file's name, not {path!r:.80}")
    title = Title(project, author, revision).checked()
    if isinstance(renewable, Iterable) and not isinstance(renewable, str):
        renewable = list(renewable)
    planning = {"costs": costs, "visit_cost": visit_cost or None, "renewable": renewable}
    planning = {key: value for key, value in planning.items() if value is not None}
    options = {"limit": limit, **planning, "fmea": fmea, "threads": threads}
    with nullcontext() if path is None else atomic_text(path) as file, noted() as warned:
        subject, sources = _subject(model, top, threads)
        if path is not None:
            _spare(subject, sources, path)
        record = Record(title, list(map(fingerprint, sources)), options, warned)
        if isinstance(subject, Study):
            for name in [*planning, *["limit"] * (limit is not None), *["top"] * (top is not None)]:
                raise InputError(f"{name} is for a report on one top event, and not on a study.")
            what_if = _what_if(list(subject._variables.changes))
            text = plant_page(PlantParts(subject, times, fmea), record._replace(what_if=what_if))
        else:
            graph = subject._graph if isinstance(subject, Model) else None
            diagram = _diagram(subject, top, times, threads)
            parts = Top(diagram, times, limit, planning, fmea, threads)
            record = record._replace(what_if=_what_if(diagram._tree.changed))
            text = top_page(parts, record, graph, sources)
        if file:
            file.write(text)
    return text


def _subject(
    given: Any, top: str | None, threads: int | None
) -> tuple[Model | Diagram | Study, list[str]]:
    """What the report is on, and the files that it was read from."""
    files: list[str] = []
    if not isinstance(given, Model | Diagram | Study):
        files = _file_names([given])
        given = Study(files, threads=threads) if top is None and are_a_study(files) else load(files)
        files = [*files, *given._graph.included] if isinstance(given, Model) else []
    if isinstance(given, Model) and top is None and is_a_study(given):
        return study_of(given, files, threads=threads), files
    return given, given._plant.files if isinstance(given, Study) else files


def _spare(subject: Model | Diagram | Study, sources: list[str], path: Path) -> None:
    if isinstance(subject, Model):
        subject._spare_included(path)
    read = [*sources, *(subject._plant.files if isinstance(subject, Study) else ())]
    if os.path.realpath(path) in map(os.path.realpath, read):
        raise InputError(f"cannot write {os.fspath(path)}: it is an input; choose another name")


def _diagram(subject: Model | Diagram, top: str | None, times: Any, threads: int | None) -> Diagram:
    if isinstance(subject, Model):
        tree = subject._flatten(top)
        return reported(tree, grid(times, tree.mission_time), threads)
    if top not in (None, subject.top):
        raise InputError(f"this diagram is of {subject.top!r}. For {top!r}, give the model.")
    return subject


def _what_if(changed: Sequence[str]) -> str:
    return f"other laws for {some(changed)}" if changed else ""
