"""Which field a column's heading names, and in which unit."""

import functools
import math
import re

from dijkvak.core.fields import Field
from dijkvak.core.text import simplified

LONGEST_HEADING = 200  # characters
SHAPEFILE_NAME_LENGTH = 10
UNIT_IN_NAME = re.compile(r"(.+?)\s*[\[(](.*)[\])]\s*")
PER_DAY = 1 / 86400
# Units that a header may state, such as "d70 [µm]", as a factor to the field's own unit.
UNITS: dict[str, dict[str, float]] = {
    "m": {"mm": 1e-3, "cm": 1e-2, "dm": 0.1, "um": 1e-6, "μm": 1e-6, "mu": 1e-6, "km": 1e3},
    "m NAP": {
        **dict.fromkeys(("m", "nap", "mtovnap", "napm"), 1),
        **dict.fromkeys(("cm", "cmnap", "cmtovnap", "napcm"), 1e-2),
        **dict.fromkeys(("mm", "mmnap"), 1e-3),
    },
    "m RD": {"m": 1, "rd": 1},
    "m/s": {"mday": PER_DAY, "mdag": PER_DAY, "md": PER_DAY, "cms": 1e-2, "mms": 1e-3},
    "m/year": {"mjaar": 1, "mmyear": 1e-3, "mmjaar": 1e-3, "cmyear": 1e-2, "cmjaar": 1e-2},
    "m3/s/m": {"lsm": 1e-3, "lms": 1e-3},
    "kN/m3": {"knm³": 1, "kgm3": 9.81e-3, "kgm³": 9.81e-3},
    "kPa": {"knm2": 1, "knm²": 1, "mpa": 1e3},
    "degrees": {"deg": 1, "graden": 1},
    "years": {"year": 1, "yr": 1, "jaar": 1, "jaren": 1, "j": 1},
    "1/year": {
        "1jaar": 1,
        "1j": 1,
        "1yr": 1,
        "perjaar": 1,
        "peryear": 1,
        "year": 1,
        "years": 1,
        "jaar": 1,
    },
}


def factor_for(heading: str, wanted: Field) -> float | None:
    """Return the factor to the field's unit, or None if the heading does not name the field.

    It is NaN for a unit that is not known.
    """
    whole, name, unit = _parts(heading[:LONGEST_HEADING])
    spellings = _spellings(wanted)
    if whole in spellings:
        return spellings[whole]
    if name not in spellings:
        return None
    if not unit or not wanted.unit:
        return spellings[name]
    return stated_unit(heading, wanted) or math.nan


def stated_unit(heading: str, wanted: Field) -> float | None:
    """Return the factor for the unit in brackets, if there is one and it suits the field."""
    unit = _parts(heading[:LONGEST_HEADING])[2]
    units = {simplified(wanted.unit): 1.0, **UNITS.get(wanted.unit, {})}
    return units.get(unit) if unit else None


def is_cut_from(heading: str, wanted: Field) -> bool:
    """Return whether a shapefile would cut the field's name, or an alias in its unit, to this."""
    names = [wanted.name, *(name for name, factor in wanted.aliases.items() if factor == 1)]
    return heading.lower() in {name[:SHAPEFILE_NAME_LENGTH].lower() for name in names}


@functools.lru_cache(maxsize=10_000)
def _parts(heading: str) -> tuple[str, str, str]:
    """The whole heading, its name and its unit, each simplified."""
    match = UNIT_IN_NAME.fullmatch(heading)
    name, unit = match.groups() if match else (heading, "")
    return simplified(heading), simplified(name), simplified(unit)


@functools.lru_cache(maxsize=1000)
def _spellings(wanted: Field) -> dict[str, float]:
    names = {simplified(name): factor for name, factor in wanted.aliases.items()}
    return {simplified(wanted.name): 1.0} | names
