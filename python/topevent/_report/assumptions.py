"""What a report's figures take for granted, as far as it applies to the model."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from .._model.flat import Kind
from .._model.graph import HOUSE, Graph
from .words import amount, counted, listed

if TYPE_CHECKING:
    from .inputs import Inputs
    from .parts import Parts
    from .plant import PlantParts
    from .top import Top

_UNCERTAIN = re.compile(r"-deviate\(|histogram\(|\(the mean of ")
_NEGATIONS = {Kind.NOT, Kind.XOR, Kind.NAND, Kind.NOR, Kind.IFF, Kind.IMPLY, Kind.CARDINALITY}


def of_top(top: Top, graph: Graph, inputs: Inputs, model: Graph | None) -> list[str]:
    found = [*_shared(top, graph, inputs), *(model.notes if model else ())]
    if top.diagram._tree.dynamics:
        found.append("Under a dynamic gate or a rule, an event that has failed stays failed.")
    if top.diagram._tree.is_loop:
        found.append(
            "Times are in hours. PFDavg is the average probability of failure on demand, and PFH "
            "the average frequency of dangerous failure per hour. Their bands are those of the "
            "safety integrity levels (SIL) of IEC 61508, which makes other demands of a loop too."
        )
    if top.plan:
        found.append(
            "A renewal takes no time, and leaves its part as new. Only the plan's own section "
            "counts the renewals."
        )
    return found


def of_plant(parts: PlantParts, graph: Graph, inputs: Inputs) -> list[str]:
    plant = parts.study._plant
    found = [
        "A sequence's frequency is its initiator's frequency times the probability that its "
        "systems work and fail as its path says. Frequencies are in the unit of the initiators'.",
        *_shared(parts, graph, inputs),
    ]
    if len(plant.sources) > 1:
        found.append(
            f"Each of the {len(plant.sources):,} models is solved by itself. For importance, "
            "events of one name in several models are one component."
        )
    bare = {
        outcome.initiator: None
        for outcome in plant.sequences
        if outcome.initiator
        and outcome.initiator not in parts.study._variables.changes
        and not any(share.frequency for share in outcome.shares)
    }
    if bare:
        found.append(
            f"No frequency is given for {listed(list(bare))}. It counts as 1, so the figures of "
            "those sequences are probabilities, given the initiator."
        )
    notes = (note for source in plant.sources for note in source.model._graph.notes)
    return [*found, *dict.fromkeys(notes)]


def _shared(parts: Parts, graph: Graph, inputs: Inputs) -> Iterator[str]:
    ties = ["the dynamic gates and rules"] * graph.is_dynamic
    has_groups = any(row.law.startswith("Common cause") for row in inputs.others)
    if has_groups or any("[CCF" in row.name for row in inputs.events):  # those of a safety loop
        ties.append("the common-cause groups, whose shared causes are events of their own")
    yield "Basic events are independent" + (f", but for {listed(ties)}." if ties else ".")
    if parts.is_steady and parts.moment is not None:
        yield "Every probability in the model is a constant, so no figure depends on time."
    elif parts.moment is not None:
        yield (
            f"The horizon is from time {amount(parts.start)} to {amount(parts.stop)}, in the unit "
            "of the model's rates. Each law's age is counted from time 0."
        )
    if houses := graph.sorts.count(HOUSE):
        yield f"The model fixes {counted(houses, 'house event')}, which the inputs list."
    if any(_UNCERTAIN.search(row.parameters) for row in (*inputs.events, *inputs.others)):
        yield "An uncertain parameter is taken at its mean. Its spread is not in this report."
    if not _NEGATIONS.isdisjoint(graph.kinds):
        yield (
            "The logic has negations. Probabilities take them into account, but a cut set lists "
            "only what fails, and leaves out what must work."
        )
