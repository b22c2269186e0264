"""The files that Riskeer imports. It takes one line, so each part gets a folder of its own."""

import json
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
import shapely

from dijkvak.core.arrays import Floats
from dijkvak.core.cross_sections import POINT_NAMES
from dijkvak.core.text import Text, joined
from dijkvak.results.export.notes import DOUBTFUL, LEFT_OUT, SHORTENED, Note, sentence_in
from dijkvak.results.export.surface_lines import SurfaceLine, surface_lines, write_surface_lines
from dijkvak.results.stored import Result, Row, line_of
from dijkvak.results.titles import mechanism_titles
from dijkvak.writers.atomic import file_names
from dijkvak.writers.shapefile import write_shapefile

LONGEST_ID = 25  # letters and digits in the id of a dike profile
CLEARANCE = 0.5  # m that a surface line stays short of a second crossing
NO_SINGLE_CROSSING = Text(
    "the levels that are known do not cross the reference line exactly once",
    "het gemeten deel van het profiel snijdt de referentielijn niet precies één keer",
)
DITCH_LOST = Text("the points of its ditch are left out", "de slootpunten zijn weggelaten")
FROM_A_FILE = Text(
    "this is only the slope of your own profile file, without any foreland, breakwater or wall",
    "dit is alleen het talud uit uw eigen profielbestand, zonder voorland, dam of damwand",
)
NO_SLOPE = Text("no dike profile", "geen dijkprofiel")


def export_riskeer(result: Result, folder: Path) -> list[Note]:
    notes: list[Note] = []
    trajectories = result.rows("trajectories")
    names = file_names(row["trajectory_id"] for row in trajectories)
    for trajectory in trajectories:
        count = len(line_of(trajectory).parts)
        for part in range(count):
            own = (
                folder
                / names[trajectory["trajectory_id"]]
                / (f"deel{part + 1}" if count > 1 else "")
            )
            own.mkdir(parents=True)
            _export_part(result, trajectory, part, own, notes)
    return notes


def _export_part(
    result: Result, trajectory: Row, part: int, folder: Path, notes: list[Note]
) -> None:
    """Write the line, the divisions and the profiles of one unbroken part of a trajectory."""
    line, name = line_of(trajectory), trajectory["trajectory_id"]

    def rows(layer: str) -> list[Row]:
        every = result.rows(layer, trajectory_id=name)
        middle = [
            r["chainage_m"] if "chainage_m" in r else (r["start_m"] + r["end_m"]) / 2 for r in every
        ]
        return [
            row
            for row, index in zip(every, line.part_at(np.array(middle)), strict=True)
            if index == part
        ]

    periods = [
        round(1 / p) if (p := trajectory[norm]) else 0
        for norm in ("signal_norm", "lower_limit_norm")
    ]
    columns = {"TRAJECT_ID": [name], "NORM_SW": periods[:1], "NORM_OG": periods[1:]}
    reference = shapely.linestrings(line.parts[part])
    write_shapefile(folder / "referentielijn.shp", [reference], columns)
    for layer in ("sections", *mechanism_titles(result)):
        if sections := rows(layer):
            fields = {"Vaknaam": "section_id", "M_VAN": "start_m", "M_TOT": "end_m"}
            write_shapefile(
                folder / ("vakindeling.shp" if layer == "sections" else f"vakindeling_{layer}.shp"),
                [row["geom"] for row in sections],
                {heading: [row[field] for row in sections] for heading, field in fields.items()},
            )
    whole = surface_lines(result, rows("cross_sections"), notes)
    if lines := list(_crossing_once(whole, reference, notes)):
        write_surface_lines(lines, folder / "surfacelines.csv", folder / "surfacelines.krp.csv")
    notes += [note for line in lines for note in line.notes]
    _write_dike_profiles(list(_slopes(result, rows("gekb"), notes)), folder / "dijkprofielen")


