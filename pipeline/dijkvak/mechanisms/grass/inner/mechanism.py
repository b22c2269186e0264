"""The declarations of sliding of the inner cover (GABI), and of micro-stability (STMI)."""

from dijkvak.core import quantities as q
from dijkvak.core.inputs import Attribute, Taken
from dijkvak.core.mechanism import Divider, Mechanism, Section
from dijkvak.core.text import Text, joined
from dijkvak.core.verdict import PASS
from dijkvak.mechanisms.grass import assumptions as a
from dijkvak.mechanisms.grass import cover, loads, outer_slope
from dijkvak.mechanisms.grass import fields as f
from dijkvak.mechanisms.grass.inner import fields as i
from dijkvak.mechanisms.grass.inner.cases import schematise_gabi, schematise_stmi
from dijkvak.mechanisms.grass.inner.formulas import evaluate
from dijkvak.mechanisms.grass.inner.judge import WATER_TERM, judge_gabi, judge_stmi
from dijkvak.mechanisms.grass.models import inner as models

TAKES: tuple[Taken, ...] = (
    f.DIKE_TYPE.needed(),
    f.CLAY_THICKNESS,
    f.INNER_CLAY_THICKNESS,
    i.DRAINAGE,
    i.HOLES_EXCLUDED,
    f.UNIT_WEIGHT,
    i.COHESION,
    i.FRICTION_ANGLE,
    i.SAND_FRICTION_ANGLE,
    i.HEAD_ABOVE_TOE,
    i.DAILY_PHREATIC_LEVEL,
    i.SAND_HEIGHT,
    i.HIGH_WATER_DURATION,
    i.WATERLINE_DISTANCE,
    i.PERMEABILITY,
    i.POROSITY,
    *outer_slope.TAKES,
    *loads.TAKES,
)
DIVIDERS = (
    Divider(q.INNER_SLOPE, 0.5),
    Divider(i.PHREATIC_LEVEL, 1.0),
    # This is no break, since on a real dike the discharge wavers around its limit.
    Divider(i.OVERTOPPED, 0.25, is_cause=False),
)
WATER_PRESSURE = Text(
    "The printed sliding formula counts too little water pressure; a warning shows where that "
    "matters.",
    "De gedrukte afschuifformule rekent met te weinig waterdruk; een waarschuwing toont waar dat "
    "uitmaakt.",
)
FULL_OF_WATER = Text(
    "The dike is taken as full of water unless the phreatic level is given or refined.",
    "De dijk geldt als vol water, tenzij het freatisch vlak is opgegeven of verfijnd.",
)
NO_RESIDUAL_PROFILE = Text(
    "The residual profile is not assessed, so the official test may pass where this one fails.",
    "Het restprofiel wordt niet beoordeeld, dus de officiële toets kan voldoen waar deze niet "
    "voldoet.",
)


def conclude(section: Section) -> dict[str, object]:
    """Give a passing section the remark on the water term, if any of its cross-sections has it."""
    governing, name = section.governing, i.RESTS_ON_WATER_TERM.name
    is_due = governing["verdict"] == PASS and (section.cross_sections[name] == 1).any()
    remark = WATER_TERM if is_due and governing[name] != 1 else ""
    return cover.furthest_test(section) | {"reason": joined([governing["reason"], remark])}


GABI = Mechanism(
    code="gabi",
    source="Schematiseringshandleiding grasbekleding (WBI 2017), 4.4, 5.3, 6.6, appendix D",
    limits=joined([FULL_OF_WATER, WATER_PRESSURE], " "),
    takes=(
        *TAKES,
        Attribute(f.CLAY_CORE_LEVEL, ends_section=False),
        i.STIFF_CLAY,
        i.INFILTRATION_CAPACITY,
        i.OVERTOPPING_DURATION,
        i.WET_FRACTION,
    ),
    assumes=(
        a.WET_FRACTION,
        *a.OF_THE_CORE,
        *a.OF_THE_OUTER_SLOPE,
        a.INFILTRATION_CAPACITY,
        a.OVERTOPPING_DURATION,
        a.SLIDING_LAYER,
    ),
    schematise=schematise_gabi,
    evaluate=evaluate,
    judge=judge_gabi,
    gives=(q.DECIDED_BY, *i.OF_GABI),
    gives_per_section=(q.DECIDED_BY, i.FACTOR),
    passes_on=(i.RESTS_ON_WATER_TERM,),
    models=(models.PHREATIC_RISE, models.GABI),
    helped_by="crest",
    heeds_structures=True,
    zones=("crest", "inner_slope"),
    dividers=DIVIDERS,
    conclude=conclude,
)
STMI = Mechanism(
    code="stmi",
    source="Schematiseringshandleiding grasbekleding (WBI 2017), appendix D; "
    "Schematiseringshandleiding microstabiliteit",
    limits=joined([NO_RESIDUAL_PROFILE, WATER_PRESSURE], " "),
    takes=(*TAKES, f.CLAY_CORE_LEVEL, i.EXIT_GRADIENT),
    assumes=(*a.OF_THE_CORE, a.DAILY_LEVEL, *a.OF_THE_OUTER_SLOPE),
    schematise=schematise_stmi,
    evaluate=evaluate,
    judge=judge_stmi,
    gives=(q.DECIDED_BY, *i.OF_STMI),
    gives_per_section=(q.DECIDED_BY, i.FACTOR),
    passes_on=(i.RESTS_ON_WATER_TERM,),
    models=(models.STMI,),
    helped_by="berm",
    heeds_structures=True,
    zones=("crest", "inner_slope"),
    dividers=DIVIDERS,
    conclude=conclude,
)
