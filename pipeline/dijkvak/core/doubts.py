"""The doubts that hold for every mechanism: input that can't be true, and a guessed water side."""

from collections.abc import Iterator

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Bools, Floats
from dijkvak.core.assumptions import Assumption, prescribed
from dijkvak.core.coarse import CELLS, is_coarse
from dijkvak.core.cross_sections import TOES
from dijkvak.core.fields import word
from dijkvak.core.inputs import WHOLE_LENGTH, Property, Takes
from dijkvak.core.plausible import doubt_values
from dijkvak.core.site import Site
from dijkvak.core.soil import Purpose
from dijkvak.core.text import Text
from dijkvak.core.verdict import Ledger

DEEP_PROFILE = 2.0  # m of ground over a soil profile; a segment's own relief explains less
FAR_OFF = 20.0  # m above or below all terrain; such a level is in another unit or datum
STEEPEST_WAVE = 0.1  # height over length; wind waves have 0.02 to 0.06
DEEP_WATER_LENGTH = 1.56  # m of wave length for a period of 1 s

WATER_SIDE = prescribed(
    word("water_side", "Water side", "Waterzijde"),
    Text("the side that the terrain shows", "afgeleid uit de hoogtegegevens"),
    source=Text(
        "The terrain is clear on it, and a finding asks for a check.",
        "De hoogtegegevens zijn hierover duidelijk; een bevinding vraagt om controle.",
    ),
)
TRAJECTORY_LENGTH = prescribed(
    q.TRAJECTORY_LENGTH,
    Text(
        "that of the national trajectory, or else of the line",
        "de lengte van het landelijke dijktraject, of anders van de referentielijn",
    ),
    source=Text(
        "grass-wbi2017, Table C.1. A line with another name is taken as a whole trajectory.",
        "Schematiseringshandleiding grasbekleding, tabel C.1. Een lijn met een andere naam "
        "geldt als een volledig dijktraject.",
    ),
)
GUESSED_SIDE = Text(
    "the water side is a guess: state water_side",
    "de waterzijde is niet vast te stellen: geef die op (water_side)",
)
FAR_WATER = Text(
    f"the water level lies over {FAR_OFF:g} m from all terrain: give both in m NAP. Ellipsoidal "
    "heights are about 43 m too high",
    f"de waterstand wijkt meer dan {FAR_OFF:g} m af van het maaiveld: controleer of beide "
    "in m NAP zijn. Ellipsoïdische hoogtes zijn ongeveer 43 m te hoog",
)
BEGINS_DEEP = Text(
    f"a soil profile begins over {DEEP_PROFILE:g} m below the ground, and its top layer is "
    "extended: check that it belongs here, and that its levels are in m NAP",
    f"een bodemprofiel begint meer dan {DEEP_PROFILE:g} m onder het maaiveld, en de bovenste laag "
    "is doorgetrokken: controleer of het hier hoort, en of de niveaus in m NAP staan",
)
TOP_IS_OPEN = Text(
    "a soil profile begins far below the ground: let it begin at the ground",
    "een bodemprofiel begint ver onder het maaiveld: vul het aan tot het maaiveld",
)
TOO_STEEP = Text(
    "wave_period is too short for waves of this height: correct either",
    "de golfperiode (wave_period) is te kort voor deze golfhoogte: controleer beide",
)
WITHOUT_STRUCTURE = Text(
    "no rule covers the structure in the dike, and without it the dike does not pass",
    "de dijk voldoet niet zonder de constructie, en het effect daarvan is niet berekend",
)
FROM_THE_LAND = Text(
    "the waves come from the land: check that wave_direction is where they come from, and that the "
    "table holds the waves that do reach this dike",
    "de golven zijn aflandig: controleer of de golfrichting (wave_direction) de herkomst "
    "aangeeft, en of de tabel de golven bevat die deze dijk bereiken",
)


def assumptions_with(takes: Takes, needs_water_side: bool) -> list[Assumption]:
    """Return the assumptions that `note_doubts` may record for a mechanism."""
    return [CELLS] + [WATER_SIDE] * needs_water_side + [TRAJECTORY_LENGTH] * _takes_length(takes)


