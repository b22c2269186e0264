"""The calculator models of piping."""

from dataclasses import replace
from typing import Any

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.errors import InputError
from dijkvak.core.fields import Field, level_field
from dijkvak.core.mechanism import Budget
from dijkvak.core.model import Model, Row
from dijkvak.core.rules import built_in_rules
from dijkvak.core.soil import D70, PERMEABILITY, UNIT_WEIGHT, SoilColumn
from dijkvak.core.sos import is_aquifer
from dijkvak.core.text import Text
from dijkvak.core.verdict import FAIL, PASS, TAILORED
from dijkvak.mechanisms.piping import fields as f
from dijkvak.mechanisms.piping import formulas, seepage
from dijkvak.mechanisms.piping.column import aquifers
from dijkvak.mechanisms.piping.cover import effective_cover
from dijkvak.mechanisms.piping.formulas import ExitPoint
from dijkvak.mechanisms.piping.rules import piping_rules
from dijkvak.mechanisms.piping.semiprob import Spreads, design_values, reliability_indices
from dijkvak.physics.reliability import failure_probability

WBI = piping_rules(built_in_rules("wbi2017"))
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


def _positive(name: str, en: str, nl: str, unit: str = "", **options: Any) -> Field:
    return Field(name, Text(en, nl), unit, above=0, **options)


def _per_part(name: str, en: str, nl: str, unit: str = "") -> list[Field]:
    return [
        Field(f"{name}_{part}", Text(f"{en}, {part}", f"{nl}, {dutch}"), unit)
        for part, dutch in PARTS.items()
    ]


def _by_part(name: str, values: Any) -> dict[str, Any]:
    return {f"{name}_{part}": value for part, value in zip(PARTS, values, strict=True)}


def _exit_point(row: Row, lightest: float) -> ExitPoint:
    values = {name: getattr(row, name) for name in ExitPoint._fields}
    if row.effective_cover_thickness is None:
        values["effective_cover_thickness"] = row.cover_thickness
    if values["effective_cover_thickness"] > 0 and not (row.cover_unit_weight or 0) >= lightest:
        raise InputError(
            Text(
                f"cover_unit_weight is {row.cover_unit_weight}, but a cover needs one above "
                f"{lightest:g} kN/m3.",
                f"cover_unit_weight is {row.cover_unit_weight}, maar een deklaag vraagt meer dan "
                f"{lightest:g} kN/m3.",
            )
        )
    values |= {
        "response_factor": row.response_factor or 1.0,
        "cover_unit_weight": row.cover_unit_weight or np.nan,
    }
    return ExitPoint(**values)


def _piping(row: Row) -> dict[str, Any]:
    grain = row.submerged_grain_unit_weight
    rules = replace(
        WBI,
        **{name: value for name, value in vars(row).items() if hasattr(WBI, name)},
        grain_unit_weight=grain + row.water_unit_weight if grain else WBI.grain_unit_weight,
    )
    point = _exit_point(row, rules.water_unit_weight)
    level, response = point.exit_water_level, point.response_factor
    polder = level if row.polder_head is None else row.polder_head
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
        **_by_part(
            "factor",
            [row.model_factor_uplift * uplift, heave, row.model_factor_sellmeijer * sellmeijer],
        ),
        **_by_part(
            "margin",
            [held[0] - (head - level), rules.critical_heave_gradient - gradient, erosion_margin],
        ),
        **_by_part(
            "critical_level",
            [
                *(polder + (h + level - polder) / response for h in held),
                row.water_level + erosion_margin,
            ],
        ),
    }


def _semiprob(row: Row) -> dict[str, Any]:
    mean = _exit_point(row, max(row.cover_unit_weight_shift + 1e-9, WBI.water_unit_weight))
    spreads = Spreads(*(getattr(row, name) for name in Spreads._fields))
    if row.cover_unit_weight_sd is None:
        spreads = spreads._replace(
            cover_unit_weight_sd=WBI.cover_unit_weight_cv * mean.cover_unit_weight
        )
    if row.response_factor is None:
        spreads = spreads._replace(response_factor_sd=0.0)
    design, norm = design_values(mean, spreads), q.as_probability(row.norm)
    if norm == 1:
        raise InputError(Text("norm can't be 1.", "norm kan niet 1 zijn."))
    factors = formulas.safety_factors(row.water_level, design, WBI)
    indices = reliability_indices(factors, norm, WBI)
    probabilities = failure_probability(np.array(indices))
    results = {
        **{f"design_{name}": value for name, value in design._asdict().items()},
        **_by_part("factor", factors),
        **_by_part("reliability_index", indices),
        **_by_part("probability", probabilities),
        "reliability_index": np.max(indices),
        "probability": probabilities.min(),
    }
    if row.trajectory_length is None:
        return results
    effect = 1 + row.sensitive_fraction * row.trajectory_length / row.independent_length
    required = Budget(row.failure_budget, effect).required_probability(norm)
    valid = WBI.covers(row.d70)
    verdict = (
        PASS
        if probabilities[: 3 if valid else 2].min() <= required
        else FAIL
        if valid
        else TAILORED
    )
    return results | {
        "length_effect_factor": effect,
        "required_probability": required,
        "verdict": verdict,
    }


