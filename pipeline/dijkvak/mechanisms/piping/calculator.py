"""The calculator models of piping. Those of the detailed tests call the run's own `evaluate`."""

from dataclasses import replace

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.errors import InputError, refusal
from dijkvak.core.fields import (
    Field,
    flag,
    level_field,
    nested,
    not_negative,
    number,
    positive,
    word,
)
from dijkvak.core.loads import FrequencyLine
from dijkvak.core.mechanism import Budget
from dijkvak.core.model import Model, Row
from dijkvak.core.rows import given_or, picked
from dijkvak.core.rules import built_in_rules
from dijkvak.core.soil import D70, PERMEABILITY, UNIT_WEIGHT, SoilColumn
from dijkvak.core.sos import is_aquifer
from dijkvak.core.text import Text
from dijkvak.core.verdict import FAIL, PASS, TAILORED
from dijkvak.mechanisms.piping import fields as f
from dijkvak.mechanisms.piping import form, formulas, results, seepage
from dijkvak.mechanisms.piping.evaluate import Results, Sums, evaluate
from dijkvak.mechanisms.piping.formulas import ExitPoint, Factors, Spreads, prefixed
from dijkvak.mechanisms.piping.rules import WBI
from dijkvak.mechanisms.piping.subsoil import aquifers, effective_cover
from dijkvak.physics.reliability import failure_probability, parallel_alpha, parallel_index

PARTS = {"uplift": "opbarsten", "heave": "heave", "sellmeijer": "Sellmeijer"}
MEANS = (
    f.EXIT_WATER_LEVEL.needed(),
    f.RESPONSE_FACTOR,
    f.COVER_THICKNESS.needed(),
    f.EFFECTIVE_COVER_THICKNESS,
    f.COVER_UNIT_WEIGHT,
    f.SEEPAGE_LENGTH.needed(),
    f.AQUIFER_THICKNESS.needed(),
    PERMEABILITY.needed(),
    D70.needed(),
)


def _per_part(name: str, en: str, nl: str, unit: str = "") -> list[Field]:
    """Declare one result for each of uplift, heave and backward erosion."""
    return [
        number(f"{name}_{part}", f"{en}, {part}", f"{nl}, {dutch}", unit)
        for part, dutch in PARTS.items()
    ]


def _exit_point(row: Row, lightest: float) -> ExitPoint:
    """Return the exit point of a row, whose cover must weigh at least `lightest` kN/m3."""
    values: dict[str, object] = {name: getattr(row, name, None) for name in ExitPoint._fields}
    effective = given_or(values["effective_cover_thickness"], row.cover_thickness)
    if effective > 0 and not (row.cover_unit_weight or 0) >= lightest:
        problem = Text(
            "cover_unit_weight is {given}, but a cover needs one above {least:g} kN/m3.",
            "cover_unit_weight is {given}, maar een deklaag weegt meer dan {least:g} kN/m3.",
        )
        given = Text("empty", "leeg") if row.cover_unit_weight is None else row.cover_unit_weight
        raise InputError(problem.filled(given=given, least=lightest))
    values |= {
        "effective_cover_thickness": effective,
        "response_factor": row.response_factor or 1.0,
        "cover_unit_weight": row.cover_unit_weight or np.nan,
    }
    return ExitPoint(**values)


def _evaluated(row: Row, water_level: float, norm: float, *lines: FrequencyLine) -> Results:
    """Return the results of one row as a sum. An absent response factor is exactly 1 (7.2.16)."""
    mean = _exit_point(row, max(row.cover_unit_weight_shift + 1e-9, WBI.water_unit_weight))
    spread = picked(Spreads, row)
    if row.cover_unit_weight_sd is None:
        sd = WBI.cover_unit_weight_cv * mean.cover_unit_weight
        spread = spread._replace(cover_unit_weight_sd=sd)
    if row.response_factor is None:
        spread = spread._replace(response_factor_sd=0.0)
    sums = Sums(
        water_level=np.array([water_level]),
        polder_head=np.array([np.nan]),
        mean=ExitPoint(*np.array(mean, float)[:, None]),
        spread=Spreads(*np.array(spread, float)[:, None]),
        line=np.zeros(1, int),
        frequency_lines=lines,
        norm=norm,
    )
    return evaluate(sums, built_in_rules("wbi2017"))


