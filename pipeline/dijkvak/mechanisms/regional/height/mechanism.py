"""The height of a regional dike: what its test takes and gives."""

from dijkvak.core import quantities as q
from dijkvak.core.inputs import Bathymetry, LoadColumn, OneOf
from dijkvak.core.mechanism import Divider, Mechanism
from dijkvak.core.text import Text
from dijkvak.mechanisms.grass.fields import REVETMENT_TYPE, ROUGHNESS, TOTAL_SUBSIDENCE
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional import inputs
from dijkvak.mechanisms.regional.height import calculator, results
from dijkvak.mechanisms.regional.height.assumptions import ASSUMES
from dijkvak.mechanisms.regional.height.evaluate import evaluate
from dijkvak.mechanisms.regional.height.judge import for_section, judge
from dijkvak.mechanisms.regional.height.schematise import schematise

# Along a dike, values beyond these are in km or in degrees.
NARROWEST_WATER, GENTLEST_SLOPE = 2.0, 12.0
IN_METRES = Text("Write 1.2 km as 1200.", "Schrijf 1,2 km als 1200.")
NO_DEGREES = Text(
    "Write 1:3 as 3, and not in degrees. Gentler than 1:8 counts as 8.",
    "Schrijf 1:3 als 3, niet in graden. Flauwer dan 1:8 telt als 8.",
)
WATER_WIDTH = f.WATER_WIDTH.but(at_least=NARROWEST_WATER, hint=IN_METRES)
EFFECTIVE_FETCH = f.EFFECTIVE_FETCH.but(at_least=NARROWEST_WATER, hint=IN_METRES)
WAVE_HEIGHT = q.WAVE_HEIGHT.but(aliases={"golfhoogte": 1})
SOURCE_OF_WAVES = OneOf(
    WATER_WIDTH.name,
    (WATER_WIDTH, EFFECTIVE_FETCH, inputs.WATER, WAVE_HEIGHT, LoadColumn(q.WAVE_HEIGHT)),
)

SUMMARY = (
    results.VERDICT,
    results.REASON,
    results.FACTOR,
    f.TEST_LEVEL.but(formula="core.site.Site.water_level"),
    results.EFFECTIVE_CREST_LEVEL,
    results.REQUIRED_CREST_LEVEL,
    results.HEIGHT_MARGIN,
    results.SHORTFALL,
    results.FAILURE_YEAR,
)

HEIGHT: Mechanism = Mechanism(
    code="ht",
    rules="regional",
    source=Text("STOWA 2015-15, appendices 5 and 9", "STOWA 2015-15, bijlagen 5 en 9"),
    limits=Text(
        "The waves are those of a straight water under the design wind from any direction. Reeds, "
        "berms and shelter get no credit.",
        "De golven zijn berekend voor een rechte watergang, met de maatgevende wind uit "
        "elke richting. Riet, bermen en beschutting zijn niet meegenomen.",
    ),
    takes=(
        *inputs.LOAD,
        f.MINIMUM_FREEBOARD,
        TOTAL_SUBSIDENCE,
        f.SUBSIDENCE_RATE,
        inputs.YEARS,
        f.WIND_SPEED,
        f.POTENTIAL_WIND_SPEED,
        *f.ROUGHNESSES,
        WATER_WIDTH,
        f.WATER_DEPTH,
        Bathymetry(),
        SOURCE_OF_WAVES,
        q.WAVE_PERIOD,
        LoadColumn(q.WAVE_PERIOD),
        f.WAVE_ANGLE,
        f.OUTER_SLOPE.but(at_most=GENTLEST_SLOPE, hint=NO_DEGREES),
        ROUGHNESS,
        f.OUTER_SLOPE_IS_GRASS,
        REVETMENT_TYPE,
        f.ALLOWED_DISCHARGE,
        f.INNER_REVETMENT_APPROVED,
    ),
    assumes=ASSUMES,
    schematise=schematise,
    evaluate=evaluate,
    judge=judge,
    gives=(
        *SUMMARY,
        results.CREST_LEVEL,
        results.computed(TOTAL_SUBSIDENCE, "schematise.schematise"),
        f.SUBSIDENCE_RATE,
        f.LOCAL_SURCHARGE,
        f.MINIMUM_FREEBOARD,
        results.WIND_SPEED,
        f.WATER_WIDTH.but(formula="mechanisms.regional.shore.water_widths"),
        f.WATER_DEPTH.but(formula="mechanisms.regional.shore.measured_depth"),
        *results.GOVERNING_WAVES,
        f.OUTER_SLOPE.but(formula="mechanisms.regional.shore.outer_slope"),
        results.ROUGHNESS_FACTOR,
        f.ALLOWED_DISCHARGE,
        results.ENVELOPE,
        results.OVERTOPPING_DISCHARGE,
    ),
    gives_per_section=SUMMARY,
    passes_on=(
        results.DRY_CREST_LEVEL,
        results.HIGHEST_WAVE_HEIGHT,
        results.WATERLINE_OFFSET,
        results.VALID,
    ),
    remedy=(results.SHORTFALL,),
    proved_remedy=(results.SHORTFALL,),
    models=(calculator.WIND, calculator.WAVES, calculator.HEIGHT),
    zones=("crest",),
    helped_by="crest",
    dividers=(Divider(q.CREST_LEVEL, 0.15), Divider(results.REQUIRED_CREST_LEVEL, 0.15)),
    conclude=for_section,
)
