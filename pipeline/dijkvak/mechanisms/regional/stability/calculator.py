"""The calculator models of regional stability: factors, design strengths and residual width."""

from dataclasses import fields

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.errors import refusal
from dijkvak.core.fields import flag, not_negative, number, positive, word
from dijkvak.core.model import Answer, Model, Row
from dijkvak.core.rows import filled, given_or, needed
from dijkvak.core.text import Text
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional.rules import RULES, STOWA, of_class
from dijkvak.mechanisms.regional.stability import factors, residual, results
from dijkvak.mechanisms.regional.stability.results import computed
from dijkvak.mechanisms.stability import fields as shared
from dijkvak.physics.reliability import reliability_index

BOEZEM = f.REGIONAL_TYPE.but(default="boezem")
SIDE = f.choice("side", "Side", "Zijde", inward=("binnenwaarts",), outward=("buitenwaarts",)).but(
    default="inward"
)
STRENGTH_MODEL = f.choice(
    "strength_model", "Strength model", "Sterktemodel", mohr_coulomb=(), cssm=("shansep",)
).but(default="mohr_coulomb")
UPLIFT = flag("uplift", "The hinterland lifts", "Het achterland drijft op", default=False)
FRICTION_ANGLE = shared.FRICTION_ANGLE.but(at_most=60, aliases={})
INFLUENCE = number(
    "influence_coefficient", "Influence coefficient", "Invloedscoëfficiënt", at_least=-1, at_most=1
)


def _factors(row: Row) -> Answer:
    """Return the required factor of safety with its parts, and the verdict on a given factor."""
    rules, cssm = RULES.factors, row.strength_model == "cssm"
    if row.regional_type == "boezem" and row.required_reliability_index is not None:
        raise refusal(
            "required_reliability_index is only for regional_type other.",
            "required_reliability_index geldt alleen bij regional_type other.",
        )
    model = factors.model_factor(row.method, rules, uplift=row.uplift, cssm=cssm)
    if np.isnan(model):
        needed(row, "model_factor")
    model = given_or(row.model_factor, model)
    index, reduced = (
        given_or(row.required_reliability_index),
        row.side == "outward" and row.outward_reduction,
    )
    damage = factors.damage_factor(row.ipo_class, RULES, index, reduced=reduced)
    required = factors.required_factor(damage, model, row.schematisation_factor)
    norm = 1 / of_class(RULES.classes.return_period, row.ipo_class)
    breach = rules.breach_share * norm
    circle = row.uplift and row.method == "bishop" and not cssm
    outcome = factors.judged(given_or(row.factor), required, circle_on_uplift=circle)
    return {
        "verdict": outcome.verdict,
        "reason": outcome.reason,
        "norm": norm,
        "allowed_breach_probability": breach,
        "breach_reliability_index": reliability_index(breach),
        "allowed_stability_probability": rules.stability_share * breach,
        "stability_reliability_index": reliability_index(rules.stability_share * breach),
        "damage_factor": damage,
        "model_factor": model,
        "schematisation_factor": row.schematisation_factor,
        "required_factor": required,
        "indicative": cssm,
    }


def _strength(row: Row) -> Answer:
    """Return the material factors of one soil, and its design strengths."""
    rules, cssm = RULES.strength, row.strength_model == "cssm"
    on_cohesion, on_friction = factors.material_factors(
        row.soil_type,
        rules,
        boezem=row.regional_type == "boezem",
        organic=row.organic,
        cohesion_cv=given_or(row.cohesion_cv),
        friction_angle_cv=given_or(row.friction_angle_cv),
    )
    cohesive = not cssm and row.soil_type != "sand"
    on_cohesion = given_or(row.cohesion_factor, on_cohesion)
    on_friction = given_or(row.friction_factor, rules.cssm_friction if cssm else on_friction)
    stated = row.friction_factor and (row.cohesion_factor or not cohesive)
    undrained = {
        "design_strength_ratio": given_or(row.strength_ratio) / rules.cssm_strength_ratio,
        "design_pre_overburden_pressure": given_or(row.pre_overburden_pressure)
        / rules.cssm_pre_overburden_pressure,
    }
    return (undrained if cssm else {}) | {
        "cohesion_factor": on_cohesion if cohesive else None,
        "friction_factor": on_friction,
        "design_cohesion": row.cohesion / on_cohesion if cohesive else 0.0,
        "design_friction_angle": factors.design_friction_angle(row.friction_angle, on_friction),
        "confirmed": bool(cssm or stated or row.regional_type == "boezem"),
    }