SPREADS = (
    *(
        spread.but(default=getattr(WBI, spread.name))
        for spread in (
            f.EXIT_WATER_LEVEL_SD,
            f.RESPONSE_FACTOR_SD,
            f.COVER_THICKNESS_SD,
            f.AQUIFER_THICKNESS_SD,
            f.SEEPAGE_LENGTH_CV,
            f.PERMEABILITY_CV,
            f.D70_CV,
        )
    ),
    f.COVER_UNIT_WEIGHT_SD,
    f.UNIT_WEIGHT_SHIFT.but(name="cover_unit_weight_shift", default=WBI.cover_unit_weight_shift),
)

CONSTANTS = (
    "water_unit_weight",
    "critical_heave_gradient",
    "cover_reduction_factor",
    "kinematic_viscosity",
    "bedding_angle",
)


def _piping(row: Row) -> dict[str, object]:
    """Return every term of the three formulas, with the values exactly as they are given."""
    grain = row.submerged_grain_unit_weight
    rules = replace(
        WBI,
        **{name: value for name, value in vars(row).items() if name in CONSTANTS},
        grain_unit_weight=grain + row.water_unit_weight if grain else WBI.grain_unit_weight,
    )
    point = _exit_point(row, rules.water_unit_weight)
    level, response = point.exit_water_level, point.response_factor
    polder = given_or(row.polder_head, level)
    head = formulas.exit_head(
        water_level=row.water_level, polder_head=polder, response_factor=response
    )
    lifting = formulas.critical_uplift_head(
        point.effective_cover_thickness, point.cover_unit_weight, rules.water_unit_weight
    )
    gradient = (head - level) / (point.cover_thickness or np.nan)
    critical = formulas.critical_head_difference(point, rules)
    reduced = formulas.reduced_head_difference(row.water_level, point, rules)
    uplift, heave, sellmeijer = formulas.safety_factors(row.water_level, point, rules, polder)
    held = row.model_factor_uplift * lifting, rules.critical_heave_gradient * point.cover_thickness
    erosion_margin = row.model_factor_sellmeijer * critical - reduced
    factors = Factors(
        row.model_factor_uplift * uplift, heave, row.model_factor_sellmeijer * sellmeijer
    )
    margins = Factors(
        held[0] - (head - level), rules.critical_heave_gradient - gradient, erosion_margin
    )
    lifts, heaves = (polder + (excess + level - polder) / response for excess in held)
    levels = Factors(lifts, heaves, row.water_level + erosion_margin)
    resistance, scale, geometry = formulas.sellmeijer_terms(point, rules)
    return {
        "exit_head": head,
        "critical_uplift_head": lifting,
        "heave_gradient": gradient,
        "critical_head_difference": critical,
        "reduced_head_difference": reduced,
        "sellmeijer_resistance": resistance,
        "sellmeijer_scale": scale,
        "sellmeijer_geometry": geometry,
        **prefixed("factor", factors),
        **prefixed("margin", margins),
        **prefixed("critical_level", levels),
    }


