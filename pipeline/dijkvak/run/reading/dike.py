"""One trajectory with all that lies along it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from dijkvak.core import design
from dijkvak.core import quantities as q
from dijkvak.core.across import Across
from dijkvak.core.arrays import Floats
from dijkvak.core.inputs import Takes
from dijkvak.core.judgements import ACCEPTED, Judgement, Review
from dijkvak.core.loads import LOAD_LOCATION, Loads
from dijkvak.core.local_soil import LocalSoil
from dijkvak.core.mechanism import Mechanism
from dijkvak.core.posts import Posts
from dijkvak.core.site import Suspect
from dijkvak.core.soil import SEGMENT_ID, Purpose
from dijkvak.core.steps import Steps
from dijkvak.core.trajectory import Trajectory
from dijkvak.division.breaks import Boundary, hard_breaks, with_measures
from dijkvak.readers.divisions import OwnDivision, OwnSection
from dijkvak.subjects import ATTRIBUTES
from dijkvak.terrain.cutting import NO_GUIDES, Guides

BETWEEN_POINTS = 100.0  # m by which the line may swing out between two cross-sections

OF_A_MEASURE = {field.name for field in design.TAKES}


@dataclass(frozen=True)
class Dike:
    trajectory: Trajectory
    attributes: Mapping[str, Steps]
    soil: Mapping[Purpose, Steps]
    loads: Loads
    inputs: Mapping[str, Any]  # by the name of each Input; and under ACCEPTED, the reviewed steps
    guides: Guides = NO_GUIDES
    own_sections: Sequence[OwnSection] = ()
    posts: Posts | None = None
    origins: Mapping[str, Steps] = field(default_factory=dict)  # the file of each attribute
    across: Sequence[Across] = ()
    suspects: tuple[Suspect, ...] = ()
    # By a mechanism's code or GENERAL, the user's sections in place of `own_sections`.
    own_divisions: Mapping[str, OwnDivision] = field(default_factory=dict)
    judgements: Sequence[Judgement] = ()
    reviews: Sequence[Review] = ()
    local: LocalSoil | None = None
    investigations: Sequence[dict[str, object]] = ()  # the rows of the files that lie nearest to it

    def breaks(self, mechanism: Mechanism | None = None) -> list[Boundary]:
        """Return the hard breaks of one mechanism's division, or of the general one."""
        used = mechanism.taken.dividing_attributes if mechanism else ATTRIBUTES
        used = {name: one for name, one in used.items() if name not in OF_A_MEASURE}
        layers = [
            (ATTRIBUTES[name], steps) for name, steps in self.attributes.items() if name in used
        ]
        layers += [
            (SEGMENT_ID, steps)
            for purpose, steps in self.soil.items()
            if not mechanism or purpose in mechanism.taken.purposes
        ]
        line = self.trajectory.line
        return with_measures(
            hard_breaks(line, layers), design.measures_along(self.attributes), line
        )

    def between(
        self, start: float, end: float, points: Floats, takes: Takes, width: float
    ) -> "Dike":
        """Return what a stretch through these points takes. Nothing else may change its key.

        Its cross-sections reach `width` m from the line.
        """
        kept = {
            *takes.attributes,
            q.WATER_LEVEL.name,
            LOAD_LOCATION.name,
        }  # the general division too
        return Dike(
            self.trajectory,
            {
                name: steps.between(start, end)
                for name, steps in self.attributes.items()
                if name in kept
            },
            {purpose: steps.between(start, end) for purpose, steps in self.soil.items()},
            self.loads.around(points),
            {
                name: value.between(start, end) if hasattr(value, "between") else value
                for name, value in self.inputs.items()
                if name in takes.inputs or name == ACCEPTED
            },
            replace(
                self.guides.between(start, end),
                outlines=self.guides.outlines.around(points, width + BETWEEN_POINTS),
            ),
            origins={n: x.between(start, end) for n, x in self.origins.items() if n in kept},
            across=[near for one in self.across if len(near := one.between(start, end))],
            suspects=tuple(one for one in self.suspects if one.end >= start and one.start <= end),
            local=self.local and self.local.between(self.trajectory.line, start, end, width),
        )
