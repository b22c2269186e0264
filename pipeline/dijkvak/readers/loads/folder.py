"""Water levels from Hydra-NL or Hydra-Ring: a file per location, and lists that place them."""

import re
from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from dijkvak.core import quantities as q
from dijkvak.core.errors import InputError, Problems, at, refuse_many
from dijkvak.core.fields import Field
from dijkvak.core.loads import LoadCurve
from dijkvak.core.settings import LayerFile
from dijkvak.core.text import Text, some
from dijkvak.readers.files.paths import data_files, in_any_case
from dijkvak.readers.files.sqlite import is_database, opened
from dijkvak.readers.files.text import too_large
from dijkvak.readers.loads.curves import (
    FrequencyLine,
    is_curve_file,
    is_frequency_table,
    read_frequency_line,
)
from dijkvak.readers.maps.vector import read_features
from dijkvak.readers.tables.sheet import Columns, ColumnSettings
from dijkvak.readers.tables.table import TABLE_SUFFIXES, read_table

MOST_ENTRIES = 500_000  # files and folders that are searched
LIST_NAME = in_any_case("locations.csv")
CREST_FOLDER = re.compile(r"crest|kruin|hbn|overslag|overtopping", re.IGNORECASE)

LOCATION_ID = Field(
    "location_id", Text("Location", "Locatie"), kind="text", aliases={"locatie": 1, "location": 1}
)
OTHER_NAMES = ("doorsnede", "hr_koppel", "hrlocation", "name", "naam")
NAME_FIELDS = (LOCATION_ID, *(Field(name, LOCATION_ID.label, kind="text") for name in OTHER_NAMES))

Position = tuple[float, float]
NO_LINE = FrequencyLine(np.empty(0), np.empty(0))


class LocationFile(LayerFile, ColumnSettings):
    pass


class Location(NamedTuple):
    names: tuple[str, ...]  # in lower case
    position: Position | None


def hrd_locations(path: Path) -> dict[str, Position] | None:
    """Return the place of each location by its name, or None when the file is no HRD."""
    if not is_database(path):
        return None
    with opened(path) as database:
        if not database.has("HRDLocations"):
            return None
        rows = database.rows("HRDLocations", Name=str, XCoordinate=float, YCoordinate=float)
    return {name.strip(): (x, y) for name, x, y in rows}


def read_curves(
    path: Path, lists: Sequence[LocationFile], columns: Columns, problems: Problems
) -> list[LoadCurve]:
    """`path` is a folder or one file. A single line without a list holds everywhere."""
    files = _curve_files(path, problems)
    if not lists and path.is_dir():
        found_lists = [*path.glob(LIST_NAME), *path.parent.glob(LIST_NAME)]
        lists = [LocationFile(path=one) for one in found_lists[:1]]
    if not lists and len(files) == 1:
        return [_curve(_names(files[0], path)[0], (np.nan, np.nan), read_frequency_line(files[0]))]
    positions = read_positions(lists, columns, problems)
    found: dict[str, list[Path]] = {}
    unplaced = []
    for file in files:
        names = _names(file, path)
        if name := next((name for name in names if name.casefold() in positions), None):
            found.setdefault(name, []).append(file)
        else:
            unplaced.append(names[0])
    if unplaced:
        problem = Text(
            f"{path.name}: there are no coordinates for {some(unplaced)}. Under `locations`, name "
            "a list with location_id, x and y, or the list and the HRD database.",
            f"{path.name}: er zijn geen coördinaten voor {some(unplaced)}. Noem onder `locations` "
            "een lijst met location_id, x en y, of de lijst en de HRD-database.",
        )
        if not found:
            raise InputError(problem)
        problems.warn(problem)
    refuse_many([_several(name, own, path) for name, own in found.items() if len(own) > 1])
    lines: dict[Position, dict[str, FrequencyLine]] = {}
    errors: list[str] = []
    for name, [file] in found.items():
        here = lines.setdefault(positions[name.casefold()], {})
        try:
            here[name] = read_frequency_line(file)
        except InputError as error:
            here[name] = NO_LINE  # it keeps its place, or a neighbour's loads would stand in for it
            errors += error.problems
    if all(line is NO_LINE for here in lines.values() for line in here.values()):
        refuse_many(errors)
    problems.leave_out(errors, others_remain=True)
    return [_curve(some(own), place, _highest(list(own.values()))) for place, own in lines.items()]


