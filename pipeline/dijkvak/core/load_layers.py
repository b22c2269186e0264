"""The fields of the layers that show the loads in use."""

from dijkvak.core import quantities as q
from dijkvak.core.fields import Field, number, word

AT_THE_NORM = ("at the norm", "bij de norm")
LOAD_LAYERS: dict[str, tuple[Field, ...]] = {
    "load_locations": (
        q.LOCATION_ID,
        word("database", "Load database (HRD)", "Belastingdatabase (HRD)"),
        word("water_system", "Water system", "Watersysteem"),
        q.WATER_AT_NORM,
        q.WAVE_HEIGHT.qualified(*AT_THE_NORM),
        q.WAVE_PERIOD.qualified(*AT_THE_NORM),
    ),
    "load_curves": (
        q.LOCATION_ID,
        number("return_period", "Return period", "Terugkeertijd", "years"),
        q.WATER_LEVEL,
        q.WAVE_HEIGHT,
        q.WAVE_PERIOD,
        q.WAVE_DIRECTION,
    ),
}
