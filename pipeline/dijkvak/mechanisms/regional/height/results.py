"""The quantities that the height test computes, for its layers and its calculator models."""

from dijkvak.core import quantities as q
from dijkvak.core.fields import Field, flag, level_field, not_negative, number, whole_number
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional.rules import STOWA


def computed(field: Field, function: str, appendix: str = "5") -> Field:
    """Return a field as the result of a function of this package, by an appendix of the rules."""
    return field.but(source=STOWA + appendix, formula=f"mechanisms.regional.height.{function}")


# Wind
WIND_SPEED = computed(f.WIND_SPEED, "waves.local_wind", "9")
MESO_WINDS = tuple(
    computed(field, "waves.local_wind", "9")
    for field in (
        not_negative("station_meso_wind", "Wind at 60 m, station", "Wind op 60 m, station", "m/s"),
        not_negative("site_meso_wind", "Wind at 60 m, site", "Wind op 60 m, locatie", "m/s"),
    )
)

# Waves
GOVERNING_WAVES = (
    computed(f.EFFECTIVE_FETCH, "waves.waves_from"),
    computed(f.WAVE_ANGLE, "waves.Attack.load"),
    computed(q.WAVE_HEIGHT, "waves.bretschneider"),
    computed(q.WAVE_PERIOD, "waves.bretschneider"),
)
HIGHEST_WAVE_HEIGHT = computed(
    not_negative("highest_wave_height", "Highest waves", "Grootste golfhoogte", "m"),
    "waves.waves_from",
)
BREAKER_PARAMETER = computed(
    not_negative("breaker_parameter", "Breaker parameter", "Brekerparameter"), "waves.Attack"
)
ROUGHNESS_FACTOR = computed(
    not_negative("roughness_factor", "Roughness factor", "Ruwheidsfactor"), "waves.Attack"
)
RUNUP_HEIGHT = computed(
    not_negative("runup_height", "Run-up", "Golfoploop", "m"), "waves.Attack.load"
)
OVERTOPPING_HEIGHT = computed(
    not_negative("overtopping_height", "Overtopping height", "Overslaghoogte", "m"),
    "waves.Attack.heights",
)
ENVELOPE = OVERTOPPING_HEIGHT.qualified("highest of all directions", "hoogste van alle richtingen")
ENVELOPE = ENVELOPE.but(name="overtopping_height_envelope")
OVERTOPPING_DISCHARGE = computed(f.OVERTOPPING_DISCHARGE, "waves.Attack.discharge")
SIGNIFICANT_WAVE_LOAD = computed(
    flag("significant_wave_load", "Significant wave load", "Significante golfbelasting"),
    "waves.is_calm",
    "6",
)
VALID = computed(
    flag("valid", "The formulas hold", "Binnen het geldigheidsgebied van de formules"),
    "waves.Attack.load",
)

# The crest
CREST_LEVEL = computed(q.CREST_LEVEL.qualified("over 1.5 m", "over 1,5 m"), "crest.held_level", "3")
EFFECTIVE_CREST_LEVEL = computed(
    level_field("effective_crest_level", "Crest after subsidence", "Kruinhoogte na daling"),
    "evaluate.evaluate",
)
REQUIRED_CREST_LEVEL = computed(
    level_field("required_crest_level", "Required crest level", "Vereiste kruinhoogte"),
    "evaluate.evaluate",
)
DRY_CREST_LEVEL = computed(
    level_field("dry_crest_level", "Crest for 0.1 l/s/m", "Benodigde kruinhoogte bij 0,1 l/s/m"),
    "evaluate.evaluate",
)
HEIGHT_MARGIN = computed(
    number("height_margin", "Height to spare", "Overhoogte", "m"), "evaluate.evaluate"
)
FACTOR = computed(q.FACTOR, "evaluate.evaluate")
VERDICT = computed(q.VERDICT, "judge.decide")
REASON = computed(q.REASON, "judge.decide")
SHORTFALL = computed(not_negative("shortfall", "Shortfall", "Hoogtetekort", "m"), "judge.judge")
FAILURE_YEAR = computed(
    whole_number("failure_year", "Year in which it stops passing", "Jaar van afkeuren"),
    "judge.judge",
)
WATERLINE_OFFSET = number(
    "waterline_offset",
    "Waterline at the test level",
    "Waterlijn bij toetspeil",
    "m",
    formula="mechanisms.regional.shore.dropping_below",
)
