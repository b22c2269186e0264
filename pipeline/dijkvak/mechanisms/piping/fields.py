"""The quantities of piping that users give, as attributes, soil parameters or calculator input.

Some are results too. Those name the formula that computes them where the user gives no value.
"""

from dijkvak.core import quantities as q
from dijkvak.core.fields import (
    Bounded,
    Field,
    flag,
    level_field,
    not_negative,
    number,
    positive,
    spelt,
)
from dijkvak.core.soil import D70, PERMEABILITY, UNIT_WEIGHT
from dijkvak.core.text import Text

AQUIFERS = "mechanisms.piping.subsoil.aquifers"
THICKEST_COVER = 25.0  # m; along a dike, a thicker one is in centimetres
IN_METRES = Text("Write 80 cm as 0.8.", "Schrijf 80 cm als 0,8.")


def spread(of: Field, kind: str) -> Field:
    """Declare the standard deviation (`sd`) or the coefficient of variation (`cv`) of a field."""
    if kind == "sd":
        label = of.qualified("standard deviation", "standaardafwijking").label
        return not_negative(f"{of.name}_sd", str(label), label.nl, of.unit.removesuffix(" NAP"))
    label = of.qualified("coefficient of variation", "variatiecoëfficiënt").label
    return not_negative(f"{of.name}_cv", str(label), label.nl, at_most=5)


EXIT_WATER_LEVEL = level_field(
    "exit_water_level",
    "Water level at the exit point",
    "Waterstand bij het uittredepunt",
    source="piping-wbi2017, 7.2.2",
    formula="mechanisms.piping.water.wet_exits",
)
RESPONSE_FACTOR = positive(
    "response_factor",
    "Response factor",
    "Dempingsfactor",
    at_most=2,
    aliases=spelt("dempingsfactor", "responsfactor", "r_exit"),
    source="piping-wbi2017, 7.2.16 and E",
    formula="mechanisms.piping.seepage.response_factor",
)
COVER_THICKNESS = not_negative(
    "cover_thickness",
    "Cover thickness",
    "Deklaagdikte",
    "m",
    source="piping-wbi2017, 7.2.4 to 7.2.9",
    formula=AQUIFERS,
)
EFFECTIVE_COVER_THICKNESS = not_negative(
    "effective_cover_thickness",
    "Effective cover thickness",
    "Effectieve deklaagdikte",
    "m",
    source="piping-wbi2017, C.2",
    formula="mechanisms.piping.subsoil.effective_cover",
)
COVER_UNIT_WEIGHT = positive(
    "cover_unit_weight",
    "Saturated weight of the cover",
    "Verzadigd volumegewicht deklaag",
    "kN/m3",
    at_most=30,
    source="piping-wbi2017, 7.2.7",
    formula=AQUIFERS,
)
SEEPAGE_LENGTH = positive(
    "seepage_length",
    "Seepage length",
    "Kwelweglengte",
    "m",
    source="piping-wbi2017, 7.2.1",
    formula="mechanisms.piping.seepage.seepage_length",
)
AQUIFER_THICKNESS = positive(
    "aquifer_thickness",
    "Aquifer thickness",
    "Dikte watervoerend pakket",
    "m",
    source="piping-wbi2017, 7.2.5",
    formula=AQUIFERS,
)
AQUIFER_TOP_LEVEL = level_field(
    "aquifer_top_level", "Top of the aquifer", "Bovenkant watervoerend pakket", formula=AQUIFERS
)

CRITICAL_HEAVE_GRADIENT = positive(
    "critical_heave_gradient", "Critical heave gradient", "Kritieke heavegradiënt"
)
MODEL_FACTOR_UPLIFT = positive(
    "model_factor_uplift", "Model factor of uplift", "Modelfactor opbarsten", default=1.0
)
MODEL_FACTOR_SELLMEIJER = positive(
    "model_factor_sellmeijer",
    "Model factor of Sellmeijer",
    "Modelfactor Sellmeijer",
    default=1.0,
)

EXIT_WATER_LEVEL_SD = spread(EXIT_WATER_LEVEL, "sd")
RESPONSE_FACTOR_SD = spread(RESPONSE_FACTOR, "sd")
COVER_THICKNESS_SD = spread(COVER_THICKNESS, "sd")
AQUIFER_THICKNESS_SD = spread(AQUIFER_THICKNESS, "sd")
SEEPAGE_LENGTH_CV = spread(SEEPAGE_LENGTH, "cv")
PERMEABILITY_CV = spread(PERMEABILITY, "cv")
D70_CV = spread(D70, "cv")
UNIT_WEIGHT_SD = spread(UNIT_WEIGHT, "sd")
COVER_UNIT_WEIGHT_SD = spread(COVER_UNIT_WEIGHT, "sd")
UNIT_WEIGHT_SHIFT = not_negative(
    "unit_weight_shift",
    "Shift of the unit weight",
    "Verschuiving van het volumegewicht",
    "kN/m3",
    at_most=30,
)

