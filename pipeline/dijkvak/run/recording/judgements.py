"""What a result records of the engineer's judgements and reviews."""

import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress

import numpy as np

from dijkvak.core.arrays import Table, from_rows, objects
from dijkvak.core.inputs import Record
from dijkvak.core.judgements import ACCEPTED, ALL, Judgement, Signed
from dijkvak.core.layers import layers
from dijkvak.core.text import Text, dutch, joined
from dijkvak.core.trajectory import Trajectory
from dijkvak.core.verdict import VERDICTS, Assessment, worst
from dijkvak.readers.files.sqlite import read_only
from dijkvak.run.reading.basis import Basis
from dijkvak.run.reading.dike import Dike

OTHER_PROBABILITY = 1.5  # times as high or as low
OTHER_FACTOR = 1.05
FIGURES = ("chainage_m", "verdict", "probability", "factor")


def signed_rows(signed: Iterable[Signed], trajectory: Trajectory) -> Table:
    """Return the rows of the layer `judgements` or `reviews`."""
    return from_rows(
        [
            vars(one)
            | {
                "trajectory_id": trajectory.id,
                "start_m": one.start,
                "end_m": one.end,
                "geometry": trajectory.line.piece(one.start, one.end),
            }
            for one in signed
        ]
    )


def after_review(cross_sections: Table, dike: Dike) -> Table:
    """Return rows of `cross_sections` without the questions that the engineer has answered."""
    if not (dike.reviews or dike.judgements):
        return cross_sections
    chainage = cross_sections["chainage_m"]
    authors, judged = (objects(set() for _ in chainage) for _ in range(2))
    for review in dike.reviews:
        if review.statement == ACCEPTED and not review.lapsed:
            authors[review.covers(chainage)] |= {review.author}
    for judgement in dike.judgements:
        judged[judgement.covers(chainage) & (chainage < judgement.end)] |= {judgement.mechanism}
    is_accepted = authors.astype(bool)
    waiting = objects(
        listed and ", ".join(code for code in listed.split(", ") if not codes & {code, ALL})
        for listed, codes in zip(cross_sections["review_decides"], judged, strict=True)
    )
    waiting[is_accepted & waiting.astype(bool)] = ""
    names = objects(", ".join(sorted(own)) or None for own in authors)
    answered = cross_sections | {"reviewed_by": names, "review_decides": waiting}
    for remark in answered.keys() & {"review", "review_nl"}:
        answered[remark] = np.where(is_accepted, objects([""]), answered[remark])
    return answered


def changed_under_judgements(
    dike: Dike, assessments: Mapping[str, Assessment], basis: Basis, rules: str
) -> Iterator[dict[str, object]]:
    """Yield a finding for each judgement under which the computed result is no longer the same."""
    for judgement in dike.judgements:
        for code, assessment in assessments.items():
            if judgement.mechanism not in (code, ALL):
                continue
            key, now = f"{judgement.row.key} {code}", _under(judgement, assessment.profiles)
            then = basis.get(key) or basis.add(
                key, _as_seen(judgement, code, dike.trajectory.id, basis) or now
            )
            if _differs(then, now):
                yield {
                    "chainage_m": (judgement.start + judgement.end) / 2,
                    "severity": "warning",
                    "mechanism": code,
                    "message": _message(judgement, layers(rules)[code].title, then, now),
                }


def _under(judgement: Judgement, profiles: Table) -> dict[str, object]:
    """Return the worst results of a judgement's cross-sections, or else of the nearest one."""
    chainage = profiles["chainage_m"].astype(float)
    outside = np.abs(chainage - chainage.clip(judgement.start, judgement.end))
    rows = outside == outside.min()
    probability, factor = (profiles[name][rows].astype(float) for name in FIGURES[2:])
    figures = {"probability": np.fmax.reduce(probability), "factor": np.fmin.reduce(factor)}
    return {"verdict": worst(profiles["verdict"][rows])} | {
        name: float(value) for name, value in figures.items() if np.isfinite(value)
    }


def _as_seen(judgement: Judgement, code: str, trajectory_id: str, basis: Basis) -> dict | None:
    """Return what the newest earlier result with that mechanism has under a judgement."""
    query = f'SELECT {", ".join(FIGURES)} FROM "{code}_profiles" WHERE trajectory_id = ?'
    for path in basis.results_seen():
        with suppress(sqlite3.Error, KeyError, ValueError), read_only(path) as database:
            if rows := database.execute(query, [trajectory_id]).fetchall():
                columns = map(objects, zip(*rows, strict=True))
                return _under(judgement, dict(zip(FIGURES, columns, strict=True)))
    return None


def _differs(then: Record, now: Record) -> bool:
    limits = {"probability": OTHER_PROBABILITY, "factor": OTHER_FACTOR}
    return then.get("verdict") != now["verdict"] or any(
        max(then[name], now[name]) > limit * min(then[name], now[name])
        for name, limit in limits.items()
        if name in then and name in now
    )


def _message(judgement: Judgement, title: Text, then: Record, now: Record) -> Text:
    old, new, place = _in_words(then), _in_words(now), judgement.row.place
    start, end = f"{judgement.start:.0f}", f"{judgement.end:.0f}"
    return Text(
        f"{title}: the computed result under the judgement from {start} to {end} m ({place}) has "
        f"changed from '{old}' to '{new}'. The judgement still governs. If it holds, give it again "
        "or with a new date.",
        f"{title.nl}: het berekende resultaat onder het eigen oordeel van {start} tot {end} m "
        f"({dutch(place)}) is veranderd van '{old.nl}' in '{new.nl}'. Het eigen oordeel geldt nog. "
        "Klopt het nog, geef het dan opnieuw of met een nieuwe datum.",
    )


def _in_words(result: Record) -> Text:
    parts = [VERDICTS.get(result.get("verdict", ""), "?")]
    if probability := result.get("probability"):
        parts.append(Text("probability {p:odds}", "faalkans {p:odds}").filled(p=probability))
    if factor := result.get("factor"):
        parts.append(Text("factor {f:.2f}", "factor {f:.2f}").filled(f=factor))
    return joined(parts, ", ")
