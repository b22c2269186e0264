"""Which layers a result has, and what goes into each as the run proceeds."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from dijkvak.assembly.trajectory import Assembled
from dijkvak.core.arrays import Table, from_rows, repeated, row_count, stacked, take
from dijkvak.core.errors import at
from dijkvak.core.fields import Field
from dijkvak.core.layers import Layer, layers
from dijkvak.core.text import Text
from dijkvak.core.trajectory import Trajectory
from dijkvak.core.verdict import Assessment
from dijkvak.run.assessing.result import StretchResult, at_cross_sections
from dijkvak.run.project import Project
from dijkvak.run.reading.dike import Dike
from dijkvak.run.recording.questions import assumptions_of
from dijkvak.run.recording.rows import along_line, soil_table, trajectory_row, with_posts
from dijkvak.run.recording.summary import Summary
from dijkvak.run.recording.terrain_findings import (
    filled_voids,
    high_ground,
    on_fillers,
    warnings_on,
)
from dijkvak.writers.geopackage import GeoPackage

Goal = Literal["profiles", "sections", "results"]
GEOMETRY_LAYERS = ("characteristic_points", "sections", "trajectories", "cross_sections")


def layers_of(project: Project, dikes: Sequence[Dike], goal: Goal) -> list[Layer]:
    """Return the layers that a run writes, in the order of the legend."""
    declared = layers(project.rules.name)
    if any(len(dike.trajectory.line.parts) > 1 for dike in dikes):
        declared["trajectories"] = replace(declared["trajectories"], geometry="MultiLineString")
    common = [*GEOMETRY_LAYERS, "run_info", "points_as_written"]
    if goal != "results":
        main = "sections" if goal == "sections" else "characteristic_points"
        declared[main] = replace(declared[main], visible=True)
        return [
            declared[name]
            for name in ("findings", *common)
            if (name, goal) != ("sections", "profiles")
        ]
    codes = [mechanism.code for mechanism in project.mechanisms]
    combined = declared["combined"]
    verdicts = tuple(Field(code, declared[code].title, kind="text") for code in codes)
    declared["combined"] = replace(combined, columns=combined.columns + verdicts)
    own = [name for mechanism in project.mechanisms for name in mechanism.layers]
    names = ["findings", "combined", "trajectory_results", *own, *common, "soil_layers", "drawings"]
    names += ["questions", "assumptions"]
    return [declared[name] for name in names]


@dataclass(frozen=True)
class Record:
    package: GeoPackage
    summary: Summary

    def cross_sections(
        self, trajectory: Trajectory, results: Iterable[StretchResult]
    ) -> tuple[Table, dict[str, Assessment]]:
        """Write each stretch as it comes, and return what the division needs of them all."""
        parts: list[Table] = []
        kept: dict[str, list[Assessment]] = {}
        fillers: list[tuple[str, float]] = []
        for result in results:
            for name, rows in result.stored:
                self.package.add_stored(name, rows)
            for name in result.damaged:
                self.summary.warn(
                    Text(
                        f"{name} is damaged; its stretch has no terrain.",
                        f"{name} is beschadigd; daar ontbreekt het terrein.",
                    )
                )
            fillers += result.fillers
            parts.append(result.geometry)
            for code, assessment in result.assessments.items():
                kept.setdefault(code, []).append(assessment)
        geometry = stacked(parts)
        self.summary.cross_sections += row_count(geometry)
        asked = geometry["review_decides" if kept else "review"]
        self.summary.to_review += int(np.count_nonzero(asked))
        for warning in (*warnings_on(geometry), *on_fillers(fillers)):
            self.summary.warn(at(trajectory.id, warning))
        self.package.add(
            "findings", at_cross_sections(high_ground(geometry, trajectory), trajectory)
        )
        self.package.add("findings", filled_voids(geometry, trajectory))
        return geometry, {code: Assessment.join(each) for code, each in kept.items()}

    def general_sections(self, dike: Dike, sections: Table) -> None:
        self.package.add("sections", along_line(with_posts(sections, dike.posts), dike.trajectory))
        self.summary.sections += row_count(sections)

    def verdicts(
        self,
        dike: Dike,
        assembled: Assembled,
        assessments: Mapping[str, Assessment],
        project: Project,
    ) -> None:
        trajectory = dike.trajectory
        self.summary.trajectories.append(trajectory_row(trajectory) | assembled.trajectory)
        for mechanism in project.mechanisms:
            code, sections = mechanism.code, assembled.sections[mechanism.code]
            own = mechanism, sections, trajectory.id, project.rules
            self.package.add("assumptions", assumptions_of(*own))
            self.summary.questions.add(*own)
            self.package.add(code, along_line(with_posts(sections, dike.posts), trajectory, code))
            self.summary.count(code, sections)
            governing = sections["chainage_m"].astype(float)
            for name, table in assessments[code].layers.items():
                rows = np.isin(table.get("chainage_m", ()), governing)
                self.package.add(name, at_cross_sections(take(table, rows), trajectory))
        self.package.add("combined", along_line(assembled.combined, trajectory))
        names = repeated(trajectory.id, len(assembled.sections))
        self.package.add("trajectory_results", assembled.mechanisms | {"trajectory_id": names})

    def finish(self, dikes: Sequence[Dike], run_info: Table, notes: Sequence[str]) -> None:
        warnings = [{"severity": "warning", "message": text} for text in self.summary.warnings]
        remarks = [{"severity": "info", "message": text} for text in notes]
        self.package.add("findings", from_rows([*warnings, *remarks]))
        self.package.add("trajectories", from_rows(self.summary.trajectories))
        self.package.add("run_info", run_info)
        if "soil_layers" in self.package.layers:
            self.package.add("questions", from_rows(self.summary.questions.rows()))
            self.package.add("soil_layers", soil_table(dike.soil for dike in dikes))
