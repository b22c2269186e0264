"""Whole runs on a generated dike of 5 m, and the way out to D-Stability."""

import json
import zipfile

import numpy as np
import pytest

import dijkvak
from dijkvak.core.errors import InputError
from dijkvak.mechanisms.stability import primary
from dijkvak.physics.slope.ground import ground_of
from dijkvak.readers.stix.calculations import read_stix
from dijkvak.results.export import export_result
from dijkvak.tools.recompute_stix import recompute
from support import calc, make_project, plain_dike

SOILS = """\
soil_name,aquifer,unit_weight,friction_angle,cohesion,strength_ratio,strength_exponent,pop
clay,no,16,,,{ratio},0.8,{pop}
sand,yes,20,33,,,,
body,no,18,30,8,0.4,0.8,60
"""
DEFAULTS = """[defaults]
dike_material = "Body"
characteristic_strengths = true
trajectory_length = 100
mean_water_level = 0
daily_head = -0.5
daily_phreatic_level = 1
foreland_leakage_length = 200
hinterland_leakage_length = 100
"""
STRONG = {"ratio": 0.5, "pop": 120}


def run(folder, surface=plain_dike, ratio=0.18, pop=5, extra=DEFAULTS, **options):
    options = {"length": 100.0, "covers": (6.0,), "mechanisms": ("stbi", "stbu")} | options
    project = make_project(folder, surface, extra=extra, **options)
    (folder / "soils.csv").write_text(SOILS.format(ratio=ratio, pop=pop))
    dijkvak.run_project(dijkvak.load_project(project), folder / "results.gpkg", jobs=1)
    return dijkvak.read_results(folder / "results.gpkg")


def verdicts(result, code):
    return set(result[f"{code}_profiles"].verdict)


def exported(path, folder):
    export_result(path, "stix", folder)
    return sorted(folder.glob("*.stix"))


def with_void(start, end):
    return lambda c, x: np.where((x > start) & (x < end), np.nan, plain_dike(c, x))


@pytest.fixture(scope="module")
def soft(tmp_path_factory):
    folder = tmp_path_factory.mktemp("soft")
    return folder, run(folder)


def test_a_dike_on_soft_clay_fails_on_a_deep_plane(soft):
    rows = soft[1]["stbi_profiles"]
    assert set(rows.verdict) == {"fail"}
    assert (rows.factor < rows.required_factor).all()
    assert rows.entry_offset.between(-8, 3).all()
    assert (rows.exit_offset > 17).all()
    assert (rows.tangent_level < -1).all()
    planes = soft[1]["stbi_planes"]
    assert planes.length.to_numpy() == pytest.approx(planes.exit_offset - planes.entry_offset)
    assert {"plane", "water", "head", "area"} <= set(soft[1]["drawings"]["shape"])


@pytest.mark.parametrize(("change", "verdict"), [(0, "pass"), (-2, "fail")])
def test_the_berm_is_enough_as_a_design_and_less_is_not(soft, tmp_path, change, verdict):
    section = soft[1]["stbi"].iloc[0]
    level, width = section.berm_level, section.berm_width + change
    extra = DEFAULTS + f"added_berm_width = {width}\nadded_berm_level = {level}\n"
    result = run(tmp_path, extra=extra, mechanisms=("stbi",))
    rows = result["stbi_profiles"].set_index("profile_id")
    assert rows.likely_verdict[section.governing_profile] == verdict


def test_a_rerun_takes_the_berm_from_the_cache(soft, monkeypatch):
    monkeypatch.setattr(primary, "berm_needed", lambda *_: pytest.fail("sized again"))
    path = soft[0] / "results.gpkg"
    dijkvak.run_project(dijkvak.load_project(soft[0] / "project.toml"), path, jobs=1)
    assert [*dijkvak.read_results(path)["stbi"].berm_width] == [*soft[1]["stbi"].berm_width]


def test_a_section_beside_a_worse_one_has_a_berm_of_its_own(tmp_path):
    def rising(chainage, x):
        return plain_dike(chainage, x) * (1 + chainage / 500)

    extra = DEFAULTS + "[sections]\nmin_length = 25\nmax_length = 50\n"
    widths = run(tmp_path, rising, extra=extra, mechanisms=("stbi",))["stbi"].berm_width
    assert 0 < widths.iloc[0] < widths.iloc[-1]


def test_a_dike_on_strong_clay_passes(tmp_path):
    result = run(tmp_path, **STRONG)
    assert verdicts(result, "stbi") == verdicts(result, "stbu") == {"pass"}
    assert result["stbi"].berm_width.isna().all()
    assert not result["findings"].message.str.contains("to spare").any()


def test_a_pass_within_the_error_of_the_search_is_a_finding(tmp_path):
    """The breach probability puts the required factor 1.5 % under the one that is found."""
    options, stated = {"mechanisms": ("stbu",)}, DEFAULTS + "low_water_level = 0\n"
    row = run(tmp_path, extra=stated, **options)["stbu"].iloc[0]
    allowed = calc("stability-probability", factor=row.factor / 1.015, method="bishop")
    breach = f"breach_probability = {row.required_probability / allowed['probability']}\n"
    result = run(tmp_path, extra=stated + breach, **options)
    assert verdicts(result, "stbu") == {"pass"}
    assert result["findings"].message.str.contains("to spare").sum() == 1


