"""Trees on and beside a regional dike: what their test takes and gives."""

from dijkvak.core import outputs
from dijkvak.core import quantities as q
from dijkvak.core.inputs import Attribute, Soil
from dijkvak.core.mechanism import Mechanism
from dijkvak.core.soil import UNIT_WEIGHT
from dijkvak.core.text import Text
from dijkvak.mechanisms.grass.fields import DIKE_TYPE
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional import inputs
from dijkvak.mechanisms.regional.height.mechanism import HEIGHT
from dijkvak.mechanisms.regional.height.results import WATERLINE_OFFSET
from dijkvak.mechanisms.regional.piping.mechanism import PIPING
from dijkvak.mechanisms.regional.rules import appendix
from dijkvak.mechanisms.regional.stability.mechanism import INWARD_STABILITY, OUTWARD_STABILITY
from dijkvak.mechanisms.regional.trees import calculator, results
from dijkvak.mechanisms.regional.trees.assumptions import ASSUMES
from dijkvak.mechanisms.regional.trees.evaluate import evaluate
from dijkvak.mechanisms.regional.trees.judge import for_section, judge
from dijkvak.mechanisms.regional.trees.schematise import schematise
from dijkvak.mechanisms.stability.fields import AQUIFER_HEAD, PHREATIC_LEVEL

VERDICTS = (inputs.TREE_ID, results.VERDICT_TREE, results.DIKE_VERDICT)
SUMMARY = (
    *VERDICTS,
    results.TREE_OFFSET,
    results.TREE_HEIGHT,
    results.ZONE_NAME,
    *results.OF_SLOPES,
)
OF_EACH_TREE = (
    *outputs.PLACE,
    *SUMMARY,
    results.VERDICT,
    results.REASON,
    results.ASSUMED,
    results.ZONE,
    results.DECIDED_BY,
    *results.OF_TESTS,
    WATERLINE_OFFSET,
    results.PIT_LEVEL,
    results.HEAD_DIFFERENCE,
    results.SEEPAGE_LENGTH_WITH_PIT,
    results.PIT_UPLIFT_FACTOR,
    results.CLAY_BELOW_PIT,
)

TREES: Mechanism = Mechanism(
    code="nwobo",
    rules="regional",
    source=appendix(6),
    limits=Text(
        "A tree passes only where the dike passes without it. Micro-stability, the residual "
        "strength against erosion and the chance that a tree falls are not computed.",
        "Een boom wordt alleen goedgekeurd waar de kade ook zonder boom voldoet. "
        "Microstabiliteit, de reststerkte tegen erosie en de kans op omwaaien zijn niet "
        "berekend.",
    ),
    takes=(
        inputs.TREES,
        inputs.OBJECT_OUTLINES,
        *inputs.LOAD,
        Soil("piping", (f.SOIL_TYPE, UNIT_WEIGHT)),
        DIKE_TYPE,
        *f.TREE_SWITCHES,
        Attribute(q.POLDER_LEVEL, ends_section=False),
        Attribute(PHREATIC_LEVEL, ends_section=False),
        Attribute(AQUIFER_HEAD, ends_section=False),
    ),
    assumes=ASSUMES,
    after=(HEIGHT, PIPING, INWARD_STABILITY, OUTWARD_STABILITY),
    schematise=schematise,
    evaluate=evaluate,
    judge=judge,
    gives=(results.VERDICT, results.REASON, *SUMMARY, results.TREE_COUNT),
    gives_per_section=(*VERDICTS, results.TREE_COUNT),
    further_layers={"nwobo_trees": OF_EACH_TREE},
    models=(calculator.LOAD, calculator.ZONE),
    conclude=for_section,
    row_by_row=False,
)
