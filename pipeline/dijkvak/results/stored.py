"""A result GeoPackage, read back."""

import json
import shutil
import sqlite3
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cached_property
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import shapely

from dijkvak.core.arrays import Floats
from dijkvak.core.errors import InputError, refusal
from dijkvak.core.fields import Field
from dijkvak.core.layers import FORMAT_VERSION, layers
from dijkvak.core.parsed import Document, Parsed
from dijkvak.core.rules import Rules, built_in_rules
from dijkvak.core.trajectory import SAME_CHAINAGE, Line, Trajectory
from dijkvak.readers.files.sqlite import geometries_of, read_only
from dijkvak.readers.files.text import require_file, unreadable
from dijkvak.readers.rules import changed_rules
from dijkvak.subjects import MECHANISMS
from dijkvak.writers.atomic import URL_SIGNS

if TYPE_CHECKING:
    import pandas as pd

Row = dict[str, Parsed]


class Result:
    def __init__(self, database: sqlite3.Connection, info: dict[str, str]) -> None:
        self._database, self.info = database, info
        self.names = [
            name
            for (name,) in database.execute("SELECT table_name FROM gpkg_contents")
            if name != "layer_styles"
        ]
        rules = info.get("rules", "wbi2017")
        self.declared = layers(rules)
        self.methods = {one.code: one for one in MECHANISMS if one.rules == rules}
        listed = info.get("mechanisms", "").split(", ")
        self.mechanisms = [code for code in listed if code in self.names and code in self.declared]
        judged = info.get("judged_mechanisms", "").split(", ")
        self.judged = [code for code in judged if code in self.names and code in self.declared]

    @cached_property
    def rules(self) -> Rules:
        """The constants of the run. What a result does not hold is as built in."""
        built_in = built_in_rules(self.info.get("rules", "wbi2017"))
        try:
            stored = _known(json.loads(self.info.get("constants", "{}")), built_in.tables)
        except (ValueError, AttributeError):
            raise refusal(
                "The constants in run_info are damaged. Run the project again.",
                "De constanten in run_info zijn beschadigd. Reken het project opnieuw door.",
            ) from None
        return changed_rules(built_in, stored, "run_info")

    @property
    def has_own_rules(self) -> bool:
        return self.settings.get("rules", self.rules.name).lower() != self.rules.name

    def fields(self, layer: str) -> dict[str, Field]:
        """Return by name the fields that this version declares. An older result may lack some."""
        return (
            {one.name: one for one in self.declared[layer].columns}
            if layer in self.declared
            else {}
        )

    def rows(self, layer: str, **equal: str) -> list[Row]:
        """Return the rows as stored, with a shapely `geom`. An absent layer has none."""
        if layer not in self.names:
            return []
        where = " AND ".join(f"{name} = ?" for name in equal) or "1"
        cursor = self._database.execute(
            f'SELECT * FROM "{layer}" WHERE {where} ORDER BY fid', [*equal.values()]
        )
        header = [column[0] for column in cursor.description]
        rows = [dict(zip(header, values, strict=True)) for values in cursor]
        if "geom" in header:
            for row, shape in zip(rows, geometries_of(row["geom"] for row in rows), strict=True):
                row["geom"] = shape
        return rows

    def one(self, layer: str, **equal: str) -> Row:
        return next(iter(self.rows(layer, **equal)), {})

    def general_sections(self, span: Row) -> str:
        """Return the first and last general section on a stretch, as the map labels them."""
        trajectory, start, end = span["trajectory_id"], span["start_m"], span["end_m"]
        names = [
            row["section_id"].removeprefix(f"{trajectory}_")
            for row in self._general[trajectory]
            if min(end, row["end_m"]) - max(start, row["start_m"]) > SAME_CHAINAGE
        ]
        return " – ".join(dict.fromkeys(names[:1] + names[-1:]))

    @cached_property
    def _general(self) -> dict[str, list[Row]]:
        by_trajectory = defaultdict(list)
        for row in self.rows("sections"):
            by_trajectory[row["trajectory_id"]].append(row)
        return by_trajectory

    @cached_property
    def settings(self) -> Document:
        """By dotted key, without those that are not set."""
        return dict(_flattened(json.loads(self.info.get("settings", "{}")), ""))

    @property
    def fingerprints(self) -> dict[str, str]:
        return {key[6:]: value for key, value in self.info.items() if key.startswith("input:")}


