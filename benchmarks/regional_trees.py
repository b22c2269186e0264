"""Placing and screening 10,000 trees, beside the height test of their 30 km of canal dike.

python benchmarks/regional_trees.py

Both start from the cut cross-sections and from layers that have been read. Times are CPU time.
"""

import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import baseline  # noqa: F401 - puts the tests' helpers on the path
import numpy as np
import shapely

from dijkvak.core.arrays import repeated
from dijkvak.core.errors import Problems
from dijkvak.core.features import lay
from dijkvak.core.site import Site
from dijkvak.core.verdict import PASS, RANK
from dijkvak.examples.invented import beside
from dijkvak.mechanisms.regional.height.mechanism import HEIGHT
from dijkvak.mechanisms.regional.inputs import TREE_ID, TREES, WATER
from dijkvak.mechanisms.regional.piping.mechanism import PIPING
from dijkvak.mechanisms.regional.placing import placed
from dijkvak.mechanisms.regional.rules import RULES
from dijkvak.mechanisms.regional.trees.evaluate import evaluate
from dijkvak.mechanisms.regional.trees.judge import decide
from dijkvak.mechanisms.regional.trees.surroundings import trees_at
from dijkvak.run.assessing.stretch import stretches_of
from dijkvak.run.assessing.work import Job
from dijkvak.run.project import read_project
from dijkvak.run.reading.inputs import read_inputs
from dijkvak.terrain.sampling import Sampler
from mechanisms.regional.canals import canal_line, make_canal

LENGTH, COUNT = 30_000.0, 10_000


def sites(folder: Path, open_files: ExitStack) -> list[Site]:
    """Return the stretches of an invented canal dike, with their results of height and piping."""
    random, along = np.random.default_rng(0), np.arange(0, LENGTH + 1, 10.0)
    planted = random.uniform([0, -6, 3], [LENGTH, 40, 22], (COUNT, 3))
    line = canal_line(LENGTH)
    banks = [beside(line, along, -3.8), beside(line, along, -30 + 5 * np.sin(along / 90))[::-1]]
    path = make_canal(
        folder,
        "ht nwobo",
        length=LENGTH,
        water_width=None,
        water=[(shapely.polygons(np.vstack(banks)), {})],
        trees=[(chainage, offset, {"tree_height": height}) for chainage, offset, height in planted],
    )
    project, found = read_project(path, Problems()), []
    inputs = read_inputs(project, Problems())
    for stretch in stretches_of(inputs.dikes[0], inputs.rasters, project):
        site = Job(stretch, open_files.enter_context(Sampler(stretch.rasters))).site
        earlier = {one.code: one.assess(site) for one in (HEIGHT, PIPING)}
        found.append(replace(site, earlier=earlier))
    return found


def fastest(job: Callable[[], object]) -> float:
    seconds = []
    for _ in range(5):
        start = time.process_time()
        job()
        seconds.append(time.process_time() - start)
    return min(seconds)


def screen(stretches: list[Site]) -> None:
    """Lay all trees along the dike, and take each one through the simple tests."""
    shapes = np.concatenate([site.given(TREES).shape for site in stretches])
    lay(shapes, [{}] * len(shapes), [stretches[0].trajectory], TREES.laying)
    for site in stretches:
        trees = trees_at(site, placed(site, site.given(TREES), TREE_ID), RULES.trees)
        sound_dike = np.full(len(trees), RANK[PASS])
        decide(evaluate(trees, site.rules), sound_dike, repeated("", len(trees)))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, ExitStack() as open_files:
        stretches = sites(Path(scratch), open_files)
        no_map = [replace(site, inputs={**site.inputs, WATER.name: None}) for site in stretches]
        screening = fastest(lambda: screen(stretches))
        height = fastest(lambda: [HEIGHT.assess(site) for site in stretches])
        bare = fastest(lambda: [HEIGHT.assess(site) for site in no_map])
    count = sum(len(site.given(TREES)) for site in stretches)
    print(f"{count} trees, {sum(map(len, stretches))} cross-sections")
    print(f"placing and screening     {screening:.3f} s")
    print(f"height test               {height:.3f} s, ratio {screening / height:.2f}")
    print(f"the same without its rays {bare:.3f} s, ratio {screening / bare:.2f}")
