"""The national line file on real AHN."""

import json

import numpy as np
import pytest

import dijkvak


def real_project(folder, shared, raster, names):
    """Real lines and terrain, on an invented soil that passes wherever there is a dike."""
    lines = (shared / "data/trajectories/nbpw/dijktrajecten.shp").as_posix()
    (folder / "scenarios.csv").write_text(
        "segment_id,soilprofile_id,probability\n" + "".join(f"{n},p,1\n" for n in names)
    )
    (folder / "profiles.csv").write_text(
        "soilprofile_id,top_level,soil_name,unit_weight,permeability,d70\np,30,clay,18,,\np,-15,sand,20,1e-4,3e-4\n"
    )
    (folder / "loads.csv").write_text("return_period,water_level\n10,13\n10000,15\n")
    (folder / "project.toml").write_text(f"""
        mechanisms = ["stph"]
        trajectories = {{ path = "{lines}", select = {json.dumps(names)} , water_side = "left" }}
        terrain = {{ paths = "{(shared / "data/terrain" / raster).as_posix()}" }}
        loads = {{ path = "loads.csv" }}
        defaults = {{ ditch_depth = 0.5 }}
        [soil]
        segments = "{lines}"
        scenarios = "scenarios.csv"
        profiles = "profiles.csv"
        columns = {{ segment_id = "TRAJECT_ID" }}
    """)
    (folder / "scenarios.csv").write_text(
        (folder / "scenarios.csv").read_text().replace("segment_id", "TRAJECT_ID")
    )
    return folder / "project.toml"


def test_61_1_passes_only_where_the_terrain_shows_a_dike(tmp_path, shared):
    layers = dijkvak.read_results(
        dijkvak.run_project(real_project(tmp_path, shared, "wanssum-2m.tif", ["61-1"]))
    )
    profiles = layers["cross_sections"].merge(layers["stph_profiles"][["profile_id", "verdict"]])
    no_dike = profiles.review.str.contains("no dike")
    assert layers["stph"].end_m.max() == pytest.approx(5500, abs=5)
    assert 120 <= layers["sections"].length_m.median() <= 1018  # as in eight real divisions
    assert set(profiles.verdict[no_dike]) == {"no_data"}
    # By length, since cross-sections crowd where the verdict changes.
    assert np.interp(np.arange(3200, 4800), profiles.chainage_m, no_dike).mean() > 0.6
    # A terrace with a step at each edge, whose outer one would give 90 m of seepage path.
    on_terrace = profiles.chainage_m.between(3520, 3760)
    assert (no_dike | (profiles.base_width < 20))[on_terrace].all()
    assert (profiles.verdict[profiles.chainage_m.between(850, 1500)] == "pass").mean() > 0.9


def test_seven_trajectories_run_through_at_5_m(tmp_path, shared):
    names = [f"{number}-1" for number in range(56, 63)]
    layers = dijkvak.read_results(
        dijkvak.run_project(real_project(tmp_path, shared, "maas-5m.tif", names))
    )
    covered = layers["stph"].groupby("trajectory_id").length_m.sum()
    assert covered[names].tolist() == pytest.approx(layers["trajectories"].length_m.tolist())
    assert {"pass", "no_data"} <= set(layers["stph"].verdict)


def test_cells_of_25_m_are_refused(tmp_path, shared):
    with pytest.raises(dijkvak.InputError, match="25 m are too coarse"):
        dijkvak.run_project(real_project(tmp_path, shared, "wanssum-25m.tif", ["61-1"]))
