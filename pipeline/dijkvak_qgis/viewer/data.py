"""What the viewer shows of one cross-section, read from a result."""

from __future__ import annotations

import json
import math
import struct
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from xml.etree import ElementTree

from ..own_work.stretches import Stretch
from ..result_file import ResultFile, Row, quoted, wkb_of
from .local_soil import Scenario, investigations_near, local_scenarios

Point = tuple[float, float]
WORST_FIRST = ("fail", "tailored", "no_data", "pass", "not_applicable")
BEHIND_THE_LINE = 50.0  # m over which high ground must stay dry


@dataclass
class Style:
    """What a layer's stored style calls things, and their colours on the map."""

    aliases: dict[str, str] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)
    colours: dict[str, str] = field(default_factory=dict)


@dataclass
class Mark:
    """A characteristic point."""

    fid: int
    kind: str
    offset: float
    level: float
    by_user: bool
    worse: float | None = None  # the offset of another fair place for a doubtful point
    better: float | None = None
    of_design: bool = False  # it follows from a measure, and can't be corrected


@dataclass
class Drawing:
    shape: str
    label: str
    points: list[Point]  # offset and level; NaN breaks a line


@dataclass
class CrossSection:
    row: Row
    ends: tuple[Point, Point]  # in RD, from the water to the land
    terrain: list[Point]  # offset and level, which is NaN in a void
    outcomes: dict[str, Row]  # by mechanism
    mechanism: str = ""
    marks: list[Mark] = field(default_factory=list)
    drawings: list[Drawing] = field(default_factory=list)
    scenarios: list[Scenario] = field(default_factory=list)
    investigations: list[Row] = field(default_factory=list)  # the CPTs and borings nearby

    @property
    def span(self) -> Point:
        """The first and last offset; a drawing, such as a channel, may reach beyond the terrain."""
        points = self.terrain + [point for drawing in self.drawings for point in drawing.points]
        offsets = [offset for offset, _ in points if math.isfinite(offset)]
        return min(offsets), max(offsets)

    def other_places(self, side: str) -> list[Mark]:
        """Return the doubtful points at their `worse` or their `better` place."""
        offsets = ((mark, getattr(mark, side)) for mark in self.marks if not mark.by_user)
        return [
            replace(mark, offset=x, level=z if math.isfinite(z := self.level_at(x)) else mark.level)
            for mark, x in offsets
            if x is not None
        ]

    @property
    def other_reading(self) -> list[Mark]:
        """The doubtful points at the places that could overturn the likely verdict."""
        likely = self.outcomes.get(self.mechanism, {}).get("likely_verdict")
        first, second = ("better", "worse") if likely == "fail" else ("worse", "better")
        return self.other_places(first) or self.other_places(second)

    def place(self, offset: float) -> Point:
        (x0, y0), (x1, y1) = self.ends
        share = (offset - self.terrain[0][0]) / math.dist(*self.ends)
        return x0 + share * (x1 - x0), y0 + share * (y1 - y0)

    def offset_of(self, x: float, y: float) -> float:
        (x0, y0), (x1, y1) = self.ends
        along = ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / math.dist(*self.ends)
        return self.terrain[0][0] + along

    def level_at(self, offset: float) -> float:
        for (x0, z0), (x1, z1) in zip(self.terrain, self.terrain[1:]):
            if x0 <= offset <= x1 and x0 < x1 and math.isfinite(z0 + z1):
                return z0 + (z1 - z0) * (offset - x0) / (x1 - x0)
        return math.nan


