"""What a mechanism can take as input.

A mechanism lists these under `takes`, and reads nothing itself. The schema of the project file,
`dijkvak check`, the key of the cache, the QGIS form and the reference pages follow from that list.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Generic, Literal, TypeAlias, TypeVar

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Ints, Objects
from dijkvak.core.errors import row_of
from dijkvak.core.features import Features, Laying
from dijkvak.core.fields import Field
from dijkvak.core.loads import LOAD_LOCATION
from dijkvak.core.local_soil import HIGHEST_SAND_LEVEL
from dijkvak.core.parsed import Parsed
from dijkvak.core.rules import Rules
from dijkvak.core.soil import Purpose
from dijkvak.core.steps import Steps
from dijkvak.core.text import Text
from dijkvak.core.trajectory import Trajectory

Value = TypeVar("Value")
Record: TypeAlias = Mapping[str, Parsed]  # one row of a user's file, by field name
Shape = Literal["points", "lines", "polygons"]
ROW_NUMBER = "row_number"  # among a feature's values: its number as the user's program shows it


# Inputs that all mechanisms share. `check` reports where one is absent whose field is `required`.


@dataclass(frozen=True)
class Attribute:
    """A value along the dike, from `[[attributes]]` or `[defaults]`.

    A bare `Field` under `takes` stands for an attribute at whose changes a section ends.
    """

    field: Field
    ends_section: bool = True
    zones: tuple[str, ...] = ()  # the parts of the dike that it speaks of, if not the mechanism's


@dataclass(frozen=True)
class Soil:
    """The scenarios of `[soil]` for one purpose, with the parameters that are read from them."""

    purpose: Purpose
    parameters: tuple[Field, ...] = ()


@dataclass(frozen=True)
class LoadColumn:
    """A column of `[loads]`."""

    field: Field


@dataclass(frozen=True)
class Property:
    """A property of the whole trajectory: its norm, its length or its class."""

    field: Field


@dataclass(frozen=True)
class Bathymetry:
    """The bed under water, from the rasters or surveys of `[terrain]`."""


@dataclass(frozen=True)
class OneOf:
    """Several sources of one thing. `check` reports `name` where all of them are absent."""

    name: str
    sources: tuple["Taken", ...]


NORM = Property(q.NORM.needed())
WHOLE_LENGTH = Property(q.TRAJECTORY_LENGTH)
WATER_LEVELS = LoadColumn(q.WATER_LEVEL.needed())


# Inputs that only some mechanisms take. A mechanism gets their value from `Site.given`.


class Input(Generic[Value]):
    """An input that has one value for a trajectory.

    A value that has a method `between(start, end)` gives each stretch only its own share, so that
    a change at one place leaves the other stretches in the cache.
    """

    name: str


@dataclass(frozen=True, eq=False)
class Key(Input[Value]):
    """A key of the project file. Its `name` is dotted, such as `piping.ditches`."""

    name: str
    label: Text

    @property
    def table(self) -> str:
        return self.name.partition(".")[0]

    @property
    def key(self) -> str:
        return self.name.partition(".")[2]

    @property
    def is_file(self) -> bool:
        return isinstance(self, Map | TableFile | Files)


@dataclass(frozen=True, eq=False)
class Setting(Key[Parsed]):
    """One word, number or flag. Without a value in the project it is the field's default."""

    field: Field

    @staticmethod
    def under(table: str, field: Field) -> "Setting":
        return Setting(f"{table}.{field.name}", field.label, field)


@dataclass(frozen=True, eq=False)
class Group(Key[Record | None]):
    """A small table of settings. Its value holds those that were given; None without the table."""

    fields: tuple[Field, ...]


@dataclass(frozen=True, eq=False)
class Map(Key[Features | None]):
    """A map layer, or a table of points with x and y. Its value is None where none is given.

    With `trajectory_id` among its fields, a feature may say which trajectory it is for.
    """

    shapes: tuple[Shape, ...]
    fields: tuple[Field, ...] = ()
    laying: Laying = field(default_factory=Laying)
    required: bool = False
    may_be_empty: bool = False
    each_counts: bool = False  # a feature beside no dike gets a finding, unlike one of a register
    needs_columns: tuple[Field, ...] = ()  # these must be there, though their cells may be empty
    check: Callable[[Record, Rules], object] | None = None  # raises InputError for a wrong row
    # Turns all shapes into those that are laid, and says which feature each new one comes from.
    reshape: Callable[[Objects], tuple[Objects, Ints]] | None = None

    def optional(self) -> "Map":
        """Return the same map for a mechanism that can do without it."""
        return replace(self, required=False)


