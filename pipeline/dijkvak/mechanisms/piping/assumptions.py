"""What piping takes for the values that the user did not give, under both rule sets."""

from dijkvak.core import quantities as q
from dijkvak.core.assumptions import Constant, prescribed, unknown
from dijkvak.core.fields import number, word
from dijkvak.core.soil import AQUIFER, D70, PERMEABILITY, UNIT_WEIGHT
from dijkvak.core.text import Text
from dijkvak.mechanisms.piping import fields as f

TIMES_BUILT_IN = Text("times the built-in value", "maal de ingebouwde waarde")
AS_TOP_LAYER = Text("the soil of its top layer", "de grond van de bovenste laag")
SAND, CLAY = Text("sand", "zand"), Text("clay", "klei")
NO_EXIT = Text("it is no exit point", "het is geen uittredepunt")

DITCH_DEPTH = unknown(
    q.DITCH_DEPTH,
    worst=Text("through the whole cover", "door de hele deklaag"),
    likely=0.5,
    best=0.0,
    source="The terrain shows no bottom under water.",
    advice=Text(
        "it depends on the bottom of a ditch: give ditch_depth or ditch_bottom_level",
        "het hangt af van een slootbodem: geef ditch_depth of ditch_bottom_level",
    ),
)
POLDER_LEVEL = unknown(
    q.POLDER_LEVEL,
    worst=1.5,
    likely=0.7,
    best=0.0,
    measure=Text("m below banks that a void hides", "m onder oevers die een gat verbergt"),
    source="Polders are drained to within 1.5 m of their ground. Where the terrain shows the "
    "banks, the water is at their foot (piping-wbi2017, 7.2.10).",
)
WET_HOLLOW = unknown(
    word("water_in_hollow", "Highest hollow that holds water", "Hoogste laagte met water erin"),
    worst=0.5,
    likely=0.05,
    best=0.05,
    measure=Text("m above the polder level", "m boven het polderpeil"),
    source="A hollow without a void is dry, but reeds and the seasons can hide a ditch's water.",
    advice=Text(
        "it depends on whether a hollow is a ditch: give ditch_bottom_level, or delete its points",
        "het hangt ervan af of een laagte een sloot is: geef ditch_bottom_level, of verwijder de "
        "slootpunten",
    ),
    is_rare=True,
)
VOID = unknown(
    word("terrain", "Void or wide water behind the dike", "Gat of breed water achter de dijk"),
    worst=Text("water without cover under it", "water zonder deklaag eronder"),
    likely=NO_EXIT,
    best=NO_EXIT,
    source="A void may be a building or water, and wide water may be of any depth.",
    advice=Text(
        "it depends on water or a void behind the dike: add terrain or bathymetry, draw it in "
        "`ditches`, or end the search before it with `inside`",
        "het hangt af van water of een gat in het terrein achter de dijk: voeg terrein of "
        "bodemhoogte toe, teken het in `ditches`, of laat het zoeken ervoor eindigen met `inside`",
    ),
)
AQUIFER_BASE = unknown(
    f.AQUIFER_THICKNESS,
    worst=40.0,
    likely=10.0,
    best=0.0,
    measure=Text(
        "m at least, where a soil profile ends in it", "m ten minste, waar een profiel erin eindigt"
    ),
    source="A profile that ends in sand does not show its base. The SOS carries it to 40 m down "
    "(piping-wbi2017, 7.2.5 and 8.4.1).",
    advice=Text(
        "it depends on the base of the aquifer: continue the soil profile to the layer under it, "
        "or give aquifer_thickness",
        "het hangt af van de onderkant van het zand: zet het bodemprofiel voort tot de laag "
        "eronder, of geef aquifer_thickness",
    ),
)
TOP_LAYER = unknown(
    word("top_layer", "Ground above a soil profile", "Grond boven een bodemprofiel"),
    worst=SAND,
    likely=AS_TOP_LAYER,
    best=CLAY,
    source="Nothing is known of ground that lies over 0.5 m above the profile "
    "(piping-wbi2017, 6.5.1).",
    advice=Text(
        "it depends on the ground above a soil profile: let that profile begin at the ground",
        "het hangt af van de grond boven een bodemprofiel: laat dat profiel op maaiveld beginnen",
    ),
)
MADE_GROUND = unknown(
    AQUIFER.but(label=Text("Kind of made ground", "Aard van de opgebrachte grond")),
    worst=SAND,
    likely=CLAY,
    best=CLAY,
    source="Made ground may be either (piping-wbi2017, 6.5.1).",
    advice=Text(
        "it depends on the kind of made ground: give aquifer for H_Aa_ht",
        "het hangt af van de aard van de opgebrachte grond: geef aquifer voor H_Aa_ht",
    ),
)
UNDER_THE_PROFILE = unknown(
    word("soil", "Ground under a soil profile", "Grond onder een bodemprofiel"),
    worst=SAND,
    likely=CLAY,
    best=CLAY,
    source="A profile that ends in clay or peat does not show what comes next "
    "(piping-wbi2017, 6.3.5).",
    advice=Text(
        "sand right under a soil profile could lift it: continue that profile further down",
        "zand direct onder een bodemprofiel kan het doen opbarsten: zet dat profiel dieper voort",
    ),
)
OF_THE_EXITS = (
    DITCH_DEPTH,
    POLDER_LEVEL,
    WET_HOLLOW,
    VOID,
    TOP_LAYER,
    MADE_GROUND,
    AQUIFER_BASE,
    UNDER_THE_PROFILE,
)

