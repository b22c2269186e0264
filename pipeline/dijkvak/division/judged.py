"""The engineer's judgements in a mechanism's division: each is a section, and governs it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from dijkvak.core.arrays import Floats, Table, repeated, row_count
from dijkvak.core.judgements import ALL, Judgement
from dijkvak.core.steps import Span, Steps
from dijkvak.core.text import Text, dutch, joined
from dijkvak.core.verdict import FAIL, NO_DATA
from dijkvak.division.breaks import ROUNDED, Boundary
from dijkvak.division.sections import Division, distinct

BEGINS = Text("own verdict begins", "eigen oordeel begint")
ENDS = Text("own verdict ends", "eigen oordeel eindigt")
OWN_VERDICT = Text("own verdict", "eigen oordeel")


def judgements_for(code: str, judgements: Iterable[Judgement], edges: Floats) -> Steps:
    """Return along the line the judgement that governs a mechanism, or None.

    One for that mechanism goes before one for all. An end that was rounded to a whole metre moves
    back to the one of the division's `edges` that it means.
    """

    def snapped(chainage: float) -> float:
        nearest = float(edges[np.abs(edges - chainage).argmin()])
        return nearest if abs(nearest - chainage) <= ROUNDED else chainage

    own = (one for one in judgements if one.mechanism in (code, ALL))
    spans = [
        Span(snapped(one.start), snapped(one.end), one)
        for one in sorted(own, key=lambda one: one.mechanism == ALL)
    ]
    return Steps.from_spans(spans, edges[-1])


def with_judged_sections(division: Division, judged: Steps, gaps: Floats) -> Division:
    """Return a division in which each judgement is one section, but for the line's `gaps`."""
    if not any(judged.values):
        return division
    kept = {
        one.chainage: one
        for one, judgement in zip(division.boundaries, judged.at(division.edges[:-1]), strict=True)
        if judgement is None or one.chainage in gaps or one.chainage in judged.edges
    }
    for place, judgement in zip(judged.edges.tolist(), judged.values[1:], strict=True):
        before = division.boundaries[np.searchsorted(division.edges, place, "right") - 1]
        kept.setdefault(place, Boundary(place, BEGINS if judgement else ENDS, before.name, True))
    boundaries = [kept[place] for place in sorted(kept)]
    names = distinct([one.name for one in boundaries])
    named = [one._replace(name=name) for one, name in zip(boundaries, names, strict=True)]
    return replace(division, boundaries=named, members=None)


def overruled(sections: Table, judged: Steps, remedies: Sequence[str] = ()) -> Table:
    """Return the sections with the judgements' verdicts, and beside those what was computed.

    `remedies` are the fields that say what a fail would take, which only a fail keeps.
    """
    count = row_count(sections)
    table = {name: column.astype(object) for name, column in sections.items()}
    table.setdefault("computed_verdict", table["verdict"].copy())
    middles = ((sections["start_m"] + sections["end_m"]) / 2).astype(float)
    for row, judgement in enumerate(judged.at(middles)):
        if judgement is None:
            continue
        computed = {
            f"computed_{name}": table[name][row] if name in table else None
            for name in ("verdict", "reason", "probability")
        }
        needless = dict.fromkeys(remedies if judgement.verdict != FAIL else (), None)
        for name, value in (computed | needless | _as_fields(judgement)).items():
            table.setdefault(name, repeated(None, count))[row] = value
    return table


def _as_fields(judgement: Judgement) -> dict[str, object]:
    lead = joined([OWN_VERDICT, f"({judgement.author})" if judgement.author else ""], " ")
    return {
        "verdict": judgement.verdict,
        "likely_verdict": None if judgement.verdict == NO_DATA else judgement.verdict,
        "reason": Text(f"{lead}: {judgement.motivation}", f"{dutch(lead)}: {judgement.motivation}"),
        "probability": judgement.probability,
        "category": judgement.category,
        "motivation": judgement.motivation,
        "judged_by": judgement.author,
        "decided_by": None,
        "assumed": "",
        "missing": "",
        "depends_on": "",
    }