PIPING = Model(
    "piping",
    Text("Uplift, heave and backward erosion", "Opbarsten, heave en terugschrijdende erosie"),
    "piping-wbi2017, C.1",
    (
        q.WATER_LEVEL.needed(),
        *MEANS,
        f.POLDER_HEAD,
        positive(
            "water_unit_weight",
            "Weight of water",
            "Volumegewicht van water",
            "kN/m3",
            default=WBI.water_unit_weight,
            at_most=15,
        ),
        positive(
            "submerged_grain_unit_weight",
            "Grain weight under water",
            "Korrelgewicht onder water",
            "kN/m3",
        ),
        f.CRITICAL_HEAVE_GRADIENT.but(default=WBI.critical_heave_gradient),
        f.MODEL_FACTOR_UPLIFT,
        f.MODEL_FACTOR_SELLMEIJER,
        not_negative(
            "cover_reduction_factor",
            "Head loss per m of cover",
            "Vervalreductie per m deklaag",
            default=WBI.cover_reduction_factor,
        ),
        positive(
            "kinematic_viscosity",
            "Viscosity of water",
            "Viscositeit van water",
            "m2/s",
            default=WBI.kinematic_viscosity,
        ),
        positive(
            "bedding_angle",
            "Bedding angle",
            "Rolweerstandshoek",
            "degrees",
            default=WBI.bedding_angle,
            at_most=89,
        ),
    ),
    (
        level_field("exit_head", "Head at the exit point", "Stijghoogte bij het uittredepunt"),
        not_negative(
            "critical_uplift_head",
            "Excess head that lifts the cover",
            "Kritiek stijghoogteverschil",
            "m",
        ),
        number("heave_gradient", "Gradient over the cover", "Gradiënt over de deklaag"),
        results.CRITICAL_HEAD_DIFFERENCE,
        not_negative(
            "reduced_head_difference", "Reduced head difference", "Gereduceerd verval", "m"
        ),
        number("sellmeijer_resistance", "Resistance factor", "Weerstandsfactor"),
        number("sellmeijer_scale", "Scale factor", "Schaalfactor"),
        number("sellmeijer_geometry", "Geometry factor", "Geometriefactor"),
        *results.FACTORS,
        *_per_part("margin", "Limit state Z", "Grenstoestand Z"),
        *_per_part("critical_level", "Critical water level", "Kritieke waterstand", "m NAP"),
    ),
    _piping,
)


def _semiprob(row: Row) -> dict[str, object]:
    if (norm := q.as_probability(row.norm)) == 1:
        raise refusal("norm can't be 1.", "norm mag niet 1 zijn.")
    found = _evaluated(row, row.water_level, norm).take(0)
    assert found.design and found.factors
    probabilities = failure_probability(np.array(found.indices))
    values = {
        **prefixed("design", found.design),
        **prefixed("factor", found.factors),
        **prefixed("reliability_index", found.indices),
        **prefixed("probability", Factors(*probabilities)),
        "reliability_index": np.max(found.indices),
        "probability": probabilities.min(),
    }
    if row.trajectory_length is None:
        return values
    effect = 1 + row.sensitive_fraction * row.trajectory_length / row.independent_length
    required = Budget(row.failure_budget, effect).required_probability(norm)
    holds = failure_probability(found.reliability_index) <= required
    return values | {
        "length_effect_factor": effect,
        "required_probability": required,
        "verdict": PASS if holds else FAIL if WBI.covers(row.d70) else TAILORED,
    }


def _form(row: Row) -> dict[str, object]:
    """The index is that of the formulas, also for a d70 at which a run would not trust them."""
    found = _evaluated(row, 0.0, np.nan, _frequency_line(row))
    assert found.alpha is not None
    indices = np.column_stack(found.indices)
    index, influences = parallel_index(indices, found.alpha), parallel_alpha(indices, found.alpha)
    return {
        **prefixed("reliability_index", found.take(0).indices),
        "reliability_index": index[0],
        "probability": failure_probability(index[0]),
        "converged": not np.isnan(indices).any(),
        "influence_coefficients": dict(zip(form.VARIABLES, influences[0], strict=True)),
    }


