"""A damaged file gives a result or an InputError, and nothing else, also in what uses it.

DIJKVAK_FUZZ=30 tries thirty times as many cases; `pytest -s` shows their numbers.
"""

import json
import os
import random
import shutil
import traceback
import typing
from dataclasses import replace

import numpy as np
import pytest

from damage import (
    VALUES,
    damaged_bytes,
    damaged_database,
    damaged_document,
    damaged_json,
    damaged_text,
)
from dijkvak.core import quantities as q
from dijkvak.core.errors import LEFT_OUT, InputError, Problems, refuse_many
from dijkvak.core.rules import built_in_rules
from dijkvak.core.trajectory import Line, Trajectory
from dijkvak.mechanisms.flow_slide.rules import slide_rules
from dijkvak.mechanisms.flow_slide.state import USUAL_SAND, cpt_strata
from dijkvak.physics.overtopping.repair import made_valid
from dijkvak.readers.gef import read_gef
from dijkvak.readers.loads.curves import read_frequency_line
from dijkvak.readers.loads.locations import LoadSettings, check_loads, loads_along, read_loads
from dijkvak.readers.prfl import read_prfl
from dijkvak.readers.soil.subsoil import SoilSettings, read_soil
from dijkvak.readers.stix.calculations import read_stix
from dijkvak.readers.tables.table import read_table
from dijkvak.run.pipeline import run_project
from dijkvak.run.project import ProjectSettings, read_project
from dijkvak.run.reading.inputs import read_inputs
from dijkvak.subjects import ATTRIBUTES, SOIL_PARAMETERS
from dijkvak.tools.points import write_points
from dijkvak.tools.recompute_stix import recompute
from user_files import (
    GEF,
    LINE,
    PRFL_3,
    saved_stix,
    separated,
    stix_documents,
    whole_project,
    workbook,
)

TIMES = int(os.environ.get("DIJKVAK_FUZZ", "1"))
DIKE = Trajectory("1", Line((LINE[0] + [(0, 0), (100, 0)],)), 100.0, norm=1e-3)
DIKE = replace(DIKE, water_sides=("left",))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = whole_project(tmp_path_factory.mktemp("fuzz")).parent
    others = {
        "spaces.gef": GEF,
        "separators.gef": separated(GEF),
        "version3.txt": PRFL_3,
        "table.json": '[{"manager": "Aa", "water_level": 2.5, "norm": "1/300"}]',
    }
    for name, text in others.items():
        (folder / name).write_text(text, encoding="utf-8")
    (folder / "table.xlsx").write_bytes(workbook())
    return folder


def fuzz(path, damage, use, cases):
    """Returns how many cases gave a result. Fails with the first seed of each kind of crash."""
    sound, results, crashes = path.read_bytes(), 0, {}
    use(path)
    for seed in range(cases * TIMES):
        path.write_bytes(damage(sound, random.Random(f"{path.name} {seed}")))
        try:
            use(path)
            results += 1
        except InputError as error:
            assert error.message("nl")
        except Exception as error:
            trace = traceback.format_exception(error, limit=-3)
            crashes.setdefault(trace[-2], f"seed {seed}: {''.join(trace)[:1500]}")
    path.write_bytes(sound)
    print(f"\n{path.name}, {use.__name__}: {cases * TIMES} cases, {results} results")
    if crashes:
        pytest.fail("\n".join(crashes.values()), pytrace=False)
    return results


def cpt(path):
    if found := read_gef(path):
        assert (np.diff(found.depth) >= 0).all()
        cpt_strata(found, 0.0, USUAL_SAND, slide_rules(built_in_rules("wbi2017")))


def slope(path):
    assert not made_valid(read_prfl(path).profile).profile.problems()


def frequency_line(path):
    line = read_frequency_line(path)
    assert (np.diff(line.return_period) > 0).all()
    assert (np.diff(line.value) >= 0).all()
    assert not abs(line.at(1000)) > 500


def loads(path):
    source = path if path.name == "loads.csv" else path.parent
    problems = Problems()
    found = read_loads(LoadSettings(path=source), problems)
    check_loads(found, path.name, [DIKE], Problems())
    for curve in loads_along(found, DIKE, Problems()).curves:
        assert not abs(curve.line(q.WATER_LEVEL).at(1000)) > 500
    refuse_many([warning for warning in problems.warnings if LEFT_OUT in warning])


def soil(path):
    problems = Problems()
    found = read_soil(SoilSettings(database=path), list(SOIL_PARAMETERS.values()), problems)
    problems.raise_errors()
    for segment in (s for steps in found.laid_on(DIKE)[0].values() for s in steps.values if s):
        assert sum(scenario.weight for scenario in segment.scenarios) == pytest.approx(1)
        assert all((np.diff(scenario.column.tops) < 0).all() for scenario in segment.scenarios)


