"""One trajectory with all that lies along it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Floats
from dijkvak.core.loads import Loads
from dijkvak.core.mechanism import Mechanism
from dijkvak.core.soil import SEGMENT_ID, Purpose
from dijkvak.core.steps import Steps
from dijkvak.core.trajectory import Trajectory
from dijkvak.division.breaks import Boundary, hard_breaks
from dijkvak.readers.divisions import Section
from dijkvak.subjects import ATTRIBUTES
from dijkvak.terrain.cutting import NO_GUIDES, Guides


@dataclass(frozen=True)
class Dike:
    trajectory: Trajectory
    attributes: Mapping[str, Steps]
    soil: Mapping[Purpose, Steps]
    loads: Loads
    own: Mapping[str, Any]  # by mechanism code
    guides: Guides = NO_GUIDES
    own_sections: Sequence[Section] = ()

    def breaks(self, mechanism: Mechanism | None = None) -> list[Boundary]:
        """The hard breaks of one mechanism's division, or of the general one."""
        used = (
            {f.name for f in (*q.ADMINISTRATIVE, *mechanism.attributes)}
            if mechanism
            else ATTRIBUTES
        )
        layers = [
            (ATTRIBUTES[name].label, steps)
            for name, steps in self.attributes.items()
            if name in used
        ]
        layers += [
            (SEGMENT_ID.label, steps)
            for purpose, steps in self.soil.items()
            if not mechanism or mechanism.soil == purpose
        ]
        return hard_breaks(self.trajectory.line, layers)

    def between(self, start: float, end: float, points: Floats) -> "Dike":
        """Only what a stretch through these points can use: nothing else may change its key."""
        return Dike(
            self.trajectory,
            {name: steps.between(start, end) for name, steps in self.attributes.items()},
            {purpose: steps.between(start, end) for purpose, steps in self.soil.items()},
            self.loads.around(points),
            {
                code: own.between(start, end) if hasattr(own, "between") else own
                for code, own in self.own.items()
            },
            self.guides.between(start, end),
        )
