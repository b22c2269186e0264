"""What the height test of a regional dike takes for the values that the user did not give."""

from dijkvak.core.assumptions import Constant, prescribed, unknown
from dijkvak.core.text import Text
from dijkvak.mechanisms.grass.fields import ROUGHNESS, SUBSIDENCE
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional.inputs import TERRAIN_YEAR
from dijkvak.mechanisms.regional.load import SURCHARGES
from dijkvak.mechanisms.regional.rules import appendix

GRASS = Text("grass", "gras")

SINKING = unknown(
    SUBSIDENCE,
    worst=Constant("height", "most_subsidence"),
    likely=0.0,
    best=0.0,
    source=Text(
        "As for primary dikes. With a rate, the worst runs to twelve years from now.",
        "Zoals bij primaire keringen. Bij een daling per jaar loopt de ongunstige waarde "
        "tot twaalf jaar na nu.",
    ),
    advice=Text(
        "it depends on the subsidence: give subsidence, or subsidence_rate and period_end_year",
        "kruindaling onbekend: vul de totale daling in (subsidence), of de daling per jaar "
        "en het laatste jaar van de periode (subsidence_rate, period_end_year)",
    ),
)
SMOOTHNESS = unknown(
    ROUGHNESS,
    worst=1.0,
    likely=GRASS,
    best=GRASS,
    source=Text(
        "Appendix 5 supposes grass, which under low waves is far rougher than stone or asphalt.",
        "Bijlage 5 gaat uit van gras, dat bij lage golven veel ruwer is dan steen of asfalt.",
    ),
    advice=Text(
        "it depends on the cover of the outer slope: give outer_slope_is_grass, or roughness",
        "bekleding van het buitentalud onbekend: geef aan of het gras is "
        "(outer_slope_is_grass), of vul de ruwheidsfactor in (roughness)",
    ),
)
WIND = unknown(
    f.WIND_SPEED,
    worst=1.2,
    likely=1.0,
    best=0.8,
    measure=Text("times the wind of Schiphol", "maal de windsnelheid van Schiphol"),
    source=Text(
        "Appendix 9 prescribes no speeds. The coast has more wind, and the inland less.",
        "Bijlage 9 schrijft geen windsnelheden voor. Aan de kust waait het harder, in het "
        "binnenland minder hard.",
    ),
    advice=Text(
        "it depends on the wind: give wind_speed or potential_wind_speed",
        "maatgevende wind onbekend: vul de windsnelheid in (wind_speed of potential_wind_speed)",
    ),
)
FREEBOARD = unknown(
    f.MINIMUM_FREEBOARD,
    worst=0.3,
    likely=Constant("height", "minimum_freeboard"),
    best=0.0,
    source=Text(
        "The appendices give none, and each water board has its own.",
        "De bijlagen geven geen waarde; elk waterschap hanteert een eigen waarde.",
    ),
)
LOCAL_SURCHARGE = prescribed(
    f.LOCAL_SURCHARGE,
    0.0,
    source=Text(
        "The test level holds the surcharges.", "De toeslagen zijn in het toetspeil verwerkt."
    ),
)
WATER_DEPTH = prescribed(
    f.WATER_DEPTH,
    Constant("height", "water_depth"),
    best=1.5,
    source=Text(
        "The deepest in the table of appendix 5.", "De grootste diepte in de tabel van bijlage 5."
    ),
)
OUTER_SLOPE = prescribed(
    f.OUTER_SLOPE,
    Constant("height", "outer_slope_cotangent"),
    source=Text(
        "The steepest in the table of appendix 5.", "Het steilste talud in de tabel van bijlage 5."
    ),
)
ALLOWED_DISCHARGE = prescribed(
    f.ALLOWED_DISCHARGE, Constant("height", "allowed_discharge"), source=appendix(5)
)
THIS_YEAR = prescribed(
    TERRAIN_YEAR.field,
    Text("this year", "dit jaar"),
    source=Text(
        "It only dates the year of failure.", "Alleen van invloed op het jaar van afkeuren."
    ),
)
ASSUMES = (
    SINKING,
    SMOOTHNESS,
    WIND,
    FREEBOARD,
    SURCHARGES,
    LOCAL_SURCHARGE,
    WATER_DEPTH,
    OUTER_SLOPE,
    ALLOWED_DISCHARGE,
    THIS_YEAR,
)