def note_doubts(site: Site, ledger: Ledger, needs_water_side: bool = True) -> None:
    """Begin a mechanism's ledger with what the input leaves in doubt, or rules out."""
    trajectory = site.trajectory
    ledger.assume(is_coarse(site.cross_sections.cell_size) & site.cross_sections.has_dike, CELLS)
    if needs_water_side and trajectory.water_side_evidence == "guessed":
        ledger.withhold_verdict(True, WATER_SIDE.field, GUESSED_SIDE)
    elif needs_water_side and trajectory.water_side_evidence == "terrain":
        ledger.assume(True, WATER_SIDE)
    doubt_values(site, ledger)
    if trajectory.length_source != "given" and _takes_length(site.own):
        ledger.assume(True, TRAJECTORY_LENGTH)
    if q.WATER_LEVEL.name in site.own.load_columns:
        ledger.lack(_is_far(site, site.water_level), q.WATER_LEVEL, FAR_WATER)
    for level in site.own.dividing_attributes.values():
        if level.unit == q.WATER_LEVEL.unit and not level.open_ended:
            reason = Text(
                f"{level.name} lies far from the terrain: give it in m NAP",
                f"{level.label.nl} ({level.name}) wijkt sterk af van het maaiveld: vul de "
                "waarde in m NAP in",
            )
            ledger.lack(_is_far(site, site.attribute(level)) & ledger.undecided, level, reason)


def refer_structures(site: Site, ledger: Ledger) -> None:
    """Ask for a tailored test where a dike with a screen, sheet pile or drain fails without it."""
    kind = site.attribute(q.STRUCTURE_IN_DIKE)
    ledger.refer_fails(kind.astype(bool) & (kind != "none"), WITHOUT_STRUCTURE)


def warn_of_deep_profiles(site: Site, ledger: Ledger, purpose: Purpose) -> Bools:
    """Add a finding where a soil profile begins far under the ground, and return those rows."""
    ground = np.fmin.reduce(site.cross_sections.point_level[:, TOES], axis=1)
    is_deep = np.zeros(len(site), bool)
    for segment, rows in site.by_segment(purpose, ledger.undecided):
        top = min(scenario.column.tops[0] for scenario in segment.scenarios)
        is_deep[rows] = ground[rows] > top + DEEP_PROFILE
    ledger.warn(is_deep, BEGINS_DEEP)
    return is_deep


def doubt_deep_profiles(site: Site, ledger: Ledger, purpose: Purpose) -> None:
    """Add that finding, and withhold a pass that rests on the ground above such a profile."""
    ledger.withhold_pass(warn_of_deep_profiles(site, ledger, purpose), "top_layer", TOP_IS_OPEN)


def impossible_loads(site: Site) -> Iterator[tuple[Bools, Text]]:
    """Yield where the loads can't be true and why, whichever mechanisms are selected."""
    yield _is_far(site, site.water_level), FAR_WATER
    yield waves_from_the_land(site), FROM_THE_LAND


def waves_from_the_land(site: Site) -> Bools:
    """Return where the waves at the norm run away from the dike, as if given as 'going to'."""
    direction, height = (site.load(one, site.norm) for one in (q.WAVE_DIRECTION, q.WAVE_HEIGHT))
    angle = np.abs((direction - site.cross_sections.dike_normal + 180) % 360 - 180)
    return (angle > 90) & (height > 0)


def doubt_waves(ledger: Ledger, height: Floats, period: Floats) -> None:
    """Withhold a pass on waves that would break in deep water. A short period gives less run-up."""
    is_too_steep = height > STEEPEST_WAVE * DEEP_WATER_LENGTH * period**2
    ledger.contradict(ledger.undecided & is_too_steep & (period > 0), q.WAVE_PERIOD, TOO_STEEP)


def _is_far(site: Site, level: Floats) -> Bools:
    if np.isnan(level).all():
        return np.zeros(len(level), bool)
    ground = site.cross_sections.level
    low, high = np.fmin.reduce(ground, axis=1), np.fmax.reduce(ground, axis=1)
    return (level < low - FAR_OFF) | (level > high + FAR_OFF)


def _takes_length(takes: Takes) -> bool:
    return any(one.field.name == WHOLE_LENGTH.field.name for one in takes.of(Property))
