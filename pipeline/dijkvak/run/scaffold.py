"""A first project file, filled in from the files that a folder holds."""

import json
from collections.abc import Iterator
from importlib import resources
from pathlib import Path

import shapely
from jinja2 import Template

from dijkvak.core import quantities as q
from dijkvak.core import soil
from dijkvak.core.errors import InputError, Problems
from dijkvak.core.text import Text, system_language
from dijkvak.readers import loads
from dijkvak.readers import soil as soil_files
from dijkvak.readers.rasters import RASTER_SUFFIXES
from dijkvak.readers.table import TABLE_SUFFIXES, read_table
from dijkvak.readers.vector import read_features
from dijkvak.run.inputs import ATTRIBUTES
from dijkvak.writers.atomic import replacing

VECTOR_SUFFIXES = {".gpkg", ".shp", ".geojson", ".gml", ".fgb"}
MOST_FILES = 5000
BED_WORDS = ("bathy", "bed", "bodem", "loding")
# What a table is, by the columns that it has; the first that fits counts.
TABLES = {
    "scenarios": (soil.SEGMENT_ID, soil_files.PROFILE_ID),
    "profiles": (soil_files.PROFILE_ID, soil_files.TOP_LEVEL),
    "loads": (loads.RETURN_PERIOD, q.WATER_LEVEL),
    "parameters": (soil_files.SOIL_NAME,),
    "attributes": (q.START, q.END),
}


def write_project(folder: Path) -> Path:
    path = folder / "project.toml"
    if path.exists():
        raise InputError(
            Text(
                f"{path} exists already. Edit it, or remove it first.",
                f"{path} bestaat al. Bewerk het, of verwijder het eerst.",
            )
        )
    found: dict[str, list[str]] = {}
    for file in _files(folder):
        try:
            role = _role(file)
        except InputError:
            continue
        name = file.relative_to(folder)
        name = (
            name.with_name(f"*{name.suffix}")
            if role == "terrain" and name.parent != Path()
            else name
        )
        if role and (
            quoted := json.dumps(name.as_posix(), ensure_ascii=False)
        ) not in found.setdefault(role, []):
            found[role].append(quoted)
    found["trajectories"] = found.get("trajectories") or found.get("lines", [])
    template = (resources.files("dijkvak.configs") / "project.toml.jinja").read_text(
        encoding="utf-8"
    )
    with replacing(path) as draft:
        text = Template(template, trim_blocks=True, keep_trailing_newline=True).render(
            found, language=system_language()
        )
        draft.write_text(text, encoding="utf-8")
    return path


def _files(folder: Path) -> Iterator[Path]:
    files = sorted(file for pattern in ("*", "*/*", "*/*/*") for file in folder.glob(pattern))
    visible = (f for f in files if not any(part[0] in ".~" for part in f.relative_to(folder).parts))
    return (file for file, _ in zip(filter(Path.is_file, visible), range(MOST_FILES), strict=False))


def _role(file: Path) -> str | None:
    suffix = file.suffix.lower()
    if suffix in RASTER_SUFFIXES:
        return "bathymetry" if any(word in file.stem.lower() for word in BED_WORDS) else "terrain"
    if suffix == ".soil":
        return "database"
    if suffix in TABLE_SUFFIXES:
        sheet = read_table(file, [field for fields in TABLES.values() for field in fields])
        role = next((role for role, fields in TABLES.items() if all(map(sheet.has, fields))), None)
        return role if role != "attributes" or any(map(sheet.has, ATTRIBUTES.values())) else None
    if suffix not in VECTOR_SUFFIXES:
        return None
    features = read_features(file, Problems())
    lines = (shapely.get_dimensions(features.geometries) == 1).all()
    if features.sheet.has(soil.SEGMENT_ID):
        return "segments"
    if lines and any(map(features.sheet.has, (q.LOWER_LIMIT_NORM, q.SIGNAL_NORM, q.IPO_CLASS))):
        return "trajectories"
    if any(map(features.sheet.has, ATTRIBUTES.values())):
        return "attributes"
    return "lines" if lines else None
