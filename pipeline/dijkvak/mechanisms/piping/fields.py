"""The quantities of piping that users give, as attributes, soil parameters or calculator input."""

from typing import Any

from dijkvak.core import quantities as q
from dijkvak.core.fields import Field, level_field
from dijkvak.core.soil import D70, PERMEABILITY, UNIT_WEIGHT
from dijkvak.core.text import Text


def length(name: str, en: str, nl: str) -> Field:
    return Field(name, Text(en, nl), "m", at_least=0)


def positive(name: str, en: str, nl: str, unit: str = "", **options: Any) -> Field:
    return Field(name, Text(en, nl), unit, above=0, **options)


def spread(name: str, unit: str = "") -> Field:
    of, kind = name.rsplit("_", 1)
    if kind == "sd":
        return Field(
            name,
            Text(f"Standard deviation of {of}", f"Standaardafwijking van {of}"),
            unit,
            at_least=0,
        )
    label = Text(f"Coefficient of variation of {of}", f"Variatiecoëfficiënt van {of}")
    return Field(name, label, at_least=0, at_most=5)


EXIT_WATER_LEVEL = level_field(
    "exit_water_level", "Water level at the exit point", "Waterstand bij het uittredepunt"
)
RESPONSE_FACTOR = Field(
    "response_factor",
    Text("Response factor", "Dempingsfactor"),
    above=0,
    at_most=2,
    aliases={"dempingsfactor": 1, "responsfactor": 1, "r_exit": 1},
)
COVER_THICKNESS = length("cover_thickness", "Cover thickness", "Deklaagdikte")
EFFECTIVE_COVER_THICKNESS = length(
    "effective_cover_thickness", "Effective cover thickness", "Effectieve deklaagdikte"
)
COVER_UNIT_WEIGHT = Field(
    "cover_unit_weight",
    Text("Saturated weight of the cover", "Verzadigd gewicht van de deklaag"),
    "kN/m3",
    above=0,
    at_most=30,
)
SEEPAGE_LENGTH = length("seepage_length", "Seepage length", "Kwelweglengte").but(above=0)
AQUIFER_THICKNESS = length(
    "aquifer_thickness", "Aquifer thickness", "Dikte watervoerend pakket"
).but(above=0)
AQUIFER_TOP_LEVEL = level_field(
    "aquifer_top_level", "Top of the aquifer", "Bovenkant watervoerend pakket"
)

EXIT_WATER_LEVEL_SD = spread("exit_water_level_sd", "m")
RESPONSE_FACTOR_SD = spread("response_factor_sd")
COVER_THICKNESS_SD = spread("cover_thickness_sd", "m")
AQUIFER_THICKNESS_SD = spread("aquifer_thickness_sd", "m")
SEEPAGE_LENGTH_CV = spread("seepage_length_cv")
PERMEABILITY_CV = spread("permeability_cv")
D70_CV = spread("d70_cv")
UNIT_WEIGHT_SD = spread("unit_weight_sd", "kN/m3")
UNIT_WEIGHT_SHIFT = Field(
    "unit_weight_shift",
    Text("Shift of the unit weight", "Verschuiving van het volumegewicht"),
    "kN/m3",
    at_least=0,
    at_most=30,
)

POLDER_HEAD = level_field(
    "polder_head",
    "Polder head (else the exit level)",
    "Polderstijghoogte (anders het uittredepeil)",
    aliases={"polderstijghoogte": 1},
)
FORELAND_LENGTH = length("foreland_length", "Foreland length", "Voorlandlengte").but(
    aliases={"voorlandlengte": 1}
)
FORELAND_COVER_THICKNESS = length("foreland_cover_thickness", "Foreland cover", "Deklaag voorland")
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
)
HINTERLAND_COVER_THICKNESS = length(
    "hinterland_cover_thickness", "Hinterland cover", "Deklaag achterland"
)
HINTERLAND_COVER_PERMEABILITY = FORELAND_COVER_PERMEABILITY.but(
    name="hinterland_cover_permeability",
    label=Text("Permeability of the hinterland cover", "Doorlatendheid deklaag achterland"),
)
SURROUNDINGS = (
    RESPONSE_FACTOR,
    POLDER_HEAD,
    FORELAND_LENGTH,
    FORELAND_COVER_THICKNESS,
    FORELAND_COVER_PERMEABILITY,
    HINTERLAND_LENGTH,
    HINTERLAND_COVER_THICKNESS,
    HINTERLAND_COVER_PERMEABILITY,
)

