"""The calculator's fields for a storm, and the storms that a row describes."""

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.errors import refusal
from dijkvak.core.fields import Field, level_field, not_negative
from dijkvak.core.model import Row
from dijkvak.core.rows import absent, given_or, rising, spread_over
from dijkvak.core.text import Text
from dijkvak.mechanisms.grass import fields as f
from dijkvak.mechanisms.grass.gebu.fields import PEAK_WATER_LEVEL
from dijkvak.mechanisms.grass.models.shared import RULES, model
from dijkvak.mechanisms.grass.storm import Course, Storms, storms_of, water_levels
from dijkvak.physics.overtopping.waves import Load

COURSE = (
    f.WATER_SYSTEM,
    PEAK_WATER_LEVEL,
    f.BASE_LEVEL.but(default=0.0),
    f.TIDE_AMPLITUDE.but(default=0.0),
    f.duration("tide_period", "Tidal period", "Getijperiode", 600, default=RULES.storm.tide_period),
    not_negative(
        "peak_drop",
        "Fall in the two hours beside the peak",
        "Daling in de twee uur naast de top",
        "m",
        at_most=10,
        default=RULES.storm.peak_drop,
    ),
    f.STORM_DURATION,
    f.duration("time_step", "Time step", "Tijdstap", 1, default=RULES.time_step),
)
TIME = Field("time", Text("Limits of the time steps", "Grenzen van de tijdstappen"), "s", "numbers")
STORM = (
    *COURSE,
    level_field(
        "wave_levels", "Water levels of the wave table", "Waterstanden van de golftabel"
    ).listed(),
    TIME,
    q.WATER_LEVEL.listed(),
    q.WAVE_HEIGHT.listed().needed(),
    q.WAVE_PERIOD.listed().needed(),
    q.WAVE_DIRECTION.listed(),
    not_negative("initial_damage", "Damage at the start", "Beginschade", default=0.0),
)
SOD = f.SOD_QUALITY.needed()
LEVEL = level_field("level", "Level to examine", "Te beoordelen hoogte")
WAVES = Load._fields[1:]


def course_of(row: Row) -> Course:
    """Return the course of the water that a row describes."""
    course = Course(*(getattr(row, name) for name in Course._fields))
    return course._replace(storm_duration=given_or(row.storm_duration, 0.0))


def storms_in(row: Row) -> tuple[Storms, float]:
    """Return the storms of a row's series or course, and their peak water level in m NAP."""
    series = len(absent(row, "time", "water_level"))
    course = len(absent(row, "water_system", "peak_water_level"))
    if series == 0 and row.water_system is None:
        time = rising(row, "time", 2)
        columns = (spread_over(row, name, len(time) - 1, "time")[None] for name in Load._fields)
        return Storms(time[None], Load(*columns)), row.water_level.max()
    if course or row.time is not None:
        raise refusal(
            "give either water_system and peak_water_level, or time and water_level.",
            "geef óf water_system en peak_water_level, óf time en water_level.",
        )
    if row.wave_levels is None:
        waves = Load(np.nan, *(spread_over(row, name, 1, "wave_levels")[0] for name in WAVES))
    else:
        levels = rising(row, "wave_levels", 1)
        waves = Load(
            levels, *(spread_over(row, name, len(levels), "wave_levels") for name in WAVES)
        )
    return storms_of(course_of(row), waves, RULES.storm), row.peak_water_level


def _storm_course(row: Row) -> dict[str, object]:
    time, level = water_levels(course_of(row), np.array([row.depth_below_peak]), RULES.storm)
    return {"time": time[0], "water_level": level[0], "storm_duration": time[0, -1]}


STORM_COURSE = model(
    "storm-course",
    Text("Water level during a storm", "Waterstandsverloop"),
    "grass-wbi2017, 6.5.5",
    (
        *(field.needed() for field in COURSE[:2]),
        *COURSE[2:],
        not_negative(
            "depth_below_peak",
            "Depth of a steady level below the peak",
            "Diepte van een vaste stand onder de top",
            "m",
            default=0.0,
        ),
    ),
    (TIME, q.WATER_LEVEL.listed(), f.STORM_DURATION),
    _storm_course,
)
