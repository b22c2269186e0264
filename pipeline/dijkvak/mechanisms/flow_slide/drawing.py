"""The bank and its signal profile in the viewer, and its lines on the map."""

from collections.abc import Mapping

import numpy as np

from dijkvak.core.arrays import Floats, objects
from dijkvak.core.polyline import thinned
from dijkvak.core.text import Text
from dijkvak.core.trajectory import SAME_CHAINAGE
from dijkvak.core.verdict import Ledger, Shape
from dijkvak.mechanisms.flow_slide.evaluate import Result
from dijkvak.mechanisms.flow_slide.schematise import Case, Cases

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

Banks = Mapping[int, tuple[Case, Result]]  # the worst of each cross-section that has one


def draw_banks(banks: Banks, ledger: Ledger) -> None:
    """Draw each bank on its cross-section."""
    rows, cases = np.array(list(banks)), [case for case, _ in banks.values()]
    schematic = objects(FORECAST if case.is_moved else SCHEMATIC for case in cases)
    drawn = zip(*(_shapes(*bank) for bank in banks.values()), strict=True)
    for (shape, label), lines in zip(SHAPES, drawn, strict=True):
        offsets = [(c.toe_offset - line[0])[::-1] for c, line in zip(cases, lines, strict=True)]
        labels = schematic if label is SCHEMATIC else label
        ledger.draw(rows, shape, labels, offsets, [line[1][::-1] for line in lines])


def _shapes(case: Case, result: Result) -> list[Floats]:
    """Return each of `SHAPES` as a row of distances from the toe, and a row of levels."""
    x, z, found, criteria = case.profile.x, case.profile.z, case.found, result.criteria
    bank, toe, bottom = found.bank, found.z[0], found.z[-1]
    kept = thinned(x, z, DRAWN_WITHIN, x < 0)
    foot = bank.foreland_width + bank.bank_slope_cotangent * bank.channel_depth
    zone, low_water = case.conditions.influence_zone_width, case.profile.low_water_level
    start, height = criteria.signal_start
    signal = [toe, toe, bottom + height, bottom + min(height, criteria.assessment_height)]
    compared = sorted((criteria.bank_distance, criteria.signal_distance))
    wet = x[z < low_water]
    return [
        np.array([x[kept], z[kept]]),
        np.array([[0, bank.foreland_width, foot], [toe, found.z[found.edge], bottom]]),
        np.array([[zone, zone + criteria.margin, start, criteria.signal_distance], signal]),
        np.array([compared, [found.assessment_level] * 2]),
        np.array([wet[[0, -1]], [low_water, low_water]]),
        np.array([[zone], [toe]]),
    ]


def add_map_lines(cases: Cases, banks: Banks, ledger: Ledger) -> None:
    """Add lines through the cross-sections, which run on to where their share of the dike ends."""
    chainage, line = cases.chainage, cases.trajectory.line
    part = line.part_at(chainage)
    starts = np.maximum(cases.edges[:-1], line.part_edges[part])
    ends = np.minimum(cases.edges[1:], line.part_edges[part + 1] - SAME_CHAINAGE)
    offsets = np.full((len(chainage), len(LINES)), np.nan)
    offsets[list(banks)] = [_line_offsets(*bank) for bank in banks.values()]
    for kind, offset in zip(LINES, offsets.T, strict=True):
        apart = ~(np.abs(np.diff(offset)) <= OTHER_BANK) | (np.diff(part) != 0)
        pieces = np.split(np.arange(len(chainage)), np.flatnonzero(apart) + 1)
        pieces = [rows for rows in pieces if np.isfinite(offset[rows[0]])]
        lines = []
        for rows in pieces:
            along = np.concatenate([starts[rows[:1]], chainage[rows], ends[rows[-1:]]])
            across = np.pad(offset[rows], 1, "edge")[:, None]
            lines.append(line.position(along) + cases.trajectory.landward(along) * across)
        ledger.add("vlzv_lines", [rows[0] for rows in pieces], kind=kind, geometry=objects(lines))


def _line_offsets(case: Case, result: Result) -> Floats:
    """Return the offset in m of each of `LINES`."""
    reach = result.reach.future_foreland_width - result.reach.retrogression_length
    distances = [case.bank.foreland_width, case.conditions.influence_zone_width, reach]
    return case.toe_offset - np.array(distances)
