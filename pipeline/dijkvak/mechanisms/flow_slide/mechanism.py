"""Flow slides of the foreland under the WBI 2017: a simple test, and a detailed one."""

from dijkvak.core import quantities as q
from dijkvak.core.inputs import WHOLE_LENGTH, Property, Soil
from dijkvak.core.mechanism import Divider, Mechanism
from dijkvak.core.soil import D70
from dijkvak.core.text import Text
from dijkvak.mechanisms.flow_slide import fields as f
from dijkvak.mechanisms.flow_slide import inputs, results
from dijkvak.mechanisms.flow_slide.assumptions import ASSUMES
from dijkvak.mechanisms.flow_slide.calculator import MODELS
from dijkvak.mechanisms.flow_slide.evaluate import evaluate
from dijkvak.mechanisms.flow_slide.judge import conclude, judge
from dijkvak.mechanisms.flow_slide.schematise import schematise, survey
from dijkvak.mechanisms.piping.mechanism import PIPING

FLOW_SLIDE = Mechanism(
    code="vlzv",
    source=Text(
        "Toetsschema zettingsvloeiing (WTI 2017), 3.2 and 3.3",
        "Toetsschema zettingsvloeiing (WTI 2017), 3.2 en 3.3",
    ),
    limits=Text(
        "The bank is schematised as one straight slope, and the frequency of slides comes from "
        "statistics of Zeeland. Soundings that end on a level terrace far from the dike look like "
        "soundings that reach the bottom (channel_bottom_level is then assumed). The mechanism is "
        "indirect, and stays out of the grade.",
        "De oever is geschematiseerd als één recht talud; de frequentie van vloeiingen "
        "volgt uit de Zeeuwse statistiek. Eindigt een peiling ver van de dijk op een vlak "
        "terras, dan wordt dat terras als geulbodem aangehouden. Zettingsvloeiing is een "
        "indirect mechanisme en telt niet mee in het veiligheidsoordeel.",
    ),
    takes=(
        *f.ATTRIBUTES,
        Soil("flow_slide", (f.STATE_PARAMETER, f.RELATIVE_DENSITY, f.D50, f.D15, D70)),
        inputs.BED,
        inputs.THIS_YEAR,
        inputs.CPTS,
        inputs.METHOD,
        # These two only give the requirement as a direct mechanism, which decides nothing.
        Property(q.NORM),
        WHOLE_LENGTH,
    ),
    assumes=ASSUMES,
    after=(PIPING,),  # a slide must spare the foreland that piping counts on
    schematise=schematise,
    evaluate=evaluate,
    judge=judge,
    gives=results.OF_CROSS_SECTION,
    gives_per_section=results.OF_SECTION,
    further_layers={"vlzv_lines": results.OF_LINE, "vlzv_scenarios": results.OF_SCENARIO},
    passes_on=(results.SCENARIO_FREQUENCIES, results.SCENARIO_PROBABILITIES),
    remedy=(results.EXTRA_FORELAND_WIDTH,),
    models=MODELS,
    zones=("outer_slope",),
    dividers=(
        Divider(f.CHANNEL_DEPTH, 2.0),
        Divider(f.BANK_SLOPE, 1.0),
        Divider(f.FORELAND_WIDTH, 30.0),
        Divider(f.MIGRATION_RATE, 0.5),
    ),
    conclude=conclude,
    graded=False,
    survey=survey,
    row_by_row=False,  # its lines on the map run from one cross-section to the next
)
