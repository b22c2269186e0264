"""The print layout of the QGIS project, in real QGIS."""

import json
import os
import subprocess

import numpy as np
from matplotlib.image import imread

import dijkvak
from real_qgis import SCRIPTS, SYSTEM_PATH, program
from support import make_project

FAIL, PASS = (0xD5, 0x5E, 0x00), (0x00, 0x72, 0xB2)


def test_the_atlas_has_a_page_for_each_kilometre_with_a_legend_of_what_it_shows(tmp_path):
    program("qgis")
    project = make_project(
        tmp_path, length=1600.0, covers=(1, 15, 15, 15), cell=2.0, extra="[profiles]\nspacing = 200"
    )
    line = tmp_path / "line.geojson"
    line.write_text(line.read_text().replace('"43-1"', json.dumps("[% 1+1 %]|é")))
    written = dijkvak.run_project(project).with_suffix(".qgz")
    done = subprocess.run(
        [program("python3"), SCRIPTS / "atlas.py", written, tmp_path / "saved.qgz", tmp_path],
        env={"PATH": SYSTEM_PATH, "QT_QPA_PLATFORM": "offscreen", "HOME": os.fspath(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert done.stdout, done.stderr
    pages = json.loads(done.stdout.splitlines()[-1])
    assert [page["labels"][:2] for page in pages] == [
        ["Trajectory [% 1+1 %]|é", "From 0 to 1000 m\nSheet 1 of 2"],
        ["Trajectory [% 1+1 %]|é", "From 1000 to 1600 m\nSheet 2 of 2"],
    ]
    assert all(page["fits"] and "1:5000" in page["labels"][2] for page in pages)
    for number, colours in enumerate(({FAIL, PASS}, {PASS})):
        pixels = (255 * imread(tmp_path / f"{number}.png")[..., :3]).round().astype(int)
        for part in np.split(pixels, [pixels.shape[1] * 322 // 420], axis=1):  # map, and legend
            assert set(map(tuple, part.reshape(-1, 3))) & {FAIL, PASS} == colours
