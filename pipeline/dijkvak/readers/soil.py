"""The subsoil from four files: segments, scenarios, profiles and parameters."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from dijkvak.core import soil, sos
from dijkvak.core.arrays import Objects, objects
from dijkvak.core.errors import InputError, Problems, at, refuse_many
from dijkvak.core.fields import Field, level_field
from dijkvak.core.settings import InputPath, Settings
from dijkvak.core.soil import PURPOSES, Purpose, Scenario, Segment, SoilColumn
from dijkvak.core.steps import Span, Steps
from dijkvak.core.text import Text, simplified, some
from dijkvak.core.trajectory import Trajectory
from dijkvak.readers.laying import lay
from dijkvak.readers.table import read_table
from dijkvak.readers.vector import read_features

WEIGHT_ROUNDING = 1e-6  # how far a segment's weights may be from 1 (piping-wbi2017, 7.2.17)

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

Record = dict[str, Any]


class SoilSettings(Settings):
    segments: InputPath
    scenarios: InputPath
    profiles: InputPath
    parameters: InputPath | None = None
    layer: str | None = None
    columns: dict[str, str] = {}  # noqa: RUF012 - pydantic copies it


@dataclass(frozen=True)
class SoilMap:
    geometries: Objects
    segments: dict[Purpose, list[Segment | None]]  # one per geometry

    def along(self, trajectory: Trajectory) -> dict[Purpose, Steps]:
        laid = lay(self.geometries, trajectory.line)[0]
        return {
            purpose: Steps.from_spans(
                [Span(s.start, s.end, segments[s.feature]) for s in laid if segments[s.feature]],
                trajectory.length,
            )
            for purpose, segments in self.segments.items()
        }


def read_soil(
    settings: SoilSettings, parameters: Sequence[Field], problems: Problems
) -> SoilMap | None:
    """None when one of the files has a problem; the others are still checked."""
    fields = [soil.AQUIFER, *parameters]
    before = len(problems.errors)
    soils: dict[str, Record] = {}
    with problems.collecting():
        soils = _read_parameters(settings, fields)
    columns = None
    with problems.collecting():
        columns = _read_columns(settings, soils, fields)
    with problems.collecting():
        segments = _read_scenarios(settings, columns)
    with problems.collecting():
        features = read_features(settings.segments, problems, settings.layer, settings.columns)
        ids = [r["segment_id"] for r in features.sheet.records([soil.SEGMENT_ID.needed()])]
    if len(problems.errors) > before:
        return None
    if absent := [
        i for i in dict.fromkeys(ids) if not any((i.casefold(), p) in segments for p in PURPOSES)
    ]:
        problems.warn(
            Text(
                f"{settings.scenarios.name}: there are no scenarios for segment {some(absent)}.",
                f"{settings.scenarios.name}: er zijn geen scenario's voor segment {some(absent)}.",
            )
        )
    return SoilMap(
        features.geometries, {p: [segments.get((i.casefold(), p)) for i in ids] for p in PURPOSES}
    )


def _read_parameters(settings: SoilSettings, fields: list[Field]) -> dict[str, Record]:
    if settings.parameters is None:
        return {}
    sheet = read_table(settings.parameters, [SOIL_NAME, *fields], settings.columns)
    soils: dict[str, Record] = {}
    problems: list[str] = []
    for index, record in enumerate(sheet.records([SOIL_NAME, *fields])):
        name = record.pop("soil_name")
        if soils.setdefault(simplified(name), record) != record:
            twice = Text(
                f"{name} occurs twice, with other values. Keep one.",
                f"{name} komt twee keer voor, met andere waarden. Houd er één.",
            )
            problems.append(at(sheet.place(index), twice))
    refuse_many(problems)
    return soils


def _read_columns(
    settings: SoilSettings, soils: dict[str, Record], fields: list[Field]
) -> dict[str, SoilColumn]:
    """A parameter in the profiles' own table takes precedence over that of the soil."""
    sheet = read_table(settings.profiles, [*PROFILE_FIELDS, *fields], settings.columns)
    layers: dict[str, list[Record]] = {}
    for record in sheet.records([*PROFILE_FIELDS, *fields]):
        unit = sos.sos_unit(record["soil_name"])
        general = soils.get(simplified(record["soil_name"])) or soils.get(
            simplified(unit.code if unit else ""), {}
        )
        own = {name: value for name, value in record.items() if value is not None}
        layers.setdefault(record["soilprofile_id"].casefold(), []).append(record | general | own)
    columns, problems = {}, []
    for key, records in layers.items():
        try:
            columns[key] = column_of(records[0]["soilprofile_id"], records, fields)
        except InputError as error:
            problems += [
                at(f"{sheet.name}, {records[0]['soilprofile_id']}", p) for p in error.problems
            ]
    refuse_many(list(problems))
    return columns


