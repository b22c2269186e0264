"""What slope stability takes for the values that the user did not give."""

from dijkvak.core import quantities as q
from dijkvak.core.assumptions import Constant, prescribed, unknown
from dijkvak.core.local_soil import CONE_FACTOR_CV
from dijkvak.core.text import Text
from dijkvak.mechanisms.piping import assumptions as piping
from dijkvak.mechanisms.stability import fields as f

AT_HIGH_WATER = Text("as at high water", "als bij hoogwater")
ABOVE_TOE = Text("m above the inner toe", "m boven de binnenteen")
OUTER_LEVEL = Text("the outer water level", "de buitenwaterstand")
SCHEMATIC = Text("the schematic line", "de schematische lijn")
NONE = Text("none", "geen")
LEAST_STRENGTH = Text(
    "It gives the least strength.",
    "Dit geeft de laagste sterkte.",
)

# Under both rule sets.

MEAN_STRENGTHS = unknown(
    f.CHARACTERISTIC_STRENGTHS,
    worst=False,
    likely=True,
    best=True,
    source=Text(
        "A strength without a spread may be a mean. Its 5 % value is then taken as 0.9 of a "
        "friction angle, 0.8 of a strength ratio, and 0.6 of a cohesion or POP.",
        "Een sterkte zonder spreiding kan een gemiddelde zijn. De karakteristieke waarde is "
        "dan 0,9 maal de wrijvingshoek, 0,8 maal de schuifsterkteratio en 0,6 maal de cohesie "
        "of POP.",
    ),
    advice=Text(
        "it depends on whether the strengths are means: give characteristic_strengths, or spreads",
        "onbekend of de sterktes gemiddeld of karakteristiek zijn: vul characteristic_strengths "
        "of de spreidingen in",
    ),
)
DITCH_DEPTH = unknown(
    q.DITCH_DEPTH,
    worst=3.0,
    likely=0.5,
    best=0.0,
    source=Text(
        "The terrain shows no bottom under water, and a ditch is seldom deeper.",
        "Het hoogtemodel bevat geen waterbodem, en een sloot is zelden dieper.",
    ),
    advice=piping.DITCH_DEPTH.advice,
)
POLDER_LEVEL = unknown(
    q.POLDER_LEVEL,
    worst=piping.POLDER_LEVEL.worst,
    likely=piping.POLDER_LEVEL.likely,
    best=piping.POLDER_LEVEL.best,
    between=(piping.POLDER_LEVEL.worst, piping.POLDER_LEVEL.best),
    measure=piping.POLDER_LEVEL.measure,
    source=Text(
        "As for piping. Lower water weighs less, but it also drains the toe.",
        "Als bij piping. Een lager peil geeft minder tegendruk, maar draineert ook de teen.",
    ),
)
DRAWDOWN = unknown(
    f.LOW_WATER_LEVEL,
    worst=1.0,
    likely=1.0,
    best=0.25,
    measure=Text("of the way down to the outer toe", "maal de val tot de buitenteen"),
    source=Text(
        "A slide that comes out further down gets no pass.",
        "Een glijvlak dat lager uittreedt, wordt niet goedgekeurd.",
    ),
)
TOP_LAYER = prescribed(
    piping.TOP_LAYER.field,
    piping.AS_TOP_LAYER,
    source=Text(
        "Up to 2 m, which a segment's own relief explains. More than that earns no pass.",
        "Tot 2 m is te verklaren uit het reliëf binnen een segment. Bij meer volgt geen "
        "goedkeuring.",
    ),
)
COHESION = prescribed(f.COHESION, 0.0, best=5.0, source=LEAST_STRENGTH)
DRY_WEIGHT = prescribed(
    f.UNSATURATED_UNIT_WEIGHT,
    Text("the saturated weight", "het verzadigde volumegewicht"),
    source=Text(
        "What lies above the water mostly drives a slide.",
        "Grond boven de freatische lijn werkt vooral aandrijvend.",
    ),
)
LIFTED_COVER = unknown(
    f.STRENGTH_IN_UPLIFT,
    worst=False,
    likely=True,
    best=True,
    source=Text(
        "That lifted cover of under 4 m has no strength is an unconfirmed rule, which some "
        "engineers apply and others don't.",
        "Dat een opgedreven deklaag van minder dan 4 m geen sterkte heeft, is een "
        "onbevestigde regel die niet iedereen toepast.",
    ),
    advice=Text(
        "it depends on whether lifted cover keeps its strength: give strength_in_uplift",
        "onbekend of een opgedreven deklaag sterkte houdt: vul strength_in_uplift in",
    ),
)
DEEP_HEAD = unknown(
    f.DEEP_AQUIFER_HEAD,
    worst=OUTER_LEVEL,
    likely=OUTER_LEVEL,
    best=Text("that of the first aquifer", "die van het eerste pakket"),
    source=Text(
        "On trajectory 38-1 the deeper aquifer has the higher head, by up to 3 m.",
        "Op traject 38-1 is de stijghoogte in het diepere pakket tot 3 m hoger.",
    ),
    is_rare=True,
)
FILL_MATERIAL = prescribed(
    f.FILL_MATERIAL,
    Text("the soil of the dike's body", "het dijksmateriaal"),
    source=Text("Only a design has fill.", "Alleen een ontwerp heeft een ophoging."),
    is_rare=True,
)
FRESH_FILL = prescribed(
    f.FILL_CONSOLIDATED,
    False,
    best=True,
    source=Text(
        "Clay and peat take years to gain strength from new weight.",
        "Klei en veen worden pas na jaren sterker door een ophoging.",
    ),
    is_rare=True,
)
SHARED = (
    FILL_MATERIAL,
    FRESH_FILL,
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
    measure=Text("of the water's rise above the inner toe", "maal het verval over de dijk"),
    source=Text(
        "Engineers found 0.4 to 0.9 on trajectory 38-1, with a median of 0.7.",
        "Op traject 38-1 is 0,4 tot 0,9 gevonden, met een mediaan van 0,7.",
    ),
)
DAILY_HEAD = unknown(
    f.DAILY_HEAD,
    worst=AT_HIGH_WATER,
    likely=-0.3,
    best=-1.0,
    measure=ABOVE_TOE,
    source=Text(
        "It is near the polder level. A higher one gives a lower yield stress.",
        "Ligt dicht bij het polderpeil. Een hogere waarde geeft een lagere grensspanning.",
    ),
)
HEAD_AFTER_DRAWDOWN = unknown(
    f.DAILY_HEAD,
    worst=1.0,
    likely=-0.3,
    best=-1.0,
    measure=ABOVE_TOE,
    source=Text(
        "The aquifer keeps it after a drawdown. The worst is no lower than the mean water.",
        "Het pakket behoudt deze stijghoogte na een val. De ongunstigste waarde is niet lager "
        "dan de gemiddelde buitenwaterstand.",
    ),
)
DAILY_PHREATIC_LEVEL = unknown(
    f.DAILY_PHREATIC_LEVEL,
    worst=Text(
        "as at high water, and in clay at least three quarters up",
        "als bij hoogwater, en in klei ten minste op driekwart",
    ),
    likely=0.3,
    best=0.0,
    measure=Text("of the dike's height", "maal de dijkhoogte"),
    source=Text(
        "Rain keeps the water in a dike above its toe.",
        "Door neerslag staat het water in een dijk boven de teen.",
    ),
)
PHREATIC_LEVEL = unknown(
    f.PHREATIC_LEVEL,
    worst=SCHEMATIC,
    likely=SCHEMATIC,
    best=0.25,
    measure=Text("of the water's rise above the inner toe", "maal het verval over de dijk"),
    source=Text(
        "It counts where the daily level is not given either. A dike that is dry on a usual "
        "day may hardly fill in one flood.",
        "Telt als ook de dagelijkse waterstand ontbreekt. Een dijk die dagelijks droog is, "
        "loopt in één hoogwater mogelijk nauwelijks vol.",
    ),
    is_rare=True,
)
MEAN_WATER_LEVEL = unknown(
    f.MEAN_WATER_LEVEL,
    worst=AT_HIGH_WATER,
    likely=0.0,
    best=0.0,
    measure=ABOVE_TOE,
    source=Text(
        "It only sets the outer end of the daily phreatic line.",
        "Bepaalt alleen het buitendijkse einde van de dagelijkse freatische lijn.",
    ),
)
BODY_FRICTION_ANGLE = unknown(
    f.FRICTION_ANGLE.qualified("of the dike's clay", "van de dijksklei"),
    worst=22.5,
    likely=Text("none: it is undrained throughout", "geen: overal ongedraineerd"),
    best=32.5,
    source=Text(
        "Above the phreatic line clay is drained, and its friction angle lies between these.",
        "Boven de freatische lijn is klei gedraineerd, met een wrijvingshoek tussen deze waarden.",
    ),
)
TRAFFIC_LOAD = prescribed(
    f.TRAFFIC_LOAD, Constant("stability", "traffic_load"), best=0.0, source="WBI 2017"
)
BREACH_PROBABILITY = prescribed(
    f.BREACH_PROBABILITY,
    1.0,
    best=0.1,
    source=Text(
        "Every slide counts as a breach.",
        "Elke afschuiving telt als een bres.",
    ),
)
EXPONENT = prescribed(f.STRENGTH_EXPONENT, 0.0, best=0.9, source=LEAST_STRENGTH)
OVERBURDEN = prescribed(f.PRE_OVERBURDEN_PRESSURE, 0.0, best=40.0, source=LEAST_STRENGTH)
CONE_SPREAD = prescribed(
    CONE_FACTOR_CV,
    0.25,
    source=Text(
        "That of Deltares' CPT tool for a cone factor without laboratory tests.",
        "De waarde van de CPT-tool van Deltares voor een conusfactor zonder laboratoriumproeven.",
    ),
)
OF_PRIMARY_DIKES = (
    DAILY_PHREATIC_LEVEL,
    PHREATIC_LEVEL,
    MEAN_WATER_LEVEL,
    BODY_FRICTION_ANGLE,
    *SHARED,
    TRAFFIC_LOAD,
    EXPONENT,
    OVERBURDEN,
    CONE_SPREAD,
    prescribed(f.DILATANCY_ANGLE, 0.0, source=LEAST_STRENGTH),
    prescribed(
        f.DIKE_TYPE,
        Text("by the soil of the body", "volgt uit het dijksmateriaal"),
        source=Text(
            "Never sand on clay, which has the lowest phreatic line.",
            "Nooit zand op klei, want dat geeft de laagste freatische lijn.",
        ),
    ),
)
INWARD_ONLY = (
    prescribed(
        f.INTRUSION_LENGTH,
        NONE,
        source=Text(
            "The head then rises in all of the cover.",
            "De waterspanning stijgt dan over de hele deklaag.",
        ),
    ),
    *(
        prescribed(
            one,
            NONE,
            source=Text(
                "Without both, aquifer_head is an unknown.",
                "Zonder beide leklengtes is de stijghoogte bij hoogwater onbekend.",
            ),
        )
        for one in (f.FORELAND_LEAKAGE_LENGTH, f.HINTERLAND_LEAKAGE_LENGTH)
    ),
)
