"""The quantities of flow slides that users give: attributes, soil parameters, calculator input."""

from typing import NamedTuple

from dijkvak.core.fields import (
    Field,
    flag,
    level_field,
    not_negative,
    number,
    positive,
    spelt,
    word,
)
from dijkvak.core.soil import D70
from dijkvak.core.text import Text


def _grain_size(name: str) -> Field:
    return D70.but(
        name=name,
        label=Text(f"Grain size {name}", f"Korrelgrootte {name}"),
        aliases={f"{name}_um": 1e-6, f"{name}_µm": 1e-6, f"{name}_mm": 1e-3},
        hint=Text(
            f"It is in metres: for 210 µm write 0.00021, or name the column {name}_um.",
            f"De eenheid is meter: schrijf 0.00021 voor 210 µm, of noem de kolom {name}_um.",
        ),
    )


CHANNEL_DEPTH = positive("channel_depth", "Channel depth", "Geuldiepte", "m", at_most=1000)
BANK_SLOPE = positive("bank_slope_cotangent", "Bank slope (cotangent)", "Oeverhelling (cotangens)")
FORELAND_WIDTH = not_negative("foreland_width", "Foreland width", "Voorlandbreedte", "m")
LOW_WATER_LEVEL = level_field(
    "low_water_level",
    "Low water level",
    "Laagwaterstand",
    aliases=spelt("laagwater", "laagwaterstand", "llws", "olw", "olr"),
)
INFLUENCE_ZONE_WIDTH = not_negative(
    "influence_zone_width",
    "Width of the influence zone",
    "Breedte van de invloedszone",
    "m",
    aliases=spelt("invloedszone"),
)
PROFILE_IS_FORECAST = flag(
    "profile_is_forecast",
    "The profile is the worst of the period",
    "Het profiel is het ongunstigste van de periode",
)
REVETMENT_LENGTH = not_negative(
    "revetment_length",
    "Revetment, from the dike's toe",
    "Bestorting, vanaf de dijkteen",
    "m",
    aliases=spelt("bestortingslengte"),
)
UNDERMINED = flag("revetment_undermined", "Revetment undermined", "Bestorting ondermijnd")
ASSESSMENT_PERIOD = not_negative(
    "assessment_period", "Assessment period", "Beoordelingsperiode", "years"
)
ARTIFICIAL_FORELAND = flag(
    "artificial_foreland", "Man-made, uncompacted foreland", "Kunstmatig, onverdicht voorland"
)
MIGRATION_RATE = not_negative(
    "migration_rate",
    "Migration rate",
    "Beweeglijkheid van de oever",
    "m/year",
    aliases=spelt("beweeglijkheid"),
)
GROUND_ACCELERATION = not_negative(
    "ground_acceleration", "Ground acceleration", "Grondversnelling", "m/s2"
)
CHANNEL_BOTTOM_WIDTH = not_negative(
    "channel_bottom_width", "Width of the bed", "Bodembreedte van de geul", "m"
)
STATE_PARAMETER = number(
    "state_parameter", "State parameter", "State parameter", at_least=-1, at_most=1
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
METHOD = word(
    "method", "Reliability method", "Rekenmethode", "analytic", "form", default="analytic"
)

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


class Given(NamedTuple):
    """The values of `ATTRIBUTES` at one cross-section. None is not given."""

    low_water_level: float
    influence_zone_width: float | None = None
    profile_is_forecast: bool | None = None
    assessment_period: float | None = None
    revetment_length: float | None = None
    revetment_undermined: bool | None = None
    artificial_foreland: bool | None = None
    migration_rate: float | None = None
    ground_acceleration: float | None = None
    channel_bottom_width: float | None = None
    state_parameter: float | None = None
    relative_density: float | None = None
    cohesive_layers_factor: float | None = None
    d50: float | None = None
    d15: float | None = None
