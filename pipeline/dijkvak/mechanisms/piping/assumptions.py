"""What piping takes for the values that the user did not give, under both rule sets."""

from dijkvak.core import quantities as q
from dijkvak.core.assumptions import Constant, prescribed, unknown
from dijkvak.core.fields import number, word
from dijkvak.core.soil import AQUIFER, D70, PERMEABILITY, UNIT_WEIGHT
from dijkvak.core.text import Text
from dijkvak.mechanisms.piping import fields as f

TIMES_BUILT_IN = Text("times the built-in value", "maal de standaardwaarde")
AS_TOP_LAYER = Text("the soil of its top layer", "de grond van de bovenste laag")
SAND, CLAY = Text("sand", "zand"), Text("clay", "klei")
NO_EXIT = Text("it is no exit point", "geen uittredepunt")

DITCH_DEPTH = unknown(
    q.DITCH_DEPTH,
    worst=Text("through the whole cover", "door de hele deklaag"),
    likely=0.5,
    best=0.0,
    source=Text(
        "The terrain shows no bottom under water.",
        "Het hoogtemodel bevat geen waterbodem.",
    ),
    advice=Text(
        "it depends on the bottom of a ditch: give ditch_depth or ditch_bottom_level",
        "slootbodem onbekend: vul de slootdiepte (ditch_depth) of de bodemhoogte "
        "(ditch_bottom_level) in",
    ),
)
POLDER_LEVEL = unknown(
    q.POLDER_LEVEL,
    worst=1.5,
    likely=0.7,
    best=0.0,
    measure=Text(
        "m below banks that a void hides", "m onder maaiveld, waar de oevers niet zijn ingemeten"
    ),
    source=Text(
        "Polders are drained to within 1.5 m of their ground. Where the terrain shows the "
        "banks, the water is at their foot (piping-wbi2017, 7.2.10).",
        "De drooglegging van een polder is hoogstens 1,5 m. Waar de oevers in het hoogtemodel "
        "staan, ligt het peil aan hun voet (Schematiseringshandleiding piping, 7.2.10).",
    ),
)
WET_HOLLOW = unknown(
    word("water_in_hollow", "Highest hollow that holds water", "Hoogste laagte met water erin"),
    worst=0.5,
    likely=0.05,
    best=0.05,
    measure=Text("m above the polder level", "m boven het polderpeil"),
    source=Text(
        "A hollow without a void is dry, but reeds and the seasons can hide a ditch's water.",
        "Een laagte met hoogtegegevens is droog, maar riet en het seizoen kunnen slootwater "
        "verbergen.",
    ),
    advice=Text(
        "it depends on whether a hollow is a ditch: give ditch_bottom_level, or delete its points",
        "onbekend of een laagte een sloot is: vul de bodemhoogte (ditch_bottom_level) in, of "
        "verwijder de slootpunten",
    ),
    is_rare=True,
)
VOID = unknown(
    word(
        "terrain",
        "Void or wide water behind the dike",
        "Breed water of ontbrekende hoogtegegevens achter de dijk",
    ),
    worst=Text("water without cover under it", "water zonder deklaag eronder"),
    likely=NO_EXIT,
    best=NO_EXIT,
    source=Text(
        "A void may be a building or water, and wide water may be of any depth.",
        "Waar hoogtegegevens ontbreken kan een gebouw staan of water liggen, en van breed "
        "water is de diepte onbekend.",
    ),
    advice=Text(
        "it depends on water or a void behind the dike: add terrain or bathymetry, draw it in "
        "`ditches`, or end the search before it with `inside`",
        "achter de dijk ligt water of ontbreken hoogtegegevens: vul het hoogtemodel of de "
        "bodemhoogte aan, teken het water in `ditches`, of beperk het zoekgebied met `inside`",
    ),
)
AQUIFER_BASE = unknown(
    f.AQUIFER_THICKNESS,
    worst=40.0,
    likely=10.0,
    best=0.0,
    measure=Text(
        "m at least, where a soil profile ends in it", "m of meer, waar het profiel in zand eindigt"
    ),
    source=Text(
        "A profile that ends in sand does not show its base. The SOS carries it to 40 m down "
        "(piping-wbi2017, 7.2.5 and 8.4.1).",
        "Van een profiel dat in zand eindigt is de onderkant van het pakket onbekend. De SOS "
        "zet het door tot 40 m diepte (Schematiseringshandleiding piping, 7.2.5 en 8.4.1).",
    ),
    advice=Text(
        "it depends on the base of the aquifer: continue the soil profile to the layer under it, "
        "or give aquifer_thickness",
        "onderkant van het watervoerend pakket onbekend: verleng het bodemprofiel tot de laag "
        "eronder, of vul de dikte (aquifer_thickness) in",
    ),
)
TOP_LAYER = unknown(
    word("top_layer", "Ground above a soil profile", "Grond boven een bodemprofiel"),
    worst=SAND,
    likely=AS_TOP_LAYER,
    best=CLAY,
    source=Text(
        "Nothing is known of ground that lies over 0.5 m above the profile (piping-wbi2017, "
        "6.5.1).",
        "Van grond die meer dan 0,5 m boven het profiel ligt is niets bekend "
        "(Schematiseringshandleiding piping, 6.5.1).",
    ),
    advice=Text(
        "it depends on the ground above a soil profile: let that profile begin at the ground",
        "grond boven het bodemprofiel onbekend: laat het profiel op maaiveld beginnen",
    ),
)
MADE_GROUND = unknown(
    AQUIFER.but(label=Text("Kind of made ground", "Aard van de opgebrachte grond")),
    worst=SAND,
    likely=CLAY,
    best=CLAY,
    source=Text(
        "Made ground may be either (piping-wbi2017, 6.5.1).",
        "Opgebrachte grond kan zand of klei zijn (Schematiseringshandleiding piping, 6.5.1).",
    ),
    advice=Text(
        "it depends on the kind of made ground: give aquifer for H_Aa_ht",
        "aard van de opgebrachte grond onbekend: vul aquifer in voor H_Aa_ht",
    ),
)
UNDER_THE_PROFILE = unknown(
    word("soil", "Ground under a soil profile", "Grond onder een bodemprofiel"),
    worst=SAND,
    likely=CLAY,
    best=CLAY,
    source=Text(
        "A profile that ends in clay or peat does not show what comes next (piping-wbi2017, "
        "6.3.5).",
        "Wat onder een profiel ligt dat in klei of veen eindigt, is onbekend "
        "(Schematiseringshandleiding piping, 6.3.5).",
    ),
    advice=Text(
        "sand right under a soil profile could lift it: continue that profile further down",
        "met zand direct onder het bodemprofiel kan de deklaag opbarsten: verleng het profiel",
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
    source=Text(
        "The built-in value of an SOS unit is the highest in piping-wbi2017, Table H.1.",
        "De standaardwaarde van een SOS-eenheid is de hoogste uit tabel H.1 van de "
        "Schematiseringshandleiding piping.",
    ),
    is_rare=True,
)
BUILT_IN_D70 = unknown(
    D70,
    worst=0.5,
    likely=1.0,
    best=1.4,
    measure=TIMES_BUILT_IN,
    source=Text(
        "One SOS unit spans several classes of grain size (piping-wbi2017, appendix G).",
        "Eén SOS-eenheid omvat meerdere korrelgrootteklassen (Schematiseringshandleiding "
        "piping, bijlage G).",
    ),
    is_rare=True,
)
BUILT_IN_WEIGHT = unknown(
    UNIT_WEIGHT,
    worst=0.85,
    likely=1.0,
    best=1.15,
    measure=TIMES_BUILT_IN,
    source=Text(
        "The built-in value of an SOS unit is an example from one area.",
        "De standaardwaarde van een SOS-eenheid is een voorbeeld uit één gebied.",
    ),
)
BUILT_IN = (BUILT_IN_PERMEABILITY, BUILT_IN_D70, BUILT_IN_WEIGHT)

POLDER_HEAD = unknown(
    f.POLDER_HEAD,
    worst=1.0,
    likely=0.0,
    best=-0.5,
    measure=Text("m above the water at the exit point", "m boven het water bij het uittredepunt"),
    source=Text(
        "Under seepage the daily head stands above the ditches (piping-wbi2017, 7.2.10).",
        "Bij kwel ligt de dagelijkse stijghoogte boven het slootpeil "
        "(Schematiseringshandleiding piping, 7.2.10).",
    ),
    is_rare=True,
)
FORELAND_LENGTH = unknown(
    f.FORELAND_LENGTH,
    worst=0.0,
    likely=1.0,
    best=1.0,
    measure=Text("times the foreland in the terrain", "maal het voorland in het hoogtemodel"),
    source=Text(
        "Only a survey shows how far its cover reaches (piping-wbi2017, 7.2.1).",
        "Alleen onderzoek toont hoe ver de deklaag doorloopt (Schematiseringshandleiding "
        "piping, 7.2.1).",
    ),
    is_rare=True,
)

ENTRY_POINT = prescribed(
    word("entry_point", "Entry point", "Intredepunt"),
    Text("the outer toe", "op de buitenteen"),
    best=Text("a foreland that doubles the path", "een voorland dat de kwelweg verdubbelt"),
    source="piping-wbi2017, 7.2.1",
)
RESPONSE_FACTOR = prescribed(f.RESPONSE_FACTOR, 1.0, best=0.3, source="piping-wbi2017, 7.2.16")
HINTERLAND_LENGTH = prescribed(
    f.HINTERLAND_LENGTH,
    Text("endless", "oneindig"),
    source=Text(
        "It gives the highest head.",
        "Dit geeft de hoogste stijghoogte.",
    ),
)
SPREADS = prescribed(
    word("spreads", "Spreads", "Spreidingen"),
    Text("those of the standard", "standaardwaarden uit de handleiding"),
    source="piping-wbi2017, Table 2.2",
)
SENSITIVE_FRACTION = prescribed(
    number("sensitive_fraction", "Sensitive fraction a", "Gevoelige fractie a"),
    Constant("piping", "sensitive_fraction_high"),
    source=Text(
        "The stricter of the two in piping-wbi2017, 7.2.17.",
        "De strengste van de twee waarden in de Schematiseringshandleiding piping, 7.2.17.",
    ),
)
COARSEST_SAND = prescribed(
    word("d70_limit", "Sand too coarse for Sellmeijer's rule", "Zand te grof voor Sellmeijer"),
    Text("the coarsest that the rule holds for", "de grootste d70 waarvoor de regel geldt"),
    source=Text(
        "Coarser sand is stronger (piping-wbi2017, 7.2.6).",
        "Grover zand is sterker (Schematiseringshandleiding piping, 7.2.6).",
    ),
)
LINE_EXTENDED = prescribed(
    word(
        "frequency_line_extended",
        "Water beyond the load table",
        "Waterstanden buiten de belastingtabel",
    ),
    Text("the ends of the line run on", "geëxtrapoleerd"),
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