SAND_DIKE_ON_SAND = Field(
    "sand_dike_on_sand",
    Text(
        "Sand dike on sand, certainly without clay or peat",
        "Zanddijk op zand, zeker zonder klei of veen",
    ),
    kind="flag",
    aliases={"zanddijk_op_zand": 1},
)
PASSES_TIME_TEST = Field(
    "passes_time_test",
    Text("The tide falls before a pipe can form", "Het getij valt voordat een pipe kan ontstaan"),
    kind="flag",
    aliases={"voldoet_tijdtoets": 1},
)

PIEZOMETERS = (
    level_field(
        "mean_water_level", "Mean outer water level", "Gemiddelde buitenwaterstand", required=True
    ),
    positive("tidal_range", "Tidal range outside", "Getijslag buiten", "m", required=True),
    POLDER_HEAD.but(label=Text("Polder head", "Polderstijghoogte"), required=True),
    level_field(
        "mean_head_near",
        "Mean head, near piezometer",
        "Gemiddelde stijghoogte, nabije peilbuis",
        required=True,
    ),
    level_field(
        "mean_head_far",
        "Mean head, far piezometer",
        "Gemiddelde stijghoogte, verre peilbuis",
        required=True,
    ),
    positive(
        "range_near",
        "Tidal range, near piezometer",
        "Getijslag, nabije peilbuis",
        "m",
        required=True,
    ),
    positive(
        "range_far", "Tidal range, far piezometer", "Getijslag, verre peilbuis", "m", required=True
    ),
    positive(
        "piezometer_spacing",
        "Distance between the piezometers",
        "Afstand tussen de peilbuizen",
        "m",
        required=True,
    ),
    *(
        Field(
            name,
            label,
            "s",
            at_least=1000,
            required=default is None,
            default=default,
            thousands=True,
            hint=Text(
                "It is in seconds: write 35 hours as 126000.",
                "Het is in seconden: schrijf 35 uur als 126000.",
            ),
        )
        for name, label, default in (
            ("storm_duration", Text("Duration of the storm", "Stormduur"), None),
            ("tide_duration", Text("Half a period of the tide", "Halve getijperiode"), 22320.0),
        )
    ),
)

PIERCED = Field(
    "pierced",
    Text("The cover is pierced", "De deklaag is doorboord"),
    kind="flag",
    aliases={"doorboord": 1, "wel": 1},
)
DITCH_WIDTH = positive(
    "ditch_width",
    "Ditch width",
    "Slootbreedte",
    "m",
    at_most=200,
    default=2.0,
    aliases={"slootbreedte": 1, "breedte": 1},
)
MINIMUM_RATIO = positive(
    "minimum_ratio",
    "Least seepage length per metre of head",
    "Kleinste kwelweglengte per meter verval",
    required=True,
    aliases={"L/dH": 1, "L/ΔH": 1},
)

NEEDED = (UNIT_WEIGHT, PERMEABILITY, D70)
DITCH_VALUES = (q.POLDER_LEVEL, q.DITCH_DEPTH, q.DITCH_BOTTOM_LEVEL)
SPREADS = (
    EXIT_WATER_LEVEL_SD,
    RESPONSE_FACTOR_SD,
    COVER_THICKNESS_SD,
    AQUIFER_THICKNESS_SD,
    SEEPAGE_LENGTH_CV,
)
MEASURED = (
    COVER_THICKNESS.but(aliases={"deklaagdikte": 1}),
    COVER_UNIT_WEIGHT.but(at_least=UNIT_WEIGHT.at_least),
    AQUIFER_THICKNESS,
    PERMEABILITY,
    D70,
)
ATTRIBUTES = (
    *DITCH_VALUES,
    *MEASURED,
    *SURROUNDINGS,
    *SPREADS,
    SAND_DIKE_ON_SAND,
    PASSES_TIME_TEST,
)
