"""Sliding of a cover on a liner system, after EBGEO chapter 8."""

from dijkvak.core import outputs
from dijkvak.core import quantities as q
from dijkvak.core.mechanism import Divider, Mechanism
from dijkvak.core.text import Text
from dijkvak.mechanisms.liner import fields as f
from dijkvak.mechanisms.liner.assumptions import ASSUMES
from dijkvak.mechanisms.liner.calculator import MODELS
from dijkvak.mechanisms.liner.formulas import evaluate
from dijkvak.mechanisms.liner.inputs import LINERS
from dijkvak.mechanisms.liner.judge import conclude, judge
from dijkvak.mechanisms.liner.schematise import schematise

LINER = Mechanism(
    code="liner",
    source=Text(
        "EBGEO 8, as in the memo on the AVI terp at Steenbergen (2013)",
        "EBGEO 8, zoals toegepast in het memo over de AVI-terp in Steenbergen (2013)",
    ),
    limits=Text(
        "Only sliding parallel to the slope is checked: the ground below is taken as stable, and a "
        "berm as dry and level. Uplift and the anchorage of reinforcement are not checked.",
        "Alleen afschuiven evenwijdig aan het talud is getoetst. De ondergrond is stabiel "
        "verondersteld, en een berm droog en vlak. Opdrijven en de verankering van "
        "wapening zijn niet getoetst.",
    ),
    takes=(*f.ATTRIBUTES, LINERS),
    assumes=ASSUMES,
    schematise=schematise,
    evaluate=evaluate,
    judge=judge,
    gives=(f.FACTOR, *f.WHOLE_SUM),
    gives_per_section=(f.FACTOR, *f.WHICH_CASE, *f.OUTCOME),
    further_layers={"liner_interfaces": (*outputs.PLACE, *f.WHOLE_SUM, q.VERDICT)},
    remedy=(f.REQUIRED_REINFORCEMENT,),
    models=MODELS,
    zones=("outer_slope",),
    dividers=(Divider(f.FACE_ANGLE, 3.0), Divider(f.FACE_LENGTH, 4.0)),
    conclude=conclude,
    graded=False,
)
