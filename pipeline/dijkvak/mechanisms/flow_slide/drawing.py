"""The bank and its signal profile in the viewer, and its lines on the map."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from dijkvak.core.arrays import Floats, objects
from dijkvak.core.polyline import thinned
from dijkvak.core.site import Site
from dijkvak.core.text import Text
from dijkvak.core.trajectory import SAME_CHAINAGE
from dijkvak.core.verdict import Ledger, Shape
from dijkvak.mechanisms.flow_slide.judge import Judgement
from dijkvak.mechanisms.flow_slide.profile import Profile

DRAWN_WITHIN = 0.1  # m
OTHER_BANK = 40.0  # m; a line on the map is broken where it jumps further than this
LINES = ("channel_edge", "influence_line", "slide_reach")
SCHEMATIC = Text("Schematic bank", "Geschematiseerde oever")
FORECAST = Text(
    "Schematic bank at the end of the period", "Geschematiseerde oever, eind van de periode"
)
SHAPES: tuple[tuple[Shape, Text], ...] = (
    ("line", Text("Measured bed", "Gemeten bodem")),
    ("line", SCHEMATIC),
    ("plane", Text("Signal profile", "Signaleringsprofiel")),
    ("line", Text("Assessment level", "Beoordelingsniveau")),
    ("water", Text("Low water", "Laagwater")),
    ("point", Text("Influence line", "Invloedslijn")),
)

Banks = Mapping[int, tuple[Profile, Judgement]]  # the worst of each cross-section that has one


def draw_banks(ledger: Ledger, banks: Banks) -> None:
    rows = np.array(list(banks))
    toes = [judgement.outcome.values["toe_offset"] for _, judgement in banks.values()]
    schematic = objects(FORECAST if j.is_moved else SCHEMATIC for _, j in banks.values())
    drawn = zip(*(_shapes(*bank) for bank in banks.values()), strict=True)
    for (shape, label), lines in zip(SHAPES, drawn, strict=True):
        offsets = [(toe - line[0])[::-1] for toe, line in zip(toes, lines, strict=True)]
        labels: Any = schematic if label is SCHEMATIC else label
        ledger.draw(rows, shape, labels, offsets, [line[1][::-1] for line in lines])


def _shapes(profile: Profile, judgement: Judgement) -> list[Floats]:
    """Each as distances from the toe, and levels."""
    x, z, found, simple = profile.x, profile.z, judgement.found, judgement.simple
    bank, toe, bottom = found.bank, found.z[0], found.z[-1]
    kept = thinned(x, z, DRAWN_WITHIN, x < 0)
    foot = bank.foreland_width + bank.bank_slope_cotangent * bank.channel_depth
    zone, low_water = (
        judgement.outcome.values[n] for n in ("influence_zone_width", "low_water_level")
    )
    start, height = simple.signal_start
    signal = [toe, toe, bottom + height, bottom + min(height, simple.assessment_height)]
    wet = x[z < low_water]
    return [
        np.array([x[kept], z[kept]]),
        np.array([[0, bank.foreland_width, foot], [toe, found.z[found.edge], bottom]]),
        np.array([[zone, zone + simple.margin, start, simple.signal_distance], signal]),
        np.array(
            [sorted((simple.bank_distance, simple.signal_distance)), [found.assessment_level] * 2]
        ),
        np.array([wet[[0, -1]], [low_water, low_water]]),
        np.array([[zone], [toe]]),
    ]


def add_map_lines(site: Site, ledger: Ledger, banks: Banks) -> None:
    """Each line runs through the cross-sections, and on to where their share of the dike ends."""
    chainage, line = site.cross_sections.chainage, site.trajectory.line
    part = line.part_at(chainage)
    starts = np.maximum(site.edges[:-1], line.part_edges[part])
    ends = np.minimum(site.edges[1:], line.part_edges[part + 1] - SAME_CHAINAGE)
    offsets = np.full((len(site), len(LINES)), np.nan)
    offsets[list(banks)] = [_line_offsets(judgement) for _, judgement in banks.values()]
    for kind, offset in zip(LINES, offsets.T, strict=True):
        apart = ~(np.abs(np.diff(offset)) <= OTHER_BANK) | (np.diff(part) != 0)
        pieces = np.split(np.arange(len(site)), np.flatnonzero(apart) + 1)
        pieces = [rows for rows in pieces if np.isfinite(offset[rows[0]])]
        lines = []
        for rows in pieces:
            along = np.concatenate([starts[rows[:1]], chainage[rows], ends[rows[-1:]]])
            across = np.pad(offset[rows], 1, "edge")[:, None]
            lines.append(line.position(along) + site.trajectory.landward(along) * across)
        ledger.add("vlzv_lines", [rows[0] for rows in pieces], kind=kind, geometry=objects(lines))


def _line_offsets(judgement: Judgement) -> Floats:
    values = judgement.outcome.values
    reach = values["future_foreland_width"] - values["retrogression_length"]
    distances = [values["foreland_width"], values["influence_zone_width"], reach]
    return values["toe_offset"] - np.array(distances)
