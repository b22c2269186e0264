"""The project file."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Annotated, Literal, get_args

from pydantic import BeforeValidator, Field, create_model
from pydantic.fields import FieldInfo

from dijkvak.core.errors import InputError, Problems, at
from dijkvak.core.inputs import Takes
from dijkvak.core.judgements import NOT_COMPUTED
from dijkvak.core.mechanism import Mechanism, in_order
from dijkvak.core.rules import Rules, built_in_rules
from dijkvak.core.settings import Settings, Word, as_list
from dijkvak.core.text import Language, Text, joined, suggestion
from dijkvak.division.sections import SectionSettings
from dijkvak.readers.attributes import AttributeSettings
from dijkvak.readers.files.toml import read_toml, validated
from dijkvak.readers.investigations.files import InvestigationSettings
from dijkvak.readers.loads.settings import LoadSettings
from dijkvak.readers.maps.vector import LayerSettings
from dijkvak.readers.rules import read_rules, rules_file
from dijkvak.readers.soil.subsoil import SoilSettings
from dijkvak.readers.terrain.points import PointSettings
from dijkvak.readers.terrain.rasters import TerrainSettings
from dijkvak.readers.trajectories import TrajectorySettings
from dijkvak.run.schema import tables_of
from dijkvak.subjects import KEYS, MECHANISMS
from dijkvak.terrain.cutting import ProfileSettings

OwnFile = Literal["judgements", "reviews", "divisions"]  # what the plugin keeps beside a project
AHN_ADDRESS = "https://service.pdok.nl/rws/actueel-hoogtebestand-nederland/wcs/v1_0"


class AhnSettings(Settings):
    """The service that `dijkvak ahn` asks."""

    url: str = Field(AHN_ADDRESS, pattern="^https?://")
    coverage: str = "dtm_05m"
    timeout: float = Field(60.0, gt=0, le=3600)
    retries: int = Field(3, ge=0, le=10)


class ReportSettings(Settings):
    """The report's title block."""

    title: str | None = None
    author: str | None = None
    reviewer: str | None = None
    date: Annotated[str, BeforeValidator(str)] | None = None  # TOML reads 2027-01-02 as a date


class CommonSettings(Settings):
    version: Literal[1] = 1
    rules: str = "wbi2017"
    mechanisms: Annotated[list[Annotated[str, Word]], BeforeValidator(as_list)] | None = None
    assembly: Annotated[Literal["wbi2017", "boi"], Word] = "wbi2017"
    norm: Annotated[Literal["lower_limit", "signal"], Word] = "lower_limit"
    language: Annotated[Language, Word] | None = None
    trajectories: TrajectorySettings | None = None
    terrain: TerrainSettings = TerrainSettings()
    ahn: AhnSettings = AhnSettings.model_validate({})
    soil: SoilSettings | None = None
    investigations: InvestigationSettings | None = None
    loads: LoadSettings | None = None
    attributes: Annotated[tuple[AttributeSettings, ...], BeforeValidator(as_list)] = ()
    points: Annotated[tuple[PointSettings, ...], BeforeValidator(as_list)] = ()
    defaults: dict[str, object] = Field(default_factory=dict)
    profiles: ProfileSettings | None = None
    sections: SectionSettings | None = None
    posts: LayerSettings | None = None
    judgements: LayerSettings | None = None
    reviews: LayerSettings | None = None
    report: ReportSettings | None = None


ProjectSettings = create_model(
    "ProjectSettings", __base__=CommonSettings, **tables_of(KEYS.values())
)