def surface_lines(path):
    write_points(path, path.with_name("found.csv"))


def dam_points(path):
    write_points(path.with_name("wide.csv"), path.with_name("found.csv"), path)


def table(path):
    fields = [q.MANAGER, q.WATER_LEVEL.needed(), q.NORM]
    assert all(abs(row["water_level"]) <= 500 for row in read_table(path, fields).records(fields))


def settings(path):
    problems = Problems()
    assert read_inputs(read_project(path, problems), problems).dikes


def damaged_workbook(data, chance):
    if chance.random() < 0.3:
        return damaged_bytes(data, chance)
    return workbook(lambda xml: damaged_text(xml, chance))


@pytest.mark.parametrize(
    ("name", "damage", "use", "cases"),
    [
        ("spaces.gef", damaged_text, cpt, 200),
        ("separators.gef", damaged_text, cpt, 200),
        ("P1.prfl", damaged_text, slope, 200),
        ("version3.txt", damaged_text, slope, 200),
        ("hydra/L1/ffq.txt", damaged_text, frequency_line, 300),
        ("hydra/DESIGNTABLE_L2.txt", damaged_text, loads, 100),
        ("hydra/locations.csv", damaged_text, loads, 100),
        ("loads.csv", damaged_text, loads, 150),
        ("a.soil", damaged_database, soil, 150),
        ("wide.csv", damaged_text, surface_lines, 60),
        ("long.csv", damaged_text, surface_lines, 60),
        ("dam.csv", damaged_text, dam_points, 40),
        ("table.json", damaged_json, table, 100),
        ("table.xlsx", damaged_workbook, table, 20),
        ("project.toml", damaged_text, settings, 20),
    ],
)
def test_a_parser_and_what_first_uses_its_result(folder, name, damage, use, cases):
    assert 0 < fuzz(folder / name, damage, use, cases) < cases * TIMES


def test_a_d_stability_file(tmp_path):
    documents = stix_documents(tmp_path)

    def damage(data, chance):
        if chance.random() < 0.2:
            return damaged_bytes(data, chance)
        return saved_stix(tmp_path, damaged_document(documents, chance)).read_bytes()

    def factors(path):
        for calculation in read_stix(path):
            json.dumps(recompute(calculation).as_json(), allow_nan=False)

    assert fuzz(tmp_path / "a.stix", damage, factors, 60)


def keys_of(kind, above=()):
    """Every key of the project file, with the tables that it stands in."""
    for name, field in getattr(kind, "model_fields", {}).items():
        yield (*above, name)
        yield from keys_of(field.annotation, (*above, name))
    for inner in typing.get_args(kind):
        yield from keys_of(inner, above)


def test_any_value_for_any_key(folder):
    tables = (list(keys_of(ProjectSettings)), [("defaults", name) for name in ATTRIBUTES])
    values = [
        *map(json.dumps, VALUES),
        "nan",
        "inf",
        "2024-02-29",
        '"."',
        '"loads.csv"',
        '"a.soil"',
    ]

    def damage(data, chance):
        *table, key = chance.choice(chance.choice([tables[0], *tables]))
        line, header = f"{key} = {chance.choice(values)}\n", f"[{'.'.join(table)}]"
        lines = [old for old in data.decode().splitlines(True) if not old.startswith(f"{key} =")]
        if table and not any(header in old for old in lines):
            lines.append(header + "\n")
        place = next((n for n, old in enumerate(lines, 1) if header in old), 0)
        return "".join([*lines[:place], line, *lines[place:]]).encode()

    assert fuzz(folder / "other.toml", damage, settings, 30)


USED_BY = {
    "stph": ["a.soil", "scenarios.csv", "profiles.csv", "soils.csv", "exits.csv", "ratios.csv"],
    "gekb": ["loads.csv", "P1.prfl", "hydra/L1/ffq.txt", "hydra/L1/hfreq.txt", "spans.csv"],
    "vlzv": ["cpt.gef", "long.csv", "segments.geojson", "line.geojson", "areas.geojson"],
    "liner": ["stacks.csv", "wide.csv", "dam.csv", "corrected_points.csv", "division.csv"],
}


@pytest.mark.parametrize(("code", "name"), [(c, n) for c, names in USED_BY.items() for n in names])
def test_a_whole_run(folder, code, name):
    source = folder / ("other.toml" if name in ("a.soil", "hydra/L1/hfreq.txt") else "project.toml")
    project = read_project(source, Problems())
    project = replace(project, mechanisms=tuple(m for m in project.mechanisms if m.code == code))

    def whole_run(path):
        shutil.rmtree(folder / "out", ignore_errors=True)
        assert run_project(project, folder / "out" / "a.gpkg").cross_sections

    damage = {"soil": damaged_database, "geojson": damaged_json}.get(name.rpartition(".")[2])
    fuzz(folder / name, damage or damaged_text, whole_run, 2)
