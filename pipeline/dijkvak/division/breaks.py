"""Hard breaks: the places where a section must end (piping-wbi2017, 5.1.2)."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from dijkvak.core.steps import Steps
from dijkvak.core.text import Text, dutch, joined
from dijkvak.core.trajectory import SAME_CHAINAGE, Line

START = Text("start of the trajectory", "begin van het traject")
GAP = Text("gap in the line", "onderbreking van de lijn")
UNKNOWN = Text("unknown", "onbekend")


class Boundary(NamedTuple):
    chainage: float
    reason: str


def change(label: str, before: Any, after: Any, unit: str = "") -> Text:
    """Such as 'SOS segment 43047 to 43048'."""
    old, new = (
        UNKNOWN if v is None else f"{v:g}" if isinstance(v, float) else v for v in (before, after)
    )
    en, nl = (
        name if name[:2].isupper() else name[0].lower() + name[1:] for name in (label, dutch(label))
    )
    return Text(
        f"{en} {old} to {new} {unit}".strip(),
        f"{nl} van {dutch(old)} naar {dutch(new)} {unit}".strip(),
    )


def hard_breaks(line: Line, layers: Iterable[tuple[str, Steps]]) -> list[Boundary]:
    """The start of each part, and each real change in the labelled steps."""
    found = [Boundary(0.0, START), *(Boundary(float(x), GAP) for x in line.part_edges[1:-1])]
    for label, steps in layers:
        for i in np.flatnonzero(steps.sharp):
            if np.abs(line.part_edges - steps.edges[i]).min() > SAME_CHAINAGE:
                found.append(
                    Boundary(float(steps.edges[i]), change(label, *steps.values[i : i + 2]))
                )
    merged: list[Boundary] = []
    for boundary in sorted(found):
        if merged and boundary.chainage - merged[-1].chainage <= SAME_CHAINAGE:
            merged[-1] = Boundary(merged[-1].chainage, joined([merged[-1].reason, boundary.reason]))
        else:
            merged.append(boundary)
    return merged