def _frequency_line(row: Row) -> FrequencyLine:
    levels, probabilities = row.water_levels, row.exceedance_probabilities
    fixed = row.water_level is not None
    if fixed and levels is None and probabilities is None:
        return FrequencyLine(np.array([2.0]), np.array([row.water_level]))
    if fixed or levels is None or probabilities is None:
        raise refusal(
            "give either water_level, or both water_levels and exceedance_probabilities.",
            "geef water_level, of anders zowel water_levels als exceedance_probabilities.",
        )
    rising = (np.diff(levels) > 0).all() and (np.diff(probabilities, prepend=1, append=0) < 0).all()
    if not (rising and len(levels) == len(probabilities) > 1):
        raise refusal(
            "water_levels must rise and exceedance_probabilities fall, between 1 and 0, with "
            "as many values each and at least two.",
            "water_levels moet stijgen en exceedance_probabilities dalen, tussen 1 en 0, met "
            "evenveel waarden en ten minste twee.",
        )
    return FrequencyLine(1 / probabilities, levels)


SEMIPROB = Model(
    "piping-semiprob",
    Text(
        "Piping, semi-probabilistic, from mean values",
        "Piping, semi-probabilistisch, uit gemiddelden",
    ),
    "piping-wbi2017, Table 2.2 and 7.2.17",
    (
        q.WATER_LEVEL.needed(),
        q.NORM.needed(),
        *MEANS,
        *SPREADS,
        q.TRAJECTORY_LENGTH,
        not_negative(
            "sensitive_fraction",
            "Sensitive fraction a",
            "Gevoelige fractie a",
            default=WBI.sensitive_fraction_high,
            at_most=1,
        ),
        q.INDEPENDENT_LENGTH.but(default=WBI.independent_length),
        positive(
            "failure_budget",
            "Failure budget",
            "Faalkansruimte",
            default=WBI.failure_budget,
            at_most=1,
        ),
    ),
    (
        *results.DESIGN_VALUES,
        *results.FACTORS,
        *results.INDICES,
        *_per_part("probability", "Probability", "Kans", "1/year"),
        q.RELIABILITY_INDEX,
        q.PROBABILITY,
        q.LENGTH_EFFECT_FACTOR,
        q.REQUIRED_PROBABILITY,
        q.VERDICT,
    ),
    _semiprob,
)

FORM = Model(
    "piping-form",
    Text("Piping, fully probabilistic", "Piping, volledig probabilistisch"),
    "piping-wbi2017, 2.2.2 and C.1, with the variables of Riskeer",
    (
        q.WATER_LEVEL,
        level_field(
            "water_levels",
            "Levels of the frequency line",
            "Waterstanden van de frequentielijn",
            kind="numbers",
        ),
        positive(
            "exceedance_probabilities",
            "Their exceedance probabilities",
            "Bijbehorende overschrijdingskansen",
            "1/year",
            kind="numbers",
            at_most=1,
        ),
        *(mean for mean in MEANS if mean is not f.EFFECTIVE_COVER_THICKNESS),
        *SPREADS,
    ),
    (
        *results.INDICES,
        q.RELIABILITY_INDEX,
        q.PROBABILITY,
        flag("converged", "FORM converged", "FORM is geconvergeerd"),
        nested("influence_coefficients", "Influence coefficients", "Invloedscoëfficiënten"),
    ),
    _form,
)


def _seepage(row: Row) -> dict[str, object]:
    transmissivity = row.permeability * row.aquifer_thickness
    foreland = seepage.leakage_length(
        transmissivity, row.foreland_cover_thickness, row.foreland_cover_permeability
    )
    effective = seepage.effective_length(row.foreland_length, foreland)
    cover = np.array([row.hinterland_cover_thickness, row.hinterland_cover_permeability], float)
    hinterland = seepage.leakage_length(transmissivity, *cover)
    return {
        "foreland_leakage_length": foreland,
        "effective_foreland_length": effective,
        "seepage_length": seepage.seepage_length(
            row.dike_base_width + row.exit_distance, effective
        ),
        "hinterland_leakage_length": hinterland,
        "response_factor": seepage.response_factor(
            effective_foreland=effective,
            dike_base=row.dike_base_width,
            exit_distance=row.exit_distance,
            hinterland_length=row.hinterland_length or np.inf,
            hinterland_leakage=hinterland,
        ),
    }


