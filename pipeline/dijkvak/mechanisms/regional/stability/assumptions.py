"""What the stability of a regional dike takes for the values that the user did not give."""

from dijkvak.core.assumptions import Constant, prescribed, unknown
from dijkvak.core.fields import word
from dijkvak.core.text import Text
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional.height import assumptions as height
from dijkvak.mechanisms.regional.piping.assumptions import HEAD
from dijkvak.mechanisms.regional.rules import appendix
from dijkvak.mechanisms.stability import assumptions as shared
from dijkvak.mechanisms.stability import fields as slope

NO_HEAD = Text("that of the water above it", "gelijk aan de freatische lijn erboven")
NO_DROUGHT = Text("no drought", "geen droogte")
UNCONFIRMED = Text("those of the Addendum TRWG", "volgens het Addendum TRWG")

REGIONAL_TYPE = unknown(
    f.REGIONAL_TYPE,
    worst="other",
    likely="boezem",
    best="boezem",
    source=Text(
        "Only the material factors of a boezem dike are printed in appendix 1.",
        "Bijlage 1 geeft alleen de materiaalfactoren voor boezemkaden.",
    ),
)
PHREATIC_LEVEL = unknown(
    slope.PHREATIC_LEVEL,
    worst=0.5,
    likely=0.0,
    best=-0.5,
    measure=Text("m above the test level", "m boven het toetspeil"),
    source=Text(
        "The appendices give no line. Rain can lift it above the water in the canal.",
        "De bijlagen geven geen freatische lijn. Door neerslag kan die boven het boezempeil komen.",
    ),
)
DAILY_HEAD = unknown(
    slope.DAILY_HEAD,
    worst=1.5,
    likely=NO_HEAD,
    best=NO_HEAD,
    measure=shared.ABOVE_TOE,
    source=Text(
        "Without a short circuit, and after a drawdown, the aquifer has a head of its own.",
        "Zonder kortsluiting, en na een val van het buitenwater, heeft het watervoerend "
        "pakket een eigen stijghoogte.",
    ),
)
DROUGHT = unknown(
    f.DROUGHT_PHREATIC_LEVEL,
    worst=Text(
        "1 m under the test level, with peat of 6 kN/m3 above it",
        "1 m onder het toetspeil, met veen van 6 kN/m3 erboven",
    ),
    likely=NO_DROUGHT,
    best=NO_DROUGHT,
    source=Text(
        "Peat in the dike or its cover may dry out.", "Veen in de kade of de deklaag kan uitdrogen."
    ),
    advice=Text(
        "it depends on a drought: give drought_phreatic_level and dried_unit_weight",
        "situatie bij droogte onbekend: vul de freatische waterstand en het volumegewicht "
        "na uitdroging in (drought_phreatic_level, dried_unit_weight)",
    ),
)
DROUGHT_DEPTH, DRIED_PEAT = 1.0, 6.0  # m and kN/m3, as the text above has them
MATERIAL_FACTORS = unknown(
    word("material_factors", "Material factors", "Materiaalfactoren"),
    worst=UNCONFIRMED,
    likely=UNCONFIRMED,
    best=1.0,
    source=Text(
        "Appendix 1 cites those and does not print them, so a pass is tailored.",
        "Bijlage 1 verwijst naar deze factoren zonder ze te geven; goedkeuren vergt daarom "
        "een toets op maat.",
    ),
    advice=Text(
        "the material factors of this kind of dike are unconfirmed: give cohesion_factor and "
        "friction_factor per soil",
        "de materiaalfactoren voor dit type kering zijn niet bevestigd: vul ze per "
        "grondsoort in (cohesion_factor, friction_factor)",
    ),
)
SCARP_STRENGTH = unknown(
    f.UNDRAINED_STRENGTH,
    worst=0.0,
    likely=0.0,
    best=50.0,
    source=Text(
        "Only soil that is shown to be strong enough holds a scarp (appendix 3).",
        "Een steilrand blijft alleen staan in grond waarvan de sterkte is aangetoond (bijlage 3).",
    ),
)
TRAFFIC_LOAD = prescribed(
    slope.TRAFFIC_LOAD,
    Constant("slopes", "traffic_load"),
    best=0.0,
    source=Text("Usual practice.", "Gangbare praktijk."),
)
SCHEMATISATION_FACTOR = prescribed(
    f.SCHEMATISATION_FACTOR,
    Constant("factors", "schematisation_factor"),
    best=1.1,
    source=appendix(2),
)
VERTICAL_BANK = prescribed(
    word("vertical_bank", "Bank under water", "Onderwatertalud"),
    Text("vertical", "verticaal"),
    source=Text("It is the steepest possible.", "Steiler is niet mogelijk."),
)
SETTLEMENT_RATIO = prescribed(
    f.SETTLEMENT_RATIO, Constant("residual_width", "settlement_ratio"), source=appendix(3)
)
ASSUMES = (
    REGIONAL_TYPE,
    PHREATIC_LEVEL,
    DAILY_HEAD,
    DROUGHT,
    shared.DRAWDOWN,
    *shared.SHARED,
    MATERIAL_FACTORS,
    SCARP_STRENGTH,
    *height.ASSUMES,  # the height test sets the level at which a residual width is measured
    HEAD,
    TRAFFIC_LOAD,
    SCHEMATISATION_FACTOR,
    VERTICAL_BANK,
    SETTLEMENT_RATIO,
    prescribed(
        f.MODEL_FACTOR,
        Text("by method", "afhankelijk van de rekenmethode"),
        source=Text(
            "The appendices give none, so these follow one water board's practice.",
            "De bijlagen geven geen waarden; aangehouden is de praktijk van één waterschap.",
        ),
    ),
    prescribed(
        f.SOIL_TYPE,
        "peat",
        source=Text(
            "It has the highest material factors.",
            "Deze grondsoort heeft de hoogste materiaalfactoren.",
        ),
    ),
)