def _partial(row: Row) -> Answer:
    """Return the partial factor of one variable."""
    influence = given_or(row.influence_coefficient, factors.INFLUENCE[row.role][not row.dominant])
    shift, load = influence * row.required_reliability_index, row.role == "load"
    if row.distribution != "gumbel":
        needed(row, "cv")
        fractile = factors.FRACTILE if row.characteristic == "fractile" else 0.0
        normal = row.distribution == "normal"
        factor = factors.partial_factor(shift, fractile, row.cv, load=load, normal=normal)
    elif load:
        needed(row, "location_head", "decimation_height", "norm")
        factor = factors.gumbel_factor(
            shift,
            location=row.location_head,
            decimation=row.decimation_height,
            norm=q.as_probability(row.norm),
        )
    else:
        raise refusal("gumbel is only for a load.", "gumbel geldt alleen voor een belasting.")
    if np.isnan(factor):
        raise refusal(
            "the design or characteristic value is not positive. Check cv or location_head, or "
            "use lognormal.",
            "de rekenwaarde of karakteristieke waarde is niet positief. Controleer cv of "
            "location_head, of gebruik lognormal.",
        )
    return {"influence_coefficient": influence, "partial_factor": factor}


def _schematisation(row: Row) -> Answer:
    """Return the schematisation factor that pays for the row's scenarios."""
    if row.ipo_class is None and row.damage_factor is None:
        raise refusal("give ipo_class or damage_factor.", "geef ipo_class of damage_factor.")
    difference, probability = filled(row, "factor_difference", "probability")
    if probability.sum() > 1 + 1e-9:
        raise refusal(
            f"the values of probability add up to {probability.sum():g}, and that is over 1.",
            f"de waarden van probability tellen op tot {probability.sum():g}, en dat is meer dan "
            "1.",
        )
    damage = given_or(row.damage_factor, factors.damage_factor(row.ipo_class, RULES))
    boezem = row.regional_type == "boezem"
    return factors.schematisation(
        damage, difference, probability, RULES.factors, boezem=boezem
    )._asdict()


def _residual(row: Row) -> Answer:
    """Return what a slide leaves of the crest, and whether that is enough."""
    rules = RULES.residual
    values = {field.name: given_or(getattr(row, field.name)) for field in fields(residual.Slide)}
    for level in ("slip_entry_level", "minimum_crest_level"):
        values[level] = given_or(getattr(row, level), row.crest_level)
    if row.observed_settlement_ratios is not None:
        (ratios,) = filled(row, "observed_settlement_ratios")
        if len(ratios) < 2:
            raise refusal(
                "observed_settlement_ratios needs two or more values.",
                "observed_settlement_ratios vraagt twee of meer waarden.",
            )
        values["settlement_ratio"] = residual.observed_settlement_ratio(ratios)
    slide = residual.Slide(**values)
    if slide.slip_exit_level > slide.slip_entry_level:
        raise refusal(
            "slip_exit_level lies above the entry of the slide.",
            "slip_exit_level ligt boven het intredepunt van de afschuiving.",
        )
    scarp = residual.scarp_cotangent(
        row.soil_type,
        row.crest_level - row.slip_exit_level,
        rules,
        undrained_strength=given_or(row.undrained_strength),
        friction_angle=given_or(row.friction_angle),
        compacted=row.compacted,
    )
    left = residual.residual(slide, scarp, rules)
    outcome = residual.judged(
        slide,
        left,
        rules,
        inward=row.side == "inward",
        uplift=row.uplift,
        hazardous_object=row.hazardous_object,
        discharge=given_or(row.overtopping_discharge),
    )
    return left._asdict() | {
        "settlement_ratio": slide.settlement_ratio,
        "secondary_slope_cotangent": scarp,
        "verdict": outcome.verdict,
        "reason": outcome.reason,
    }


