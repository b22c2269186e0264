"""The results of GEKB."""

from dijkvak.core import quantities as q
from dijkvak.core.fields import Traits, flag, nested, not_negative, number, positive, word
from dijkvak.core.text import Text
from dijkvak.mechanisms.grass import fields as f

SCHEMATISE = "mechanisms.grass.gekb.mechanism.schematise"
OF_THE_SLOPE: Traits = {
    "source": "Schematiseringshandleiding hoogte (2016), 4.3",
    "formula": "mechanisms.grass.outer_slope.outer_slopes",
}
OF_THE_SOD: Traits = {
    "source": "grass-wbi2017, Table 6.6",
    "formula": "mechanisms.grass.gekb.cases.critical_discharge",
}

PROBABILITY = q.PROBABILITY.but(
    label=Text("Failure probability of the cross-section", "Faalkans van de doorsnede"),
    source="grass-wbi2017, 6.7",
    formula="mechanisms.grass.gekb.cases.evaluate",
)
CREST_LEVEL = q.CREST_LEVEL.but(
    label=Text("Crest level after subsidence", "Kruinhoogte na kruindaling"), **OF_THE_SLOPE
)
REQUIRED_CREST_LEVEL = number(
    "required_crest_level",
    "Crest level that would pass, before subsidence",
    "Kruinhoogte die zou voldoen, vóór kruindaling",
    "m NAP",
    source="grass-wbi2017, 6.7",
    formula="mechanisms.grass.gekb.remedy.required_crest_level",
)
HYDRA_CREST_LEVEL = number(
    "hydra_crest_level",
    "Required crest level from Hydra-NL",
    "HBN volgens Hydra-NL",
    "m NAP",
    source="Hydra-NL, ffq.txt",
    formula=SCHEMATISE,
)
HYDRA_CREST_MARGIN = number(
    "hydra_crest_margin",
    "Crest above the level of Hydra-NL",
    "Kruin boven het HBN van Hydra-NL",
    "m",
    source="Hydra-NL, ffq.txt",
    formula="mechanisms.grass.gekb.cases.Cases.hydra_crest_margin",
)
CRITICAL_DISCHARGE = positive(
    "critical_discharge",
    "Mean critical discharge",
    "Gemiddeld kritiek overslagdebiet",
    "m3/s/m",
    at_most=10,
    **OF_THE_SOD,
)
CRITICAL_DISCHARGE_SD = not_negative(
    "critical_discharge_sd",
    "Standard deviation of the critical discharge",
    "Standaardafwijking van het kritieke overslagdebiet",
    "m3/s/m",
    at_most=10,
    **OF_THE_SOD,
)
WAVE_ANGLE = number(
    "wave_angle",
    "Angle of the waves to the normal",
    "Hoek van golfinval",
    "degrees",
    source="TAW 2002",
    formula="physics.overtopping.waves.Load.angle",
)
BERM_WIDTH = number("berm_width", "Berm width", "Bermbreedte", "m", **OF_THE_SLOPE)
LOAD_METHOD = word(
    "load_method", "Loads from", "Belastingen uit", "hrd", "table", formula=SCHEMATISE
)
IN_STORMS = "physics.loads.overtopping.Overtopping"
HBN = number(
    "hbn",
    "Hydraulic load level (HBN) at the requirement",
    "Hydraulisch belastingniveau (HBN) bij de faalkanseis",
    "m NAP",
    source="TAW 2002",
    formula=f"{IN_STORMS}.crest_level",
)
REFINED = flag(
    "refined",
    "Computed again on finer nodes, near the requirement",
    "Dicht bij de eis, en verfijnd herberekend",
    formula=f"{IN_STORMS}.deciding",
)
DESIGN_POINT = tuple(
    number(
        f"design_{name}",
        f"Design point, {en}",
        f"Illustratiepunt, {nl}",
        unit,
        formula=f"{IN_STORMS}.design_point",
    )
    for name, en, nl, unit in (
        ("wind_direction", "wind direction", "windrichting", "degrees"),
        ("wind_speed", "wind speed", "windsnelheid", "m/s"),
        ("water_level", "water level", "waterstand", "m NAP"),
        ("wave_height", "wave height Hm0", "golfhoogte Hm0", "m"),
        ("wave_period", "wave period Tm-1,0", "golfperiode Tm-1,0", "s"),
        ("wave_direction", "wave direction", "golfrichting", "degrees"),
    )
)

OF_SECTION = (
    PROBABILITY,
    q.REQUIRED_PROBABILITY,
    CREST_LEVEL,
    REQUIRED_CREST_LEVEL,
    HYDRA_CREST_MARGIN,
    LOAD_METHOD,
    HBN,
)
OF_CROSS_SECTION = (
    *OF_SECTION,
    HYDRA_CREST_LEVEL,
    f.SUBSIDENCE,
    q.LOCATION_ID,
    f.SOD_QUALITY,
    f.CLASS_WAVE_HEIGHT.but(source=OF_THE_SOD["source"], formula=SCHEMATISE),
    CRITICAL_DISCHARGE,
    CRITICAL_DISCHARGE_SD,
    f.DISCHARGE_AT_NORM,
    f.INNER_SLOPE,
    q.DIKE_NORMAL,
    WAVE_ANGLE,
    REFINED,
    *DESIGN_POINT,
    BERM_WIDTH,
    word("profile_source", "Outer profile from", "Buitenprofiel uit", **OF_THE_SLOPE),
    nested("profile_x", "Outer profile, offsets", "Buitenprofiel, afstanden", **OF_THE_SLOPE),
    nested("profile_z", "Outer profile, levels", "Buitenprofiel, hoogtes", **OF_THE_SLOPE),
    nested(
        "profile_roughness",
        "Outer profile, roughness per segment",
        "Buitenprofiel, ruwheid per segment",
        **OF_THE_SLOPE,
    ),
)

# This only divides sections.
FACING = number(
    "facing", "Dike normal, east or west of north", "Dijknormaal, oost of west van noord", "°"
)
