"""Divides a trajectory: at the hard breaks, where the verdict changes, and where the dike does."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
import pydantic

from dijkvak.core.arrays import Floats, Ints, Table, objects, take
from dijkvak.core.fields import Field
from dijkvak.core.mechanism import Divider
from dijkvak.core.outputs import LIKELY_VERDICT
from dijkvak.core.settings import InputPath, Settings, Word
from dijkvak.core.text import Text
from dijkvak.core.verdict import NO_DATA, RANK, VERDICTS
from dijkvak.division.breaks import Boundary, change
from dijkvak.division.segmentation import LEAST_JUMP, NOISE_LENGTH, clear_changes, steadied, typical

CLEARANCE = 1.0  # m; the worse verdict reaches up to this far from the cross-section that is better
TOO_LONG = Text("maximum length reached", "maximale lengte bereikt")
OTHER_INPUT = Text("other input is missing", "andere invoer ontbreekt")


class SectionSettings(Settings):
    min_length: float = pydantic.Field(ge=0)
    max_length: float = pydantic.Field(ge=1)
    detail: float = pydantic.Field(
        default=1.0, ge=0.1, le=10
    )  # 2 takes half as large a change for clear
    path: InputPath | None = None  # the user's own division
    layer: str | None = None
    columns: dict[str, str] = pydantic.Field(default_factory=dict)
    mode: Annotated[Literal["replace", "add"], Word] = "replace"

    @pydantic.model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.max_length < self.min_length:
            raise ValueError("max_length < min_length")
        return self


@dataclass(frozen=True)
class Division:
    boundaries: list[Boundary]  # the start of each section
    length: float

    @property
    def edges(self) -> Floats:
        return np.array([*(boundary.chainage for boundary in self.boundaries), self.length])

    def rows(self, chainage: Floats) -> list[Ints]:
        """The cross-sections of each section; the nearest, for one that has none."""
        edges = self.edges
        return [
            np.arange(first, stop)
            if stop > first
            else np.abs(chainage - middle).argmin(keepdims=True)
            for (first, stop), middle in zip(
                pairwise(np.searchsorted(chainage, edges)),
                (edges[:-1] + edges[1:]) / 2,
                strict=True,
            )
        ]

    def table(self) -> Table:
        return {
            "start_m": self.edges[:-1],
            "end_m": self.edges[1:],
            "length_m": np.diff(self.edges),
            "start_reason": objects(boundary.reason for boundary in self.boundaries),
            "section_name": objects(boundary.name or None for boundary in self.boundaries),
        }


def divide(
    profiles: Table,
    breaks: list[Boundary],
    length: float,
    dividers: Sequence[Divider],
    settings: SectionSettings,
    limits: Sequence[Field] = (),
) -> Division:
    """`profiles` has a row per cross-section, with a mechanism's `verdict`.

    Any change in one of the `limits` ends a section; changes in `dividers` do when they are clear.
    """
    within = partial(_between_breaks, dividers=dividers, limits=limits, settings=settings)
    return divided(profiles, breaks, length, within)


def divided(
    profiles: Table,
    breaks: list[Boundary],
    length: float,
    within: Callable[[Table, float, float], list[Boundary]],
) -> Division:
    """At the breaks, and where `within` says, given the rows, start and end between two breaks."""
    boundaries = []
    ends = [*(boundary.chainage for boundary in breaks[1:]), length]
    for start, end in zip(breaks, ends, strict=True):
        rows = slice(*np.searchsorted(profiles["chainage_m"], [start.chainage, end]))
        boundaries.append(start)
        if rows.stop > rows.start:
            boundaries += within(take(profiles, rows), start.chainage, end)
    return Division(boundaries, length)


def _between_breaks(
    part: Table,
    start: float,
    end: float,
    dividers: Sequence[Divider],
    limits: Sequence[Field],
    settings: SectionSettings,
) -> list[Boundary]:
    chainage = part["chainage_m"]
    rank = np.array([RANK[verdict] for verdict in part["verdict"]])
    gap = np.diff(chainage)
    # What lies between a sound and a failing cross-section was not computed, so it fails.
    shift = np.sign(np.diff(rank)) * np.maximum(gap / 2 - CLEARANCE, 0)
    edges = np.concatenate([[start], chainage[:-1] + gap / 2 + shift, [end]])
    reasons = _forced_reasons(
        part, _without_short_sound_runs(rank, edges, settings.min_length), limits
    )
    values = np.column_stack(
        [part.get(d.field.name, np.zeros(len(chainage))) for d in dividers] or [chainage * 0]
    ).astype(float)
    steps = np.array([divider.step for divider in dividers] or [1.0]) / settings.detail
    for first, stop in pairwise([0, *sorted(reasons), len(chainage)]):
        within = edges[first : stop + 1]
        steady = steadied(within, values[first:stop], NOISE_LENGTH)
        cuts = clear_changes(within, steady / steps, settings.min_length, settings.max_length)
        for cut, (before, after) in zip(cuts, pairwise(typical(within, steady, cuts)), strict=True):
            jump = np.abs(after - before) / steps
            k = int(jump.argmax())
            reasons[first + cut] = (
                TOO_LONG if jump[k] < LEAST_JUMP else changed(dividers[k], before[k], after[k])
            )
    return [Boundary(float(edges[index]), reasons[index]) for index in sorted(reasons)]


def changed(divider: Divider, before: float, after: float) -> Text:
    """With as many decimals as show a clear change."""
    decimals = max(int(np.ceil(-np.log10(min(divider.step, abs(after - before)) / 2.5))), 0)
    old, new = (f"{round(value, decimals) + 0:.{decimals}f}" for value in (before, after))
    return change(divider.field.label, old, new, divider.field.unit)


def _without_short_sound_runs(rank: Ints, edges: Floats, shortest: float) -> Ints:
    """A sound stretch that is too short for a section joins the milder of its worse neighbours."""
    rank = rank.copy()
    starts = np.flatnonzero(np.diff(rank)) + 1
    for first, stop in pairwise(starts):
        beside = max(rank[first - 1], rank[stop])
        if edges[stop] - edges[first] < shortest and rank[first] > max(beside, RANK[NO_DATA]):
            rank[first:stop] = beside
    return rank


def _forced_reasons(part: Table, rank: Ints, limits: Sequence[Field]) -> dict[int, str]:
    """By the index of the cross-section that must begin a new section."""
    reasons: dict[int, str] = {}
    if "missing" in part:
        grey, missing, likely = part["verdict"] == NO_DATA, part["missing"], part["likely_verdict"]
        for i in np.flatnonzero(grey[1:] & grey[:-1]):
            if likely[i] != likely[i + 1]:
                before, after = (VERDICTS[one or NO_DATA] for one in likely[i : i + 2])
                reasons[int(i) + 1] = change(LIKELY_VERDICT.label, before, after)
            elif not likely[i] and missing[i] != missing[i + 1]:
                reasons[int(i) + 1] = OTHER_INPUT
    for limit in limits:
        values = objects(None if v != v else v for v in part.get(limit.name, ()))
        for i in np.flatnonzero(values[1:] != values[:-1]):
            if values[i] is not None and values[i + 1] is not None:
                reasons[int(i) + 1] = change(limit.label, values[i], values[i + 1], limit.unit)
    names = list(VERDICTS.values())
    for i in np.flatnonzero(np.diff(rank)):
        reasons[int(i) + 1] = change(Text("verdict", "oordeel"), names[rank[i]], names[rank[i + 1]])
    return reasons