FACTORS = Model(
    "regional-factors",
    Text("Required factor of safety of a regional dike", "Vereiste stabiliteitsfactor, regionaal"),
    STOWA + "1, equation 4.1",
    (
        q.IPO_CLASS.needed(),
        BOEZEM,
        SIDE,
        word("method", "Method", "Methode", *RULES.factors.model_cssm, default="bishop"),
        STRENGTH_MODEL,
        UPLIFT,
        f.SCHEMATISATION_FACTOR.but(default=RULES.factors.schematisation_factor),
        f.OUTWARD_REDUCTION,
        f.MODEL_FACTOR,
        f.REQUIRED_INDEX,
        q.FACTOR.but(at_least=0),
    ),
    (
        q.NORM,
        not_negative(
            "allowed_breach_probability", "Allowed for a breach", "Doorbraakkans", "1/year"
        ),
        not_negative(
            "breach_reliability_index",
            "Its reliability index",
            "Bijbehorende betrouwbaarheidsindex",
        ),
        not_negative(
            "allowed_stability_probability", "Allowed for sliding", "Afschuifkans", "1/year"
        ),
        not_negative(
            "stability_reliability_index",
            "Its reliability index",
            "Bijbehorende betrouwbaarheidsindex",
        ),
        results.DAMAGE_FACTOR,
        results.MODEL_FACTOR,
        f.SCHEMATISATION_FACTOR,
        results.REQUIRED_FACTOR,
        flag("indicative", "Only an indication", "Alleen indicatief"),
        *(computed(one, "factors.judged", "1") for one in (q.VERDICT, q.REASON)),
    ),
    _factors,
)
STRENGTH = Model(
    "regional-strength",
    Text("Design strength of a regional dike's soil", "Rekenwaarde van de sterkte, regionaal"),
    STOWA + "1, table 4.1, and appendix 10",
    (
        f.SOIL_TYPE.needed(),
        FRICTION_ANGLE.needed(),
        not_negative("cohesion", "Cohesion", "Cohesie", "kPa", default=0.0),
        BOEZEM,
        STRENGTH_MODEL,
        f.ORGANIC.but(default=True),
        not_negative("cohesion_cv", "Variation coefficient of c'", "Variatiecoëfficiënt van c'"),
        not_negative(
            "friction_angle_cv", "Variation coefficient of phi'", "Variatiecoëfficiënt van phi'"
        ),
        not_negative("strength_ratio", "Undrained strength ratio", "Schuifsterkteratio"),
        not_negative("pre_overburden_pressure", "Pre-overburden pressure", "POP", "kPa"),
        f.COHESION_FACTOR,
        f.FRICTION_FACTOR,
    ),
    (
        *(
            computed(one, "factors.material_factors", "1")
            for one in (f.COHESION_FACTOR, f.FRICTION_FACTOR)
        ),
        not_negative("design_cohesion", "Design cohesion", "Rekenwaarde cohesie", "kPa"),
        computed(
            not_negative(
                "design_friction_angle", "Design friction angle", "Rekenwaarde phi'", "degrees"
            ),
            "factors.design_friction_angle",
            "1",
        ),
        flag("confirmed", "The factors are confirmed", "De factoren zijn bevestigd"),
        not_negative(
            "design_strength_ratio", "Design strength ratio", "Rekenwaarde schuifsterkteratio"
        ),
        not_negative("design_pre_overburden_pressure", "Design POP", "Rekenwaarde POP", "kPa"),
    ),
    _strength,
)
PARTIAL = Model(
    "partial-factor",
    Text(
        "Partial factor from a reliability index", "Partiële factor uit een betrouwbaarheidsindex"
    ),
    STOWA + "1, equations 3.6 to 3.11",
    (
        f.choice("role", "Role", "Rol", resistance=("sterkte",), load=("belasting",)).needed(),
        f.choice(
            "distribution",
            "Distribution",
            "Verdeling",
            normal=("normaal",),
            lognormal=("lognormaal",),
            gumbel=(),
        ).needed(),
        f.REQUIRED_INDEX.needed(),
        not_negative("cv", "Variation coefficient", "Variatiecoëfficiënt", at_most=5),
        flag("dominant", "The dominant variable", "Dominante variabele", default=True),
        INFLUENCE,
        word(
            "characteristic",
            "Characteristic value",
            "Karakteristieke waarde",
            "fractile",
            "mean",
            default="fractile",
        ),
        number("location_head", "Gumbel location of the head", "Gumbel-ligging verval", "m"),
        not_negative("decimation_height", "Decimation height", "Decimeringshoogte", "m"),
        q.NORM,
    ),
    (
        INFLUENCE,
        computed(
            not_negative("partial_factor", "Partial factor", "Partiële factor"),
            "factors.partial_factor",
            "1",
        ),
    ),
    _partial,
)
SCHEMATISATION = Model(
    "schematisation-factor",
    Text("Schematisation factor from scenarios", "Schematiseringsfactor uit scenario's"),
    STOWA + "2",
    (
        q.IPO_CLASS,
        results.DAMAGE_FACTOR,
        BOEZEM,
        number(
            "factor_difference",
            "Factor of safety less that of the basic scenario",
            "Verschil in stabiliteitsfactor met het basisscenario",
            kind="numbers",
            at_least=-10,
        ).needed(),
        not_negative("probability", "Probability", "Kans", kind="numbers", at_most=1).needed(),
    ),
    (
        computed(
            not_negative("exact_factor", "Before rounding up", "Voor afronding naar boven"),
            "factors.schematisation",
            "2",
        ),
        results.SCHEMATISATION_FACTOR,
        computed(
            flag(
                "acceptable", "The basic scenario may stay", "Basisschematisering blijft bruikbaar"
            ),
            "factors.schematisation",
            "2",
        ),
    ),
    _schematisation,
)
RESIDUAL = Model(
    "residual-width",
    Text("Residual width after a slide", "Restbreedte na afschuiving"),
    STOWA + "3 and 4",
    (
        SIDE,
        results.CREST_LEVEL.needed(),
        results.CREST_WIDTH.needed(),
        results.SLIP_EXIT_LEVEL.needed(),
        results.SLIP_ENTRY_DISTANCE.needed(),
        results.SLIP_ENTRY_LEVEL,
        results.MINIMUM_CREST_LEVEL,
        results.OPPOSITE_SLOPE.but(default=0.0),
        f.SOIL_TYPE,
        f.UNDRAINED_STRENGTH,
        FRICTION_ANGLE,
        f.COMPACTED.but(default=False),
        f.SETTLEMENT_RATIO.but(default=RULES.residual.settlement_ratio),
        f.SETTLEMENT_RATIO.but(name="observed_settlement_ratios", kind="numbers"),
        UPLIFT,
        f.HAZARDOUS_OBJECT.but(default=False),
        f.OVERTOPPING_DISCHARGE,
        f.EROSION_ALLOWANCE,
        not_negative(
            "margin",
            "From critical to norm circle",
            "Afstand van kritieke cirkel tot normcirkel",
            "m",
            default=0.0,
        ),
        not_negative(
            "margin_credit", "Share that counts", "Deel dat meetelt", at_most=1, default=0.0
        ),
        not_negative(
            "secondary_reduction",
            "Factor on the second slide",
            "Factor op de vervolgafschuiving",
            at_most=1,
            default=1.0,
        ),
        positive(
            "width_reduction",
            "Factor on the required width",
            "Factor op de vereiste breedte",
            at_most=1,
            default=1.0,
        ),
    ),
    (
        computed(f.SETTLEMENT_RATIO, "residual.observed_settlement_ratio", "3"),
        computed(
            not_negative("secondary_slope_cotangent", "Final scarp, 1 in", "Evenwichtstalud 1:n"),
            "residual.scarp_cotangent",
            "3",
        ),
        *results.CREST_LEFT,
        computed(
            not_negative("required_width", "Required width", "Vereiste breedte", "m"),
            "residual.residual",
            "3 and 4",
        ),
        *(computed(one, "residual.judged", "3 and 4") for one in (q.VERDICT, q.REASON)),
    ),
    _residual,
)
MODELS = (FACTORS, STRENGTH, PARTIAL, SCHEMATISATION, RESIDUAL)
