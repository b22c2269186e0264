"""Hard breaks: the places where a section must end (piping-wbi2017, 5.1.2)."""

from bisect import bisect
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from dijkvak.core.codes import code_words
from dijkvak.core.design import Measure
from dijkvak.core.fields import Field
from dijkvak.core.steps import Steps
from dijkvak.core.text import Text, dutch, figure, joined
from dijkvak.core.trajectory import SAME_CHAINAGE, Line

START = Text("start of the trajectory", "begin van het traject")
GAP = Text("gap in the line", "onderbreking van de lijn")
MEASURE_ENDS = Text("the design ends", "einde van het ontwerp")
UNKNOWN = Text("unknown", "onbekend")
ROUNDED = 0.5  # m; a chainage in whole metres may lie this far from the break that it means
TOUCHING = 1.0  # m between the end of one own section and the start of the next
SAME_BREAK = 2.0  # m; a break that lies further from its boundary is named with its own place


class Boundary(NamedTuple):
    chainage: float
    reason: str
    name: str = ""  # of the user's own section that begins here
    is_fixed: bool = False  # an end of the line, a measure or an own section: it never moves


def change(label: str, before: object, after: object, unit: str = "", field: str = "") -> Text:
    """Such as 'SOS segment 43047 to 43048'. The codes of a `field` get their words in Dutch."""
    old, new = (_in_words(value, field) for value in (before, after))
    unit_nl = unit.replace("year", "jaar").replace("degrees", "graden")
    en, nl = (
        name if name[:2].isupper() else name[0].lower() + name[1:] for name in (label, dutch(label))
    )
    return Text(
        f"{en} {old} to {new} {unit}".strip(),
        f"{nl} van {dutch(old)} naar {dutch(new)} {unit_nl}".strip(),
    )


def _in_words(value: object, field: str) -> str:
    if value is None or isinstance(value, Text):
        return value or UNKNOWN
    if isinstance(value, bool | np.bool_):
        return Text(str(value), "ja" if value else "nee")
    if isinstance(value, float):
        return Text(f"{value:g}", figure(value).nl)
    return Text(str(value), code_words(field, str(value)).nl)


def hard_breaks(line: Line, layers: Iterable[tuple[Field, Steps]]) -> list[Boundary]:
    """The start of each part, and each real change in the steps of some fields."""
    found = [Boundary(float(x), GAP if x else START, is_fixed=True) for x in line.part_edges[:-1]]
    for field, steps in layers:
        for i in np.flatnonzero(steps.sharp):
            if np.abs(line.part_edges - steps.edges[i]).min() > SAME_CHAINAGE:
                reason = change(field.label, steps.values[i], steps.values[i + 1], field=field.name)
                found.append(Boundary(float(steps.edges[i]), reason))
    return _merged(found)


def with_measures(breaks: list[Boundary], measures: Steps, line: Line) -> list[Boundary]:
    """With the ends of each measure, since no section may be part design and part present dike."""
    found = [
        Boundary(float(round(edge)), _begins(measure) if measure else MEASURE_ENDS, is_fixed=True)
        for edge, measure in zip(measures.edges, measures.values[1:], strict=True)
        if np.abs(line.part_edges - edge).min() > TOUCHING
    ]
    return _merged([*breaks, *found])


def _begins(measure: Measure) -> Text:
    return Text("design: {words}", "ontwerp: {words}").filled(words=measure.in_words)


def with_own(
    breaks: list[Boundary], own: Sequence[tuple[float, float, str]], length: float, whole: bool
) -> list[Boundary]:
    """With the start, end and name of the user's sections, which may cover the `whole` line."""
    found = list(breaks)
    starts = np.array([start for start, _, _ in own])
    for number, (start, end, name) in enumerate(own):
        start = 0.0 if whole and not number else max(start, 0.0)
        start = next((b.chainage for b in breaks if abs(b.chainage - start) < ROUNDED), start)
        begins = Text(f"own section {name} begins", f"eigen vak {name} begint")
        found.append(Boundary(start, begins, name, is_fixed=True))
        if not whole and 0 < end < length - TOUCHING and np.abs(starts - end).min() > TOUCHING:
            ends = Text(f"own section {name} ends", f"eigen vak {name} eindigt")
            found.append(Boundary(end, ends, is_fixed=True))
    return _merged(found)


def spaced(
    kept: Sequence[Boundary],
    wanted: Iterable[Boundary],
    length: float,
    shortest: float,
    tells: bool = True,
) -> list[Boundary]:
    """Return the `kept` boundaries, with the `wanted` ones on whole metres where there is room.

    If it `tells`, one that has no room gives its reason to the nearest boundary.
    """
    found = [*kept, Boundary(length, "")]
    for one in wanted:
        place = float(round(one.chainage))
        after = bisect(found, place, 1, len(found) - 1, key=lambda other: other.chainage)
        back, ahead = place - found[after - 1].chainage, found[after].chainage - place
        if min(back, ahead) >= shortest:
            found.insert(after, one._replace(chainage=place))
        elif tells:
            nearest = after if ahead < back and after < len(found) - 1 else after - 1
            found[nearest] = _with_reason_of(found[nearest], one)
    return found[:-1]


def _with_reason_of(boundary: Boundary, other: Boundary) -> Boundary:
    reason, place = other.reason, f"{other.chainage:.0f} m"
    if abs(other.chainage - boundary.chainage) > SAME_BREAK:
        reason = Text(f"{reason} at {place}", f"{dutch(reason)} op {place}")
    return boundary._replace(reason=joined([boundary.reason, reason]))


def _merged(found: list[Boundary]) -> list[Boundary]:
    merged: list[Boundary] = []
    for one in sorted(found, key=lambda boundary: boundary.chainage):
        if merged and one.chainage - (last := merged[-1]).chainage <= SAME_CHAINAGE:
            merged[-1] = _with_reason_of(last, one)._replace(
                name=one.name or last.name, is_fixed=one.is_fixed or last.is_fixed
            )
        else:
            merged.append(one)
    return merged
