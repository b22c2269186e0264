"""A short generated dike with CPTs, and the stacks of soil that they show."""

import numpy as np

from dijkvak.examples import invented
from dijkvak.examples.invented_cpts import write_cpt
from support import make_project

THICK = [(-12.0, "clay"), (-16.0, "sand")]
CHANNEL = [(-2.0, "clay"), (-16.0, "sand")]
SOILS = """soil_name,aquifer,unit_weight,permeability,d70,friction_angle,strength_ratio,\
strength_exponent,cone_factor
clay,no,17,,,27,0.3,0.8,{cone_factor}
sand,yes,20,0.00017,0.0003,33,,,
"""
SETTINGS = """
[investigations]
paths = ["cpt"]
{investigations}
[profiles]
spacing = {spacing}
outside = 40
inside = 60
[defaults]
polder_level = -1.0
ditch_bottom_level = -1.5
{defaults}
"""


def with_ditch(chainage, offset):
    x, z = [-18, -3, 3, 18, 21, 23, 25, 27], [0, 4.5, 4.5, 0, 0, -1.2, -1.2, 0]
    return np.where((level := np.interp(offset, x, z)) < -1.0, np.nan, level)


def sounded_dike(
    folder,
    cpts,
    *,
    length=400.0,
    sos=(("basin", 12, 0.9), ("channel", 2, 0.1)),
    mechanisms=("stph",),
    regional=False,
    spacing=25,
    investigations="",
    defaults="",
    cone_factor="",
    surface=with_ditch,
):
    """`cpts` gives the layers by chainage along the inner toe, and `sos` each cover and chance."""
    line = invented.winding_line(length, swing=0.0, start=(150_020, 430_100))
    defaults += '\nipo_class = "III"' * regional
    settings = SETTINGS.format(investigations=investigations, spacing=spacing, defaults=defaults)
    project = make_project(
        folder,
        surface,
        line=line,
        water_level=2.8,
        extra=settings,
        mechanisms=mechanisms,
        half_width=70.0,
        tile=250.0,
    )
    (folder / "soils.csv").write_text(SOILS.format(cone_factor=cone_factor))
    (folder / "scenarios.csv").write_text(
        "segment_id,soilprofile_id,probability\n" + "".join(f"S0,{n},{p}\n" for n, _, p in sos)
    )
    layers = "".join(f"{n},1,clay\n{n},{-cover},sand\n{n},-25,clay\n" for n, cover, _ in sos)
    (folder / "profiles.csv").write_text("soilprofile_id,top_level,soil_name\n" + layers)
    text = 'rules = "regional"\n' * regional + project.read_text()
    if not sos:
        text = text[: text.index("segments =")] + text[text.index("parameters =") :]
    project.write_text(text)
    (folder / "cpt").mkdir()
    for chainage, stack in cpts.items():
        add_cpt(project, chainage, stack)
    return project


def add_cpt(project, chainage, layers, offset=19.0, write=write_cpt):
    path = project.parent / "cpt" / f"{write.__name__[6].upper()}{chainage}.gef"
    return write(path, np.array([150_020 + chainage, 430_100 - offset]), layers)


def every(step, length=400, layers=THICK):
    return dict.fromkeys(range(0, length + 1, step), layers)
