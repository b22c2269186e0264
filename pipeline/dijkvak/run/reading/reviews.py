"""Lets the reviews count for as long as the terrain is what their authors saw.

The terrain is compared in squares of the map, so new cross-sections or another line change nothing.
"""

import zlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from dijkvak.core.arrays import Floats, Ints, runs
from dijkvak.core.errors import at
from dijkvak.core.judgements import ACCEPTED, NO_DITCH, Review
from dijkvak.core.rasters import Raster
from dijkvak.core.steps import Span, Steps
from dijkvak.core.text import Text
from dijkvak.run.project import Project, paths_in
from dijkvak.run.reading.basis import Basis
from dijkvak.run.reading.dike import Dike
from dijkvak.run.reading.earlier import facts_of
from dijkvak.run.reading.inputs import Inputs
from dijkvak.run.recording.provenance import files_of, fingerprint
from dijkvak.terrain.sampling import Sampler

SQUARE = 20  # m a side; every metre of it is sampled
PIECE = 10.0  # m along the dike, of which each lapses by itself
ACROSS = np.arange(-100.0, 101.0, 5.0)  # m from the line, as far as toes and ditches lie
AT_ONCE = 1000  # squares per sampler, which keeps all that it decodes
EVERYWHERE = (-np.inf, -np.inf, np.inf, np.inf)

Bounds = tuple[float, float, float, float]


def with_reviews(inputs: Inputs, project: Project, basis: Basis) -> Inputs:
    """Return the input with the reviews that still hold in force, and a warning for the others."""
    unseen = cache(lambda: _unseen_terrain(project, inputs.rasters, basis))
    dikes, warnings = [], list(inputs.warnings)
    for dike in inputs.dikes:
        reviews: list[Review] = []
        for review in dike.reviews:
            edges, squares = _squares_along(review, dike)
            now = _digests(np.unique(squares.reshape(-1, 2), axis=0), dike, inputs.rasters)
            key = review.row.key
            seen = basis.get(key) or basis.add(key, _as_seen(now, unseen()))
            reviews += _split(review, edges, [_has_changed(own, seen, now) for own in squares])
        warnings += [_lapse(one) for one in reviews if one.lapsed and not _is_renewed(one, reviews)]
        dikes.append(_in_force(dike, reviews) if reviews else dike)
    return replace(inputs, dikes=dikes, warnings=warnings)


def _in_force(dike: Dike, reviews: Sequence[Review]) -> Dike:
    def spans(statement: str) -> list[tuple[float, float]]:
        return [(x.start, x.end) for x in reviews if x.statement == statement and not x.lapsed]

    # Both ends belong to a review, since a cross-section may lie on either.
    accepted = [Span(start, end + 0.02, True) for start, end in spans(ACCEPTED)]
    corrections = replace(dike.guides.corrections, ditchless=tuple(spans(NO_DITCH)))
    return replace(
        dike,
        reviews=tuple(reviews),
        inputs={**dike.inputs, ACCEPTED: Steps.from_spans(accepted, dike.trajectory.length)},
        guides=replace(dike.guides, corrections=corrections),
    )


def _squares_along(review: Review, dike: Dike) -> tuple[Floats, Ints]:
    """Return the (n + 1,) ends of a review's pieces, and the (n, k, 2) squares under each."""
    edges = np.append(np.arange(review.start, review.end - 1e-6, PIECE), review.end)
    line, squares = dike.trajectory.line, []
    for share in (0.5, 0.01, 0.99):
        chainage = edges[:-1] + share * np.diff(edges)
        across = line.right_normal(chainage)[:, None] * ACROSS[:, None]
        squares.append((line.position(chainage)[:, None] + across) // SQUARE)
    return edges, np.concatenate(squares, axis=1).astype(int)


def _digests(squares: Ints, dike: Dike, rasters: Sequence[Raster]) -> dict[str, int]:
    """Return by the name of each square a checksum of its levels in cm, surveys included."""
    digests, within = dict[str, int](), np.arange(SQUARE) + 0.5
    for some in np.array_split(squares, -(-len(squares) // AT_ONCE)):
        x, y = (SQUARE * some[:, axis, None, None] for axis in (0, 1))
        x, y = np.broadcast_arrays(x + within, y + within[:, None])
        low, high = SQUARE * some.min(axis=0), SQUARE * (some.max(axis=0) + 1)
        with Sampler([one for one in rasters if one.touches(low, high)]) as ground:
            levels = ground.sample(x, y)[0]
        digests |= {_name(one): _checksum(z) for one, z in zip(some, levels, strict=True)}
    for survey in dike.guides.surveys:
        place = dike.trajectory.line.position(np.array([survey.chainage]))[0] // SQUARE
        if (name := _name(place.astype(int))) in digests:
            digests[name] ^= _checksum(survey.line.points[:, 2])
    return digests


def _checksum(levels: Floats) -> int:
    return zlib.crc32(np.nan_to_num(100 * levels, nan=-1e6).round().astype("<i4").tobytes())


def _name(square: Ints) -> str:
    return f"{square[0]} {square[1]}"


def _unseen_terrain(project: Project, rasters: Sequence[Raster], basis: Basis) -> list[Bounds]:
    """Return where the terrain's files differ from those of the result that was last made."""
    results = basis.results_seen()
    if not results:
        return []
    known = set(facts_of(results[0]).values())
    files = files_of(paths_in(project.settings.terrain.model_dump()))
    return [
        bounds
        for file in files
        if fingerprint(file) not in known
        for bounds in [one.bounds for one in rasters if one.path == file] or [EVERYWHERE]
    ]


def _as_seen(digests: dict[str, int], unseen: Sequence[Bounds]) -> dict[str, int | None]:
    """Return the checksums for a new review, with None for ground that its author has not seen."""

    def is_unseen(name: str) -> bool:
        x, y = (SQUARE * (int(number) + 0.5) for number in name.split())
        return any(left <= x <= right and low <= y <= top for left, low, right, top in unseen)

    return {name: None if is_unseen(name) else digest for name, digest in digests.items()}


def _has_changed(squares: Ints, seen: dict[str, int | None], now: dict[str, int]) -> bool:
    """Return whether a piece lies on other ground. A line that moves a little may gain squares."""
    names = list(map(_name, squares))
    is_known = sum(name in seen for name in names) > 0.75 * len(names)
    return not is_known or any(seen.get(name, now[name]) != now[name] for name in names)


def _split(review: Review, edges: Floats, has_changed: Sequence[bool]) -> Iterator[Review]:
    """Yield the parts of a review that still hold and those that have lapsed, in order."""
    changed = np.array(has_changed)
    for first, stop in sorted([*runs(changed), *runs(~changed)]):
        start, end = edges[[first, stop]].tolist()
        yield replace(review, start=start, end=end, lapsed=bool(changed[first]))


def _is_renewed(lapsed: Review, reviews: Sequence[Review]) -> bool:
    """Return whether other reviews say again what a lapsed one said, on all of its stretch."""
    metres = np.arange(lapsed.start, lapsed.end) + 0.5
    again = [x.covers(metres) for x in reviews if x.statement == lapsed.statement and not x.lapsed]
    return bool(np.any(again, axis=0).all())


def _lapse(review: Review) -> Text:
    start, end = f"{review.start:.0f}", f"{review.end:.0f}"
    return at(
        review.row.place,
        Text(
            f"the review by {review.author} has lapsed from {start} to {end} m, as the terrain "
            "there has changed. Review that stretch again.",
            f"de controle door {review.author} is vervallen van {start} tot {end} m, want het "
            "terrein is daar veranderd. Kijk die strekking opnieuw na.",
        ),
    )
