"""The files that Riskeer imports. It takes one line, so each part gets a folder of its own."""

import json
import re
from pathlib import Path

import numpy as np
import shapely

from dijkvak.results.export.dam import write_profiles
from dijkvak.results.stored import Result, Row, line_of
from dijkvak.writers.atomic import file_names
from dijkvak.writers.shapefile import write_shapefile

LONGEST_ID = 25  # letters and digits in the id of a dike profile


def export_riskeer(result: Result, folder: Path) -> None:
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
            _export_part(result, trajectory, part, own)


def _export_part(result: Result, trajectory: Row, part: int, folder: Path) -> None:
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
    write_shapefile(folder / "referentielijn.shp", [shapely.linestrings(line.parts[part])], columns)
    for layer in ("sections", *result.mechanisms):
        if sections := rows(layer):
            fields = {"Vaknaam": "section_id", "M_VAN": "start_m", "M_TOT": "end_m"}
            write_shapefile(
                folder / ("vakindeling.shp" if layer == "sections" else f"vakindeling_{layer}.shp"),
                [row["geom"] for row in sections],
                {heading: [row[field] for row in sections] for heading, field in fields.items()},
            )
    write_profiles(
        result, rows("cross_sections"), folder / "surfacelines.csv", folder / "surfacelines.krp.csv"
    )
    governing = (
        result.one("gekb_profiles", profile_id=row["governing_profile"]) for row in rows("gekb")
    )
    _write_dike_profiles(
        [row for row in governing if row.get("profile_x")], folder / "dijkprofielen"
    )


def _write_dike_profiles(profiles: list[Row], folder: Path) -> None:
    """The outer slope of each governing GEKB cross-section. Its x is the offset, so X0 is 0."""
    profiles = list({row["profile_id"]: row for row in profiles}.values())
    if not profiles:
        return
    folder.mkdir()
    ids = [re.sub("[^A-Za-z0-9]", "", row["profile_id"])[-LONGEST_ID:] for row in profiles]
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