def _piezometer(row: Row) -> dict[str, object]:
    pair = picked(seepage.Piezometers, row)
    pair.check()
    steady, storm = seepage.exit_heads(
        pair, water_level=row.water_level, distance=row.piezometer_exit_distance
    )
    reference = given_or(row.exit_water_level, row.polder_head)
    head = row.water_level - reference
    return seepage.leakage(pair)._asdict() | {
        "steady_exit_head": steady,
        "exit_head": storm,
        "response_factor": (storm - reference) / head if head > 0 else None,
    }


SEEPAGE = Model(
    "piping-seepage",
    Text("Seepage length and response factor", "Kwelweglengte en dempingsfactor"),
    "piping-wbi2017, 7.2.1, 7.2.14 and E",
    (
        PERMEABILITY.needed(),
        f.AQUIFER_THICKNESS.needed(),
        f.FORELAND_LENGTH.needed(),
        f.FORELAND_COVER_THICKNESS.needed(),
        f.FORELAND_COVER_PERMEABILITY.needed(),
        positive(
            "dike_base_width",
            "From outer to inner toe",
            "Van buitenteen tot binnenteen",
            "m",
            required=True,
        ),
        not_negative(
            "exit_distance",
            "From inner toe to exit point",
            "Van binnenteen tot uittredepunt",
            "m",
            default=0.0,
        ),
        f.HINTERLAND_COVER_THICKNESS,
        f.HINTERLAND_COVER_PERMEABILITY,
        f.HINTERLAND_LENGTH,
    ),
    (
        not_negative(
            "foreland_leakage_length", "Leakage length, foreland", "Leklengte voorland", "m"
        ),
        not_negative(
            "effective_foreland_length",
            "Effective foreland length",
            "Effectieve voorlandlengte",
            "m",
        ),
        f.SEEPAGE_LENGTH,
        not_negative(
            "hinterland_leakage_length", "Leakage length, hinterland", "Leklengte achterland", "m"
        ),
        f.RESPONSE_FACTOR,
    ),
    _seepage,
)

PIEZOMETER = Model(
    "piezometer",
    Text(
        "Leakage lengths and response factor from piezometers",
        "Leklengtes en dempingsfactor uit peilbuizen",
    ),
    "piping-wbi2017, K",
    (
        *f.PIEZOMETERS,
        number(
            "piezometer_exit_distance",
            "From the near piezometer to the exit point",
            "Van de nabije peilbuis tot het uittredepunt",
            "m",
            required=True,
        ),
        q.WATER_LEVEL.needed(),
        f.EXIT_WATER_LEVEL,
    ),
    (
        not_negative("leakage_length", "Leakage length, steady", "Leklengte, stationair", "m"),
        not_negative(
            "entry_distance", "To the entry point, steady", "Tot het intredepunt, stationair", "m"
        ),
        not_negative("tidal_leakage_length", "Leakage length, tide", "Leklengte, getij", "m"),
        not_negative(
            "tidal_entry_distance", "To the entry point, tide", "Tot het intredepunt, getij", "m"
        ),
        not_negative("storm_leakage_length", "Leakage length, storm", "Leklengte, storm", "m"),
        level_field(
            "steady_exit_head",
            "Steady head at the exit point",
            "Stationaire stijghoogte bij het uittredepunt",
        ),
        level_field(
            "exit_head",
            "Storm head at the exit point",
            "Stijghoogte in de storm bij het uittredepunt",
        ),
        f.RESPONSE_FACTOR,
    ),
    _piezometer,
)


