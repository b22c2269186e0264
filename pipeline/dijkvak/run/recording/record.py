"""What goes into each layer of a result as the run proceeds."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from dijkvak.assembly.overview import not_assessed, overview
from dijkvak.assembly.trajectory import Assembled
from dijkvak.core.arrays import (
    Objects,
    Table,
    from_rows,
    objects,
    repeated,
    row_count,
    stacked,
    take,
)
from dijkvak.core.errors import at
from dijkvak.core.text import Text
from dijkvak.core.trajectory import Trajectory
from dijkvak.core.verdict import Assessment
from dijkvak.run.assessing.local import needs_in
from dijkvak.run.assessing.result import StretchResult, at_cross_sections
from dijkvak.run.project import Project
from dijkvak.run.reading.dike import Dike
from dijkvak.run.recording.design import IS_A_DESIGN, design_rows, measures_of
from dijkvak.run.recording.investigations import advice_rows, investigation_rows, not_yet_written
from dijkvak.run.recording.judgements import after_review, signed_rows
from dijkvak.run.recording.loads import load_curves, load_locations
from dijkvak.run.recording.questions import assumptions_of
from dijkvak.run.recording.rows import along_line, trajectory_row, with_posts
from dijkvak.run.recording.soil import soil_layers, soil_parameters
from dijkvak.run.recording.summary import Summary
from dijkvak.run.recording.terrain_findings import (
    filled_voids,
    high_ground,
    on_fillers,
    warnings_on,
)
from dijkvak.writers.geopackage import GeoPackage


@dataclass(frozen=True)
class Record:
    package: GeoPackage
    summary: Summary
    buildings: Objects | None = None

    def cross_sections(
        self, dike: Dike, results: Iterable[StretchResult]
    ) -> tuple[Table, dict[str, Assessment]]:
        """Write each stretch as it comes, and return what the division needs of them all."""
        trajectory = dike.trajectory
        parts: list[Table] = []
        kept: dict[str, list[Assessment]] = {}
        fillers: list[tuple[str, float]] = []
        scenarios: set[str] = set()
        for result in results:
            for name, rows in result.stored:
                rows = after_review(rows, dike) if name == "cross_sections" else rows
                rows = not_yet_written(rows, scenarios) if name == "local_layers" else rows
                self.package.add_stored(name, rows)
            for name in result.damaged:
                self.summary.warn(
                    Text(
                        f"{name} is damaged; its stretch has no terrain.",
                        f"{name} is beschadigd; daar ontbreken de hoogtegegevens.",
                    )
                )
            fillers += result.fillers
            parts.append(result.geometry)
            for code, assessment in result.assessments.items():
                kept.setdefault(code, []).append(assessment)
        geometry = stacked(parts)
        self.summary.cross_sections += row_count(geometry)
        asked = after_review(geometry, dike)["review_decides" if kept else "review"]
        self.summary.to_review += int(np.count_nonzero(asked))
        for warning in (*warnings_on(geometry), *on_fillers(fillers)):
            self.summary.warn(at(trajectory.id, warning))
        self.package.add(
            "findings", at_cross_sections(high_ground(geometry, trajectory), trajectory)
        )
        self.package.add("findings", filled_voids(geometry, trajectory))
        self.package.add("reviews", signed_rows(dike.reviews, trajectory))
        if "measures" in self.package.layers:
            self._design(dike, take(geometry, geometry["is_common"]))
        if dike.local:
            self.package.add("investigations", investigation_rows(dike, geometry))
            advice = advice_rows(dike, needs_in(geometry), bool(dike.local.verticals))
            self.package.add("investigation_advice", advice)
        return geometry, {code: Assessment.join(each) for code, each in kept.items()}

    def _design(self, dike: Dike, geometry: Table) -> None:
        length = 0.0
        for start, end, measure in measures_of(dike):
            row, ground = design_rows(
                dike.trajectory, (start, end), measure, geometry, self.buildings
            )
            self.package.add("measures", from_rows([row]))
            self.package.add("footprints", from_rows(ground))
            length += end - start
            if not ground:
                self.summary.warn(
                    at(f"{dike.trajectory.id}, {start:.0f}-{end:.0f} m", row["remark"])
                )
        if length:
            self.summary.warn(IS_A_DESIGN.filled(name=dike.trajectory.id, length=length))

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
        left_out = not_assessed(assembled.sections)
        overall = assembled.trajectory | {"not_assessed": ", ".join(left_out) or None}
        self.summary.trajectories.append(trajectory_row(trajectory) | overall)
        for code, sections in assembled.sections.items():
            self.package.add(code, along_line(with_posts(sections, dike.posts), trajectory, code))
            self.summary.count(code, sections)
        for mechanism in project.mechanisms:
            code, sections = mechanism.code, assembled.sections[mechanism.code]
            own = mechanism, sections, trajectory.id, project.rules
            self.package.add("assumptions", assumptions_of(*own))
            self.summary.questions.add(*own)
            governing = sections["chainage_m"].astype(float)
            for name, table in assessments[code].layers.items():
                rows = np.isin(table.get("chainage_m", ()), governing)
                self.package.add(name, at_cross_sections(take(table, rows), trajectory))
        self.package.add("combined", along_line(assembled.combined, trajectory))
        if assembled.sections:
            first_view = overview(assembled.sections, left_out)
            self.package.add("overview", along_line(first_view, trajectory))
            self.package.add("judgements", signed_rows(dike.judgements, trajectory))
        names = repeated(trajectory.id, len(assembled.sections))
        self.package.add("trajectory_results", assembled.mechanisms | {"trajectory_id": names})

    def findings(self, rows: Sequence[Mapping[str, Any]], trajectory: Trajectory) -> None:
        """Add findings that each have a chainage. The run's summary repeats them."""
        self.package.add("findings", at_cross_sections(from_rows(rows), trajectory))
        self.summary.placed_warnings += [at(trajectory.id, row["message"]) for row in rows]

    def loads(self, dikes: Sequence[Dike], project: Project) -> None:
        if "load_curves" in self.package.layers:
            self.package.add("load_locations", load_locations(dikes, project.rules))
            self.package.add("load_curves", load_curves(dikes))

    def finish(self, dikes: Sequence[Dike], facts: Mapping[str, str], notes: Sequence[str]) -> None:
        warnings = [{"severity": "warning", "message": text} for text in self.summary.warnings]
        remarks = [{"severity": "info", "message": text} for text in notes]
        self.package.add("findings", from_rows([*warnings, *remarks]))
        self.package.add("trajectories", from_rows(self.summary.trajectories))
        self.package.add("run_info", {"key": objects(facts), "value": objects(facts.values())})
        if "soil_layers" in self.package.layers:
            self.package.add("questions", from_rows(self.summary.questions.rows()))
            self.package.add("soil_layers", soil_layers(dikes))
            self.package.add("soil_parameters", soil_parameters(dikes))
