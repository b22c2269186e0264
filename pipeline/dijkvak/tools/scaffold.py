"""A first project file, filled in from the files that a folder holds."""

import json
import os
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from importlib import resources
from pathlib import Path

import shapely
from jinja2 import Environment

from dijkvak.core.errors import InputError, Problems, refusal
from dijkvak.core.rasters import Raster
from dijkvak.core.rules import built_in_rules
from dijkvak.core.text import Text, system_language, translated
from dijkvak.core.trajectory import Trajectory
from dijkvak.readers.hrd.database import Files, opened_hrd
from dijkvak.readers.hrd.statistics import scenario_of
from dijkvak.readers.hrd.systems import TIDAL_RHINE
from dijkvak.readers.loads.curves import is_curve_file
from dijkvak.readers.tables.table import TABLE_SUFFIXES
from dijkvak.readers.terrain.raster_files import RasterFile
from dijkvak.readers.terrain.rasters import TerrainSettings, read_rasters
from dijkvak.readers.terrain.surveys import read_surveys
from dijkvak.readers.trajectories import TrajectorySettings, read_trajectories
from dijkvak.run.recording.questions import asked_about
from dijkvak.subjects import ATTRIBUTES, MECHANISMS
from dijkvak.tools.recognise import Source, recognise
from dijkvak.writers.atomic import replacing

Found = dict[str, list[Source]]
MOST_LISTED = 3  # files in one folder; more get a pattern
EXAMPLES = {
    "aquifer_thickness": 25.0,
    "d50": 0.00025,
    "influence_zone_width": 20.0,
    "wind_speed": 28.0,
}
SINGLE = (
    *("trajectories", "water", "buildings", "database"),
    *("segments", "scenarios", "profiles", "loads", "sections"),
)


def write_project(folder: Path, assembly: Callable[[], str | None] = lambda: None) -> Path:
    """Write the file. `assembly` is only asked for under rules that have one."""
    path = folder / "project.toml"
    if path.exists():
        raise refusal(
            f"{path} exists already. Edit it, or remove it first.",
            f"{path} bestaat al. Bewerk het, of verwijder het eerst.",
        )
    folder = folder.absolute()
    text = project_text(folder, recognise(folder), assembly)
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8", errors="replace")
    return path


def project_text(
    folder: Path, found: Found, assembly: Callable[[], str | None] = lambda: None, **fixed: object
) -> str:
    """Return the project file for some files by their role. `fixed` overrules what is chosen."""
    environment = Environment(trim_blocks=True, keep_trailing_newline=True)
    environment.filters["toml"] = lambda value: _as_toml(value, folder)
    template = resources.files("dijkvak.configs") / "project.toml.jinja"
    choices, language = _choices(found) | fixed, system_language()
    return environment.from_string(template.read_text(encoding="utf-8")).render(
        choices,
        assembly=assembly() if choices["rules"] == "wbi2017" else None,
        language=language,
        unknowns=_unknowns(str(choices["rules"]), language),
    )


def _unknowns(rules_name: str, language: str) -> list[tuple[str, object, str]]:
    """Return each attribute that is an unknown without a value: its name, an example, and words."""
    rules, found = built_in_rules(rules_name), dict[str, tuple[str, object, str]]()
    for mechanism in (one for one in MECHANISMS if one.rules == rules_name):
        for one in mechanism.assumes:
            if one.kind == "unknown" and one.name in mechanism.taken.attributes and not one.is_rare:
                field, likely = ATTRIBUTES[one.name], one.on({}, rules)
                is_value = not one.measure and not isinstance(likely, Text)
                example = likely if is_value else EXAMPLES.get(one.name, 1.0)
                unit = translated(field.unit_in_words, language)
                words = translated(asked_about(one, rules), language)
                found.setdefault(one.name, (one.name, example, f"{unit}; {words}".lstrip("; ")))
    return list(found.values())


def _as_toml(value: object, folder: Path) -> str:
    if isinstance(value, list):
        return f"[{', '.join(dict.fromkeys(_as_toml(item, folder) for item in value))}]"
    if isinstance(value, Source):
        value = value.path.relative_to(folder).as_posix()
    return json.dumps(value, ensure_ascii=False)


def _choices(found: Found) -> dict[str, object]:
    """What the template shows. Of several files for one key the first is taken."""
    _move(found, "lines", "unknown" if found["trajectories"] else "trajectories")
    _choose_soil(found)
    found["loads"] += _curve_folders(found.pop("curves", []))
    of_databases = _choose_databases(found)
    found["locations"] = _lists_of(found["loads"][:1], found["locations"])
    # Lines need no trajectory_id, and fit any version of the dike's line.
    found["sections"].sort(key=lambda source: source.path.suffix.lower() in TABLE_SUFFIXES)
    rasters = _usable_rasters(found)
    trajectories = _trajectories(found["trajectories"])
    surveyed = TerrainSettings(paths=tuple(RasterFile(path=one.path) for one in found["surveys"]))
    surveys = read_surveys(surveyed, trajectories, Problems())
    covered = [t for t in trajectories if surveys[t.id] or _touches(t, rasters)]
    regional = trajectories and all(t.ipo_class for t in covered or trajectories)
    return {
        **found,
        **{role: next(iter(found[role]), None) for role in SINGLE},
        **of_databases,
        "terrain": _as_patterns(found["terrain"], found["unknown"] + found["bathymetry"])
        + found["surveys"],
        "bathymetry": _as_patterns(
            found["bathymetry"], [s for role in found if role != "bathymetry" for s in found[role]]
        ),
        **{role: _as_patterns(found[role], []) for role in ("prfl", "cpts")},
        "crest_curves": found["crest_curves"][:1],
        "rules": "regional" if regional else "wbi2017",
        "select": [t.id for t in covered] if len(covered) < len(trajectories) else [],
        "line_count": len(trajectories) * (not covered),
        "normless": trajectories
        and not any(t.norm > 0 or t.ipo_class for t in covered or trajectories),
        "others": [source for role in SINGLE for source in found[role][1:]] + found["unknown"],
    }