POLDER_HEAD = level_field(
    "polder_head",
    "Polder head (else the exit level)",
    "Polderstijghoogte (anders het uittredepeil)",
    aliases=spelt("polderstijghoogte"),
    formula="mechanisms.piping.entry.Surroundings.entry_of",
)
FORELAND_LENGTH = not_negative(
    "foreland_length",
    "Foreland length",
    "Voorlandlengte",
    "m",
    aliases=spelt("voorlandlengte"),
)
FORELAND_COVER_THICKNESS = not_negative(
    "foreland_cover_thickness", "Foreland cover", "Deklaagdikte voorland", "m"
)
FORELAND_COVER_PERMEABILITY = positive(
    "foreland_cover_permeability",
    "Permeability of the foreland cover",
    "Doorlatendheid deklaag voorland",
    "m/s",
    at_most=1e-3,
    hint=Text("It is in m/s: divide m/day by 86400.", "Het is in m/s: deel m/dag door 86400."),
)
HINTERLAND_LENGTH = positive(
    "hinterland_length",
    "Hinterland length (else endless)",
    "Achterlandlengte (anders oneindig)",
    "m",
    usual=(3, 20_000),
)
HINTERLAND_COVER_THICKNESS = not_negative(
    "hinterland_cover_thickness",
    "Hinterland cover",
    "Deklaagdikte achterland",
    "m",
    usual=(0.05, 25),
)
HINTERLAND_COVER_PERMEABILITY = FORELAND_COVER_PERMEABILITY.but(
    name="hinterland_cover_permeability",
    label=Text("Permeability of the hinterland cover", "Doorlatendheid deklaag achterland"),
)
FORELAND_CHECKED = flag(
    "foreland_checked",
    "The seepage length may exceed twice the dike's base",
    "De kwelweg mag langer zijn dan tweemaal de dijkbasis",
    source="piping-wbi2017, 7.2.1",
)
SURROUNDINGS = (
    RESPONSE_FACTOR,
    POLDER_HEAD,
    FORELAND_LENGTH,
    FORELAND_COVER_THICKNESS.but(at_most=THICKEST_COVER, hint=IN_METRES),
    FORELAND_COVER_PERMEABILITY,
    HINTERLAND_LENGTH,
    HINTERLAND_COVER_THICKNESS,
    HINTERLAND_COVER_PERMEABILITY,
)

SAND_DIKE_ON_SAND = flag(
    "sand_dike_on_sand",
    "Sand dike on sand, certainly without clay or peat",
    "Zanddijk op zand, zeker zonder klei of veen",
    aliases=spelt("zanddijk_op_zand"),
)
SAND_BOIL_SEEN = flag(
    "sand_boil_seen", "A sand boil was seen here", "Zandmeevoerende wel waargenomen"
)
PASSES_TIME_TEST = flag(
    "passes_time_test",
    "The tide falls before a pipe can form",
    "Het getij valt voordat een pipe kan ontstaan",
    aliases=spelt("voldoet_tijdtoets"),
)

_DURATION: Bounded = {
    "at_least": 1000,
    "thousands": True,
    "hint": Text(
        "It is in seconds: write 35 hours as 126000.",
        "Het is in seconden: schrijf 35 uur als 126000.",
    ),
}
_READINGS = (
    level_field("mean_water_level", "Mean outer water level", "Gemiddelde buitenwaterstand"),
    positive("tidal_range", "Tidal range outside", "Getijslag buiten", "m"),
    POLDER_HEAD.but(label=Text("Polder head", "Polderstijghoogte")),
    level_field(
        "mean_head_near", "Mean head, near piezometer", "Gemiddelde stijghoogte, nabije peilbuis"
    ),
    level_field(
        "mean_head_far", "Mean head, far piezometer", "Gemiddelde stijghoogte, verre peilbuis"
    ),
    positive("range_near", "Tidal range, near piezometer", "Getijslag, nabije peilbuis", "m"),
    positive("range_far", "Tidal range, far piezometer", "Getijslag, verre peilbuis", "m"),
    positive("piezometer_spacing", "Distance between the two", "Afstand tussen de peilbuizen", "m"),
    number("storm_duration", "Duration of the storm", "Stormduur", "s", **_DURATION),
)
PIEZOMETERS = (
    *(reading.needed() for reading in _READINGS),
    number(
        "tide_duration",
        "Half a period of the tide",
        "Halve getijperiode",
        "s",
        **_DURATION,
    ).but(default=22320.0),
)

PIERCED = flag(
    "pierced", "The cover is pierced", "De deklaag is doorboord", aliases=spelt("doorboord", "wel")
)
DITCH_WIDTH = positive(
    "ditch_width",
    "Ditch width",
    "Slootbreedte",
    "m",
    at_most=200,
    default=2.0,
    aliases=spelt("slootbreedte", "breedte"),
)
MINIMUM_RATIO = positive(
    "minimum_ratio",
    "Least seepage length per metre of head",
    "Vereiste kwelweglengte per meter verval",
    required=True,
    at_most=1e6,
    aliases=spelt("L/dH", "L/ΔH"),
)

NEEDED = (UNIT_WEIGHT, PERMEABILITY, D70)
SOIL_SPREADS = (UNIT_WEIGHT_SD, UNIT_WEIGHT_SHIFT, PERMEABILITY_CV, D70_CV)
DITCH_VALUES = (q.POLDER_LEVEL, q.DITCH_DEPTH, q.DITCH_BOTTOM_LEVEL)
SPREADS = (
    EXIT_WATER_LEVEL_SD,
    RESPONSE_FACTOR_SD,
    COVER_THICKNESS_SD,
    AQUIFER_THICKNESS_SD,
    SEEPAGE_LENGTH_CV,
)
MEASURED = (
    COVER_THICKNESS.but(aliases=spelt("deklaagdikte"), at_most=THICKEST_COVER, hint=IN_METRES),
    COVER_UNIT_WEIGHT.but(at_least=UNIT_WEIGHT.at_least),
    AQUIFER_THICKNESS,
    PERMEABILITY,
    D70,
)
