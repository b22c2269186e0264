"""Piping under a regional dike: what it takes and gives, and its calculator model."""

from dataclasses import fields

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import take
from dijkvak.core.fields import not_negative, number, positive
from dijkvak.core.inputs import Attribute, Soil
from dijkvak.core.mechanism import Divider, Mechanism
from dijkvak.core.model import Answer, Model, Row
from dijkvak.core.rows import as_table, given_or
from dijkvak.core.rules import built_in_rules
from dijkvak.core.soil import D70, PERMEABILITY, SEGMENT_ID, UNIT_WEIGHT
from dijkvak.core.text import Text
from dijkvak.mechanisms.piping import exits, results, search
from dijkvak.mechanisms.piping import fields as piping
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional import inputs, short_circuit
from dijkvak.mechanisms.regional.piping.assumptions import ASSUMES
from dijkvak.mechanisms.regional.piping.evaluate import Sums, evaluate, required_factor
from dijkvak.mechanisms.regional.piping.judge import decisions, for_section, judge
from dijkvak.mechanisms.regional.piping.schematise import schematise
from dijkvak.mechanisms.regional.rules import RULES, STOWA
from dijkvak.mechanisms.stability.fields import AQUIFER_HEAD, DAILY_HEAD

EVALUATE = "mechanisms.regional.piping.evaluate.evaluate"
SUMS_ON = "mechanisms.regional.piping.schematise.sums_on"
SCHEMATISE = "mechanisms.regional.piping.schematise.schematise"
DECISIONS = "mechanisms.regional.piping.judge.decisions"

COVER_WEIGHT = not_negative(
    "cover_weight",
    "Total stress on the aquifer",
    "Grondspanning op het zand",
    "kPa",
    formula=SUMS_ON,
)
HEAD_DIFFERENCE = number("head_difference", "Head difference", "Verval", "m", formula=EVALUATE)
EVALUATED = (
    HEAD_DIFFERENCE,
    results.FACTOR_UPLIFT.but(
        source=STOWA + "6", formula="mechanisms.regional.piping.evaluate.uplift_factor"
    ),
    number("factor_bligh", "Factor, Bligh", "Factor Bligh", source=STOWA + "6", formula=EVALUATE),
    results.CRITICAL_HEAD_DIFFERENCE,
    results.FACTOR_SELLMEIJER.but(formula=EVALUATE),
)
DECIDING_STEP = (
    q.DECIDED_BY.but(formula=DECISIONS),
    q.REQUIRED_FACTOR.qualified("of that step", "van de beslissende stap").but(formula=DECISIONS),
)
EXTRA_SEEPAGE_LENGTH = results.EXTRA_SEEPAGE_LENGTH.but(
    formula="mechanisms.regional.piping.judge.judge"
)
LOWEST_UPLIFT_FACTOR = number(
    "lowest_uplift_factor",
    "Lowest uplift factor at a short circuit",
    "Laagste opbarstfactor bij kortsluiting",
)


def _calculate(row: Row) -> Answer:
    rules = built_in_rules("regional").but(
        "piping",
        creep_factor=row.creep_factor,
        submerged_grain_unit_weight=row.submerged_grain_unit_weight,
    )
    given = as_table(row)
    given["aquifer_head"] = np.array([given_or(row.aquifer_head, row.water_level)])
    if row.required_factor is None:
        given["required_factor"] = required_factor(
            row.ipo_class, given["cover_thickness"], RULES.piping
        )
    sums = Sums(**{one.name: given[one.name] for one in fields(Sums)})
    found = evaluate(sums, rules)
    step = decisions(sums, found, rules)
    verdict = {"verdict": step.verdict, "reason": step.reason, "decided_by": step.decided_by}
    return take(found.table() | verdict | {"required_factor": sums.required_factor}, 0)


