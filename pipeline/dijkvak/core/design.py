"""A design: the dike as it would be with a berm or a higher crest."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Floats, Table, objects
from dijkvak.core.cross_sections import CrossSections, Ditch
from dijkvak.core.fields import (
    flag,
    level_field,
    not_negative,
    number,
    sentence,
    whole_number,
    word,
)
from dijkvak.core.polyline import thinned
from dijkvak.core.steps import Span, Steps
from dijkvak.core.text import Text, joined
from dijkvak.core.verdict import Ledger

BERM_WIDTH = not_negative(
    "added_berm_width", "Design: added berm width", "Ontwerp: extra bermbreedte", "m", at_most=500
)
BERM_LEVEL = level_field("added_berm_level", "Design: berm level", "Ontwerp: bermhoogte")
CREST_HEIGHT = not_negative(
    "added_crest_height", "Design: added crest height", "Ontwerp: kruinverhoging", "m", at_most=8
)
DITCH_FILLED = flag(
    "ditch_filled",
    "Design: a ditch under the fill is not moved, but filled",
    "Ontwerp: een sloot onder de ophoging wordt niet verlegd, maar gedempt",
)
SIZES = (BERM_WIDTH, BERM_LEVEL, CREST_HEIGHT)
TAKES = (*SIZES, DITCH_FILLED)

STRETCH = (q.TRAJECTORY_ID, q.START, q.END)
VOLUME = number(
    "volume_m3",
    "Volume of fill",
    "Volume van de ophoging",
    "m3",
    formula="physics.earthworks.built",
)
BUILDINGS = whole_number(
    "buildings", "Buildings in the footprint", "Panden binnen het ruimtebeslag"
)
DESIGN_LAYERS = {
    "measures": (
        *STRETCH,
        *SIZES,
        VOLUME,
        word("solves", "Passes with the measure", "Voldoet met de maatregel"),
        word("remains", "Still does not pass", "Voldoet nog niet"),
        BUILDINGS,
        sentence("remark", "Remark", "Toelichting"),
    ),
    "footprints": (*STRETCH, number("area_m2", "Area", "Oppervlakte", "m2"), BUILDINGS),
}

STRIP = 5.0  # m left free between a new toe and a ditch that is moved, if it had that much before
WIDEST_MOVED = 25.0  # m
DRAWN_WITHIN = 0.03  # m
OLD_GROUND = Text("Ground before the measure", "Huidig maaiveld")
FILL = Text("Fill of the design", "Ophoging in het ontwerp")
AS_DESIGNED = Text(
    "this is a design, not the present dike", "dit is een ontwerp, niet de huidige dijk"
)


class Measure(NamedTuple):
    """What is to be built. It is false if that is nothing."""

    berm_width: float = 0.0  # m
    berm_level: float = math.nan  # m NAP
    crest_height: float = 0.0  # m
    fills_ditch: bool = False

    def __bool__(self) -> bool:
        return bool(self.berm_width or self.crest_height)

    @property
    def attributes(self) -> dict[str, float | None]:
        """Its sizes by the names of their attributes."""
        level = self.berm_level if self.berm_width else None
        sizes = self.berm_width, level, self.crest_height
        return {field.name: size for field, size in zip(SIZES, sizes, strict=True)}

    @property
    def in_words(self) -> Text:
        """Such as 'a berm of 12 m at NAP +3.50 m'."""
        berm = Text(
            "a berm of {width:g} m at NAP {level:+.2f} m",
            "een berm van {width:g} m op NAP {level:+.2f} m",
        ).filled(width=self.berm_width, level=self.berm_level)
        crest = Text("a crest that is {height:g} m higher", "een kruinverhoging van {height:g} m")
        parts = [berm] * bool(self.berm_width)
        parts += [crest.filled(height=self.crest_height)] * bool(self.crest_height)
        return joined(parts, ", ")


NOTHING = Measure()


@dataclass(frozen=True)
class Design:
    """What a measure has changed on one cross-section. All places are offsets in m."""

    old_level: Floats  # (m,) m NAP, with its voids bridged
    start: float  # of the fill
    end: float
    taken_to: float  # the end of the ground that it takes, with the ditches that were moved
    area: float  # m2 of fill
    centre: float  # of that area
    old_toe: float
    new_toe: float
    covered: tuple[Ditch, ...]  # as they were
    fills_ditch: bool

    def new_place(self, bank: float, far_bank: float) -> float | None:
        """Return where the near bank of some water comes to lie, or None if it is filled.

        Water that is wider than a ditch, or whose far bank is not known, goes on behind the toe.
        """
        if bank >= self.new_toe or self.new_toe == self.old_toe:
            return bank
        if not far_bank - bank <= WIDEST_MOVED:
            return None if far_bank < self.new_toe else self.new_toe
        return None if self.fills_ditch else place_behind(bank, self.old_toe, self.new_toe)


def place_behind(bank: float, old_toe: float, new_toe: float) -> float:
    """Return the offset in m to which the near bank of a covered ditch is moved."""
    return new_toe + min(max(bank - old_toe, 0.0), STRIP)


def measures_along(attributes: Mapping[str, Steps]) -> Steps:
    """Return the `Measure` along a dike, and None where nothing is built."""
    given = [attributes.get(field.name, Steps.constant(None)) for field in TAKES]
    edges = np.unique(np.concatenate([steps.edges for steps in given]))
    measures = objects(map(_measure, *(steps.at(np.append(-np.inf, edges)) for steps in given)))
    return Steps(edges, measures, np.ones(len(edges), bool)).mapped(lambda measure: measure)


def with_measure(
    attributes: Mapping[str, Steps], measure: Measure, start: float, end: float, length: float
) -> dict[str, Steps]:
    """Return the attributes of a dike of some length, with one measure between two chainages."""
    sizes = measure.attributes.items()
    own = {name: Steps.from_spans([Span(start, end, size)], length) for name, size in sizes}
    return {**attributes, **own}


def _measure(
    width: float | None, level: float | None, height: float | None, fills_ditch: bool | None
) -> Measure | None:
    level = math.nan if level is None or not width else level
    return Measure(width or 0.0, level, height or 0.0, bool(fills_ditch)) or None


def earthworks_of(cross_sections: CrossSections) -> Table:
    """Return the columns from which a volume and a footprint follow; none without a design."""
    designs = cross_sections.design
    return {
        f"fill_{name}": np.array([getattr(one, name, np.nan) for one in designs], float)
        for name in ("start", "taken_to", "area", "centre")
        if designs.any()
    }


def show_design(cross_sections: CrossSections, ledger: Ledger) -> None:
    """Say of each verdict on a design that it is one, and draw the old ground under the new."""
    if ledger.is_trial or not len(rows := np.flatnonzero(cross_sections.design.astype(bool))):
        return
    ledger.remark(rows, AS_DESIGNED)
    old, fill = zip(*(_outlines(cross_sections, row) for row in rows.tolist()), strict=True)
    ledger.draw(rows, "area", FILL, *zip(*fill, strict=True))
    ledger.draw(rows, "line", OLD_GROUND, *zip(*old, strict=True))


def _outlines(cross_sections: CrossSections, row: int) -> tuple[Floats, Floats]:
    """Return the x and z of the old ground where it changes, and those of the fill's outline."""
    design, x = cross_sections.design[row], cross_sections.offset

    def line(z: Floats, end: float) -> Floats:
        here = (x >= design.start) & (x <= end)
        kept = thinned(x[here], z[here], DRAWN_WITHIN, np.zeros(here.sum(), bool))
        return np.array([x[here][kept], z[here][kept]])

    top = np.fmax(cross_sections.level[row], design.old_level)
    outline = np.hstack([line(top, design.end), line(design.old_level, design.end)[:, ::-1]])
    return line(design.old_level, design.taken_to), outline