@dataclass(frozen=True)
class Records:
    """The rows of a user's table."""

    file_name: str
    numbers: tuple[int, ...]  # as the user's program shows them
    rows: tuple[Record, ...]

    def place(self, index: int) -> Text:
        """Return the file and the number of a row, for a message."""
        return row_of(self.file_name, self.numbers[index])


@dataclass(frozen=True, eq=False)
class TableFile(Key[Records | None]):
    """A table. With `trajectory_id` among its fields, a row may say which trajectory it is for."""

    fields: tuple[Field, ...]
    columns_key: str = ""  # the key beside it under which the user can map other column names


@dataclass(frozen=True, eq=False)
class Files(Key[Value]):
    """Files in a format of their own. Its value is None where none are given."""

    format: str  # one of `run.reading.formats.FORMATS`
    settings: tuple[Setting, ...] = ()  # keys beside it, which its reader gets by keyword


@dataclass(frozen=True)
class Along:
    """What the work of a `Prepared` input may know: one trajectory, and the inputs it takes."""

    trajectory: Trajectory
    rules: Rules
    attributes: Mapping[str, Steps]  # by field name; one that was never given is left out
    inputs: Mapping[str, Any]  # each of the type that its `Input` declares
    is_only_trajectory: bool
    year: int  # that of today
    warnings: list[str] = field(default_factory=list)  # the work may add to these

    def given(self, wanted: Input[Value]) -> Value:
        return self.inputs[wanted.name]


@dataclass(frozen=True, eq=False)
class Prepared(Input[Value]):
    """Work that stretches share. It is done once per trajectory before them, and then cached.

    `prepare` may raise InputError. It must be a function of a module, so that workers can find it.
    """

    name: str
    takes: tuple["Taken", ...]
    prepare: Callable[[Along], Value]


@dataclass(frozen=True, eq=False)
class Surveyed(Input[Value]):
    """What a mechanism's `survey` has found on a stretch; the default where it has not looked."""

    name: str
    default: Value


Taken: TypeAlias = Field | Attribute | Soil | LoadColumn | Property | Bathymetry | OneOf | Input
Kind = TypeVar("Kind")


@dataclass(frozen=True)
class Takes:
    """A list of inputs, sorted by kind."""

    listed: tuple[Taken, ...]

    def of(self, kind: type[Kind]) -> list[Kind]:
        """Return the inputs of one kind, also those that only serve a `Prepared` one."""
        return [one for one in _unfolded(self.listed, True) if isinstance(one, kind)]

    @cached_property
    def attributes(self) -> dict[str, Field]:
        """The attributes by name. Of one that is listed twice, the first declaration counts."""
        fields: dict[str, Field] = {}
        for one in self.of(Attribute):
            fields.setdefault(one.field.name, one.field)
        return fields

    @cached_property
    def dividing_attributes(self) -> dict[str, Field]:
        """The attributes at whose changes a section ends."""
        return {one.field.name: one.field for one in self.of(Attribute) if one.ends_section}

    @cached_property
    def soil_parameters(self) -> dict[str, Field]:
        return {one.name: one for soil in self.of(Soil) for one in soil.parameters}

    @cached_property
    def purposes(self) -> list[Purpose]:
        return [soil.purpose for soil in self.of(Soil)]

    @cached_property
    def load_columns(self) -> set[str]:
        return {column.field.name for column in self.of(LoadColumn)}

    @cached_property
    def inputs(self) -> dict[str, Input]:
        """The inputs whose values go to the stretches."""
        return {one.name: one for one in _unfolded(self.listed, False) if isinstance(one, Input)}


def _unfolded(listed: tuple[Taken, ...], into_prepared: bool) -> Iterator[Taken]:
    """Yield every input. A `Prepared` one comes after those that it rests on."""
    for one in listed:
        if isinstance(one, OneOf):
            yield from _unfolded(one.sources, into_prepared)
        elif isinstance(one, Prepared) and into_prepared:
            yield from _unfolded(one.takes, True)
        yield Attribute(one) if isinstance(one, Field) else one
        if isinstance(one, Files):
            yield from one.settings
        if isinstance(one, Soil):
            yield Attribute(HIGHEST_SAND_LEVEL, ends_section=False)
        if isinstance(one, LoadColumn):
            yield Attribute(LOAD_LOCATION, ends_section=False)
