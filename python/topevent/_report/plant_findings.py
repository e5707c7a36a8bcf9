"""What a study of a plant found, in plain words."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from .findings import Findings, worksheet
from .words import amount, counted, listed, named, number, percent

if TYPE_CHECKING:
    from .plant import Figure, PlantParts


def findings(parts: PlantParts) -> list[tuple[str, str]]:
    every = _method, _total, _end_states, _leaders, _events, _cut_sets, worksheet
    return [finding for part in every for finding in part(parts)]


def _method(parts: PlantParts) -> Findings:
    methods = [each.frequency.method for each in parts.sequences]
    if count := methods.count("approximate"):
        verb = "is" if count == 1 else "are"
        yield f"{counted(count, 'sequence')} {verb} not exact.", " ".join(parts.study.caveats)
    if count := methods.count("bounds"):
        yield (
            f"{counted(count, 'sequence')} {'has' if count == 1 else 'have'} only proven bounds.",
            "Those were too large for a whole diagram. Each figure that rests on them is marked "
            "(bounds). Shares and importance go by the middle of the bounds.",
        )


def _total(parts: PlantParts) -> Findings:
    count = sum(each.is_counted for each in parts.sequences)
    detail = f"It adds up {counted(count, 'sequence')}"
    if left_out := len(parts.sequences) - count:
        detail += f", and leaves out {left_out:,} whose end state is OK"
    detail += (
        ". It is exact, with successes included and nothing truncated."
        if parts.total.method == "exact"
        else "."
    )
    if parts.base:
        detail += f" Without the what-if it is {parts.base}."
    when = "" if parts.is_steady else f" at time {amount(parts.stop)}"
    yield f"The total frequency is {parts.total}{when}.", detail


def _end_states(parts: PlantParts) -> Findings:
    counts = {each.end_state for each in parts.sequences if each.is_counted}
    states = {name: figure for name, figure in parts.end_states.items() if name and name in counts}
    if None in counts and len(parts.sequences) > 1:
        yield (
            "Tops with no end state count in the total.",
            "The model does not say which of its tops are accidents. Unless all are, the total is "
            "no measure of risk, and only the sequences' own figures are.",
        )
    if len(states) < 2:
        return
    first, *rest = states
    detail = f"Then {'comes' if len(rest) == 1 else 'come'} "
    detail += listed([f"{name} with {states[name]}" for name in rest], 4) + "."
    if len(parts.sequences) == len(parts.all_sequences) and all(
        s.is_counted for s in parts.sequences
    ):
        detail += " No end state is called OK, so the total holds the harmless ones too, if any."
    yield f"The most frequent end state in the total is {first}, with {states[first]}.", detail


def _leaders(parts: PlantParts) -> Findings:
    def share(figure: Figure) -> str:
        return percent(parts.share(figure.value))

    if not parts.total.value:
        return
    initiators = [(name, figure) for name, figure in parts.initiators.items() if name]
    if len(initiators) > 1:
        (name, figure), *rest = initiators
        others = [f"{named(n, parts.labels)} with {share(f)}" for n, f in rest[:2]]
        yield (
            f"The initiator {named(name, parts.labels)} gives {share(figure)} of the total.",
            f"Next {'is' if len(others) == 1 else 'are'} {listed(others)}.",
        )
    sequences = [each for each in parts.sequences if each.is_counted]
    if len(sequences) > 1:
        first, so_far, needed = sequences[0], 0.0, 0
        while so_far < 0.9 * parts.total.value and needed < len(sequences):
            so_far, needed = so_far + sequences[needed].frequency.value, needed + 1
        after = f", after {first.initiator}" if first.initiator else ""
        yield (
            f"The leading sequence is {named(first.name, parts.labels)}{after}.",
            f"Its frequency is {first.frequency}, which is {share(first.frequency)} of the total. "
            + f"It takes the leading {needed:,} to make up 90%." * (needed > 1),
        )


def _events(parts: PlantParts) -> Findings:
    shares = parts.measures.get("criticality", {})
    if first := [name for name, share in shares.items() if share > 0 and math.isfinite(share)][:3]:
        yield (
            f"The total rests most on {listed([named(name, parts.labels) for name in first])}.",
            f"That is by criticality: ruling out {first[0]} would take "
            f"{percent(shares[first[0]])} off the total, and no other event would take more.",
        )


def _cut_sets(parts: PlantParts) -> Findings:
    if parts.cuts:
        cut = parts.cuts[0]
        members = [named(name, parts.labels) for name in filter(None, [cut.initiator, *cut.events])]
        yield (
            f"The most frequent cut set is {listed(members, 8) or 'empty'}.",
            f"Its frequency is {number(cut.frequency)}, with the systems that must work left out.",
        )
