"""What the height test of a regional dike takes for the values that the user did not give."""

from dijkvak.core.assumptions import Constant, prescribed, unknown
from dijkvak.core.text import Text
from dijkvak.mechanisms.grass.fields import ROUGHNESS, SUBSIDENCE
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional.inputs import TERRAIN_YEAR
from dijkvak.mechanisms.regional.load import SURCHARGES
from dijkvak.mechanisms.regional.rules import STOWA

GRASS = Text("grass", "gras")

SINKING = unknown(
    SUBSIDENCE,
    worst=Constant("height", "most_subsidence"),
    likely=0.0,
    best=0.0,
    source="As for primary dikes. With a rate, the worst runs to twelve years from now.",
    advice=Text(
        "it depends on the subsidence: give subsidence, or subsidence_rate and period_end_year",
        "het hangt af van de kruindaling: geef subsidence, of subsidence_rate en period_end_year",
    ),
)
SMOOTHNESS = unknown(
    ROUGHNESS,
    worst=1.0,
    likely=GRASS,
    best=GRASS,
    source="Appendix 5 supposes grass, which under low waves is far rougher than stone or asphalt.",
    advice=Text(
        "it depends on the cover of the outer slope: give outer_slope_is_grass, or roughness",
        "het hangt af van de buitenbekleding: geef outer_slope_is_grass, of roughness",
    ),
)
WIND = unknown(
    f.WIND_SPEED,
    worst=1.2,
    likely=1.0,
    best=0.8,
    measure=Text("times the wind of Schiphol", "maal de wind van Schiphol"),
    source="Appendix 9 prescribes no speeds. The coast has more wind, and the inland less.",
    advice=Text(
        "it depends on the wind: give wind_speed or potential_wind_speed",
        "het hangt af van de wind: geef wind_speed of potential_wind_speed",
    ),
)
FREEBOARD = unknown(
    f.MINIMUM_FREEBOARD,
    worst=0.3,
    likely=Constant("height", "minimum_freeboard"),
    best=0.0,
    source="The appendices give none, and each water board has its own.",
)
LOCAL_SURCHARGE = prescribed(f.LOCAL_SURCHARGE, 0.0, source="The test level holds the surcharges.")
WATER_DEPTH = prescribed(
    f.WATER_DEPTH,
    Constant("height", "water_depth"),
    best=1.5,
    source="The deepest in the table of appendix 5.",
)
OUTER_SLOPE = prescribed(
    f.OUTER_SLOPE,
    Constant("height", "outer_slope_cotangent"),
    source="The steepest in the table of appendix 5.",
)
ALLOWED_DISCHARGE = prescribed(
    f.ALLOWED_DISCHARGE, Constant("height", "allowed_discharge"), source=STOWA + "5"
)
THIS_YEAR = prescribed(
    TERRAIN_YEAR.field, Text("this year", "dit jaar"), source="It only dates the year of failure."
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
