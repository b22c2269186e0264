"""What the grass mechanisms take for the values that the user did not give."""

from dijkvak.core import quantities as q
from dijkvak.core.assumptions import Constant, prescribed, unknown
from dijkvak.core.doubts import FROM_THE_LAND
from dijkvak.core.fields import word
from dijkvak.core.text import Text
from dijkvak.mechanisms.grass import fields as f
from dijkvak.mechanisms.grass.inner import fields as i
from dijkvak.mechanisms.grass.inputs import ALLOW_UNCONFIRMED

AS_GIVEN = Text("as given", "zoals opgegeven")
HEAD_ON = Text("head-on", "loodrecht")

# The outer slope and its loads.

SINKING = unknown(
    f.SUBSIDENCE,
    worst=Constant("grass", "most_subsidence"),
    likely=0.0,
    best=0.0,
    source="grass-wbi2017, 6.3",
)
YEARLY_SINKING = unknown(
    f.SUBSIDENCE,
    worst=15.0,
    likely=1.0,
    best=1.0,
    measure=Text("times a value that may be per year", "maal een waarde die per jaar kan zijn"),
    source=Text(
        "grass-wbi2017, 6.3 takes up to 1 cm a year for up to 15 cm in all.",
        "De schematiseringshandleiding grasbekleding (6.3) rekent met hoogstens 1 cm per jaar, en "
        "15 cm in totaal.",
    ),
    advice=f.MAY_BE_YEARLY,
    is_rare=True,
)
LOWER_CREST = unknown(
    q.CREST_LEVEL,
    worst=Text("that of the terrain", "die van het terrein"),
    likely=AS_GIVEN,
    best=AS_GIVEN,
    source=Text(
        "The terrain shows a lower crest than the .prfl file.",
        "Het terrein toont een lagere kruin dan het .prfl-bestand.",
    ),
    advice=Text(
        "the terrain shows a lower crest than the .prfl file, and it depends on that",
        "het terrein toont een lagere kruin dan het .prfl-bestand, en daar hangt het van af",
    ),
)
DIRECTION = unknown(
    q.WAVE_DIRECTION,
    worst=HEAD_ON,
    likely=Text("as given, or else head-on", "zoals opgegeven, anders loodrecht"),
    best=Text("as given, or else head-on", "zoals opgegeven, anders loodrecht"),
    source=Text(
        "Head-on waves run up furthest. Waves from the land may have been given as 'going to'.",
        "Loodrecht invallende golven lopen het hoogst op. Bij aflandige golven kan de richting "
        "zijn opgegeven waar ze naartoe gaan.",
    ),
    advice=FROM_THE_LAND,
)
LOWER_EDGE = prescribed(
    f.GRASS_LOWER_LEVEL,
    Text("the outer toe", "de buitenteen"),
    source=Text("It is the lowest possible.", "Lager kan het gras niet beginnen."),
)
ROUGH_PART = unknown(
    f.GRASS_LOWER_LEVEL,
    worst=Text("the outer toe, so that no roughness counts", "de buitenteen, dus zonder ruwheid"),
    likely=Text("the outer toe, under a slope of one roughness", "de buitenteen, bij één ruwheid"),
    best=Text("the outer toe, under a slope of one roughness", "de buitenteen, bij één ruwheid"),
    source=Text(
        "Grass is smooth, and a rough revetment without an upper edge may end anywhere.",
        "Gras is glad, en een ruwe bekleding zonder opgegeven bovengrens kan overal eindigen.",
    ),
)
EXTRAPOLATED = prescribed(
    word("extrapolated_loads", "Loads beyond the table", "Belastingen voorbij de tabel"),
    Text("its last two rows run on", "de laatste twee regels lopen door"),
    source=Text(
        "In the logarithm of the return period, up to 20 times the last row.",
        "In de logaritme van de terugkeertijd, tot 20 maal de laatste regel.",
    ),
)
OF_THE_OUTER_SLOPE = (
    SINKING,
    YEARLY_SINKING,
    LOWER_CREST,
    DIRECTION,
    ROUGH_PART,
    EXTRAPOLATED,
    prescribed(
        f.ROUGHNESS,
        1.0,
        source=Text(
            "A smooth slope has the highest run-up.", "Een glad talud geeft de hoogste golfoploop."
        ),
    ),
    prescribed(
        f.OUTER_TOE_LEVEL,
        Text("too deep to limit a wave", "te diep om een golf te beperken"),
        source=Text(
            "The terrain may end at the waterline.",
            "Het hoogtemodel kan bij de waterlijn ophouden.",
        ),
    ),
    prescribed(
        word("repaired_prfl", "Profile outside the rules", "Profiel buiten de regels"),
        Text("the nearest valid one", "het dichtstbijzijnde geldige"),
        source=Text(
            "The run-up formulas only take slopes and berms within limits.",
            "De oploopformules gelden alleen voor taluds en bermen binnen bepaalde grenzen.",
        ),
    ),
)