def _cover(row: Row) -> dict[str, object]:
    x, z = row.ditch_x, row.ditch_z
    if not (
        len(x) == len(z) == 4
        and (np.diff(x) >= 0).all()
        and np.isfinite(z).all()
        and z[1] <= z[0]
        and z[2] <= z[3]
    ):
        raise refusal(
            "ditch_x and ditch_z need four values each, by rising x: bank, bottom, bottom, bank.",
            "ditch_x en ditch_z vragen elk vier waarden, met oplopende x: insteek, bodem, "
            "bodem, insteek.",
        )
    thickness, rule = effective_cover(x, z, row.aquifer_top_level)
    return {"effective_cover_thickness": thickness, "rule": rule}


def _column(row: Row) -> dict[str, object]:
    tops = row.layer_tops
    lists = {"permeability": row.permeabilities, "unit_weight": row.unit_weights, "d70": row.d70s}
    lists = {name: values for name, values in lists.items() if values is not None}
    same = all(len(values) == len(tops) for values in (row.layer_units, *lists.values()))
    if not (
        same
        and len(tops)
        and all(row.layer_units)
        and (np.diff(tops, append=row.bottom_level) < 0).all()
    ):
        raise refusal(
            "the lists need a value per layer, and layer_tops must fall towards bottom_level.",
            "de lijsten vragen een waarde per laag, en layer_tops moet dalen naar bottom_level.",
        )
    flags = np.array([bool(is_aquifer(name)) for name in row.layer_units], float)
    column = SoilColumn("", tops, row.bottom_level, tuple(row.layer_units), flags, lists)
    for aquifer in aquifers(column, np.array([row.ground_level]), WBI.thinnest_aquifer):
        if aquifer.present[0]:
            return {
                "has_aquifer": True,
                "cover_thickness": aquifer.cover_thickness[0],
                "cover_unit_weight": aquifer.cover_unit_weight[0],
                "aquifer_top_level": aquifer.top_level[0],
                "aquifer_thickness": aquifer.thickness[0],
                "permeability": aquifer.permeability[0],
                "d70": aquifer.d70[0],
            }
    return {"has_aquifer": False}


COVER = Model(
    "piping-cover",
    Text("Effective cover under a ditch", "Effectieve deklaag onder een sloot"),
    "piping-wbi2017, C.2",
    (
        number("ditch_x", "Bank, bottom, bottom, bank: x", "Insteek, bodem, bodem, insteek: x", "m")
        .listed()
        .needed(),
        number("ditch_z", "Their levels", "Bijbehorende hoogtes", "m NAP").listed().needed(),
        f.AQUIFER_TOP_LEVEL.needed(),
    ),
    (f.EFFECTIVE_COVER_THICKNESS, word("rule", "Rule", "Regel")),
    _cover,
)
COLUMN = Model(
    "piping-column",
    Text(
        "Cover and first aquifer of a soil column",
        "Deklaag en eerste watervoerende laag van een bodemprofiel",
    ),
    "piping-wbi2017, 5.2, 7.2.4 to 7.2.9 and H.3.4",
    (
        level_field("ground_level", "Ground level", "Maaiveld", required=True),
        level_field(
            "bottom_level", "Bottom of the column", "Onderkant van het profiel", required=True
        ),
        level_field("layer_tops", "Tops of the layers", "Bovenkanten van de lagen")
        .listed()
        .needed(),
        word("layer_units", "SOS units", "SOS-eenheden").listed().needed(),
        *(
            p.but(name=name, kind="numbers", aliases={})
            for p, name in (
                (PERMEABILITY, "permeabilities"),
                (UNIT_WEIGHT, "unit_weights"),
                (D70, "d70s"),
            )
        ),
    ),
    (
        flag("has_aquifer", "Has an aquifer", "Heeft een watervoerende laag"),
        f.COVER_THICKNESS,
        f.COVER_UNIT_WEIGHT,
        f.AQUIFER_TOP_LEVEL,
        f.AQUIFER_THICKNESS,
        PERMEABILITY,
        D70,
    ),
    _column,
)

MODELS = (PIPING, COVER, SEMIPROB, FORM, SEEPAGE, COLUMN, PIEZOMETER)
