"""What slope stability takes for the values that the user did not give."""

from dijkvak.core import quantities as q
from dijkvak.core.assumptions import Constant, prescribed, unknown
from dijkvak.core.text import Text
from dijkvak.mechanisms.piping import assumptions as piping
from dijkvak.mechanisms.stability import fields as f

AT_HIGH_WATER = Text("as at high water", "als bij hoogwater")
ABOVE_TOE = Text("m above the inner toe", "m boven de binnenteen")
OUTER_LEVEL = Text("the outer water level", "de buitenwaterstand")
SCHEMATIC = Text("the schematic line", "de schematische lijn")
NONE = Text("none", "geen")
LEAST_STRENGTH = "It gives the least strength."

# Under both rule sets.

MEAN_STRENGTHS = unknown(
    f.CHARACTERISTIC_STRENGTHS,
    worst=False,
    likely=True,
    best=True,
    source="A strength without a spread may be a mean. Its 5 % value is then taken as 0.9 of a "
    "friction angle, 0.8 of a strength ratio, and 0.6 of a cohesion or POP.",
    advice=Text(
        "it depends on whether the strengths are means: give characteristic_strengths, or spreads",
        "het hangt ervan af of de sterktes gemiddelden zijn: geef characteristic_strengths, of "
        "spreidingen",
    ),
)
DITCH_DEPTH = unknown(
    q.DITCH_DEPTH,
    worst=3.0,
    likely=0.5,
    best=0.0,
    source="The terrain shows no bottom under water, and a ditch is seldom deeper.",
    advice=piping.DITCH_DEPTH.advice,
)
POLDER_LEVEL = unknown(
    q.POLDER_LEVEL,
    worst=piping.POLDER_LEVEL.worst,
    likely=piping.POLDER_LEVEL.likely,
    best=piping.POLDER_LEVEL.best,
    between=(piping.POLDER_LEVEL.worst, piping.POLDER_LEVEL.best),
    measure=piping.POLDER_LEVEL.measure,
    source="As for piping. Lower water weighs less, but it also drains the toe.",
)
DRAWDOWN = unknown(
    f.LOW_WATER_LEVEL,
    worst=1.0,
    likely=1.0,
    best=0.25,
    measure=Text("of the way down to the outer toe", "van de val tot de buitenteen"),
    source="A slide that comes out further down gets no pass.",
)
TOP_LAYER = prescribed(
    piping.TOP_LAYER.field,
    piping.AS_TOP_LAYER,
    source="Up to 2 m, which a segment's own relief explains. More than that earns no pass.",
)
COHESION = prescribed(f.COHESION, 0.0, best=5.0, source=LEAST_STRENGTH)
DRY_WEIGHT = prescribed(
    f.UNSATURATED_UNIT_WEIGHT,
    Text("the saturated weight", "het verzadigde gewicht"),
    source="What lies above the water mostly drives a slide.",
)
LIFTED_COVER = unknown(
    f.STRENGTH_IN_UPLIFT,
    worst=False,
    likely=True,
    best=True,
    source="That lifted cover of under 4 m has no strength is an unconfirmed rule, which some "
    "engineers apply and others don't.",
    advice=Text(
        "it depends on whether lifted cover keeps its strength: give strength_in_uplift",
        "het hangt ervan af of een opgedreven deklaag haar sterkte houdt: geef strength_in_uplift",
    ),
)
DEEP_HEAD = unknown(
    f.DEEP_AQUIFER_HEAD,
    worst=OUTER_LEVEL,
    likely=OUTER_LEVEL,
    best=Text("that of the first aquifer", "die van het eerste pakket"),
    source="On trajectory 38-1 the deeper aquifer has the higher head, by up to 3 m.",
    is_rare=True,
)
SHARED = (
    DITCH_DEPTH,
    POLDER_LEVEL,
    piping.WET_HOLLOW,
    MEAN_STRENGTHS,
    TOP_LAYER,
    COHESION,
    DRY_WEIGHT,
    LIFTED_COVER,
    DEEP_HEAD,
)

