"""The results of piping, each with the function that computes it."""

from dijkvak.core import outputs
from dijkvak.core import quantities as q
from dijkvak.core.fields import Field, level_field, not_negative, number, word
from dijkvak.core.soil import D70, PERMEABILITY, SEGMENT_ID
from dijkvak.mechanisms.piping import fields as f

EXITS = "mechanisms.piping.exits.exits_on"
ENTRY = "mechanisms.piping.entry.Surroundings.entry_of"
SAFETY_FACTORS = "mechanisms.piping.formulas.safety_factors"
JUDGE = "mechanisms.piping.judge.judge"
REMEDY = "mechanisms.piping.remedy.what_it_takes"

EXIT_POINT = (
    word("exit_kind", "Kind of exit point", "Soort uittredepunt", formula=EXITS),
    number(
        "exit_offset",
        "Offset of the exit point",
        "Uittredepunt t.o.v. de referentielijn",
        "m",
        formula=EXITS,
    ),
    level_field(
        "exit_ground_level",
        "Ground at the exit point",
        "Maaiveld bij het uittredepunt",
        formula=EXITS,
    ),
    f.EXIT_WATER_LEVEL,
    f.COVER_THICKNESS,
    f.SEEPAGE_LENGTH,
)
ENTRY_OFFSET = number(
    "entry_offset",
    "Offset of the entry point",
    "Intredepunt t.o.v. de referentielijn",
    "m",
    formula=ENTRY,
)

FACTOR_UPLIFT = number(
    "factor_uplift",
    "Factor, uplift",
    "Veiligheidsfactor opbarsten",
    source="piping-wbi2017, C.1.2",
    formula=SAFETY_FACTORS,
)
FACTOR_HEAVE = number(
    "factor_heave",
    "Factor, heave",
    "Veiligheidsfactor heave",
    source="piping-wbi2017, C.1.3",
    formula=SAFETY_FACTORS,
)
FACTOR_SELLMEIJER = number(
    "factor_sellmeijer",
    "Factor, Sellmeijer",
    "Veiligheidsfactor terugschrijdende erosie",
    source="piping-wbi2017, C.1.4",
    formula=SAFETY_FACTORS,
)
FACTORS = (FACTOR_UPLIFT, FACTOR_HEAVE, FACTOR_SELLMEIJER)
CRITICAL_HEAD_DIFFERENCE = not_negative(
    "critical_head_difference",
    "Critical head difference",
    "Kritiek verval",
    "m",
    source="piping-wbi2017, C.1.4",
    formula="mechanisms.piping.formulas.critical_head_difference",
)


def _index(name: str, en: str, nl: str) -> Field:
    """Declare the reliability index of one part. The probabilistic test has it from `form`."""
    formula = "mechanisms.piping.formulas.reliability_indices"
    return q.RELIABILITY_INDEX.qualified(en, nl).but(name=name, formula=formula)


def _design(name: str, mean: Field) -> Field:
    label = mean.qualified("design value", "rekenwaarde").label
    formula = "mechanisms.piping.formulas.design_values"
    return Field(name, label, mean.unit, source="piping-wbi2017, Table 2.2", formula=formula)


def _alpha(name: str, variable: Field) -> Field:
    label = variable.qualified("influence coefficient", "invloedscoëfficiënt").label
    return Field(name, label, formula="physics.reliability.parallel_alpha")


INDICES = (
    _index("reliability_index_uplift", "uplift", "opbarsten"),
    _index("reliability_index_heave", "heave", "heave"),
    _index("reliability_index_sellmeijer", "Sellmeijer", "Sellmeijer"),
)
DESIGN_VALUES = (
    _design("design_exit_water_level", f.EXIT_WATER_LEVEL),
    _design("design_response_factor", f.RESPONSE_FACTOR),
    _design("design_cover_thickness", f.COVER_THICKNESS),
    _design("design_effective_cover_thickness", f.EFFECTIVE_COVER_THICKNESS),
    _design("design_cover_unit_weight", f.COVER_UNIT_WEIGHT),
    _design("design_seepage_length", f.SEEPAGE_LENGTH),
    _design("design_aquifer_thickness", f.AQUIFER_THICKNESS),
    _design("design_permeability", PERMEABILITY),
    _design("design_d70", D70),
)
INFLUENCES = (
    _alpha("alpha_water_level", q.WATER_LEVEL),
    _alpha("alpha_exit_water_level", f.EXIT_WATER_LEVEL),
    _alpha("alpha_response_factor", f.RESPONSE_FACTOR),
    _alpha("alpha_cover_thickness", f.COVER_THICKNESS),
    _alpha("alpha_cover_unit_weight", f.COVER_UNIT_WEIGHT),
    _alpha("alpha_seepage_length", f.SEEPAGE_LENGTH),
    _alpha("alpha_aquifer_thickness", f.AQUIFER_THICKNESS),
    _alpha("alpha_permeability", PERMEABILITY),
    _alpha("alpha_d70", D70),
    _alpha("alpha_model_factor_uplift", f.MODEL_FACTOR_UPLIFT),
    _alpha("alpha_critical_heave_gradient", f.CRITICAL_HEAVE_GRADIENT),
    _alpha("alpha_model_factor_sellmeijer", f.MODEL_FACTOR_SELLMEIJER),
)