def _curve_files(path: Path, problems: Problems) -> list[Path]:
    """Return the files at a path that hold a water level's frequency line.

    Files with Hydra's own names go first. Without any, every table with the right columns counts.
    """
    entries = list(islice(path.rglob("*"), MOST_ENTRIES + 1)) if path.is_dir() else []
    if len(entries) > MOST_ENTRIES:
        raise too_large(path, MOST_ENTRIES, Text("files and folders", "bestanden en mappen"))
    found = data_files(filter(is_curve_file, entries)) if path.is_dir() else [path]
    files = [file for file in found if "ffq" not in file.name.lower()]
    others = [one for one in data_files(entries) if not is_curve_file(one)]
    others = [one for one in others if is_frequency_table(one)]
    if files and others:
        names = some(one.name for one in others)
        problems.warn(
            Text(
                f"{path.name}: {names} is not used. Put hfreq in the name if it holds water "
                "levels.",
                f"{path.name}: {names} is niet gebruikt. Zet hfreq in de naam als het waterstanden "
                "bevat.",
            )
        )
    files = files or others
    if not files:
        problem = Text(
            "name a folder or file with water levels: hfreq.txt, *_hfreq.csv or DESIGNTABLE_*.txt "
            "(ffq.txt holds crest levels).",
            "noem een map of bestand met waterstanden: hfreq.txt, *_hfreq.csv of DESIGNTABLE_*.txt "
            "(ffq.txt bevat kruinhoogten).",
        )
        raise InputError(at(path.name, problem))
    tables = [file for file in files if "hfreq" not in file.name.lower()]
    if crest := sorted({f.parent.name for f in tables if CREST_FOLDER.search(f.parent.name)}):
        problems.warn(
            Text(
                f"{some(crest)}: read as water levels, though the name suggests crest levels.",
                f"{some(crest)}: gelezen als waterstanden, al wijst de naam op kruinhoogten.",
            )
        )
    return files


def _names(file: Path, root: Path) -> list[str]:
    """What the file's location may be called: after the file, or after a folder that it is in."""
    own = re.sub(r"(?i)^designtable_?|_?hfreq_?", "", file.stem)
    depth = len(file.relative_to(root).parts)
    return [name for name in (own, *(f.name for f in file.parents[: depth or 1])) if name] or ["1"]


def _several(name: str, files: list[Path], root: Path) -> Text:
    listed = some(file.relative_to(root).as_posix() for file in files)
    return Text(
        f"{root.name}: location {name} has several files ({listed}). Name the one folder with the "
        "water levels of the year to assess.",
        f"{root.name}: locatie {name} heeft meer bestanden ({listed}). Noem de ene map met de "
        "waterstanden van het te beoordelen jaar.",
    )


def _locations(file: LocationFile, columns: Columns, problems: Problems) -> list[Location]:
    """Return the locations in an HRD, a table or a layer of points."""
    path, columns = file.path, {**columns, **file.columns}
    if (hrd := hrd_locations(path)) is not None:
        return [Location((name.casefold(),), position) for name, position in hrd.items()]
    if path.suffix.lower() in TABLE_SUFFIXES:
        fields = [*NAME_FIELDS, q.X, q.Y]
        records = read_table(path, fields, columns).records(fields)
        places = [(record.pop("x"), record.pop("y")) for record in records]
    else:
        features = read_features(path, problems, file.layer, columns)
        records = features.sheet.records(NAME_FIELDS)
        places = shapely.get_coordinates(shapely.centroid(features.geometries)).tolist()
    return [
        Location(
            tuple(name.casefold() for name in record.values() if name),
            None if x is None or y is None else (x, y),
        )
        for record, (x, y) in zip(records, places, strict=True)
    ]


def read_positions(
    lists: Sequence[LocationFile], columns: Columns, problems: Problems
) -> dict[str, Position]:
    """Return the place of each location by its name.

    A row without coordinates takes those that another list gives one of its names.
    """
    locations = [location for file in lists for location in _locations(file, columns, problems)]
    placed: dict[str, Position] = {}
    for names, position in locations:
        if position:
            placed |= {name: position for name in names if name not in placed}
    linked = {
        name: placed[other]
        for names, _ in locations
        for other in names
        if other in placed
        for name in names
    }
    return linked | placed


def _highest(lines: list[FrequencyLine]) -> FrequencyLine:
    """Cross-sections that share a location can't be told apart, so the highest water counts."""
    if len(lines) == 1:
        return lines[0]
    periods = np.unique(np.concatenate([line.return_period for line in lines]))
    return FrequencyLine(periods, np.max([[x.at(t) for t in periods] for x in lines], axis=0))


def _curve(name: str, position: Position, line: FrequencyLine) -> LoadCurve:
    waves = np.full((3, len(line.value)), np.nan)
    return LoadCurve(name, *position, line.return_period, line.value, *waves)