def _crossing_once(
    lines: Iterable[SurfaceLine], reference: shapely.LineString, notes: list[Note]
) -> Iterator[SurfaceLine]:
    """Yield the lines cut short of a second crossing, for which Riskeer refuses the whole file."""
    for line in lines:
        others = sorted(crossings := _crossings(line, reference), key=abs)[1:]
        start = max((x + CLEARANCE for x in others if x < 0), default=-np.inf)
        end = min((x - CLEARANCE for x in others if x >= 0), default=np.inf)
        lost = [
            x for point, x in POINT_NAMES.items() if not start <= line.point_offset[point] <= end
        ]
        if lost:
            reason = Text(
                f"it crosses the reference line a second time before the {lost[0]}",
                f"snijdt de referentielijn een tweede keer, nog voor de {lost[0].nl}",
            )
            notes.append(Note(line.name, LEFT_OUT, reason))
            continue
        short = line.between(start, end)
        if len(_crossings(short, reference) if others else crossings) != 1:
            notes.append(Note(line.name, LEFT_OUT, NO_SINGLE_CROSSING))
            continue
        if others:
            notes.append(Note(line.name, SHORTENED, _how_short(line, short)))
        yield short


def _crossings(line: SurfaceLine, reference: shapely.LineString) -> Floats:
    """Return the offsets in m at which the line, as it is written, meets the reference line."""
    met = shapely.intersection(shapely.linestrings(line.vertices[:, :2]), reference)
    return (shapely.get_coordinates(met) - line.origin) @ line.landward


def _how_short(whole: SurfaceLine, short: SurfaceLine) -> Text:
    start, end = short.offset[[0, -1]]
    reason = Text(
        f"it crosses the reference line a second time, and now runs from offset {start:.0f} to "
        f"{end:.0f} m",
        f"snijdt de referentielijn een tweede keer en loopt daarom van {start:.0f} tot {end:.0f} m "
        "uit die lijn",
    )
    lost_ditch = np.isnan(short.point_offset).sum() > np.isnan(whole.point_offset).sum()
    return joined([reason, DITCH_LOST if lost_ditch else ""])


def _slopes(result: Result, sections: list[Row], notes: list[Note]) -> Iterator[Row]:
    """Yield the governing GEKB cross-sections that have an outer slope, and note the others."""
    for section in sections:
        row = result.one("gekb_profiles", profile_id=section["governing_profile"])
        if not row.get("profile_x"):
            reason = joined([NO_SLOPE, sentence_in(section, "reason")], ": ")
            notes.append(Note(section["section_id"], LEFT_OUT, reason))
            continue
        if row["profile_source"] != "terrain":
            notes.append(Note(f"{_id_of(row)}.prfl", DOUBTFUL, FROM_A_FILE))
        yield row


def _id_of(row: Row) -> str:
    return re.sub("[^A-Za-z0-9]", "", row["profile_id"])[-LONGEST_ID:]


def _write_dike_profiles(profiles: list[Row], folder: Path) -> None:
    """Write the outer slope of each governing GEKB cross-section. x is the offset, so X0 is 0."""
    profiles = list({row["profile_id"]: row for row in profiles}.values())
    if not profiles:
        return
    folder.mkdir()
    ids = [_id_of(row) for row in profiles]
    for name, row in zip(ids, profiles, strict=True):
        (folder / f"{name}.prfl").write_text(_prfl(name, row), encoding="ascii", newline="\r\n")
    columns = {"ID": ids, "Naam": [row["profile_id"] for row in profiles], "X0": [0.0] * len(ids)}
    write_shapefile(folder / "dijkprofielen.shp", [row["geom"] for row in profiles], columns)


def _prfl(name: str, row: Row) -> str:
    x, z, roughness = (json.loads(row[f"profile_{part}"]) for part in ("x", "z", "roughness"))
    roughness = [*roughness, roughness[-1]][: len(x)]  # a point carries that of the piece after it
    points = "\n".join(
        f"{a:.5f}\t{b:.5f}\t{c:.3f}" for a, b, c in zip(x, z, roughness, strict=True)
    )
    return (
        f"VERSIE\t4.0\nID\t{name}\n\nRICHTING\t{row['dike_normal']:.1f}\n\nDAM\t0\nDAMHOOGTE\t0\n\n"
        f"VOORLAND\t0\n\nDAMWAND\t0\nKRUINHOOGTE\t{row['crest_level']:.3f}\nDIJK\t{len(x)}\n{points}\n\n"
        "MEMO\nBuitentalud door dijkvak. KRUINHOOGTE is na kruindaling.\n"
    )
