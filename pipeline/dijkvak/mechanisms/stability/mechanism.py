"""Inward and outward slope stability under the WBI 2017: what they take and give."""

from dataclasses import replace
from functools import partial

from dijkvak.core import quantities as q
from dijkvak.core.fields import level_field, nested, not_negative
from dijkvak.core.inputs import NORM, WATER_LEVELS, WHOLE_LENGTH, Soil, Taken
from dijkvak.core.local_soil import CONE_FACTOR, CONE_FACTOR_CV
from dijkvak.core.mechanism import Divider, Mechanism
from dijkvak.core.outputs import PROBABILITY
from dijkvak.core.text import Text
from dijkvak.mechanisms.piping.inputs import PIEZOMETERS
from dijkvak.mechanisms.stability import assumptions as a
from dijkvak.mechanisms.stability import fields as f
from dijkvak.mechanisms.stability import heads, primary, results, schematisation
from dijkvak.mechanisms.stability.calculator.primary import PHREATIC_LINE, STABILITY_PROBABILITY
from dijkvak.mechanisms.stability.calculator.slope import STABILITY
from dijkvak.mechanisms.stability.profile import INWARD, OUTWARD
from dijkvak.mechanisms.stability.rules import budget
from dijkvak.physics.cone import CPT_STRENGTH

BERM_NEEDED = "mechanisms.stability.berm.berm_needed"
DECIDE = "mechanisms.stability.primary.decide"

ASSUMES = {
    INWARD: (a.HEAD, a.DAILY_HEAD, *a.OF_PRIMARY_DIKES, *a.INWARD_ONLY, heads.PLACE),
    OUTWARD: (a.DRAWDOWN, a.HEAD_AFTER_DRAWDOWN, *a.OF_PRIMARY_DIKES, a.BREACH_PROBABILITY),
}
REQUIREMENT = (results.WBI_REQUIRED_FACTOR, q.REQUIRED_PROBABILITY)
SCENARIO_PROBABILITY = q.PROBABILITY.but(
    label=Text("Failure probability in this scenario", "Faalkans in dit scenario"),
    source=results.RISKEER,
    formula=f"{results.WBI_RULES}.probability",
)
BERM = (
    not_negative(
        "berm_width",
        "Added width of berm with which it passes",
        "Benodigde extra bermbreedte",
        "m",
        formula=BERM_NEEDED,
    ),
    level_field("berm_level", "Level of that berm", "Benodigde bermhoogte", formula=BERM_NEEDED),
)
SLOPE_WITHOUT_BERM = nested(
    "slope_without_berm",
    "Failing slope whose berm is yet to be sized",
    "Afgekeurd talud waarvan de berm nog niet is bepaald",
)


def _stability(side: int, *further: Taken, limits: Text) -> Mechanism:
    """Return what both sides have in common, with the further inputs of this one."""
    return Mechanism(
        code=results.CODES[side],
        source=Text(
            "WBI 2017 as in Riskeer; the calculation as in D-Stability",
            "WBI 2017 zoals in Riskeer; de berekening zoals in D-Stability",
        ),
        limits=limits,
        takes=(
            *schematisation.TAKES,
            f.DIKE_TYPE,
            *primary.LEVELS[side],
            *further,
            NORM,
            WATER_LEVELS,
            WHOLE_LENGTH,
            Soil("stability", (*f.SOIL_PARAMETERS, CONE_FACTOR, CONE_FACTOR_CV)),
        ),
        assumes=ASSUMES[side],
        schematise=partial(primary.schematise, side),
        evaluate=primary.evaluate,
        judge=primary.judge,
        gives=(
            *(one.but(formula=DECIDE) for one in (q.VERDICT, q.REASON)),
            results.WBI_PROBABILITY.but(label=PROBABILITY.label),
            *REQUIREMENT,
            results.WBI_MODEL_FACTOR,
            q.WATER_AT_NORM,
            results.SEGMENT,
            *results.GOVERNING_PLANE[side],
            *results.BESIDE_THE_PLANE[side],
        ),
        gives_per_section=(*REQUIREMENT, *results.BESIDE_THE_PLANE[side]),
        further_layers=results.further_layers(side, SCENARIO_PROBABILITY),
        passes_on=(results.LIKELY_FACTOR,),
        heeds_structures=True,
        zones=schematisation.ZONES[side],
        dividers=(
            Divider(q.WATER_LEVEL, 0.2),
            Divider(results.SLOPE_HEIGHT, 0.75),
            Divider(results.FACTOR, 0.2, is_cause=False),
        ),
    )


INWARD_STABILITY = replace(
    _stability(
        INWARD,
        *schematisation.INWARD_ONLY,
        PIEZOMETERS,
        limits=Text(
            "A two-dimensional model of level layers under a dike of one soil, with schematic "
            "water lines. Sheet piles, drains and overtopping water in the inner slope are not in "
            "it.",
            "Een tweedimensionaal model van horizontale lagen onder een dijk van één grondsoort, "
            "met schematische waterlijnen. Damwanden, drainage en overslaand water in het "
            "binnentalud zijn niet gemodelleerd.",
        ),
    ),
    gives_per_section=(*REQUIREMENT, *BERM, *results.BESIDE_THE_PLANE[INWARD]),
    passes_on=(results.LIKELY_FACTOR, SLOPE_WITHOUT_BERM),
    remedy=BERM,
    helped_by="berm",
    models=(STABILITY, PHREATIC_LINE, STABILITY_PROBABILITY, CPT_STRENGTH),
    conclude=primary.for_section,
    budget=budget,
)
# Of STBU only the verdict enters the assembly, so it has no budget there.
OUTWARD_STABILITY = _stability(
    OUTWARD,
    f.BREACH_PROBABILITY,
    limits=Text(
        "A two-dimensional model of level layers after a rapid drawdown. The requirement is that "
        "of inward stability; unless breach_probability is given, every slide counts as a breach.",
        "Een tweedimensionaal model van horizontale lagen na een snelle val van het water. De eis "
        "is die van binnenwaartse stabiliteit; zonder opgegeven breskans telt elke afschuiving als "
        "een bres.",
    ),
)
