"""What the run needs to know of piping."""

from dijkvak.core import quantities as q
from dijkvak.core.mechanism import Divider, Mechanism
from dijkvak.core.text import Text
from dijkvak.mechanisms.piping import fields as f
from dijkvak.mechanisms.piping import remedy
from dijkvak.mechanisms.piping.assess import assess
from dijkvak.mechanisms.piping.rules import budget
from dijkvak.mechanisms.piping.screening import survey

PIPING = Mechanism(
    "stph",
    "wbi2017",
    assess,
    needs_loads=True,
    soil="piping",
    soil_parameters=(
        *(field.needed() for field in f.NEEDED),
        f.UNIT_WEIGHT_SD,
        f.UNIT_WEIGHT_SHIFT,
        f.PERMEABILITY_CV,
        f.D70_CV,
    ),
    attributes=f.ATTRIBUTES,
    dividers=(
        Divider("water_level", q.WATER_LEVEL.label, "m NAP", 0.2),
        Divider("shortest_path", f.SEEPAGE_LENGTH.label, "m", 25.0),
        Divider(
            "toe_level",
            Text("Ground at the inner toe", "Maaiveld bij de binnenteen"),
            "m NAP",
            0.75,
        ),
        Divider("telling_index", q.RELIABILITY_INDEX.label, "", 1.0),
    ),
    budget=budget,
    survey=survey,
    conclude=remedy.for_section,
)