def _move(found: Found, role: str, to: str) -> None:
    found[to] += found.pop(role, [])


def _choose_soil(found: Found) -> None:
    """Give each soil table its role. The SOS permeability table serves as profiles, if need be."""
    _move(found, "soils", "parameters")
    if not (found["profiles"] or found["database"]):
        found["profiles"], found["sos_profiles"] = (
            found["sos_profiles"][:1],
            found["sos_profiles"][1:],
        )
    _move(found, "sos_profiles", "parameters")
    _move(found, "grain_sizes", "parameters")
    if found["database"]:
        for role in ("segments", "scenarios", "profiles"):
            _move(found, role, "unknown")


def _choose_databases(found: Found) -> dict[str, object]:
    """Return the keys for HRDs that can be computed. Other HRDs only place Hydra's results.

    The statutory statistics go before a climate scenario, which is never taken unasked.
    """
    statistics = [one for one in found["statistics"] if not scenario_of(one.path)]
    closing, chosen = found["closing_levels"][:1], []
    beside = all(Files.of(one.path, None, None).statistics.is_file() for one in found["hrd"])
    named = [] if beside else statistics[:1]
    for source in found["hrd"]:
        files = Files.of(source.path, *(one[0].path if one else None for one in (named, closing)))
        try:
            with opened_hrd(files) as hrd:
                chosen.append((source, hrd.region == TIDAL_RHINE))
        except InputError:
            found["locations" if found["loads"] else "unknown"].append(source)
    found["unknown"] += [one for one in found["statistics"] if one not in statistics]
    if not chosen:
        return {}
    for role in ("loads", "locations"):
        _move(found, role, "unknown")
    sources = [source for source, _ in chosen]
    return {
        "loads": sources if len(sources) > 1 else sources[0],
        "is_hrd": True,
        "named_statistics": next(iter(named), None),
        "closing": closing[0] if any(is_tidal for _, is_tidal in chosen) else None,
    }


def _curve_folders(curves: list[Source]) -> list[Source]:
    """Return the folders of frequency lines. Each hfreq.txt has its own; others lie together."""
    single = [c.path.parent for c in curves if c.path.stem.lower() == "hfreq"]
    folders = [c.path.parent for c in curves if c.path.stem.lower() != "hfreq"]
    if single:
        folders.append(Path(os.path.commonpath(single)))
    return [Source(folder) for folder in dict.fromkeys(folders)]


def _lists_of(loads: list[Source], lists: list[Source]) -> list[Source]:
    """Return the lists of locations that go with the loads, and not with another Hydra folder."""
    return [
        own
        for own in lists
        if own.path.suffix.lower() not in TABLE_SUFFIXES
        or not any(map(is_curve_file, own.path.parent.rglob("*")))
        or all(source.path.is_relative_to(own.path.parent) for source in loads)
    ]


def _usable_rasters(found: Found) -> list[Raster]:
    """Return the rasters. In `found`, put the finest first and set aside what can't serve."""
    settings = TerrainSettings(paths=tuple(RasterFile(path=one.path) for one in found["terrain"]))
    rasters = read_rasters(settings, Problems())
    usable = [Source(raster.path) for raster in sorted(rasters, key=_rough_cell_width)]
    if usable:  # otherwise `check` says what is wrong with them
        found["unknown"] += sorted(set(found["terrain"]) - set(usable))
        found["terrain"] = usable
    return list(rasters)


def _rough_cell_width(raster: Raster) -> float:
    """Return it to a decimetre, so that the tiles of one data set keep their order."""
    return round((raster.bounds[2] - raster.bounds[0]) / raster.shape[1], 1)


def _as_patterns(sources: list[Source], left_out: list[Source]) -> list[Source]:
    """One pattern for the many files in a folder, unless that would take in others."""
    patterns = [source.path.with_name(f"*{source.path.suffix}") for source in sources]
    mixed = {source.path.with_name(f"*{source.path.suffix}") for source in left_out}
    many = {p for p, count in Counter(patterns).items() if count > MOST_LISTED} - mixed
    return [Source(p) if p in many else own for p, own in zip(patterns, sources, strict=True)]


def _trajectories(sources: list[Source]) -> list[Trajectory]:
    for path, layer in sources[:1]:
        with suppress(InputError):
            settings = TrajectorySettings(path=path, layer=layer)
            return read_trajectories(settings, {}, "lower_limit", Problems())
    return []


def _touches(trajectory: Trajectory, rasters: list[Raster]) -> bool:
    line = shapely.MultiLineString(list(trajectory.line.parts))
    return any(line.intersects(shapely.box(*raster.bounds)) for raster in rasters)