@contextmanager
def opened_result(path: Path) -> Iterator[Result]:
    """Refuses a file that is no result, or one of a newer format."""
    require_file(path)
    result = None
    try:
        with read_only(path) as database:
            info = dict(database.execute("SELECT key, value FROM run_info"))
            _check_version(path, info.get("format_version"))
            yield (result := Result(database, info))
    except sqlite3.Error as error:
        raise (unreadable(path, error) if result else _no_result(path)) from None


def last_questions(path: Path) -> dict[tuple[str, str], float] | None:
    """Return by mechanism and input the length in m that hung on it; None if no result tells."""
    with suppress(InputError), opened_result(path) as result:
        if "assumptions" in result.names:
            lengths: dict[tuple[str, str], float] = defaultdict(float)
            for row in result.rows("assumptions"):
                lengths[row["mechanism"], row["name"]] += row["decides_m"]
            return lengths
    return None


def stretches_to_review(path: Path) -> list[tuple[str, float, float]]:
    """Return the trajectory and the first and last chainage of each run of such cross-sections."""
    with read_only(path) as database:
        places = database.execute(
            "SELECT trajectory_id, coalesce(review_decides, review, '') != '', chainage_m "
            "FROM cross_sections ORDER BY fid"
        ).fetchall()
    runs = (list(run) for (_, waits), run in groupby(places, lambda place: place[:2]) if waits)
    return [(run[0][0], run[0][2], run[-1][2]) for run in runs]


def line_of(trajectory: Row) -> Line:
    return Line(
        tuple(shapely.get_coordinates(part) for part in shapely.get_parts(trajectory["geom"]))
    )


def trajectory_of(row: Row, result: Result) -> Trajectory:
    """Return a row of the layer `trajectories`, with the norm that the run tested against."""
    signal, lower = (row[name] or np.nan for name in ("signal_norm", "lower_limit_norm"))
    return Trajectory(
        row["trajectory_id"],
        line_of(row),
        row["trajectory_length"] or row["length_m"],
        signal,
        lower,
        signal if result.settings.get("norm") == "signal" else lower,
        row["ipo_class"],
    )


def vertices_of(cross_section: Row) -> tuple[Floats, Floats]:
    """Offsets in m, and (k, 3) coordinates whose Z is NaN in a void."""
    points = shapely.get_coordinates(cross_section["geom"], include_z=True)
    return cross_section["start_offset_m"] + np.hypot(*(points[:, :2] - points[0, :2]).T), points


def read_layers(path: Path) -> dict[str, "pd.DataFrame"]:
    """Every layer by name: a GeoDataFrame, or a DataFrame for a table."""
    import pyogrio

    with opened_result(path) as result:
        names = result.names
    with tempfile.TemporaryDirectory() as scratch:
        if URL_SIGNS & set(str(path)):
            path = Path(shutil.copyfile(path, Path(scratch, "result.gpkg")))
        return {name: pyogrio.read_dataframe(path, layer=name) for name in names}


def _check_version(path: Path, version: object) -> None:
    if not str(version).isdecimal():
        raise _no_result(path)
    if int(str(version)) > FORMAT_VERSION:
        raise refusal(
            f"{path.name} has format_version {version}, which is newer than this dijkvak reads "
            f"({FORMAT_VERSION}). Update dijkvak.",
            f"{path.name} heeft format_version {version}, nieuwer dan deze dijkvak leest "
            f"({FORMAT_VERSION}). Werk dijkvak bij.",
        )


def _no_result(path: Path) -> InputError:
    return refusal(
        f"{path.name} is not a dijkvak result. Give the GeoPackage that `dijkvak run` wrote.",
        f"{path.name} is geen resultaat van dijkvak. Geef de GeoPackage die `dijkvak run` schreef.",
    )


def _known(stored: Document, known: Mapping[str, Parsed]) -> Document:
    """Return the stored constants without those that only another version has."""
    return {
        key: _known(value, known[key]) if isinstance(known[key], dict) else value
        for key, value in stored.items()
        if key in known
    }


def _flattened(value: object, key: str) -> Iterator[tuple[str, object]]:
    if isinstance(value, list) and any(isinstance(item, dict) for item in value):
        value = dict(enumerate(value, 1))
    if isinstance(value, dict):
        for name, item in value.items():
            yield from _flattened(item, f"{key}.{name}" if key else name)
    elif value not in (None, []):
        yield key, ", ".join(map(str, value)) if isinstance(value, list) else value
