"""What the stability of a regional dike takes for the values that the user did not give."""

from dijkvak.core.assumptions import Constant, prescribed, unknown
from dijkvak.core.fields import word
from dijkvak.core.text import Text
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional.height import assumptions as height
from dijkvak.mechanisms.regional.piping.assumptions import HEAD
from dijkvak.mechanisms.regional.rules import STOWA
from dijkvak.mechanisms.stability import assumptions as shared
from dijkvak.mechanisms.stability import fields as slope

NO_HEAD = Text("that of the water above it", "die van het water erboven")
NO_DROUGHT = Text("no drought", "geen droogte")
UNCONFIRMED = Text("those of the Addendum TRWG", "die van het Addendum TRWG")

REGIONAL_TYPE = unknown(
    f.REGIONAL_TYPE,
    worst="other",
    likely="boezem",
    best="boezem",
    source="Only the material factors of a boezem dike are printed in appendix 1.",
)
PHREATIC_LEVEL = unknown(
    slope.PHREATIC_LEVEL,
    worst=0.5,
    likely=0.0,
    best=-0.5,
    measure=Text("m above the test level", "m boven het toetspeil"),
    source="The appendices give no line. Rain can lift it above the water in the canal.",
)
DAILY_HEAD = unknown(
    slope.DAILY_HEAD,
    worst=1.5,
    likely=NO_HEAD,
    best=NO_HEAD,
    measure=shared.ABOVE_TOE,
    source="Without a short circuit, and after a drawdown, the aquifer has a head of its own.",
)
DROUGHT = unknown(
    f.DROUGHT_PHREATIC_LEVEL,
    worst=Text(
        "1 m under the test level, with peat of 6 kN/m3 above it",
        "1 m onder het toetspeil, met veen van 6 kN/m3 erboven",
    ),
    likely=NO_DROUGHT,
    best=NO_DROUGHT,
    source="Peat in the dike or its cover may dry out.",
    advice=Text(
        "it depends on a drought: give drought_phreatic_level and dried_unit_weight",
        "het hangt af van droogte: geef drought_phreatic_level en dried_unit_weight",
    ),
)
DROUGHT_DEPTH, DRIED_PEAT = 1.0, 6.0  # m and kN/m3, as the text above has them
MATERIAL_FACTORS = unknown(
    word("material_factors", "Material factors", "Materiaalfactoren"),
    worst=UNCONFIRMED,
    likely=UNCONFIRMED,
    best=1.0,
    source="Appendix 1 cites those and does not print them, so a pass is tailored.",
    advice=Text(
        "the material factors of this kind of dike are unconfirmed: give cohesion_factor and "
        "friction_factor per soil",
        "de materiaalfactoren van dit soort kering zijn niet bevestigd: geef cohesion_factor en "
        "friction_factor per grondsoort",
    ),
)
SCARP_STRENGTH = unknown(
    f.UNDRAINED_STRENGTH,
    worst=0.0,
    likely=0.0,
    best=50.0,
    source="Only soil that is shown to be strong enough holds a scarp (appendix 3).",
)
TRAFFIC_LOAD = prescribed(
    slope.TRAFFIC_LOAD, Constant("slopes", "traffic_load"), best=0.0, source="Usual practice."
)
SCHEMATISATION_FACTOR = prescribed(
    f.SCHEMATISATION_FACTOR,
    Constant("factors", "schematisation_factor"),
    best=1.1,
    source=STOWA + "2",
)
VERTICAL_BANK = prescribed(
    word("vertical_bank", "Bank under water", "Oever onder water"),
    Text("vertical", "verticaal"),
    source="It is the steepest possible.",
)
SETTLEMENT_RATIO = prescribed(
    f.SETTLEMENT_RATIO, Constant("residual_width", "settlement_ratio"), source=STOWA + "3"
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
        Text("by method", "naar methode"),
        source="The appendices give none, so these follow one water board's practice.",
    ),
    prescribed(f.SOIL_TYPE, "peat", source="It has the highest material factors."),
)