def column_of(name: str, layers: list[Record], fields: Sequence[Field]) -> SoilColumn:
    """Layers in any order, with the names of PROFILE_FIELDS and of `fields`."""
    layers = sorted(layers, key=lambda layer: -layer["top_level"])
    tops = np.array([layer["top_level"] for layer in layers])
    bottom = layers[-1].get("bottom_level")
    bottom = soil.DEFAULT_BOTTOM_LEVEL if bottom is None else bottom
    if (wrong := np.flatnonzero(np.diff(tops, append=bottom) >= 0)).size:
        top = tops[wrong[0]]
        raise InputError(
            Text(
                f"the layer with top_level {top:g} has no thickness. Check top_level and "
                "bottom_level.",
                f"de laag met top_level {top:g} heeft geen dikte. Controleer top_level en "
                "bottom_level.",
            )
        )
    names = tuple(layer["soil_name"] for layer in layers)
    units = [sos.sos_unit(name) for name in names]
    parameters, built_in = {}, {}
    for field in fields:
        given = objects(layer.get(field.name) for layer in layers)
        if field.kind != "number":
            parameters[field.name] = given
            continue
        fallback = np.array([unit and unit.fallbacks.get(field.name) for unit in units], float)
        built_in[field.name] = np.isnan(given.astype(float)) & np.isfinite(fallback)
        parameters[field.name] = np.where(built_in[field.name], fallback, given.astype(float))
    aquifer = np.array(
        [sos.is_aquifer(layer["soil_name"], layer.get("aquifer")) for layer in layers], float
    )
    return SoilColumn(name, tops, bottom, names, aquifer, parameters, built_in)


def _read_scenarios(
    settings: SoilSettings, columns: dict[str, SoilColumn] | None
) -> dict[tuple[str, Purpose], Segment]:
    sheet = read_table(settings.scenarios, SCENARIO_FIELDS, settings.columns)
    groups: dict[tuple[str, Purpose | None], list[Record]] = {}
    problems: list[str] = []
    for index, record in enumerate(sheet.records(SCENARIO_FIELDS)):
        groups.setdefault((record["segment_id"].casefold(), record["calculation_type"]), []).append(
            record
        )
        if columns is not None and record["soilprofile_id"].casefold() not in columns:
            problems.append(
                at(sheet.place(index), _no_profile(record["soilprofile_id"], settings.profiles))
            )
    totals = {
        key: sum(record["probability"] for record in records) for key, records in groups.items()
    }
    for key, total in totals.items():
        if min(abs(total - 1), abs(total / 100 - 1)) > WEIGHT_ROUNDING * (1 + 1e-6):
            name = groups[key][0]["segment_id"]
            problems.append(
                Text(
                    f"{sheet.name}: the probability of segment {name} adds up to {total:.8g}, but "
                    "must add up to 1 or 100.",
                    f"{sheet.name}: de probability van segment {name} telt op tot {total:.8g}, "
                    "maar moet 1 of 100 zijn.",
                )
            )
    refuse_many(problems)
    segments: dict[tuple[str, Purpose], Segment] = {}
    # Scenarios for no mechanism in particular come first, so that a mechanism's own replace them.
    for key, records in (
        sorted(groups.items(), key=lambda item: item[0][1] is not None) if columns else ()
    ):
        scenarios = tuple(
            Scenario(columns[r["soilprofile_id"].casefold()], r["probability"] / totals[key])  # type: ignore[index]
            for r in records
            if r["probability"] > 0
        )
        segment = Segment(records[0]["segment_id"], scenarios)
        segments |= {
            (key[0], purpose): segment for purpose in PURPOSES if key[1] in (None, purpose)
        }
    return segments


def _no_profile(name: str, profiles: Path) -> Text:
    return Text(
        f"soil profile {name} is not in {profiles.name}. Add it, or correct the name.",
        f"bodemprofiel {name} staat niet in {profiles.name}. Voeg het toe, of verbeter de naam.",
    )
