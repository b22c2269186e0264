"""A piping run on 30 km without CPTs, with 1,000 of them, and again after one more.

python benchmarks/local_soil.py FOLDER [KILOMETRES]
"""

import shutil
import sys
from pathlib import Path

import numpy as np
from baseline import fresh_run, measure, river_project

from dijkvak.examples import invented
from dijkvak.examples.invented_cpts import write_cpt

PER_KILOMETRE = 1000 / 30


def add_cpt(folder: Path, name: str, length: float, chainage: float) -> None:
    """Write a CPT of 20 m at the toe, whose cover is about that of the SOS there."""
    cover = (2.0, 13.0, 9.0)[int(chainage // 2000) % 3] + 0.5 * np.sin(chainage)
    layers = [(-0.4 * cover, "clay"), (-0.6 * cover, "peat"), (-cover, "clay"), (-20.0, "sand")]
    place = invented.beside(invented.winding_line(length), chainage, 20.0)
    write_cpt(folder / "cpt" / f"{name}.gef", place, layers, noise=0.1)


if __name__ == "__main__":
    folder, kilometres = Path(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 30
    plain, length = river_project(folder, kilometres), kilometres * 1000.0
    shutil.rmtree(folder / "cpt", ignore_errors=True)
    (folder / "cpt").mkdir()
    for number, chainage in enumerate(
        np.linspace(1, length - 1, round(PER_KILOMETRE * kilometres))
    ):
        add_cpt(folder, f"S{number:04d}", length, chainage)
    (folder / "classes.csv").write_text("soil_name,unit_weight\npeat,11\norganic_clay,14\n")
    text = plain.read_text().replace('"soils.csv"', '["soils.csv", "classes.csv"]')
    (project := folder / "sounded.toml").write_text(text + '[investigations]\npaths = ["cpt"]\n')

    shutil.rmtree(folder / ".dijkvak", ignore_errors=True)
    command = "-m", "dijkvak", "run", project, "--jobs", 1
    without, first = fresh_run(plain, "--jobs", 1, repeats=1), measure(*command, repeats=1)
    before = set(folder.glob(".dijkvak/*/*.stretch"))
    add_cpt(folder, "extra", length, length / 2 + 15)
    again = measure(*command, repeats=1)
    after = set(folder.glob(".dijkvak/*/*.stretch"))
    print(f"without CPTs    {without.cpu_seconds:.1f} s of CPU")
    print(f"with CPTs       {first.cpu_seconds:.1f} s, {first.megabytes:.0f} MB")
    print(
        f"added           {first.cpu_seconds / without.cpu_seconds - 1:.2f} times the run without"
    )
    print(f"after one more  {again.cpu_seconds:.1f} s")
    print(f"computed again  {len(after - before)} of {len(after)} stretches")
