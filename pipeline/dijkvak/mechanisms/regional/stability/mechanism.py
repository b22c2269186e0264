"""Inward and outward stability of a regional dike: what they take and give."""

from functools import partial

from dijkvak.core.inputs import Attribute, Soil
from dijkvak.core.mechanism import Divider, Mechanism
from dijkvak.core.model import Model
from dijkvak.core.text import Text
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional import inputs, short_circuit
from dijkvak.mechanisms.regional.height.mechanism import HEIGHT
from dijkvak.mechanisms.regional.stability import calculator, results
from dijkvak.mechanisms.regional.stability.assumptions import ASSUMES
from dijkvak.mechanisms.regional.stability.evaluate import evaluate
from dijkvak.mechanisms.regional.stability.judge import judge
from dijkvak.mechanisms.regional.stability.schematise import LEVELS, schematise
from dijkvak.mechanisms.stability import fields as shared
from dijkvak.mechanisms.stability import results as planes
from dijkvak.mechanisms.stability import schematisation
from dijkvak.mechanisms.stability.profile import INWARD, OUTWARD

SOIL_PARAMETERS = (
    *(one.needed() if one is shared.FRICTION_ANGLE else one for one in shared.SOIL_PARAMETERS),
    f.SOIL_TYPE,
    f.ORGANIC,
    f.COHESION_FACTOR,
    f.FRICTION_FACTOR,
    f.UNDRAINED_STRENGTH,
    f.COMPACTED,
    f.DRIED_UNIT_WEIGHT,
)
ATTRIBUTES_OF_SIDE = {
    INWARD: (f.DROUGHT_PHREATIC_LEVEL, f.DROUGHT_HINTERLAND_LEVEL, *schematisation.INWARD_ONLY),
    OUTWARD: (shared.LOW_WATER_LEVEL, f.WATER_DEPTH, f.OUTWARD_REDUCTION, f.EROSION_ALLOWANCE),
}
SUMMARY = (results.REQUIRED_FACTOR, results.SITUATION, results.RESIDUAL_WIDTH, results.VERDICT_CSSM)


def _stability(side: int, source: str, limits: Text, models: tuple[Model, ...] = ()) -> Mechanism:
    """Return the mechanism of one side of the dike."""
    return Mechanism(
        code=planes.CODES[side],
        rules="regional",
        source=source,
        limits=limits,
        takes=(
            *inputs.LOAD,
            *schematisation.TAKES,
            *LEVELS,
            f.REGIONAL_TYPE,
            f.SCHEMATISATION_FACTOR,
            f.MODEL_FACTOR,
            f.REQUIRED_INDEX,
            *short_circuit.TAKES,
            f.SETTLEMENT_RATIO,
            f.HAZARDOUS_OBJECT,
            *ATTRIBUTES_OF_SIDE[side],
            # A slide of the other slope comes off the same crest.
            *(Attribute(one, ends_section=False) for one in ATTRIBUTES_OF_SIDE[-side]),
            inputs.DERIVE_SCHEMATISATION_FACTOR,
            inputs.OBJECT_OUTLINES,
            Soil("stability", SOIL_PARAMETERS),
        ),
        assumes=ASSUMES,
        after=(HEIGHT,),
        schematise=partial(schematise, side),
        evaluate=evaluate,
        judge=judge,
        gives=(
            results.VERDICT,
            results.REASON,
            *SUMMARY,
            *planes.GOVERNING_PLANE[side],
            *planes.BESIDE_THE_PLANE[side],
            planes.SEGMENT,
            results.DAMAGE_FACTOR,
            results.MODEL_FACTOR,
            results.SCHEMATISATION_FACTOR,
            results.FACTOR_CSSM,
            results.REQUIRED_FACTOR_CSSM,
            f.TEST_LEVEL.but(formula="core.site.Site.water_level"),
            *results.SLIDE,
            *results.CREST_LEFT,
        ),
        gives_per_section=(*SUMMARY, *planes.BESIDE_THE_PLANE[side]),
        further_layers=planes.further_layers(side, results.REQUIRED_FACTOR),
        remedy=(results.REQUIRED_FACTOR,),
        models=models,
        passes_on=(planes.LIKELY_FACTOR,),
        helped_by="berm" if side == INWARD else None,
        heeds_structures=True,
        zones=schematisation.ZONES[side],
        dividers=(Divider(planes.SLOPE_HEIGHT, 0.5), Divider(planes.FACTOR, 0.2, is_cause=False)),
    )


INWARD_STABILITY = _stability(
    INWARD,
    Text("STOWA 2015-15, appendices 1, 2, 3 and 10", "STOWA 2015-15, bijlagen 1, 2, 3 en 10"),
    Text(
        "Without measurements the phreatic line is at the test level up to the inner crest line; "
        "rain can lift it further. Drought is only computed where it is described. The CSSM result "
        "is an indication and decides nothing.",
        "Zonder metingen ligt de freatische lijn tot aan de binnenkruinlijn op het "
        "toetspeil; door neerslag kan die hoger komen. Droogte is alleen doorgerekend waar "
        "die situatie is opgegeven. Het resultaat met CSSM is indicatief en telt niet mee "
        "in het oordeel.",
    ),
    calculator.MODELS,
)
OUTWARD_STABILITY = _stability(
    OUTWARD,
    Text("STOWA 2015-15, appendices 1, 2, 4 and 10", "STOWA 2015-15, bijlagen 1, 2, 4 en 10"),
    Text(
        "The outer water drops at once to the low level, or else to the outer toe, while the dike "
        "stays full. Sheet piling and bank protection give no support.",
        "Er is gerekend met een snelle val van het buitenwater tot het lage peil, of "
        "anders tot de buitenteen, bij een verzadigde kade. Steun van damwanden en "
        "beschoeiingen is niet meegenomen.",
    ),
)