def _cover(row: Row) -> dict[str, Any]:
    x, z = row.ditch_x, row.ditch_z
    if not (
        len(x) == len(z) == 4
        and (np.diff(x) >= 0).all()
        and np.isfinite(z).all()
        and z[1] <= z[0]
        and z[2] <= z[3]
    ):
        raise InputError(
            Text(
                "ditch_x and ditch_z need four values each, by rising x: bank, bottom, bottom, "
                "bank.",
                "ditch_x en ditch_z vragen elk vier waarden, met oplopende x: insteek, bodem, "
                "bodem, insteek.",
            )
        )
    thickness, rule = effective_cover(x, z, row.aquifer_top_level)
    return {"effective_cover_thickness": thickness, "rule": rule}


def _column(row: Row) -> dict[str, Any]:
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
        raise InputError(
            Text(
                "the lists need a value per layer, and layer_tops must fall towards bottom_level.",
                "de lijsten vragen een waarde per laag, en layer_tops moet dalen naar "
                "bottom_level.",
            )
        )
    flags = np.array([bool(is_aquifer(name)) for name in row.layer_units], float)
    column = SoilColumn("", tops, row.bottom_level, tuple(row.layer_units), flags, lists)
    for aquifer in aquifers(column, np.array([row.ground_level]), WBI.thinnest_aquifer):
        if aquifer.present[0]:
            first = {name: values[0] for name, values in aquifer._asdict().items()}
            return first | {
                "has_aquifer": True,
                "aquifer_top_level": first["top_level"],
                "aquifer_thickness": first["thickness"],
            }
    return {"has_aquifer": False}


def _seepage(row: Row) -> dict[str, Any]:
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