BUILT_IN_PERMEABILITY = unknown(
    PERMEABILITY,
    worst=3.0,
    likely=1.0,
    best=0.2,
    between=(3.0, 0.2),  # a leaky foreland is worth more on permeable sand
    measure=TIMES_BUILT_IN,
    source="The built-in value of an SOS unit is the highest in piping-wbi2017, Table H.1.",
    is_rare=True,
)
BUILT_IN_D70 = unknown(
    D70,
    worst=0.5,
    likely=1.0,
    best=1.4,
    measure=TIMES_BUILT_IN,
    source="One SOS unit spans several classes of grain size (piping-wbi2017, appendix G).",
    is_rare=True,
)
BUILT_IN_WEIGHT = unknown(
    UNIT_WEIGHT,
    worst=0.85,
    likely=1.0,
    best=1.15,
    measure=TIMES_BUILT_IN,
    source="The built-in value of an SOS unit is an example from one area.",
)
BUILT_IN = (BUILT_IN_PERMEABILITY, BUILT_IN_D70, BUILT_IN_WEIGHT)

POLDER_HEAD = unknown(
    f.POLDER_HEAD,
    worst=1.0,
    likely=0.0,
    best=-0.5,
    measure=Text("m above the water at the exit point", "m boven het water bij het uittredepunt"),
    source="Under seepage the daily head stands above the ditches (piping-wbi2017, 7.2.10).",
    is_rare=True,
)
FORELAND_LENGTH = unknown(
    f.FORELAND_LENGTH,
    worst=0.0,
    likely=1.0,
    best=1.0,
    measure=Text("times the foreland in the terrain", "maal het voorland in het terrein"),
    source="Only a survey shows how far its cover reaches (piping-wbi2017, 7.2.1).",
    is_rare=True,
)

ENTRY_POINT = prescribed(
    word("entry_point", "Entry point", "Intredepunt"),
    Text("the outer toe", "de buitenteen"),
    best=Text("a foreland that doubles the path", "een voorland dat de kwelweg verdubbelt"),
    source="piping-wbi2017, 7.2.1",
)
RESPONSE_FACTOR = prescribed(f.RESPONSE_FACTOR, 1.0, best=0.3, source="piping-wbi2017, 7.2.16")
HINTERLAND_LENGTH = prescribed(
    f.HINTERLAND_LENGTH, Text("endless", "oneindig"), source="It gives the highest head."
)
SPREADS = prescribed(
    word("spreads", "Spreads", "Spreidingen"),
    Text("those of the standard", "die van de handleiding"),
    source="piping-wbi2017, Table 2.2",
)
SENSITIVE_FRACTION = prescribed(
    number("sensitive_fraction", "Sensitive fraction a", "Gevoelige fractie a"),
    Constant("piping", "sensitive_fraction_high"),
    source="The stricter of the two in piping-wbi2017, 7.2.17.",
)
COARSEST_SAND = prescribed(
    word("d70_limit", "Sand too coarse for Sellmeijer's rule", "Zand te grof voor Sellmeijer"),
    Text("the coarsest that the rule holds for", "het grofste waarvoor de regel geldt"),
    source="Coarser sand is stronger (piping-wbi2017, 7.2.6).",
)
LINE_EXTENDED = prescribed(
    word("frequency_line_extended", "Water beyond the load table", "Water voorbij de tabel"),
    Text("the ends of the line run on", "de einden van de lijn lopen door"),
    source="Riskeer",
)

OF_PRIMARY_DIKES = (
    *OF_THE_EXITS,
    *BUILT_IN,
    FORELAND_LENGTH,
    POLDER_HEAD,
    ENTRY_POINT,
    RESPONSE_FACTOR,
    HINTERLAND_LENGTH,
    SPREADS,
    SENSITIVE_FRACTION,
    COARSEST_SAND,
    LINE_EXTENDED,
)
