"""The projects whose whole results are stored.

Beside the examples and a real dike, variations switch on the options that no example uses.
All that they add is invented.
"""

import geopandas
import numpy as np
import shapely

from dijkvak.core.trajectory import Line
from dijkvak.examples import example_names, invented, lay_out

RIVER_DEFAULTS = """
foreland_cover_permeability = 1e-7
base_level = 2.5
storm_duration = 172800
residual_duration = 7200
exit_gradient = 0.2
revetment_length = 60
berm_height = 1.5
berm_width = 5
berm_friction_angle = 28
"""
RIVER_TABLES = """
[profiles]
spacing = 100
[[attributes]]
path = "sand.csv"
[piping]
method = "probabilistic"
simple_test = "ratios.csv"
ditches = "ditches.geojson"
exit_points = "boils.geojson"
entry_line = "entry.geojson"
[grass]
crest_curves = "hydra"
"""


def river_with_options(folder):
    project = lay_out("river", folder)
    line = _line(folder / "trajectory.geojson")
    drawn = {
        "ditches": (invented.beside(line, [1310, 1330], [30, 60]), {"ditch_depth": 1.0}),
        "boils": (invented.beside(line, [1630], [25]), {"pierced": True}),
        "entry": (invented.beside(line, np.arange(0, 900, 50), -45), {}),
    }
    for name, feature in drawn.items():
        invented.write_features(folder / f"{name}.geojson", [feature])
    (folder / "sand.csv").write_text(
        "start_m,end_m,dike_type,aquifer_head,slip_entry_width\n1700,2000,sand,3.5,5\n"
    )
    (folder / "ratios.csv").write_text("cover_thickness,minimum_ratio\n5.5,21\n")
    (folder / "hydra" / "invented_1").mkdir(parents=True)
    (folder / "hydra" / "invented_1" / "ffq.txt").write_text("2\n6.0 1.0E-02\n7.5 1.0E-06\n")
    return _changed(
        project,
        {
            'rules = "wbi2017"': 'assembly = "boi"\nmechanisms = ["stph", "gebu", "gekb", "stmi", '
            '"vlzv", "liner", "stbi"]',
            "[defaults]": "[defaults]" + RIVER_DEFAULTS,
            "[flow_slide]": RIVER_TABLES + '[flow_slide]\nmethod = "form"',
        },
    )


def canal_with_options(folder):
    project = lay_out("canal", folder)
    line = _line(folder / "dike.geojson")
    trees = [
        (invented.beside(line, [chainage], [offset]), {"tree_height": 12})
        for chainage, offset in ((110, -9), (420, -7), (730, 14), (1040, 22))
    ]
    invented.write_features(folder / "trees.geojson", trees)
    (folder / "stated.csv").write_text(
        "start_m,end_m,slip_entry_width,strength_in_uplift,aquifer_head\n"
        "0,100,4,yes,\n1300,1440,,,-2.3\n"
    )
    return _changed(
        project,
        {
            "schematisation_factor = 1.2\n": "",
            "[regional]": "[[attributes]]\npath = 'stated.csv'\n[profiles]\nspacing = 100\n"
            "[regional]\nderive_schematisation_factor = true",
        },
    )


def sea_hrd_with_options(folder):
    return _changed(
        lay_out("sea-hrd", folder),
        {"# allow_unconfirmed": "allow_unconfirmed", "spacing = 50.0": "spacing = 200.0"},
    )


VARIATIONS = {
    "river-options": river_with_options,
    "canal-options": canal_with_options,
    "sea-hrd": sea_hrd_with_options,  # it takes the place of the example itself
}
NAMES = list(dict.fromkeys([*example_names(), *VARIATIONS]))


def project_named(name, folder):
    return VARIATIONS[name](folder) if name in VARIATIONS else lay_out(name, folder)


def _line(path):
    return Line((shapely.get_coordinates(geopandas.read_file(path).geometry),))


def _changed(project, replacements):
    text = project.read_text(encoding="utf-8")
    for old, new in replacements.items():
        assert text.count(old) == 1, old
        text = text.replace(old, new)
    project.write_text(text, encoding="utf-8")
    return project
