"""What Riskeer demands of the files that it imports, checked without any code of dijkvak.

The rules are those of the readers in Deltares/Riskeer, `Riskeer.Common.IO`. Riskeer itself is not
run.
"""

import csv
import re
from itertools import pairwise

import geopandas
import numpy as np
import shapely

NEAR = 1.0  # m
IN_ORDER = (
    "Maaiveld buitenwaarts",
    "Teen dijk buitenwaarts",
    "Kruin buitentalud",
    "Kruin binnentalud",
    "Teen dijk binnenwaarts",
    "Maaiveld binnenwaarts",
)
DITCH = (
    "Insteek sloot dijkzijde",
    "Slootbodem dijkzijde",
    "Slootbodem polderzijde",
    "Insteek sloot polderzijde",
)
KEYWORDS = "VERSIE ID RICHTING DAM DAMHOOGTE VOORLAND DAMWAND KRUINHOOGTE DIJK MEMO"


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file, delimiter=";"))


def lines_in(path):
    """By name the (k, 3) vertices of each surface line."""
    header, *rows = table(path)
    assert [cell.lower() for cell in header[:4]] == ["locationid", "x1", "y1", "z1"]
    lines = {name: np.array(cells, float).reshape(-1, 3) for name, *cells in rows}
    assert len(lines) == len(rows) and all(lines), "names must be given and unique"
    return lines


def points_in(path):
    """By the name of each line, its points that are present."""
    header, *rows = table(path)
    names = [cell.removeprefix("X_") for cell in header[1::3]]
    return {
        name: {
            kind: xyz
            for kind, xyz in zip(names, np.array(cells, float).reshape(-1, 3), strict=True)
            if (xyz != -1).any()
        }
        for name, *cells in rows
    }


def check_folder(folder):
    """Check the files for one reference line, and return its surface lines."""
    [reference] = geopandas.read_file(folder / "referentielijn.shp").geometry
    assert reference.geom_type == "LineString"
    divisions = list(folder.glob("vakindeling*.shp"))
    assert divisions
    for path in divisions:
        check_sections(geopandas.read_file(path), reference)
    if (folder / "dijkprofielen").exists():
        check_dike_profiles(folder / "dijkprofielen", reference)
    if not (folder / "surfacelines.csv").exists():
        return {}
    lines, points = (
        lines_in(folder / "surfacelines.csv"),
        points_in(folder / "surfacelines.krp.csv"),
    )
    assert lines and list(lines) == list(points)
    for name, line in lines.items():
        check_surface_line(name, line, points[name], reference)
    return lines


def check_sections(sections, reference):
    assert set(sections.geom_type) == {"LineString"}
    assert all(name.strip() for name in sections.Vaknaam)
    ends = [shapely.get_point(one, [0, -1]) for one in sections.geometry]
    assert shapely.distance(np.ravel(ends), reference).max() <= NEAR
    chain = [[None, shapely.get_point(reference, 0)], *ends, [shapely.get_point(reference, -1)]]
    assert all(before[1].distance(after[0]) <= NEAR for before, after in pairwise(chain))
    assert abs(sections.length.sum() - reference.length) <= NEAR


def check_surface_line(name, line, points, reference):
    assert np.isfinite(line).all(), name
    along = (line[:, :2] - line[0, :2]) @ (line[-1, :2] - line[0, :2])
    assert (np.diff(along) > 0).all(), f"{name} turns back, or repeats a point"
    crossing = shapely.intersection(shapely.LineString(line[:, :2]), reference)
    assert crossing.geom_type == "Point" and not crossing.is_empty, f"{name}: {crossing}"
    index = {kind: np.flatnonzero((line == xyz).all(axis=1)) for kind, xyz in points.items()}
    assert all(len(found) == 1 for found in index.values()), f"{name}: a point is off the line"
    assert set(IN_ORDER) <= set(points), f"{name}: -1 for a toe or crest aborts the import"
    assert index["Teen dijk buitenwaarts"] < index["Teen dijk binnenwaarts"], name
    assert sum(kind in points for kind in DITCH) in (0, 4), name
    for kinds in (IN_ORDER, DITCH):
        order = [index[kind].item() for kind in kinds if kind in points]
        assert order == sorted(order), name


def check_dike_profiles(folder, reference):
    places = geopandas.read_file(folder / "dijkprofielen.shp")
    assert set(places.geom_type) == {"Point"} and {"ID", "Naam", "X0"} <= set(places)
    assert places.distance(reference).max() <= NEAR
    assert sorted(places.ID) == sorted(path.stem for path in folder.glob("*.prfl"))
    for path in folder.glob("*.prfl"):
        rows = [row.split() for row in path.read_text(encoding="ascii").splitlines() if row]
        values = {row[0]: row[-1] for row in rows if row[0] in KEYWORDS.split()}
        assert list(values) == KEYWORDS.split()
        assert (values["VERSIE"], values["ID"]) == ("4.0", path.stem)
        assert re.fullmatch("[A-Za-z0-9]{1,25}", values["ID"])
        assert 0 <= float(values["RICHTING"]) <= 360
        first = rows.index(["DIJK", values["DIJK"]]) + 1
        x, _, roughness = np.array(rows[first : first + int(values["DIJK"])], float).T
        assert (np.diff(x) > 0).all() and ((roughness >= 0.5) & (roughness <= 1)).all()