# GEBU and GABU.

TIDE = unknown(
    f.TIDE_AMPLITUDE,
    worst=2.5,
    likely=0.0,
    best=0.0,
    between=(0.5, 1.0, 1.5, 2.0, 2.5),
    source=Text(
        "As found along the Dutch coast. Around each high and low tide the water stands still.",
        "Zoals langs de Nederlandse kust voorkomt. Rond elk hoog- en laagwater staat het water "
        "stil.",
    ),
)
CLAY_CORE_RULE = unknown(
    ALLOW_UNCONFIRMED.field,
    worst=False,
    likely=False,
    best=True,
    source=Text(
        "grass-wbi2017, 6.4.1 names the rule of a high clay core, but not its numbers.",
        "De schematiseringshandleiding grasbekleding (6.4.1) noemt de regel voor een hoge "
        "kleikern, maar niet de getallen.",
    ),
    advice=Text(
        "an unconfirmed rule on a high clay core would let it pass: see allow_unconfirmed",
        "een onbevestigde regel voor een hoge kleikern laat het voldoen: zie allow_unconfirmed",
    ),
)
RESIDUAL_DURATION = prescribed(
    f.RESIDUAL_DURATION,
    0.0,
    best=43200.0,
    source=Text(
        "The clay gets no strength unless it is shown.",
        "De klei krijgt geen reststerkte, tenzij die is aangetoond.",
    ),
)
BASE_LEVEL = prescribed(
    f.BASE_LEVEL,
    0.0,
    source=Text(
        "A surge rises from NAP (grass-wbi2017, 6.5.5).",
        "De stormopzet begint op NAP (schematiseringshandleiding grasbekleding, 6.5.5).",
    ),
)
SAND_WEDGE = unknown(
    f.SAND_WEDGE,
    worst=True,
    likely=False,
    best=False,
    between=(True,),  # it also turns a fail into a tailored test
    source=Text(
        "Only a survey of the dike's body rules one out (grass-wbi2017, 4.2 and 5.1).",
        "Alleen onderzoek van het dijklichaam sluit een zandscheg uit (schematiseringshandleiding "
        "grasbekleding, 4.2 en 5.1).",
    ),
)

# GABI and STMI.

WET_FRACTION = unknown(
    i.WET_FRACTION,
    worst=1.0,
    likely=0.1,
    best=0.05,
    source=Text(
        "The example of grass-wbi2017, 7.3.3 has a tenth.",
        "Het voorbeeld in de schematiseringshandleiding grasbekleding (7.3.3) heeft een tiende.",
    ),
)
SAND_FRICTION_ANGLE = unknown(
    i.SAND_FRICTION_ANGLE,
    worst=27.0,
    likely=Constant("grass", "sand_friction_angle"),
    best=35.0,
    source=Text("From loose to dense sand.", "Van los tot vast gepakt zand."),
)
HEAD = prescribed(
    i.HEAD_ABOVE_TOE,
    Text("the highest possible", "het hoogst mogelijke"),
    best=0.25,
    source=Text(
        "The first step of grass-wbi2017, 6.6.8.",
        "De eerste stap van de schematiseringshandleiding grasbekleding, 6.6.8.",
    ),
)
DAILY_LEVEL = unknown(
    i.DAILY_PHREATIC_LEVEL,
    worst=1.0,
    likely=0.0,
    best=0.0,
    measure=Text("m above the inner toe", "m boven de binnenteen"),
    source=Text(
        "Rain can keep the water in a sand core above a low outer level.",
        "Neerslag kan het water in een zandkern boven een lage buitenwaterstand houden.",
    ),
    is_rare=True,
)
PERMEABILITY = prescribed(
    i.PERMEABILITY, Constant("grass", "permeability"), best=2e-5, source="grass-wbi2017, 6.6.6"
)
POROSITY = prescribed(i.POROSITY, Constant("grass", "porosity"), source="grass-wbi2017, 6.6.8")
INFILTRATION_CAPACITY = prescribed(
    i.INFILTRATION_CAPACITY,
    Constant("grass", "infiltration_capacity"),
    best=1e-5,
    source="grass-wbi2017, 6.6.8",
)
OVERTOPPING_DURATION = prescribed(
    i.OVERTOPPING_DURATION, Constant("grass", "overtopping_duration"), source="grass-wbi2017, 6.6.8"
)
SLIDING_LAYER = prescribed(
    f.CLAY_THICKNESS.qualified("that slides on a clay dike", "die op een kleidijk afschuift"),
    Constant("grass", "structured_depth"),
    source="grass-wbi2017, 5.3.1",
)
OF_THE_CORE = (SAND_FRICTION_ANGLE, HEAD, PERMEABILITY, POROSITY)
