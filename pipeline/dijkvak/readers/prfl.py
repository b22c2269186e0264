"""`.prfl`: an outer profile for run-up and overtopping, as Riskeer and Hydra-NL keep it."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.errors import InputError, at
from dijkvak.core.fields import Field, level_field
from dijkvak.core.text import Text, figure
from dijkvak.physics.overtopping.profile import ROUGHEST, OuterProfile
from dijkvak.physics.overtopping.repair import has_slope
from dijkvak.readers.files.number_lines import Line, number_lines

LARGEST_FILE = 1_000_000  # bytes; a real one has a few hundred
MOST_POINTS = 2000
POINT = (
    Field("x", Text("Distance", "Afstand"), "m", at_least=-1e6, at_most=1e6),
    level_field("z", "Level", "Hoogte"),
    Field("roughness", Text("Roughness", "Ruwheid"), at_least=0, at_most=1),
)
KEYWORDS = {
    name: Field(name, Text(name, name), at_least=low, at_most=high)
    for name, low, high in (
        ("VERSIE", 3, 4),
        ("RICHTING", -360, 360),
        ("DAM", 0, 3),
        ("DAMHOOGTE", -500, 500),
        ("VOORLAND", 0, MOST_POINTS),
        ("DAMWAND", 0, 100),
        ("KRUINHOOGTE", -500, 500),
        ("DIJK", 0, MOST_POINTS),
    )
}


@dataclass(frozen=True)
class ProfileFile:
    """What one `.prfl` file holds."""

    id: str
    profile: OuterProfile  # as it was drawn, which need not be valid; without the foreland
    crest_level: float  # m NAP
    dike_normal: float  # degrees; NaN if the file has none
    has_breakwater: bool
    has_wall: bool


def read_prfl(path: Path) -> ProfileFile:
    """Return the content of a file of version 4.0 or 3.0, or raise InputError."""
    name, values, points = _parsed(path)
    for keyword in ("VERSIE", "KRUINHOOGTE", "DIJK" if values.get("VERSIE") == 4 else "VOORLAND"):
        if keyword not in values:
            raise _fault(
                path.name,
                f"there is no line {keyword}. Add it.",
                f"er is geen regel {keyword}. Voeg die toe.",
            )
    if "DIJK" in values:
        lines = points.get("DIJK", [])
        if len(lines) != values["DIJK"]:
            raise _fault(
                path.name,
                f"DIJK is {values['DIJK']:g}, but {len(lines)} points follow. Correct the count.",
                f"DIJK is {values['DIJK']:g}, maar er volgen {len(lines)} punten. Verbeter het "
                "aantal.",
            )
    else:  # a row of zeros, and then the foreland, whose last point is the toe
        lines = [line for block in points.values() for line in block][
            max(int(values["VOORLAND"]), 1) :
        ]
    profile = _profile(path, lines)
    if values["KRUINHOOGTE"] <= profile.z[0]:
        raise _fault(
            path.name,
            "KRUINHOOGTE must be above the toe.",
            "KRUINHOOGTE moet boven de teen liggen.",
        )
    return ProfileFile(
        name or path.stem,
        profile,
        values["KRUINHOOGTE"],
        values.get("RICHTING", np.nan) % 360,
        values.get("DAM", 0) != 0,
        values.get("DAMWAND", 0) != 0,
    )


def _parsed(path: Path) -> tuple[str, dict[str, float], dict[str, list[Line]]]:
    """Return the ID, the value of each keyword, and the lines of points that follow each."""
    name, keyword = "", ""
    values: dict[str, float] = {}
    points: dict[str, list[Line]] = {}
    for line in number_lines(path, LARGEST_FILE):
        word = line.cells[0].upper().rstrip(":")
        if word == "MEMO":
            break
        if word == "ID":
            name = " ".join(line.cells[1:])
        elif word in values:
            raise _fault(
                line.place,
                f"{word} occurs twice. Keep one.",
                f"{word} komt twee keer voor. Verwijder een van beide.",
            )
        elif word in KEYWORDS:
            keyword = word
            values[word] = line._replace(cells=line.cells[1:]).numbers([KEYWORDS[word]])[0]
        elif re.match(r"[A-Z]", word) and values:
            known = ", ".join(["ID", *KEYWORDS, "MEMO"])
            raise _fault(
                line.place,
                f"'{word[:40]}' is no keyword. Use one of: {known}.",
                f"'{word[:40]}' is geen sleutelwoord. Gebruik een van: {known}.",
            )
        elif values:
            points.setdefault(keyword, []).append(line)
    return name, values, points


def _profile(path: Path, lines: list[Line]) -> OuterProfile:
    """Return the slope through the points. Each has the roughness of the segment that it begins."""
    if not 2 <= len(lines) <= MOST_POINTS:
        raise _fault(
            path.name,
            f"the dike has {len(lines)} points, but needs 2 to {MOST_POINTS}.",
            f"de dijk heeft {len(lines)} punten, maar moet er 2 tot {MOST_POINTS} hebben.",
        )
    columns: Floats = np.array([line.numbers(POINT) for line in lines]).T.copy()
    x, z, roughness = columns
    for line, backward, value in zip(lines, np.diff(x) < 0, roughness, strict=False):
        if backward:
            raise _fault(
                line.place,
                "x falls after this point, but must rise towards the land.",
                "x daalt na dit punt, maar moet landwaarts oplopen.",
            )
        if value < ROUGHEST:
            raise _fault(
                line.place,
                f"roughness is {value:g}, but must be from 0.5 to 1.",
                f"de ruwheidsfactor is {figure(value).nl}, maar moet tussen 0,5 en 1 liggen.",
            )
    top = max(int(z.argmax()), 1)  # what lies beyond the highest point is no outer slope
    if not has_slope(z[: top + 1]):
        raise _fault(
            path.name,
            "z must rise from the toe to the crest.",
            "z moet van de teen naar de kruin oplopen.",
        )
    return OuterProfile(x[: top + 1], z[: top + 1], roughness[:top])


def _fault(place: str, en: str, nl: str) -> InputError:
    return InputError(at(place, Text(en, nl)))
