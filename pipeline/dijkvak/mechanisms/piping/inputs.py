"""The settings, maps and tables under `[piping]`."""

from dataclasses import replace
from itertools import pairwise

import shapely

from dijkvak.core import quantities as q
from dijkvak.core.arrays import objects
from dijkvak.core.errors import InputError, at
from dijkvak.core.features import Features, Laying
from dijkvak.core.fields import spelt, word
from dijkvak.core.inputs import Along, Map, Prepared, Record, Setting, TableFile
from dijkvak.core.rules import Rules
from dijkvak.core.text import Text
from dijkvak.mechanisms.piping import fields as f
from dijkvak.mechanisms.piping.seepage import Piezometers

SafeRatios = tuple[tuple[float, float], ...]  # a rising cover thickness in m, and its least L / dH

REACH = 500.0  # m from the dike; what is drawn further away says nothing about it
AROUND = Laying(REACH, along=REACH)
BEHIND = replace(AROUND, behind_only=True)
BOTTOM_LEVEL = q.DITCH_BOTTOM_LEVEL.but(
    aliases={**q.DITCH_BOTTOM_LEVEL.aliases, **spelt("bottom_level", "bodemhoogte")}
)


def _check_piezometers(record: Record, rules: Rules) -> None:
    Piezometers(*(record[name] for name in Piezometers._fields)).check()


METHOD = Setting.under(
    "piping",
    word(
        "method",
        "Method of piping",
        "Methode voor piping",
        "semi_probabilistic",
        "probabilistic",
        default="semi_probabilistic",
    ),
)
SIMPLE_TEST = TableFile(
    "piping.simple_test",
    Text("Table of the simple piping test", "Tabel van de eenvoudige toets op piping"),
    (q.TRAJECTORY_ID, f.COVER_THICKNESS.needed(), f.MINIMUM_RATIO),
)
ENTRY_LINE = Map(
    "piping.entry_line", Text("Entry line", "Intredelijn"), ("lines",), (q.TRAJECTORY_ID,), AROUND
)
DITCHES = Map(
    "piping.ditches",
    Text("Ditches", "Sloten"),
    ("lines", "polygons"),
    (q.TRAJECTORY_ID, q.POLDER_LEVEL, q.DITCH_DEPTH, BOTTOM_LEVEL, f.DITCH_WIDTH),
    BEHIND,
)
EXIT_POINTS = Map(
    "piping.exit_points",
    Text("Exit points", "Uittredepunten"),
    ("points",),
    (q.TRAJECTORY_ID, q.POLDER_LEVEL, BOTTOM_LEVEL, f.PIERCED),
    BEHIND,
    each_counts=True,
)
PIEZOMETERS = Map(
    "piping.piezometers",
    Text(
        "Pairs of piezometers, each at the near one",
        "Peilbuisparen, op de plaats van de nabije peilbuis",
    ),
    ("points",),
    (q.TRAJECTORY_ID, *f.PIEZOMETERS),
    AROUND,
    each_counts=True,
    check=_check_piezometers,
)


def safe_ratios(along: Along) -> SafeRatios:
    """Return the table of the simple test in order, which is empty if the user gives none."""
    if (table := along.given(SIMPLE_TEST)) is None:
        return ()
    rows = sorted(
        (row[f.COVER_THICKNESS.name], row[f.MINIMUM_RATIO.name], index)
        for index, row in enumerate(table.rows)
    )
    for (thinner, most, _), (thickness, ratio, index) in pairwise(rows):
        if thickness == thinner or ratio > most:
            problem = Text(
                "minimum_ratio {ratio:g} at {thickness:g} m follows {most:g} at {thinner:g} m. "
                "Give each thickness once, with no higher ratio for a thicker cover.",
                "minimum_ratio {ratio:g} bij {thickness:g} m volgt op {most:g} bij {thinner:g} m. "
                "Geef elke dikte eenmaal, zonder hogere verhouding bij een dikkere deklaag.",
            ).filled(ratio=ratio, thickness=thickness, most=most, thinner=thinner)
            raise InputError(at(table.place(index), problem))
    return tuple(row[:2] for row in rows)


def ditch_areas(along: Along) -> Features | None:
    """Return the drawn ditches as valid polygons. A line gets the width that its row states."""
    if (ditches := along.given(DITCHES)) is None:
        return None
    areas = map(_as_area, ditches.shape, ditches.column(f.DITCH_WIDTH.name))
    return replace(ditches, shape=objects(areas))


def _as_area(ditch: shapely.Geometry, width: float) -> shapely.Geometry:
    if shapely.get_dimensions(ditch) == 2:
        return ditch if ditch.is_valid else shapely.make_valid(ditch).buffer(0.01)
    return ditch.buffer(width / 2, cap_style="flat" if ditch.length else "round")


SAFE_RATIOS = Prepared("piping.safe_ratios", (SIMPLE_TEST,), safe_ratios)
DITCH_AREAS = Prepared("piping.ditch_areas", (DITCHES,), ditch_areas)
