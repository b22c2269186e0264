"""Placing and screening 10,000 trees, beside the height test of their 30 km of canal dike.

python benchmarks/regional_trees.py

Both start from the cut cross-sections and from layers that have been read. Times are CPU time.
"""

import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import baseline  # noqa: F401 - puts the tests' helpers on the path
import numpy as np
import shapely

from dijkvak.core.errors import Problems
from dijkvak.core.site import Site
from dijkvak.core.verdict import PASS, RANK, Assessment
from dijkvak.examples.invented import beside
from dijkvak.mechanisms.regional.height import assess as ht
from dijkvak.mechanisms.regional.own import Own
from dijkvak.mechanisms.regional.piping import assess as stph
from dijkvak.mechanisms.regional.placing import placed
from dijkvak.mechanisms.regional.trees import assess as nwobo
from dijkvak.mechanisms.regional.trees import simple_tests
from dijkvak.run.assessing.stretch import stretches_of
from dijkvak.run.assessing.work import work
from dijkvak.run.project import read_project
from dijkvak.run.reading.inputs import read_inputs
from mechanisms.regional.canals import canal_line, make_canal

LENGTH, TREES = 30_000.0, 10_000


def sites(folder: Path) -> list[tuple[Site, Own]]:
    random, along = np.random.default_rng(0), np.arange(0, LENGTH + 1, 10.0)
    planted = random.uniform([0, -6, 3], [LENGTH, 40, 22], (TREES, 3))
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

    def keep(site: Site, own: Own) -> Assessment:
        found.append((site, own))
        return site.ledger().close()

    for stretch in stretches_of(inputs.dikes[0], inputs.rasters, project):
        work(replace(stretch, mechanisms=(replace(nwobo.TREES, assess=keep),)))
    return found


def fastest(job: Callable[[], object]) -> float:
    seconds = []
    for _ in range(5):
        start = time.process_time()
        job()
        seconds.append(time.process_time() - start)
    return min(seconds)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        stretches = sites(Path(scratch))
    dike = [
        {"ht": ht.assess(site, own).profiles, "stph": stph.assess(site, own).profiles}
        for site, own in stretches
    ]
    points = np.concatenate([own.trees["geometry"] for _, own in stretches])

    def screen() -> None:
        placed({"geometry": points}, [stretches[0][0].trajectory])
        for (site, own), results in zip(stretches, dike, strict=True):
            simple_tests.concluded(nwobo.screen(site, own.trees, results)[2], RANK[PASS])

    screening = fastest(screen)
    height = fastest(lambda: [ht.assess(site, own) for site, own in stretches])
    bare = fastest(lambda: [ht.assess(site, Own()) for site, _ in stretches])
    print(f"{len(points)} trees, {sum(len(site) for site, _ in stretches)} cross-sections")
    print(f"placing and screening     {screening:.3f} s")
    print(f"height test               {height:.3f} s, ratio {screening / height:.2f}")
    print(f"the same without its rays {bare:.3f} s, ratio {screening / bare:.2f}")