# Under the WBI 2017.

HEAD = unknown(
    f.AQUIFER_HEAD,
    worst=1.0,
    likely=0.7,
    best=0.0,
    measure=Text("of the water's rise above the inner toe", "van het verval over de binnenteen"),
    source="Engineers found 0.4 to 0.9 on trajectory 38-1, with a median of 0.7.",
)
DAILY_HEAD = unknown(
    f.DAILY_HEAD,
    worst=AT_HIGH_WATER,
    likely=-0.3,
    best=-1.0,
    measure=ABOVE_TOE,
    source="It is near the polder level. A higher one gives a lower yield stress.",
)
HEAD_AFTER_DRAWDOWN = unknown(
    f.DAILY_HEAD,
    worst=1.0,
    likely=-0.3,
    best=-1.0,
    measure=ABOVE_TOE,
    source="The aquifer keeps it after a drawdown. The worst is no lower than the mean water.",
)
DAILY_PHREATIC_LEVEL = unknown(
    f.DAILY_PHREATIC_LEVEL,
    worst=Text(
        "as at high water, and in clay at least three quarters up",
        "als bij hoogwater, en in klei ten minste op driekwart",
    ),
    likely=0.3,
    best=0.0,
    measure=Text("of the dike's height", "van de dijkhoogte"),
    source="Rain keeps the water in a dike above its toe.",
)
PHREATIC_LEVEL = unknown(
    f.PHREATIC_LEVEL,
    worst=SCHEMATIC,
    likely=SCHEMATIC,
    best=0.25,
    measure=Text("of the water's rise above the inner toe", "van het verval over de binnenteen"),
    source="It counts where the daily level is not given either. A dike that is dry on a usual day "
    "may hardly fill in one flood.",
    is_rare=True,
)
MEAN_WATER_LEVEL = unknown(
    f.MEAN_WATER_LEVEL,
    worst=AT_HIGH_WATER,
    likely=0.0,
    best=0.0,
    measure=ABOVE_TOE,
    source="It only sets the outer end of the daily phreatic line.",
)
BODY_FRICTION_ANGLE = unknown(
    f.FRICTION_ANGLE.qualified("of the dike's clay", "van de dijksklei"),
    worst=22.5,
    likely=Text("none: it is undrained throughout", "geen: overal ongedraineerd"),
    best=32.5,
    source="Above the phreatic line clay is drained, and its friction angle lies between these.",
)
TRAFFIC_LOAD = prescribed(
    f.TRAFFIC_LOAD, Constant("stability", "traffic_load"), best=0.0, source="WBI 2017"
)
BREACH_PROBABILITY = prescribed(
    f.BREACH_PROBABILITY, 1.0, best=0.1, source="Every slide counts as a breach."
)
EXPONENT = prescribed(f.STRENGTH_EXPONENT, 0.0, best=0.9, source=LEAST_STRENGTH)
OVERBURDEN = prescribed(f.PRE_OVERBURDEN_PRESSURE, 0.0, best=40.0, source=LEAST_STRENGTH)
OF_PRIMARY_DIKES = (
    DAILY_PHREATIC_LEVEL,
    PHREATIC_LEVEL,
    MEAN_WATER_LEVEL,
    BODY_FRICTION_ANGLE,
    *SHARED,
    TRAFFIC_LOAD,
    EXPONENT,
    OVERBURDEN,
    prescribed(f.DILATANCY_ANGLE, 0.0, source=LEAST_STRENGTH),
    prescribed(
        f.DIKE_TYPE,
        Text("by the soil of the body", "naar de grond van het dijklichaam"),
        source="Never sand on clay, which has the lowest phreatic line.",
    ),
)
INWARD_ONLY = (
    prescribed(f.INTRUSION_LENGTH, NONE, source="The head then rises in all of the cover."),
    *(
        prescribed(one, NONE, source="Without both, aquifer_head is an unknown.")
        for one in (f.FORELAND_LEAKAGE_LENGTH, f.HINTERLAND_LEAKAGE_LENGTH)
    ),
)