EXTRA_SEEPAGE_LENGTH = number(
    "extra_seepage_length",
    "Extra seepage length with which it passes",
    "Kwelweglengtetekort",
    "m",
    formula=REMEDY,
)
CRITICAL_WATER_LEVEL = level_field(
    "critical_water_level",
    "Highest outer water level at which it passes",
    "Hoogst toelaatbare buitenwaterstand",
    formula=REMEDY,
)
REMEDIES = (EXTRA_SEEPAGE_LENGTH, CRITICAL_WATER_LEVEL)

SPREADS = tuple(
    one.but(source="piping-wbi2017, Table 2.2", formula="mechanisms.piping.schematise.schematise")
    for one in (
        *f.SPREADS,
        f.COVER_UNIT_WEIGHT_SD,
        f.UNIT_WEIGHT_SHIFT.but(name="cover_unit_weight_shift"),
        f.PERMEABILITY_CV,
        f.D70_CV,
    )
)
OF_SUM = (
    *EXIT_POINT,
    q.SOIL_PROFILE_ID.but(formula="mechanisms.piping.exits.exits_by_scenario"),
    q.SCENARIO_WEIGHT.but(formula="mechanisms.piping.exits.exits_by_scenario"),
    f.RESPONSE_FACTOR,
    f.POLDER_HEAD,
    level_field(
        "limit_potential",
        "Limit potential of an exit further inland that lowers the head",
        "Grenspotentiaal van een verder gelegen opbarstpunt dat de stijghoogte verlaagt",
        source="piping-wbi2017, 7.2.2 and 8.5.6",
        formula="mechanisms.piping.relief.relieved",
    ),
    f.EFFECTIVE_COVER_THICKNESS,
    f.COVER_UNIT_WEIGHT,
    word(
        "entry_source", "The entry point comes from", "Herkomst van het intredepunt", formula=ENTRY
    ),
    ENTRY_OFFSET,
    f.AQUIFER_TOP_LEVEL,
    f.AQUIFER_THICKNESS,
    PERMEABILITY.but(source="piping-wbi2017, H.3.4", formula=f.AQUIFERS),
    D70.but(formula=f.AQUIFERS),
    *SPREADS,
    *FACTORS,
    *INDICES,
)
IN_FULL = number(
    "probabilistic_probability",
    "Failure probability by the fully probabilistic test",
    "Faalkans volgens de volledig probabilistische toets",
    "1/year",
    formula="mechanisms.piping.form.design_points",
)
COUNTED_FORELAND = number(
    "counted_foreland", "Foreland in the seepage path", "Voorland in de kwelweg", "m", formula=ENTRY
)
OF_SECTION = (q.DECIDED_BY.but(formula=JUDGE), q.REQUIRED_PROBABILITY, IN_FULL, *REMEDIES)
OF_CROSS_SECTION = (
    *(one.but(formula=JUDGE) for one in (q.VERDICT, q.REASON, outputs.PROBABILITY, q.FACTOR)),
    *OF_SECTION,
    *OF_SUM,
    COUNTED_FORELAND,
    f.MINIMUM_RATIO.but(formula="mechanisms.piping.formulas.required_path_ratio"),
    SEGMENT_ID.but(formula="core.site.Site.segment_ids"),
    q.WATER_AT_NORM,
    number(
        "search_offset",
        "Exit points sought up to",
        "Uittredepunten gezocht tot",
        "m",
        formula="mechanisms.piping.water.dry_ground",
    ),
    *DESIGN_VALUES,
    *INFLUENCES,
)
OF_SCENARIO = (
    *outputs.PLACE,
    *OF_SUM,
    q.PROBABILITY.qualified("in this scenario", "in dit scenario"),
)
OF_EXIT_POINT = (*outputs.RESULT, *EXIT_POINT)

# These only divide the sections. Unlike the governing sum's values, they don't jump with it.
SHORTEST_PATH = f.SEEPAGE_LENGTH.but(name="shortest_path")
TOE_LEVEL = level_field("toe_level", "Ground at the inner toe", "Maaiveld bij de binnenteen")
MEDIAN_COVER = f.COVER_THICKNESS.but(name="median_cover")  # of the local subsoil
TELLING_INDEX = q.RELIABILITY_INDEX.but(name="telling_index")
