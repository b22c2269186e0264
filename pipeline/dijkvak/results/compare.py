"""The stretches whose verdict differs between two runs, and the inputs and settings that do."""

from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from dijkvak.core.arrays import from_rows, objects
from dijkvak.core.errors import refusal
from dijkvak.core.layers import layers
from dijkvak.core.steps import Span, Steps
from dijkvak.core.trajectory import SAME_CHAINAGE, Line
from dijkvak.core.verdict import FAIL, PASS
from dijkvak.readers.maps.laying import lay
from dijkvak.results.stored import Result, Row, line_of, opened_result
from dijkvak.writers.geopackage import writing_geopackage


@dataclass(frozen=True)
class Comparison:
    changes: list[Row]  # rows of the layer of that name
    differences: list[Row]
    language: str


def compare_runs(old_path: Path, new_path: Path, output: Path) -> Comparison:
    """Chainages are those of the new line; if that has moved, the old sections are laid on it."""
    if output.suffix.lower() != ".gpkg" or output.resolve() in (
        old_path.resolve(),
        new_path.resolve(),
    ):
        raise refusal(
            f"{output}: the output must end in .gpkg, and can't be one of the two results.",
            f"{output}: de uitvoer moet op .gpkg eindigen, en kan niet een van de twee "
            "resultaten zijn.",
        )
    with opened_result(old_path) as old, opened_result(new_path) as new:
        comparison = Comparison(_changes(old, new), _differences(old, new), new.info["language"])
    shown = [layers()["changes"], layers()["differences"]]
    with writing_geopackage(output, shown, comparison.language) as package:
        package.add("changes", from_rows(comparison.changes))
        package.add("differences", from_rows(comparison.differences))
    return comparison


def _changes(old: Result, new: Result) -> list[Row]:
    old_lines, new_lines = (
        {row["trajectory_id"]: line_of(row) for row in run.rows("trajectories")}
        for run in (old, new)
    )
    changes = []
    for name, line in (old_lines | new_lines).items():
        for code in dict.fromkeys(new.mechanisms + old.mechanisms):
            before = _verdicts(old.rows(code, trajectory_id=name), old_lines.get(name, line), line)
            after = _verdicts(new.rows(code, trajectory_id=name), line, line)
            changes += [
                {"trajectory_id": name, "mechanism": code} | row
                for row in _changed(before, after, line)
            ]
    return changes


def _verdicts(sections: list[Row], own_line: Line, line: Line) -> Steps:
    if len(own_line.parts) == len(line.parts) and all(
        map(np.array_equal, own_line.parts, line.parts)
    ):
        spans = [Span(row["start_m"], row["end_m"], row["verdict"]) for row in sections]
    else:
        laid = lay(objects(row["geom"] for row in sections), line)[0] if sections else []
        spans = [Span(span.start, span.end, sections[span.feature]["verdict"]) for span in laid]
    return Steps.from_spans(spans, line.length)


def _changed(before: Steps, after: Steps, line: Line) -> list[Row]:
    rows = []
    for start, end in pairwise(
        np.unique(np.concatenate([line.part_edges, before.edges, after.edges]))
    ):
        old, new = (steps.at(np.array([(start + end) / 2]))[0] for steps in (before, after))
        if old != new and end - start > SAME_CHAINAGE:
            kind = {FAIL: "now_fails", PASS: "now_passes"}.get(
                new, "no_longer_passes" if old == PASS else "other"
            )
            place = {
                "start_m": start,
                "end_m": end,
                "length_m": end - start,
                "geometry": line.piece(start, end),
            }
            rows.append(place | {"old_verdict": old, "new_verdict": new, "change": kind})
    return rows


def _differences(old: Result, new: Result) -> list[Row]:
    groups = {
        "program": [{"version": run.info.get("program_version")} for run in (old, new)],
        "setting": [old.settings, new.settings],
        "input": [old.fingerprints, new.fingerprints],
    }
    return [
        {"kind": kind, "key": key, "old_value": before.get(key), "new_value": after.get(key)}
        for kind, (before, after) in groups.items()
        for key in before | after
        if before.get(key) != after.get(key)
    ]
