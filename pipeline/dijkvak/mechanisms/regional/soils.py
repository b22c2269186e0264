"""Whether a soil is clay, peat or sand."""

import re

from dijkvak.core.arrays import Objects, objects
from dijkvak.core.soil import SoilColumn
from dijkvak.core.sos import SAND_WORD, sos_unit
from dijkvak.mechanisms.regional.fields import SOIL_TYPE

# In this order, so that a mixed name gets the stricter rules.
WORDS = {
    "peat": re.compile(r"veen(?!ig)|peat(?!y)", re.IGNORECASE),
    "sand": SAND_WORD,
    "clay": re.compile(r"klei(?!ig|n)|clay(?!ey)", re.IGNORECASE),
}


def soil_type(name: str, stated: str | None = None) -> str | None:
    """Return the stated type of a soil, or else what its SOS unit or its name tells, or None."""
    unit = sos_unit(name)
    text = unit.lithology.replace("_", " ") if unit else name
    return stated or next((kind for kind, word in WORDS.items() if word.search(text)), None)


def soil_types(column: SoilColumn) -> Objects:
    return objects(
        soil_type(name, stated) or ("sand" if aquifer == 1 else None)
        for name, stated, aquifer in zip(
            column.names, column.given(SOIL_TYPE), column.aquifer, strict=True
        )
    )
