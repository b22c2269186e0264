"""Two runs side by side: the results of each stretch, and the inputs and settings that differ."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise
from pathlib import Path

import numpy as np

from dijkvak.core.arrays import Ints, from_rows, objects
from dijkvak.core.errors import refusal
from dijkvak.core.layers import layers
from dijkvak.core.steps import Span, Steps
from dijkvak.core.text import Text
from dijkvak.core.trajectory import SAME_CHAINAGE, Line
from dijkvak.core.verdict import FAIL, PASS
from dijkvak.readers.maps.laying import lay
from dijkvak.results.stored import Result, Row, line_of, opened_result
from dijkvak.results.titles import mechanism_titles
from dijkvak.run.project import default_of
from dijkvak.writers.geopackage import writing_geopackage

CLEAR_RATIO = 1.5  # between two probabilities; half as much again is a change
CLEAR_FACTOR_RATIO = 1.05  # between two factors
ROUNDING_RATIO = 1.002  # between two figures that are one
SAME = "same"
TWO_SECTIONS = "two_sections"  # a `cause`: the figures are those of sections that lie elsewhere
ONLY_OF_SECTION = ("other_section", "other_category")
OF_STRETCH = (
    "verdict",
    "probability",
    "local_probability",
    "factor",
    "local_factor",
    "category",
    "section_probability",
    "section_id",
    "judged_by",
    "motivation",
)
OF_TRAJECTORY = ("probability", "category", "interim_probability", "interim_category")


@dataclass(frozen=True)
class Comparison:
    stretches: list[Row]  # the layer `comparison`: all of them, by trajectory and mechanism
    changes: list[Row]  # the layer of that name: where the verdict differs
    totals: list[Row]  # old and new `OF_TRAJECTORY` per mechanism; None is the whole trajectory
    differences: list[Row]
    titles: dict[str, Text]  # of the mechanisms, by code
    language: str


def compared(old: Result, new: Result) -> Comparison:
    """Chainages are those of the new line; if that has moved, the old sections are laid on it."""
    old_lines, new_lines = (
        {row["trajectory_id"]: line_of(row) for row in run.rows("trajectories")}
        for run in (old, new)
    )
    titles = mechanism_titles(new)
    titles |= {code: title for code, title in mechanism_titles(old).items() if code not in titles}
    stretches, changes, totals = [], [], []
    for name, line in (old_lines | new_lines).items():
        totals.append(_total(old, new, "trajectories", trajectory_id=name) | {"mechanism": None})
        for code in titles:
            key = {"trajectory_id": name, "mechanism": code}
            before = _Laid(old, code, name, old_lines.get(name, line), line)
            after = _Laid(new, code, name, line, line)
            own = [key | row for row in _stretches(before, after, line)]
            stretches += [row for row in own if row["old_verdict"] or row["new_verdict"]]
            changes += [key | row for row in _changed_verdicts(own, line)]
            totals.append(_total(old, new, "trajectory_results", **key))
    return Comparison(
        stretches, changes, totals, _differences(old, new), titles, new.info["language"]
    )


def compare_runs(old_path: Path, new_path: Path, output: Path) -> Comparison:
    """Compare two results, and write the comparison as a GeoPackage."""
    if output.suffix.lower() != ".gpkg" or output.resolve() in (
        old_path.resolve(),
        new_path.resolve(),
    ):
        raise refusal(
            f"{output}: the output must end in .gpkg, and can't be one of the two results.",
            f"{output}: de uitvoer moet op .gpkg eindigen en mag niet een van de twee "
            "resultaten zijn.",
        )
    with opened_result(old_path) as old, opened_result(new_path) as new:
        comparison = compared(old, new)
    order = list(change_labels())
    tables = {
        "comparison": sorted(comparison.stretches, key=lambda row: order.index(row["change"])),
        "changes": comparison.changes,
        "differences": comparison.differences,
    }
    shown = [layers()[name] for name in tables]
    with writing_geopackage(output, shown, comparison.language) as package:
        for name, rows in tables.items():
            package.add(name, from_rows(rows))
    return comparison


def change_labels() -> dict[str, Text]:
    """Return the values of the field `change` in words, with changes of verdict first."""
    classes = (layers()["comparison"].style or {})["classes"]
    return {one["value"]: Text(*one["label"]) for one in classes}


class _Laid:
    """The sections and cross-sections of one mechanism in one run, along the new line."""

    def __init__(self, run: Result, code: str, trajectory: str, own_line: Line, line: Line) -> None:
        sections, self._profiles = (
            run.rows(layer, trajectory_id=trajectory) if code in mechanism_titles(run) else []
            for layer in (code, f"{code}_profiles")
        )
        self._chainage = np.array([row["chainage_m"] for row in self._profiles], float)
        spans = [Span(row["start_m"], row["end_m"], row) for row in sections]
        is_same = len(own_line.parts) == len(line.parts)
        if sections and not (is_same and all(map(np.array_equal, own_line.parts, line.parts))):
            laid = lay(objects(row["geom"] for row in sections), line)[0]
            spans = [Span(span.start, span.end, sections[span.feature]) for span in laid]
            if self._profiles:
                self._chainage = line.locate(own_line.position(self._chainage))[0]
        self.sections = Steps.from_spans(spans, line.length)
        self.spacing = run.settings.get("profiles.spacing", 0.0)

    def cross_sections(self, start: float, end: float) -> dict[float, Row]:
        """Return those on a stretch, by their chainage in whole centimetres."""
        inside = self._inside(start, end)
        return {round(float(self._chainage[i]), 2): self._profiles[i] for i in inside}

    def _inside(self, start: float, end: float) -> Ints:
        return np.flatnonzero((self._chainage >= start) & (self._chainage <= end))

    def ends_at(self, chainage: float) -> bool:
        return bool((abs(self.sections.edges - chainage) <= SAME_CHAINAGE).any())

    def between(self, start: float, end: float) -> Row:
        """Return the section on a stretch, with the worst figures of that stretch alone."""
        section = self.sections.at(np.array([(start + end) / 2]))[0]
        if section is None:
            return {}
        rows = [section]
        is_whole = section["end_m"] - section["start_m"] < end - start + SAME_CHAINAGE
        if not is_whole and not section.get("motivation"):
            rows = [self._profiles[index] for index in self._inside(start, end)]
        return section | {
            f"local_{name}": worst(
                (row[name] for row in rows if row[name] is not None), default=None
            )
            for name, worst in (("probability", max), ("factor", min))
        }


def _stretches(before: _Laid, after: _Laid, line: Line) -> Iterator[Row]:
    """Yield each stretch between the boundaries of both divisions, with both results."""
    edges = np.concatenate([line.part_edges, before.sections.edges, after.sections.edges])
    for start, end in pairwise(np.unique(edges).tolist()):
        if end - start > SAME_CHAINAGE:
            row = _side_by_side(before.between(start, end), after.between(start, end), OF_STRETCH)
            old, new = figures_of(row, "probability") or (0.0, 0.0)
            row |= {"change": _change(row), "probability_ratio": new / old if old else None}
            row |= _place(start, end, line)
            yield row | {"cause": _cause(row, before, after, line)}


def _cause(stretch: Row, before: _Laid, after: _Laid, line: Line) -> str | None:
    """Return how the division or the cutting explains the change of a stretch, if it does."""
    is_judged = stretch["old_motivation"] or stretch["new_motivation"]
    is_in_both = stretch["old_verdict"] and stretch["new_verdict"]
    if stretch["change"] in (SAME, *ONLY_OF_SECTION) or is_judged or not is_in_both:
        return None
    span = stretch["start_m"], stretch["end_m"]
    old, new = before.cross_sections(*span), after.cross_sections(*span)
    has_moved = any(before.ends_at(edge) != after.ends_at(edge) for edge in span)
    has_turned = stretch["old_verdict"] != stretch["new_verdict"]
    if has_moved and not has_turned and not (old and new):
        return TWO_SECTIONS
    causes = {"boundary": has_moved and has_turned, "cross_sections": old.keys() != new.keys()}
    listed = ", ".join(name for name, holds in causes.items() if holds)
    return listed if listed and _is_as_it_was(stretch, before, after, line) else None


def _is_as_it_was(stretch: Row, before: _Laid, after: _Laid, line: Line) -> bool:
    """Return whether the cross-sections that both runs have, on and beside it, show no change."""
    reach = max(before.spacing, after.spacing) + 1
    start, end = max(stretch["start_m"] - reach, 0), min(stretch["end_m"] + reach, line.length)
    old, new = before.cross_sections(start, end), after.cross_sections(start, end)
    shared = sorted(old.keys() & new.keys())
    if not shared or np.diff([start, *shared, end]).max() > reach:  # too few to tell
        return False
    ratios = {"probability": CLEAR_RATIO, "factor": CLEAR_FACTOR_RATIO}
    if stretch["old_verdict"] != stretch["new_verdict"]:  # a slight change can turn a verdict
        names = (*ratios, "required_probability", "required_factor")
        ratios = dict.fromkeys(names, ROUNDING_RATIO)
    return all(_are_alike(old[place], new[place], ratios) for place in shared)


def _are_alike(old: Row, new: Row, ratios: dict[str, float]) -> bool:
    for name, ratio in ratios.items():
        before, after = old.get(name), new.get(name)
        if before != after and (before is None or after is None or _differ((before, after), ratio)):
            return False
    return old["verdict"] == new["verdict"]


def figures_of(stretch: Row, name: str, is_local: bool = True) -> tuple[float, float] | None:
    """Return the old and new `probability` or `factor`, from the first field that has both.

    A short stretch may have no cross-section, and an own verdict only a section's probability.
    """
    fields = [f"local_{name}"] * is_local + [name, f"section_{name}"]
    pairs = ((stretch.get(f"old_{field}"), stretch.get(f"new_{field}")) for field in fields)
    return next(((old, new) for old, new in pairs if old is not None and new is not None), None)


def _change(stretch: Row) -> str:
    old, new = stretch["old_verdict"], stretch["new_verdict"]
    if old != new:
        otherwise = "no_longer_passes" if old == PASS else "other"
        return {FAIL: "now_fails", PASS: "now_passes"}.get(new, otherwise)
    if shift := _shift(stretch, is_local=True):
        return shift
    sections = stretch["old_section_probability"], stretch["new_section_probability"]
    if _shift(stretch, is_local=False) or (None not in sections and _differ(sections, CLEAR_RATIO)):
        return "other_section"
    return SAME if stretch["old_category"] == stretch["new_category"] else "other_category"


def _shift(stretch: Row, is_local: bool) -> str | None:
    for name, ratio, safe in (
        ("probability", CLEAR_RATIO, min),
        ("factor", CLEAR_FACTOR_RATIO, max),
    ):
        if (pair := figures_of(stretch, name, is_local)) and _differ(pair, ratio):
            return "stronger" if safe(pair) == pair[1] else "weaker"
    return None


def _differ(pair: tuple[float, float], ratio: float) -> bool:
    return pair[0] != pair[1] and max(pair) >= ratio * min(pair)


def _changed_verdicts(stretches: list[Row], line: Line) -> Iterator[Row]:
    """Yield the stretches whose verdict differs, and join neighbours that differ alike."""
    names = "old_verdict", "new_verdict"

    def alike(row: Row) -> tuple[object, ...]:
        return *(row[name] for name in names), line.part_at(row["start_m"] + row["length_m"] / 2)

    for (old, new, _), group in groupby(stretches, alike):
        if old != new:
            first, *_ = rows = list(group)
            verdicts = {name: first[name] for name in (*names, "change")}
            yield _place(first["start_m"], rows[-1]["end_m"], line) | verdicts


def _place(start: float, end: float, line: Line) -> Row:
    piece = line.piece(start, end)
    return {"start_m": start, "end_m": end, "length_m": end - start, "geometry": piece}


def _side_by_side(old: Row, new: Row, names: tuple[str, ...]) -> Row:
    runs = {"old": old, "new": new}
    return {f"{when}_{name}": row.get(name) for name in names for when, row in runs.items()}


def _total(old: Result, new: Result, layer: str, **key: str) -> Row:
    return key | _side_by_side(old.one(layer, **key), new.one(layer, **key), OF_TRAJECTORY)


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
        and not (kind == "setting" and _in_force(before, key) == _in_force(after, key))
    ]


def _in_force(settings: Row, key: str) -> object:
    """A result lacks the keys that came after its release, and those of tables it did not have."""
    return settings[key] if key in settings else default_of(key)