class Result(ResultFile):
    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self._styles: dict[str, Style] = {}
        self._flags: dict[str, set[str]] = {}
        self.places = self.query(
            "SELECT profile_id, trajectory_id, chainage_m FROM cross_sections "
            "ORDER BY trajectory_id, chainage_m"
        )
        self._index = {place["profile_id"]: index for index, place in enumerate(self.places)}
        # By field the words for its codes, and under `names` those for inputs and assumptions.
        self.vocabulary = json.loads(self.info.get("vocabulary") or "{}")
        self.judgeable = json.loads(self.info.get("judgeable") or "{}")

    def title(self, code: str) -> str:
        """Return the name of a mechanism in words."""
        if code == "all":
            return self.say("All mechanisms", "Alle mechanismen")
        return self.tables.get(code) or self.judgeable.get(code, code)

    def flags(self, table: str) -> set[str]:
        """Return the fields of a table that hold yes or no."""
        if table not in self._flags:
            rows = self.query("SELECT name FROM pragma_table_info(?) WHERE type = 'BOOLEAN'", table)
            self._flags[table] = {row["name"] for row in rows}
        return self._flags[table]

    def say(self, en: str, nl: str) -> str:
        """In the language of the result's own aliases."""
        return nl if self.language == "nl" else en

    def words(self, row: Row, name: str) -> str:
        return (self.language == "nl" and row.get(f"{name}_nl")) or row.get(name) or ""

    def style(self, table: str) -> Style:
        if table not in self._styles:
            stored = self.rows("layer_styles", f_table_name=table)
            self._styles[table] = _style(stored[0]["styleQML"]) if stored else Style()
        return self._styles[table]

    def neighbour(self, profile_id: str, step: int) -> str:
        index = min(max(self._index[profile_id] + step, 0), len(self.places) - 1)
        return self.places[index]["profile_id"]

    def nearest(self, trajectory_id: str, chainage: float) -> str | None:
        places = [place for place in self.places if place["trajectory_id"] == trajectory_id]
        place = min(places, key=lambda p: abs(p["chainage_m"] - chainage), default=None)
        return place["profile_id"] if place else None

    def find(self, text: str, trajectory_id: str) -> str | None:
        """Return the cross-section that a user means by a chainage or by the name of a section."""
        # The map leaves the trajectory out of a name. 003 is such a name, but 300 is a chainage.
        is_chainage = text.isdecimal() and not text.startswith("0")
        names = [text] if is_chainage else [text, f"{trajectory_id}_{text}"]
        for table, section_id in product(("sections", *self.mechanisms), names):
            for row in self.rows(table, section_id=section_id):
                middle = (row["start_m"] + row["end_m"]) / 2
                return row.get("governing_profile") or self.nearest(row["trajectory_id"], middle)
        name, _, number = text.removesuffix("m").strip().rpartition(" ")
        try:
            chainage = float(number.replace(",", "."))
        except ValueError:
            return text if text in self._index else self.nearest(text, 0.0)
        return self.nearest(name.strip(" ,") or trajectory_id, chainage)

    def ground_of(self, profile_id: str, trajectory: Stretch) -> Stretch:
        """Return the stretch that is nearer to a cross-section than to any other."""
        here, ends = self.places[self._index[profile_id]], [trajectory.start, trajectory.end]
        for side, (step, rounded) in enumerate(((-1, math.floor), (1, math.ceil))):
            other = self.places[self._index[self.neighbour(profile_id, step)]]
            if other is not here and trajectory.holds(other):
                ends[side] = rounded((here["chainage_m"] + other["chainage_m"]) / 2)
        return trajectory._replace(start=ends[0], end=ends[1])

    def lies_under_water(self, profile_id: str) -> bool:
        """Return whether the water at the norm stands above all ground just behind the line."""
        found = self.cross_section(profile_id)
        if not found or (water := found.row.get("water_level")) is None:
            return False
        behind = [z for x, z in found.terrain if 0 <= x <= BEHIND_THE_LINE and math.isfinite(z)]
        return max(behind, default=-math.inf) < water

    def section_at(self, table: str, place: Row) -> Row:
        rows = self.query(
            f"SELECT * FROM {quoted(table)} WHERE trajectory_id = ? AND start_m <= ? "
            "ORDER BY start_m DESC LIMIT 1",
            place["trajectory_id"],
            place["chainage_m"],
        )
        return rows[0] if rows else {}

    def cross_section(self, profile_id: str, mechanism: str = "") -> CrossSection | None:
        """With the drawings of one mechanism; by default the one with the worst verdict."""
        rows = self.rows("cross_sections", profile_id=profile_id)
        vertices = _vertices(rows[0]["geom"]) if rows and rows[0]["geom"] else []
        if len(vertices) < 2:
            return None
        start = rows[0]["start_offset_m"]
        terrain = [(start + math.dist(v[:2], vertices[0][:2]), v[2]) for v in vertices]
        outcomes = {
            code: found[0]
            for code in self.mechanisms
            if (found := self.rows(f"{code}_profiles", profile_id=profile_id))
        }
        if mechanism not in outcomes:
            mechanism = min(outcomes, key=lambda code: _rank(outcomes[code]), default="")
        ends = (vertices[0][:2], vertices[-1][:2])
        cross_section = CrossSection(rows[0], ends, terrain, outcomes, mechanism)
        cross_section.marks = [
            Mark(
                row["fid"],
                row["kind"],
                row["offset_m"],
                row["level"],
                row["source"] == "user",
                row.get("worse_offset_m"),
                row.get("better_offset_m"),
                row["source"] == "design",
            )
            for row in self.rows("characteristic_points", profile_id=profile_id)
            if row["offset_m"] is not None and row["level"] is not None
        ]
        cross_section.drawings = self._drawings(profile_id=profile_id, mechanism=mechanism)
        self._add_water(cross_section)
        cross_section.scenarios = self._scenarios(cross_section)
        cross_section.investigations = investigations_near(self, cross_section.row)
        return cross_section

    def _drawings(self, **equal: str) -> list[Drawing]:
        return [
            Drawing(row["shape"], self.words(row, "label"), _points(row["x"], row["z"]))
            for row in self.rows("drawings", **equal)
        ]

    def _add_water(self, cross_section: CrossSection) -> None:
        """Where the mechanism draws none: the level at the norm, or else another one's water."""
        if any(drawing.shape == "water" for drawing in cross_section.drawings):
            return
        if (level := cross_section.row.get("water_level")) is None:
            others = self._drawings(profile_id=cross_section.row["profile_id"], shape="water")
            cross_section.drawings += others[:1]
            return
        crest = next(
            (mark.offset for mark in cross_section.marks if mark.kind == "outer_crest"), 0.0
        )
        label = self.style("cross_sections").aliases.get("water_level", "").partition(" [")[0]
        line = [(cross_section.terrain[0][0], level), (crest, level)]
        cross_section.drawings.append(Drawing("water", label, line))

    def _scenarios(self, cross_section: CrossSection) -> list[Scenario]:
        outcome = cross_section.outcomes.get(cross_section.mechanism, {})
        governing = outcome.get("soilprofile_id")
        segment = outcome.get("segment_id") or cross_section.row.get("segment_id")
        rows = self.rows("soil_layers", segment_id=segment)
        # A segment can have other scenarios for piping than for stability. An older result tells
        # only by its governing scenario which of them a mechanism has used.
        purposes = json.loads(self.info.get("soil_purposes") or "{}").get(cross_section.mechanism)
        if purposes is None:
            purposes = [row["purpose"] for row in rows if row["soilprofile_id"] == governing]
        scenarios: dict[str, Scenario] = {}
        for row in rows:
            if row["purpose"] in purposes[:1]:
                name = row["soilprofile_id"]
                scenario = Scenario(name, row["weight"], [], name == governing)
                scenarios.setdefault(name, scenario).layers.append(row)
        if not (purposes and "local_soil" in self.tables):
            return list(scenarios.values())
        place, mechanism = cross_section.row, cross_section.mechanism
        return local_scenarios(self, place, mechanism, governing, list(scenarios.values()))


