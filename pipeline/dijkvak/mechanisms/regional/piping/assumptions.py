"""What piping under a regional dike takes for the values that the user did not give."""

from dijkvak.core import quantities as q
from dijkvak.core.assumptions import Constant, prescribed
from dijkvak.core.soil import D70, PERMEABILITY
from dijkvak.core.text import Text
from dijkvak.mechanisms.piping import assumptions as primary
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional.load import SURCHARGES
from dijkvak.mechanisms.regional.rules import appendix
from dijkvak.mechanisms.stability.fields import AQUIFER_HEAD

HEAD = prescribed(
    AQUIFER_HEAD,
    Text("the test level", "het toetspeil"),
    best=Text("the ground at the inner toe", "het maaiveld bij de binnenteen"),
    source=Text(
        "It is the highest possible, as under a hydraulic short circuit.",
        "De hoogst mogelijke waarde, zoals bij hydraulische kortsluiting.",
    ),
)
ENTRY_POINT = prescribed(
    primary.ENTRY_POINT.field,
    primary.ENTRY_POINT.likely,
    source=Text("It gives the shortest path.", "Dit geeft de kortste kwelweg."),
)
SCHEMATISATION_FACTOR = prescribed(
    f.PIPING_SCHEMATISATION_FACTOR, Constant("piping", "schematisation_factor"), source=appendix(2)
)
REQUIRED_FACTOR = prescribed(
    q.REQUIRED_FACTOR,
    Text("by class and cover", "afhankelijk van kadeklasse en deklaag"),
    source=Text(
        "The appendices give none, so these follow one water board's practice.",
        "De bijlagen geven geen waarden; aangehouden is de praktijk van één waterschap.",
    ),
)
SPREADS = prescribed(
    primary.SPREADS.field,
    Text("none: k and d70 are characteristic", "geen: k en d70 zijn karakteristiek"),
    source=Text(
        "The regional test takes characteristic values. Give spreads with means.",
        "De regionale toets rekent met karakteristieke waarden. Geef bij gemiddelden ook "
        "de spreiding op.",
    ),
)
WITHOUT_SELLMEIJER = tuple(
    prescribed(
        parameter,
        Text("none: Bligh's rule is used", "geen: de regel van Bligh is gebruikt"),
        source=appendix(6),
    )
    for parameter in (PERMEABILITY, D70)
)
ASSUMES = (
    *primary.OF_THE_EXITS,
    SURCHARGES,
    HEAD,
    ENTRY_POINT,
    SCHEMATISATION_FACTOR,
    REQUIRED_FACTOR,
    SPREADS,
    *WITHOUT_SELLMEIJER,
)
