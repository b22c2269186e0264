"""The quantities of flow slides that users give: attributes, soil parameters, calculator input."""

from typing import Any

from dijkvak.core.fields import Field, level_field
from dijkvak.core.soil import D70
from dijkvak.core.text import Text


def length(name: str, en: str, nl: str, **options: Any) -> Field:
    return Field(name, Text(en, nl), "m", at_least=0, **options)


def positive(name: str, en: str, nl: str, unit: str = "", **options: Any) -> Field:
    return Field(name, Text(en, nl), unit, above=0, **options)


def flag(name: str, en: str, nl: str, **options: Any) -> Field:
    return Field(name, Text(en, nl), kind="flag", **options)


def _grain_size(name: str) -> Field:
    return D70.but(
        name=name,
        label=Text(f"Grain size {name}", f"Korrelgrootte {name}"),
        aliases={f"{name}_um": 1e-6, f"{name}_µm": 1e-6, f"{name}_mm": 1e-3},
        hint=Text(
            f"It is in metres: for 210 µm write 0.00021, or name the column {name}_um.",
            f"Het is in meters: schrijf 0.00021 voor 210 µm, of noem de kolom {name}_um.",
        ),
    )


CHANNEL_DEPTH = positive("channel_depth", "Channel depth", "Geuldiepte", "m", at_most=1000)
BANK_SLOPE = positive("bank_slope_cotangent", "Bank slope (cotangent)", "Oeverhelling (cotangens)")
FORELAND_WIDTH = length("foreland_width", "Foreland width", "Voorlandbreedte")
LOW_WATER_LEVEL = level_field(
    "low_water_level",
    "Low water level",
    "Laagwaterstand",
    aliases={"laagwater": 1, "laagwaterstand": 1, "llws": 1, "olw": 1, "olr": 1},
)
INFLUENCE_ZONE_WIDTH = length(
    "influence_zone_width",
    "Width of the influence zone",
    "Breedte van de invloedszone",
    aliases={"invloedszone": 1},
)
PROFILE_IS_FORECAST = flag(
    "profile_is_forecast",
    "The profile is the worst of the period",
    "Het profiel is het ongunstigste van de periode",
)
REVETMENT_LENGTH = length(
    "revetment_length",
    "Revetment, from the dike's toe",
    "Bestorting, vanaf de dijkteen",
    aliases={"bestortingslengte": 1},
)
UNDERMINED = flag("revetment_undermined", "Revetment undermined", "Bestorting ondermijnd")
ASSESSMENT_PERIOD = Field(
    "assessment_period", Text("Assessment period", "Beoordelingsperiode"), "years", at_least=0
)
ARTIFICIAL_FORELAND = flag(
    "artificial_foreland", "Man-made, uncompacted foreland", "Kunstmatig, onverdicht voorland"
)
MIGRATION_RATE = Field(
    "migration_rate",
    Text("Migration rate", "Beweeglijkheid"),
    "m/year",
    at_least=0,
    aliases={"beweeglijkheid": 1},
)
GROUND_ACCELERATION = Field(
    "ground_acceleration", Text("Ground acceleration", "Grondversnelling"), "m/s2", at_least=0
)
CHANNEL_BOTTOM_WIDTH = length(
    "channel_bottom_width", "Width of the bed", "Bodembreedte van de geul"
)
STATE_PARAMETER = Field(
    "state_parameter", Text("State parameter", "State parameter"), at_least=-1, at_most=1
)
RELATIVE_DENSITY = Field(
    "relative_density",
    Text("Relative density", "Relatieve dichtheid"),
    at_least=-1,
    at_most=1.5,
    hint=Text("For 45 %, write 0.45.", "Schrijf 0.45 voor 45 %."),
)
COHESIVE_LAYERS_FACTOR = positive(
    "cohesive_layers_factor", "Factor for clay and peat layers", "Factor voor stoorlagen"
)
D50, D15 = _grain_size("d50"), _grain_size("d15")

ATTRIBUTES = (
    LOW_WATER_LEVEL.needed(),
    INFLUENCE_ZONE_WIDTH,
    PROFILE_IS_FORECAST,
    ASSESSMENT_PERIOD,
    REVETMENT_LENGTH,
    UNDERMINED,
    ARTIFICIAL_FORELAND,
    MIGRATION_RATE,
    GROUND_ACCELERATION,
    CHANNEL_BOTTOM_WIDTH,
    STATE_PARAMETER,
    RELATIVE_DENSITY,
    COHESIVE_LAYERS_FACTOR,
    D50,
    D15,
)
