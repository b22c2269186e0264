"""The units of the stochastic subsoil model (SOS), and what a soil's name tells."""

import csv
import functools
import re
from dataclasses import dataclass
from importlib import resources

NEVER_AQUIFER = {"H_Mr_kz", "H_Mkw_z&k", "H_Mp_k", "H_Mp_ko"}  # piping-wbi2017, B.1.4
SAND_CODE = re.compile(r"_z[fmgk]$", re.IGNORECASE)
SAND_WORD = re.compile(r"zand(?!ig)|sand(?!y)|grind(?!ig)|gravel(?!ly)", re.IGNORECASE)
COVER_WORD = re.compile(r"klei(?!ig|n)|clay(?!ey)|veen|peat|leem|loam", re.IGNORECASE)


@dataclass(frozen=True)
class SosUnit:
    code: str
    lithology: str
    aquifer: bool
    fallbacks: dict[str, float]  # by field name; examples, which are not on the safe side


@functools.cache
def sos_units() -> tuple[SosUnit, ...]:
    """Return the units with the longest code first, since one code may be part of another."""
    text = (resources.files("dijkvak.configs") / "sos_units.csv").read_text(encoding="utf-8")
    units = [
        SosUnit(
            row["code"],
            row["lithology"],
            row["aquifer"] == "yes",
            {
                name: float(row[name])
                for name in ("permeability", "d70", "unit_weight")
                if row[name]
            },
        )
        for row in csv.DictReader(line for line in text.splitlines() if line[0] != "#")
    ]
    return tuple(sorted(units, key=lambda unit: -len(unit.code)))


@functools.cache
def sos_unit(name: str) -> SosUnit | None:
    """Return the unit whose code stands in the name, as in `WTISOS2014_4_H_Mg_zf`."""
    return next((unit for unit in sos_units() if unit.code.lower() in name.lower()), None)


def is_aquifer(name: str, stated: bool | None = None) -> bool | None:
    """Return whether a layer carries water for piping; None when nothing tells."""
    unit = sos_unit(name)
    if unit and unit.code in NEVER_AQUIFER:
        return False
    if stated is not None:
        return stated
    if unit:
        return unit.aquifer
    if SAND_CODE.search(name):
        return True
    sand, cover = bool(SAND_WORD.search(name)), bool(COVER_WORD.search(name))
    return None if sand == cover else sand
