"""Lays all attribute layers and the defaults on the trajectories, and accounts for every row."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from dijkvak.core.across import Across
from dijkvak.core.errors import Problems, at
from dijkvak.core.inputs import Record
from dijkvak.core.site import Suspect
from dijkvak.core.steps import Span, Steps
from dijkvak.core.text import Text, some
from dijkvak.core.trajectory import Trajectory
from dijkvak.readers.attribute_spans import PLACE_OF, AttributeLayer, Stated, spans_along
from dijkvak.readers.chainages import NO_TRAJECTORY, is_for, warn_of_strays

SHORTEST_ROW = 10.0  # m; a shorter row that would fit the line in kilometres is given in those
UNUSED = Text(
    "none of its values lies along a trajectory.", "geen van de waarden ligt langs een traject."
)


@dataclass
class LaidAttributes:
    """What the layers and the defaults say of one trajectory."""

    values: dict[str, Steps] = field(default_factory=dict)  # by field name
    origins: dict[str, Steps] = field(default_factory=dict)  # the file of each; None for a default
    across: list[Across] = field(default_factory=list)
    suspects: list[Suspect] = field(default_factory=list)


def lay_attributes(
    layers: Sequence[AttributeLayer],
    defaults: Record,
    trajectories: Sequence[Trajectory],
    problems: Problems,
) -> dict[str, LaidAttributes]:
    """Return the attributes by trajectory id. Of several layers, the first with a value wins."""
    laid = {trajectory.id: LaidAttributes() for trajectory in trajectories}
    spans: dict[str, dict[str, list[Span]]] = {
        t.id: {n: [] for n in defaults} for t in trajectories
    }
    for layer in layers if trajectories else ():
        named = all(record["trajectory_id"] for record in layer.records)
        if layer.geometries is None and len(trajectories) > 1 and not named:
            problems.errors.append(at(layer.name, NO_TRAJECTORY))
        placed = set()
        for trajectory in trajectories:
            by_name, across = spans_along(layer, trajectory, trajectories, defaults, problems)
            laid[trajectory.id].across += across
            laid[trajectory.id].suspects += _misplaced(layer, trajectory, problems)
            for name, found in by_name.items():
                spans[trajectory.id].setdefault(name, []).extend(found)
                placed |= {s.value.row for s in found if s.end > 0 and s.start < trajectory.length}
        _account_for(layer, placed, trajectories, problems)
    idle_defaults = set(defaults if trajectories else ())
    for trajectory in trajectories:
        own = laid[trajectory.id]
        for name, found in spans[trajectory.id].items():
            is_empty = all(span.value.value is None for span in found)
            if name in PLACE_OF.values() and name not in defaults and is_empty:
                continue
            stated = Steps.from_spans(found, trajectory.length, Stated(defaults.get(name), "", -1))
            own.values[name] = stated.mapped(lambda one: one.value)
            own.origins[name] = stated.mapped(lambda one: one.source or None)
            idle_defaults -= {name for one in stated.values if not one.source}
            _note_overruled(name, found, stated, own.across, layers, problems)
    if names := ", ".join(sorted(idle_defaults)):
        remark = Text(
            f"{names} is used nowhere, as layers give a value along all of the line.",
            f"{names} is nergens gebruikt, omdat de kaartlagen overal een waarde geven.",
        )
        problems.note(at("[defaults]", remark))
    return laid


def _account_for(
    layer: AttributeLayer, placed: set[int], trajectories: Sequence[Trajectory], problems: Problems
) -> None:
    """Name the rows with a value that hold nowhere. That is usual in a map, but not in a table."""
    strays = warn_of_strays(layer.name, layer.records, layer.numbers, trajectories, problems)
    if not placed:
        problems.warn(at(layer.name, UNUSED))
        return
    heard = placed | strays
    idle = (
        str(layer.numbers[index])
        for index, record in enumerate(layer.records)
        if index not in heard and any(record[n] is not None for n in layer.attributes)
    )
    if rows := some(idle):
        problem = Text(
            f"row {rows} is not used, as it does not lie along a trajectory.",
            f"rij {rows} is niet gebruikt, want die ligt niet langs een traject.",
        )
        (problems.warn if layer.geometries is None else problems.note)(at(layer.name, problem))


def _misplaced(
    layer: AttributeLayer, trajectory: Trajectory, problems: Problems
) -> Iterator[Suspect]:
    """Yield where rows were meant to hold that are in kilometres, or misspell this trajectory."""
    in_km = []
    own = (record for record in layer.records if is_for(record, trajectory))
    furthest = max((record.get("end_m", 0.0) for record in own), default=0.0)
    for record, number in zip(layer.records, layer.numbers, strict=True):
        start, end = record.get("start_m", 0.0), record.get("end_m", trajectory.length)
        if is_for(record, trajectory):
            if not _is_in_km(start, end, furthest, trajectory.length):
                continue
            in_km.append(str(number))
            start, end = 1000 * start, 1000 * end
        elif _spelling(record["trajectory_id"]) != _spelling(trajectory.id):
            continue
        reason = Text(
            f"row {number} of {layer.name} may be meant for this place: correct it",
            f"rij {number} van {layer.name} is mogelijk voor deze locatie bedoeld: "
            "controleer die rij",
        )
        for name in layer.attributes:
            yield from [Suspect(name, start, end, reason)] * (record[name] is not None)
    if rows := some(in_km):
        problem = Text(
            f"start_m and end_m of row {rows} look like kilometres. Give them in metres.",
            f"start_m en end_m van rij {rows} lijken kilometers. Geef ze in meters.",
        )
        problems.warn(at(layer.name, problem))


def _is_in_km(start: float, end: float, furthest: float, length: float) -> bool:
    """Return whether a row is a speck in metres, and fits a line of this length in kilometres."""
    fits = 1000 * start < length and 0 < 100 * end < length
    is_speck = end - start < SHORTEST_ROW or abs(1000 * end / length - 1) < 0.1
    return fits and is_speck and (100 * furthest < length or bool(start % 1 or end % 1))


def _spelling(name: str) -> list[str]:
    """Return the words and numbers of an id, which are the same in 43-1, 43_1 and 43.01."""
    return [word.lstrip("0") for word in re.findall(r"\d+|[^\W\d_]+", name.casefold())]


def _note_overruled(
    name: str,
    spans: Sequence[Span],
    stated: Steps,
    across: Sequence[Across],
    layers: Sequence[AttributeLayer],
    problems: Problems,
) -> None:
    """Name the rows whose value counts nowhere, because another row gives another one there."""
    used = set(stated.values)
    beside = {(one.source, value) for one in across if one.name == name for value in one.value}
    winners = stated.at(np.array([(span.start + span.end) / 2 for span in spans]))
    lost: dict[tuple[str, str], dict[int, None]] = defaultdict(dict)
    for span, winner in zip(spans, winners, strict=True):
        own = span.value
        is_heard = own in used or own.value == winner.value or (own.source, own.value) in beside
        if winner.source and not is_heard and name not in PLACE_OF.values():
            lost[own.source, winner.source][own.row] = None
    for (source, by), rows in lost.items():
        numbers = next(layer.numbers for layer in layers if layer.name == source)
        listed = some(str(numbers[row]) for row in rows if row < len(numbers))
        problem = Text(
            f"{name} of row {listed} is overruled by another value in {by}.",
            f"{name} uit rij {listed} is niet gebruikt waar {by} een andere waarde geeft.",
        )
        (problems.warn if by == source else problems.note)(at(source, problem))
