"""Segments, scenarios and profiles from a map and two tables, as DAM and the SOS have them."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import shapely

from dijkvak.core import soil
from dijkvak.core.errors import Problems, at, refuse_many
from dijkvak.core.fields import Field
from dijkvak.core.text import Text, simplified, some
from dijkvak.readers.maps.vector import MapLayer
from dijkvak.readers.soil import fields as f
from dijkvak.readers.soil.fields import Choice, Names, Record, SharedColumns, SoilProfile
from dijkvak.readers.tables.sheet import Sheet


def read_profiles(
    path: Path, fields: Sequence[Field], columns: SharedColumns
) -> dict[str, SoilProfile]:
    return profiles_in(columns.table(path, [*f.PROFILE_FIELDS, soil.SEGMENT_ID, *fields]), fields)


def has_segments(sheet: Sheet) -> bool:
    """Return whether a table names segments. In a laboratory's, `segment` may mean anything."""
    return soil.SEGMENT_ID.name in sheet.columns or "segmentid" in map(simplified, sheet.header)


def profiles_in(sheet: Sheet, fields: Sequence[Field]) -> dict[str, SoilProfile]:
    """Return the profiles by id in lower case. A column k-mean marks the table of the SOS."""
    regional = "kmean" in map(simplified, sheet.header)
    profiles: dict[str, SoilProfile] = {}
    local = [soil.SEGMENT_ID] if has_segments(sheet) else []
    records = sheet.records([*f.PROFILE_FIELDS, *local, *fields])
    owners = {(r["soilprofile_id"].casefold(), r.get("segment_id")) for r in records}
    uses = Counter(name for name, segment in owners if segment)
    for record in records:
        name, segment = record.pop("soilprofile_id"), record.pop("segment_id", None)
        if uses[name.casefold()] > 1:  # every segment has its own 1D1
            name = f"{segment}_{name}"
        profile = profiles.setdefault(name.casefold(), SoilProfile(name, [], regional))
        profile.layers.append(f.filled(record))
    return profiles


def read_choices(
    path: Path, columns: SharedColumns, profiles: dict[str, SoilProfile] | None, source: str
) -> dict[str, list[Choice]]:
    """Return the scenarios by segment id in lower case. Without `profiles`, only check them."""
    sheet = columns.table(path, f.SCENARIO_FIELDS)
    names = Names(profiles or ())
    groups: dict[tuple[str, soil.Purpose | None], list[Record]] = {}
    problems: list[str] = []
    for index, record in enumerate(sheet.records(f.SCENARIO_FIELDS)):
        segment, name = record["segment_id"], record["soilprofile_id"]
        record["profile"] = names.find(f"{segment}_{name}") or names.find(name)
        groups.setdefault((segment.casefold(), record["calculation_type"]), []).append(record)
        if profiles is not None and record["profile"] is None:
            absent = Text(
                f"soil profile {name} is not in {source}. Add it, or correct the name.",
                f"bodemprofiel {name} staat niet in {source}. Voeg het toe, of verbeter de naam.",
            )
            problems.append(at(sheet.place(index), absent))
    totals = {key: sum(r["probability"] for r in records) for key, records in groups.items()}
    for key, total in totals.items():
        problems += f.wrong_total(sheet.name, groups[key][0]["segment_id"], total, (1, 100))
    refuse_many(problems)
    named = {record["profile"] for records in groups.values() for record in records}
    if idle := some(one.name for key, one in (profiles or {}).items() if key not in named):
        columns.problems.note(
            Text(
                f"{source}: profile {idle} is in no scenario, and is not used.",
                f"{source}: bodemprofiel {idle} komt in geen enkel scenario voor en is niet "
                "gebruikt.",
            )
        )
    choices: dict[str, list[Choice]] = {}
    for key, records in groups.items():
        if profiles:
            weighted = [(profiles[r["profile"]], r["probability"] / totals[key]) for r in records]
            choices.setdefault(key[0], []).append(
                Choice(records[0]["segment_id"], key[1], weighted)
            )
    return choices


def segment_ids(features: MapLayer, columns: SharedColumns) -> list[str]:
    if (shapely.get_dimensions(features.geometries) == 0).any():
        raise features.sheet.error(
            "a segment must be a line or a polygon, not a point.",
            "een segment moet een lijn of een vlak zijn, geen punt.",
        )
    fields = [soil.SEGMENT_ID.needed()]
    return [r["segment_id"] for r in columns.narrowed(features.sheet, fields).records(fields)]


def choices_of(
    ids: list[str], choices: dict[str, list[Choice]], source: str, problems: Problems
) -> list[list[Choice]]:
    """Return the scenarios of each segment on the map, and name those that match nothing."""
    names = Names(choices)
    if absent := [name for name in dict.fromkeys(ids) if not names.find(name)]:
        problems.warn(
            Text(
                f"{source}: there are no scenarios for segment {some(absent)}.",
                f"{source}: er zijn geen scenario's voor segment {some(absent)}.",
            )
        )
    if idle := some(sorted(choices.keys() - set(map(names.find, ids)))):
        problems.note(
            Text(
                f"{source}: segment {idle} is not on the map, so its scenarios are not used.",
                f"{source}: segment {idle} staat niet op de kaart, dus de scenario's zijn niet "
                "gebruikt.",
            )
        )
    return [choices.get(names.find(name) or "", [Choice(name, None, [])]) for name in ids]