@dataclass(frozen=True)
class Project:
    path: Path
    settings: CommonSettings
    rules: Rules
    mechanisms: tuple[Mechanism, ...]
    profiles: ProfileSettings
    sections: SectionSettings

    @cached_property
    def takes(self) -> Takes:
        """The inputs of the selected mechanisms, and of those whose results they need."""
        return Takes(tuple(one for m in in_order(self.mechanisms) for one in m.taken.listed))

    @property
    def language(self) -> Language:
        """The language of legends and aliases."""
        return self.settings.language or "nl"

    @property
    def corrections_path(self) -> Path:
        """Where edits of characteristic points are kept."""
        return self.path.with_name("corrected_points.csv")

    @property
    def available(self) -> dict[str, Mechanism]:
        """By code, every mechanism of its rule set."""
        return {one.code: one for one in MECHANISMS if one.rules == self.rules.name}

    @property
    def judgeable(self) -> list[str]:
        """The codes of the mechanisms on which the user may give an own verdict."""
        return [*self.available, *NOT_COMPUTED]

    def own_work(self, name: OwnFile) -> LayerSettings | None:
        """Return the file that the project names for this, or else the plugin's if it exists."""
        usual = self.path.with_name(f"{name}.gpkg")
        named = getattr(self.settings, name, None)
        return named or (LayerSettings(path=usual) if usual.exists() else None)

    @property
    def input_paths(self) -> list[Path]:
        """Every file, folder and pattern that the settings name."""
        own_rules = rules_file(self.settings.rules, self.path.parent)
        named = [
            self.path,
            *([own_rules] if own_rules else []),
            *paths_in(self.settings.model_dump()),
            *(self.settings.loads.companions if self.settings.loads else ()),
            *(file.path for name in get_args(OwnFile) if (file := self.own_work(name))),
        ]
        return named + [self.corrections_path] * self.corrections_path.exists()


def project_file(path: Path) -> Path:
    return (path / "project.toml" if path.is_dir() else path).absolute()


def read_project(path: Path, problems: Problems, needs_terrain: bool = True) -> Project:
    """Faulty settings are noted in `problems` and left out, so that the rest can be checked."""
    path = project_file(path)
    data = read_toml(path)
    rules = built_in_rules("wbi2017")
    with problems.collecting():
        rules = read_rules(str(data.get("rules", "wbi2017")), path.parent)
    for table in ("profiles", "sections"):
        if isinstance(data.setdefault(table, {}), dict):
            data[table] = {**rules.tables[table], **data[table]}
    for table in ("trajectories", "terrain") if needs_terrain else ("trajectories",):
        if not data.get(table):
            problems.errors.append(
                at(
                    path.name,
                    Text(
                        f"[{table}] names no file. Add its path.",
                        f"[{table}] noemt geen bestand. Voeg het pad toe.",
                    ),
                )
            )
    settings = validated(ProjectSettings, data, path, problems)
    if settings is None:
        raise InputError(*problems.errors)
    available = {m.code: m for m in MECHANISMS if m.rules == rules.name}
    wanted = list(available) if settings.mechanisms is None else settings.mechanisms
    for code in wanted:
        if code not in available:
            known = ", ".join(available)
            unknown = Text(
                f"mechanism {code} is not one of {rules.name}: {known}.",
                f"mechanisme {code} hoort niet bij {rules.name}: {known}.",
            )
            problems.errors.append(
                at(path.name, joined([unknown, suggestion(code, available)], " "))
            )
    return Project(
        path,
        settings,
        rules,
        tuple(mechanism for code, mechanism in available.items() if code in wanted),
        settings.profiles or ProfileSettings(**built_in_rules(rules.name).tables["profiles"]),
        settings.sections or SectionSettings(**built_in_rules(rules.name).tables["sections"]),
    )


def default_of(key: str) -> object:
    """Return the value that a dotted key has where it is not given, or None.

    >>> default_of("loads.reach"), default_of("attributes.2.path"), default_of("defaults.d70")
    (2500.0, None, None)
    """
    kind: object = ProjectSettings
    for name in (part for part in key.split(".") if not part.isdecimal()):
        if (field := _fields_of(kind).get(name)) is None:
            return None
        kind, default = field.annotation, None if field.is_required() else field.default
    return default


def _fields_of(kind: object) -> dict[str, FieldInfo]:
    """Return the keys of a table, also if it is optional or one of a list."""
    if get_args(kind):
        return {name: one for part in get_args(kind) for name, one in _fields_of(part).items()}
    return kind.model_fields if isinstance(kind, type) and issubclass(kind, Settings) else {}


def paths_in(value: object) -> Iterator[Path]:
    """Yield every path in some settings."""
    if isinstance(value, Path):
        yield value
    elif isinstance(value, dict | list | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from paths_in(item)
