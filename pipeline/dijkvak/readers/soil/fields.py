"""The columns of the soil tables, and the form in which every soil source hands over its data."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from dijkvak.core import soil
from dijkvak.core.arrays import Objects
from dijkvak.core.errors import Problems, refusal
from dijkvak.core.fields import Field, level_field
from dijkvak.core.parsed import Parsed
from dijkvak.core.soil import Purpose
from dijkvak.core.text import Text, figure, simplified, some
from dijkvak.readers.tables.sheet import Columns, Sheet
from dijkvak.readers.tables.table import read_table

WEIGHT_ROUNDING = 1.000001e-6  # how far the weights may be from 1 (piping-wbi2017, 7.2.17)

PROFILE_ID = Field(
    "soilprofile_id", Text("Soil profile", "Bodemprofiel"), kind="text", required=True
)
SOIL_NAME = Field(
    "soil_name", Text("Soil", "Grondsoort"), kind="text", required=True, aliases={"grondsoort": 1}
)
WEIGHT = Field(
    "probability",
    Text("Probability", "Kans"),
    required=True,
    at_least=0,
    at_most=100,
    aliases={"kans": 1},
)
PURPOSE = Field(
    "calculation_type",
    Text("Mechanism", "Mechanisme"),
    kind="text",
    choices={
        "piping": ("stph",),
        "stability": ("stabiliteit", "macrostabiliteit", "stbi"),
        "flow_slide": ("zettingsvloeiing", "vlzv"),
    },
)
TOP_LEVEL = level_field("top_level", "Top of the layer", "Bovenkant laag", required=True)
BOTTOM_LEVEL = level_field(
    "bottom_level", "Bottom of the layer", "Onderkant laag", aliases={"new_bottom": 1}
)
SCENARIO_FIELDS = (soil.SEGMENT_ID.needed(), PROFILE_ID, WEIGHT, PURPOSE)
PROFILE_FIELDS = (PROFILE_ID, TOP_LEVEL, SOIL_NAME, BOTTOM_LEVEL)

Record = dict[str, Parsed]


@dataclass(frozen=True)
class SoilProfile:
    """Layers have the names of PROFILE_FIELDS, and of the parameters that they give themselves."""

    name: str
    layers: list[Record]
    regional: bool = False  # its parameters are the SOS's, which measured values replace


@dataclass(frozen=True)
class Choice:
    """The scenarios of one segment, for one purpose or (None) for all."""

    segment: str
    purpose: Purpose | None
    profiles: list[tuple[SoilProfile, float]]  # with fractions that add up to 1


@dataclass(frozen=True)
class Schematisation:
    source: str  # the name of the file with the profiles
    geometries: Objects
    choices: list[list[Choice]]  # per geometry; a choice without profiles marks unknown soil
    materials: dict[str, Record] = field(default_factory=dict)  # by name


@dataclass
class SharedColumns:
    """One `columns` serves all the soil files, and each of them has only some of its columns."""

    mapping: Columns
    problems: Problems = field(default_factory=Problems)
    used: set[str] = field(default_factory=set)

    def table(self, path: Path, fields: Sequence[Field]) -> Sheet:
        sheet = read_table(path, fields, self.mapping)
        self.problems.remarks.append(sheet.unused_columns)
        return self.narrowed(sheet, fields)

    def narrowed(self, sheet: Sheet, fields: Sequence[Field]) -> Sheet:
        there, names = set(map(simplified, sheet.header)), {wanted.name for wanted in fields}
        own = {k: v for k, v in self.mapping.items() if k in names and simplified(v) in there}
        self.used |= own.keys()
        return replace(sheet, columns=own)

    def check_all_used(self) -> None:
        if unused := some(f"{k} = {v}" for k, v in self.mapping.items() if k not in self.used):
            raise refusal(
                f"[soil] columns: {unused} fits none of the files. Check both names.",
                f"[soil] columns: {unused} past bij geen bestand. Controleer beide namen.",
            )


def loose_id(name: str) -> str:
    """Return an id without the parts in which its spellings differ.

    >>> loose_id("Segment_43047_1D01"), loose_id("43047_1D1"), loose_id("43047.0")
    ('43047_1d1', '43047_1d1', '43047')
    """
    return re.sub(
        r"(?<=\dd)0+(?=\d)", "", name.casefold().removeprefix("segment_").removesuffix(".0")
    )


class Names:
    """Finds an id as it is spelled, or else by its loose form if only one id has that."""

    def __init__(self, names: Iterable[str]) -> None:
        self._exact = {name.casefold() for name in names}
        self._loose: dict[str, list[str]] = {}
        for name in self._exact:
            self._loose.setdefault(loose_id(name), []).append(name)

    def find(self, name: str) -> str | None:
        """Return in lower case the one id that a name stands for, or None."""
        if name.casefold() in self._exact:
            return name.casefold()
        alike = self._loose.get(loose_id(name), [])
        return alike[0] if len(alike) == 1 else None


def filled(record: Record) -> Record:
    return {name: value for name, value in record.items() if value is not None}


def wrong_total(source: str, segment: str, total: float, wholes: tuple[int, ...]) -> list[str]:
    """Return the problem, if the probabilities of a segment do not add up to one of `wholes`."""
    if any(abs(total / whole - 1) <= WEIGHT_ROUNDING for whole in wholes):
        return []
    return [
        Text(
            f"{source}: the probability of segment {segment} adds up to {total:.8g}, but must add "
            f"up to {' or '.join(map(str, wholes))}.",
            f"{source}: de scenariokansen (probability) van segment {segment} tellen op tot "
            f"{figure(total, '.8g').nl} in plaats van {' of '.join(map(str, wholes))}.",
        )
    ]