def _rank(outcome: Row) -> int:
    return WORST_FIRST.index(outcome["verdict"]) if outcome["verdict"] in WORST_FIRST else 0


def _points(offsets: str | None, levels: str | None) -> list[Point]:
    pairs = zip(json.loads(offsets or "[]"), json.loads(levels or "[]"))
    return [(math.nan, math.nan) if x is None or z is None else (x, z) for x, z in pairs]


def _vertices(blob: bytes) -> list[tuple[float, float, float]]:
    """Of a GeoPackage line with Z."""
    wkb = wkb_of(blob)
    return list(struct.iter_unpack("<3d" if wkb[0] else ">3d", wkb[9:]))


def _style(qml: str) -> Style:
    root = ElementTree.fromstring(qml)
    style = Style({a.attrib["field"]: a.attrib["name"] for a in root.iter("alias")})
    symbols = {symbol.get("name"): symbol for symbol in root.iter("symbol")}
    for category in root.iter("category"):
        value = category.attrib["value"]
        style.labels[value] = category.attrib["label"]
        painters = symbols[category.get("symbol")].findall("layer")
        always = (one for one in painters if one.find("data_defined_properties") is None)
        for option in (option for painter in always for option in painter.findall("Option/Option")):
            if option.get("name") in ("color", "line_color"):  # the last is drawn on top
                rgb = map(int, option.attrib["value"].split(",")[:3])
                style.colours[value] = "#{:02x}{:02x}{:02x}".format(*rgb)
    return style