FACTORS = _per_part("factor", "Safety factor", "Veiligheidsfactor")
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
    f.spread("cover_unit_weight_sd", "kN/m3"),
    f.UNIT_WEIGHT_SHIFT.but(name="cover_unit_weight_shift", default=WBI.cover_unit_weight_shift),
)
MODELS = (
    Model(
        "piping",
        Text("Uplift, heave and backward erosion", "Opbarsten, heave en terugschrijdende erosie"),
        "piping-wbi2017, C.1",
        (
            q.WATER_LEVEL.needed(),
            *MEANS,
            level_field(
                "polder_head",
                "Polder head (else the exit level)",
                "Polderstijghoogte (anders het uittredepeil)",
            ),
            _positive(
                "water_unit_weight",
                "Weight of water",
                "Gewicht van water",
                "kN/m3",
                default=WBI.water_unit_weight,
                at_most=15,
            ),
            _positive(
                "submerged_grain_unit_weight",
                "Grain weight under water",
                "Korrelgewicht onder water",
                "kN/m3",
            ),
            _positive(
                "critical_heave_gradient",
                "Critical heave gradient",
                "Kritieke heavegradiënt",
                default=WBI.critical_heave_gradient,
            ),
            _positive(
                "model_factor_uplift", "Model factor, uplift", "Modelfactor, opbarsten", default=1.0
            ),
            _positive(
                "model_factor_sellmeijer",
                "Model factor, Sellmeijer",
                "Modelfactor, Sellmeijer",
                default=1.0,
            ),
            Field(
                "cover_reduction_factor",
                Text("Head loss per m of cover", "Vervalreductie per m deklaag"),
                default=WBI.cover_reduction_factor,
                at_least=0,
            ),
            _positive(
                "kinematic_viscosity",
                "Viscosity of water",
                "Viscositeit van water",
                "m2/s",
                default=WBI.kinematic_viscosity,
            ),
            _positive(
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
            f.length(
                "critical_uplift_head",
                "Excess head that lifts the cover",
                "Kritiek stijghoogteverschil",
            ),
            Field("heave_gradient", Text("Gradient over the cover", "Gradiënt over de deklaag")),
            f.length("critical_head_difference", "Critical head difference", "Kritiek verval"),
            f.length("reduced_head_difference", "Reduced head difference", "Gereduceerd verval"),
            Field("sellmeijer_resistance", Text("Resistance factor", "Weerstandsfactor")),
            Field("sellmeijer_scale", Text("Scale factor", "Schaalfactor")),
            Field("sellmeijer_geometry", Text("Geometry factor", "Geometriefactor")),
            *FACTORS,
            *_per_part("margin", "Limit state Z", "Grenstoestand Z"),
            *_per_part("critical_level", "Critical water level", "Kritieke waterstand", "m NAP"),
        ),
        _piping,
    ),
    Model(
        "piping-cover",
        Text("Effective cover under a ditch", "Effectieve deklaag onder een sloot"),
        "piping-wbi2017, C.2",
        (
            Field(
                "ditch_x",
                Text("Bank, bottom, bottom, bank: x", "Insteek, bodem, bodem, insteek: x"),
                "m",
                "numbers",
                required=True,
            ),
            Field(
                "ditch_z", Text("Their levels", "Hun hoogtes"), "m NAP", "numbers", required=True
            ),
            f.AQUIFER_TOP_LEVEL.needed(),
        ),
        (f.EFFECTIVE_COVER_THICKNESS, Field("rule", Text("Rule", "Regel"), kind="text")),
        _cover,
    ),
    Model(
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
            Field(
                "sensitive_fraction",
                Text("Sensitive fraction a", "Gevoelige fractie a"),
                default=WBI.sensitive_fraction_high,
                at_least=0,
                at_most=1,
            ),
            _positive(
                "independent_length",
                "Independent length b",
                "Onafhankelijke lengte b",
                "m",
                default=WBI.independent_length,
            ),
            _positive(
                "failure_budget",
                "Failure budget",
                "Faalkansruimte",
                default=WBI.failure_budget,
                at_most=1,
            ),
        ),
        (
            *(
                Field(
                    f"design_{m.name}",
                    Text(f"{m.label}, design value", f"{m.label.nl}, rekenwaarde"),
                    m.unit,
                )
                for m in MEANS
            ),
            *FACTORS,
            *_per_part("reliability_index", "Reliability index", "Betrouwbaarheidsindex"),
            *_per_part("probability", "Probability", "Kans", "1/year"),
            q.RELIABILITY_INDEX,
            q.PROBABILITY,
            q.LENGTH_EFFECT_FACTOR,
            q.REQUIRED_PROBABILITY,
            q.VERDICT,
        ),
        _semiprob,
    ),
    Model(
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
            level_field(
                "layer_tops",
                "Tops of the layers",
                "Bovenkanten van de lagen",
                required=True,
                kind="numbers",
            ),
            Field("layer_units", Text("SOS units", "SOS-eenheden"), kind="texts", required=True),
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
            Field(
                "has_aquifer", Text("Has an aquifer", "Heeft een watervoerende laag"), kind="flag"
            ),
            f.COVER_THICKNESS,
            f.COVER_UNIT_WEIGHT,
            f.AQUIFER_TOP_LEVEL,
            f.AQUIFER_THICKNESS,
            PERMEABILITY,
            D70,
        ),
        _column,
    ),
    Model(
        "piping-seepage",
        Text("Seepage length and response factor", "Kwelweglengte en dempingsfactor"),
        "piping-wbi2017, 7.2.1, 7.2.14 and E",
        (
            PERMEABILITY.needed(),
            f.AQUIFER_THICKNESS.needed(),
            f.length("foreland_length", "Foreland length", "Voorlandlengte").needed(),
            f.length("foreland_cover_thickness", "Foreland cover", "Deklaag voorland").needed(),
            _positive(
                "foreland_cover_permeability",
                "Permeability of the foreland cover",
                "Doorlatendheid deklaag voorland",
                "m/s",
                required=True,
            ),
            _positive(
                "dike_base_width",
                "From outer to inner toe",
                "Van buitenteen tot binnenteen",
                "m",
                required=True,
            ),
            f.length(
                "exit_distance", "From inner toe to exit point", "Van binnenteen tot uittredepunt"
            ).but(default=0.0),
            f.length("hinterland_cover_thickness", "Hinterland cover", "Deklaag achterland"),
            _positive(
                "hinterland_cover_permeability",
                "Permeability of the hinterland cover",
                "Doorlatendheid deklaag achterland",
                "m/s",
            ),
            _positive(
                "hinterland_length",
                "Hinterland length (else endless)",
                "Achterlandlengte (anders oneindig)",
                "m",
            ),
        ),
        (
            f.length("foreland_leakage_length", "Leakage length, foreland", "Leklengte voorland"),
            f.length(
                "effective_foreland_length",
                "Effective foreland length",
                "Effectieve voorlandlengte",
            ),
            f.SEEPAGE_LENGTH,
            f.length(
                "hinterland_leakage_length", "Leakage length, hinterland", "Leklengte achterland"
            ),
            f.RESPONSE_FACTOR,
        ),
        _seepage,
    ),
)
