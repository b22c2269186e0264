"""Piping under the WBI 2017: uplift, heave and backward erosion."""

from dijkvak.core import outputs
from dijkvak.core import quantities as q
from dijkvak.core.inputs import NORM, WATER_LEVELS, WHOLE_LENGTH, Soil
from dijkvak.core.mechanism import Divider, Mechanism
from dijkvak.core.text import Text
from dijkvak.mechanisms.piping import (
    assumptions,
    exits,
    inputs,
    remedy,
    results,
    search,
    statements,
)
from dijkvak.mechanisms.piping import fields as f
from dijkvak.mechanisms.piping.calculator import MODELS
from dijkvak.mechanisms.piping.evaluate import evaluate
from dijkvak.mechanisms.piping.judge import judge
from dijkvak.mechanisms.piping.rules import budget
from dijkvak.mechanisms.piping.schematise import schematise
from dijkvak.mechanisms.stability import heads

PIPING = Mechanism(
    code="stph",
    source=Text(
        "Schematiseringshandleiding piping (WBI 2017), 7.2 and appendix C",
        "Schematiseringshandleiding piping (WBI 2017), 7.2 en bijlage C",
    ),
    limits=Text(
        "The semi-probabilistic test is an approximation, which may err either way. "
        "Flow is steady and in one plane, through level layers; screens and drains are not "
        "modelled. The terrain shows no bottom under water, so that comes from the user. "
        "Sellmeijer's rule holds for a d70 of 150 to 430 µm.",
        "De semi-probabilistische toets is een benadering, die naar beide kanten kan afwijken. "
        "De stroming is stationair en in één vlak, door horizontale lagen; schermen en drains zijn "
        "niet gemodelleerd. Het hoogtemodel bevat geen waterbodem; die komt van de "
        "gebruiker. De regel van Sellmeijer geldt voor een d70 van 150 tot 430 µm.",
    ),
    takes=(
        Soil("piping", (*(one.needed() for one in f.NEEDED), *f.SOIL_SPREADS)),
        NORM,
        WHOLE_LENGTH,
        WATER_LEVELS,
        inputs.METHOD,
        inputs.SAFE_RATIOS,
        inputs.ENTRY_LINE,
        *exits.TAKES,
        inputs.PIEZOMETERS,
        *f.MEASURED,
        *f.SURROUNDINGS,
        f.FORELAND_CHECKED,
        *heads.TAKES,
        *f.SPREADS,
        *statements.TAKES,
    ),
    assumes=(*assumptions.OF_PRIMARY_DIKES, heads.PLACE),
    schematise=schematise,
    evaluate=evaluate,
    judge=judge,
    gives=results.OF_CROSS_SECTION,
    gives_per_section=results.OF_SECTION,
    further_layers={
        "stph_scenarios": results.OF_SCENARIO,
        "stph_exit_points": (*outputs.PLACE, *results.OF_EXIT_POINT),
    },
    remedy=results.REMEDIES,
    proved_remedy=results.REMEDIES,
    models=MODELS,
    dividers=(
        Divider(q.WATER_LEVEL, 0.2),
        Divider(results.SHORTEST_PATH, 25.0),
        Divider(results.TOE_LEVEL, 0.75),
        Divider(results.MEDIAN_COVER, 1.5),
        Divider(results.TELLING_INDEX, 1.0, is_cause=False),
    ),
    conclude=remedy.for_section,
    budget=budget,
    survey=search.survey,
    heeds_structures=True,
    zones=("inner_toe", "hinterland"),
    helped_by="berm",
)