MODEL = Model(
    "regional-piping",
    Text("Piping under a regional dike", "Piping onder een regionale kering"),
    STOWA + "6, and Sellmeijer's rule",
    (
        q.IPO_CLASS.needed(),
        f.TEST_LEVEL.needed(),
        piping.EXIT_WATER_LEVEL.needed(),
        piping.SEEPAGE_LENGTH.needed(),
        piping.COVER_THICKNESS.but(default=0.0),
        f.SHORT_CIRCUIT_POSSIBLE,
        positive("creep_factor", "Creep factor", "Creepfactor", default=RULES.piping.creep_factor),
        f.SCHEMATISATION_FACTOR.but(default=RULES.piping.schematisation_factor),
        positive(
            "submerged_grain_unit_weight",
            "Weight of the grains under water",
            "Gewicht van de korrels onder water",
            "kN/m3",
            at_most=30,
            default=RULES.piping.submerged_grain_unit_weight,
        ),
        AQUIFER_HEAD,
        piping.AQUIFER_THICKNESS.but(above=-np.inf, at_least=0),
        D70,
        PERMEABILITY,
        COVER_WEIGHT,
        piping.AQUIFER_TOP_LEVEL,
        q.REQUIRED_FACTOR,
    ),
    (*EVALUATED, q.REQUIRED_FACTOR, q.DECIDED_BY, q.VERDICT, q.REASON),
    _calculate,
)


PIPING = Mechanism(
    code="stph",
    rules="regional",
    source=Text(
        "STOWA 2015-15, appendix 6, and Sellmeijer's rule",
        "STOWA 2015-15, bijlage 6, en de regel van Sellmeijer",
    ),
    limits=Text(
        "The appendices have no detailed rule for piping: Sellmeijer's rule and its required "
        "factors follow one water board's practice. The entry point is the outer toe.",
        "De bijlagen geven geen gedetailleerde rekenregel voor piping. De regel van "
        "Sellmeijer en de vereiste factoren volgen de praktijk van één waterschap. Het "
        "intredepunt ligt op de buitenteen.",
    ),
    takes=(
        Soil("piping", (UNIT_WEIGHT, PERMEABILITY, D70, piping.PERMEABILITY_CV, piping.D70_CV)),
        *inputs.LOAD,
        *exits.TAKES,
        *short_circuit.TAKES,
        AQUIFER_HEAD,
        Attribute(DAILY_HEAD, ends_section=False),
        f.PIPING_SCHEMATISATION_FACTOR,
    ),
    assumes=ASSUMES,
    schematise=schematise,
    evaluate=evaluate,
    judge=judge,
    gives=(
        *(one.but(formula=DECISIONS) for one in (q.VERDICT, q.REASON, q.FACTOR)),
        *DECIDING_STEP,
        SEGMENT_ID.but(formula="core.site.Site.segment_ids"),
        q.SOIL_PROFILE_ID.but(formula="mechanisms.piping.exits.exits_by_scenario"),
        f.TEST_LEVEL.but(formula="core.site.Site.water_level"),
        AQUIFER_HEAD.but(formula=SCHEMATISE),
        results.ENTRY_OFFSET.but(formula=SCHEMATISE),
        *results.EXIT_POINT,
        piping.SEEPAGE_LENGTH.but(formula=SCHEMATISE),
        COVER_WEIGHT,
        piping.AQUIFER_TOP_LEVEL,
        piping.AQUIFER_THICKNESS,
        *(
            one.qualified("characteristic", "karakteristiek").but(formula=SUMS_ON)
            for one in (PERMEABILITY, D70)
        ),
        f.SCHEMATISATION_FACTOR.but(formula=SCHEMATISE),
        *EVALUATED,
    ),
    gives_per_section=(EXTRA_SEEPAGE_LENGTH, *DECIDING_STEP),
    passes_on=(f.SHORT_CIRCUIT_POSSIBLE, LOWEST_UPLIFT_FACTOR),
    remedy=(EXTRA_SEEPAGE_LENGTH,),
    proved_remedy=(EXTRA_SEEPAGE_LENGTH,),
    models=(MODEL,),
    dividers=(
        Divider(HEAD_DIFFERENCE, 0.4),
        Divider(piping.SEEPAGE_LENGTH, 8.0),
        Divider(piping.COVER_THICKNESS, 0.75),
    ),
    conclude=for_section,
    survey=search.survey,
    heeds_structures=True,
    zones=("inner_toe", "hinterland"),
    helped_by="berm",
)