@pytest.mark.parametrize(
    ("options", "code", "words"),
    [
        ({"extra": ""}, "stbi", "dike_material is missing"),
        ({"extra": DEFAULTS.replace("Body", "boulders")}, "stbu", "boulders"),
        ({"ratio": ""}, "stbi", "give strength_ratio of clay"),
        ({"surface": with_void(20, 28), "ratio": 0.3, "pop": 40}, "stbi", "ditch_depth"),
        ({"surface": with_void(-200, -25)}, "stbu", "bathymetry"),
        ({"surface": with_void(24, 200)}, "stbi", "terrain"),
        (
            {
                "extra": DEFAULTS + "ditch_depth = 0\n[profiles]\ninside = 24\n",
                "ratio": 0.2,
                "pop": 25,
                "covers": (14,),
            },
            "stbi",
            "edge of the terrain",
        ),
    ],
)
def test_what_is_not_known_never_passes(tmp_path, options, code, words):
    rows = run(tmp_path, mechanisms=(code,), **STRONG | options)[f"{code}_profiles"]
    assert set(rows.verdict) == {"no_data"}
    assert not [reason for reason in rows.reason if words not in reason]


def test_a_fail_stands_beside_a_ditch_of_unknown_depth(tmp_path):
    assert verdicts(run(tmp_path, with_void(24, 28), mechanisms=("stbi",)), "stbi") == {"fail"}


def test_thin_cover_lifts_by_the_ratio_of_its_weight_to_the_pressure(tmp_path):
    """2 m of 16 kN/m3 against the whole outer level, 6 m above the sand."""
    extra = '[defaults]\ndike_material = "body"\naquifer_head = 4\n'
    rows = run(tmp_path, covers=(2.0,), extra=extra, mechanisms=("stbi",), **STRONG)[
        "stbi_profiles"
    ]
    assert rows.uplift_factor.to_numpy() == pytest.approx(2 * 16 / (9.81 * 6), rel=0.03)
    assert all("strength_in_uplift" in assumed for assumed in rows.assumed)


@pytest.mark.parametrize("method", ["", "spencer"])
def test_an_exported_model_reads_back_to_the_same_factor(tmp_path, method):
    extra = DEFAULTS + "low_water_level = 0\n" + f'stability_method = "{method}"' * bool(method)
    result = run(tmp_path, covers=(2.5,), extra=extra)
    paths = exported(tmp_path / "results.gpkg", tmp_path / "out")
    factors = [*result["stbi"].factor, *result["stbu"].factor]
    for path, factor in zip(paths, factors, strict=True):
        given, searched = (recompute(calculation).own.factor for calculation in read_stix(path))
        assert given == pytest.approx(factor, rel=0.002)
        assert searched == pytest.approx(factor, rel=0.02)


def test_a_ditch_through_the_cover_stays_open_in_an_export(tmp_path):
    def ditched(chainage, x):
        return plain_dike(chainage, x) - np.interp(x, [20, 23, 25, 28], [0, 2, 2, 0])

    extra = DEFAULTS + "ditch_depth = 0\n"
    run(tmp_path, ditched, covers=(1.0,), extra=extra, mechanisms=("stbi",))
    given, _ = read_stix(exported(tmp_path / "results.gpkg", tmp_path / "out")[0])
    assert ground_of(given.stages).surface.at(24) == pytest.approx(-2, abs=0.1)


def test_an_export_has_the_documents_and_keys_of_a_real_file(soft, shared, tmp_path):
    def keys(value, place):
        if isinstance(value, dict):
            return {place}.union(*(keys(item, f"{place}/{key}") for key, item in value.items()))
        return (
            {place}.union(*(keys(i, place) for i in value)) if isinstance(value, list) else {place}
        )

    def outline(path):
        with zipfile.ZipFile(path) as file:
            names = [n for n in file.namelist() if n.endswith("json") and "results" not in n]
            return set().union(*(keys(json.loads(file.read(n)), n.split("/")[0]) for n in names))

    ours = set().union(*map(outline, exported(soft[0] / "results.gpkg", tmp_path)))
    real = outline(shared / "data/stix/other/test_1.stix") | outline(
        shared / "data/stix/geolib/fc_berm_b.stix"
    )
    assert ours <= real
    unused = ("SpencerGenetic/SlipPlane", "SuTablePoints/")
    assert not [key for key in real - ours if not any(part in key for part in unused)]


def test_a_sections_name_never_becomes_a_path(soft, tmp_path):
    data = (soft[0] / "results.gpkg").read_bytes()
    (tmp_path / "odd.gpkg").write_bytes(data.replace(b"43-1_stb", b"../:_stb"))
    paths = exported(tmp_path / "odd.gpkg", tmp_path / "out")
    assert {path.parent for path in paths} == {tmp_path / "out"}
    assert paths[0].name == "stbi_001.stix"


def test_a_result_without_models_has_nothing_to_export(tmp_path):
    run(tmp_path, extra="")
    with pytest.raises(InputError, match="no section with a computed"):
        exported(tmp_path / "results.gpkg", tmp_path / "out")
