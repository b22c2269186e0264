"""Compiles the numerical code ahead of a first run, by running a little of the examples."""

import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from dijkvak.core.errors import Problems
from dijkvak.examples import lay_out
from dijkvak.physics.loads.lines import waves_per_level
from dijkvak.run.assessing.stretch import stretches_of
from dijkvak.run.assessing.work import work
from dijkvak.run.pipeline import run_project
from dijkvak.run.project import Project, read_project
from dijkvak.run.reading.inputs import read_inputs
from dijkvak.terrain.trees import boosted, scores

# By example, the chainages in m of cross-sections that take all its mechanisms to their formulas.
PLACES = {"river": (300.0, 1400.0), "sea-hrd": (1000.0,)}


def compile_kernels() -> None:
    """Compile what runs need. numba keeps it on disk, so this takes long only once."""
    with tempfile.TemporaryDirectory() as scratch:
        run_project(_example("wanssum", scratch))
        for name, places in PLACES.items():
            _assess(_example(name, scratch), places)
    _learn()


def _example(name: str, folder: str) -> Project:
    return read_project(lay_out(name, Path(folder, name)), Problems())


def _assess(project: Project, places: tuple[float, ...]) -> None:
    inputs = read_inputs(project, Problems())
    for stretch in stretches_of(inputs.dikes[0], inputs.rasters, project, plain=True):
        for place in places:
            if stretch.start <= place < stretch.end:
                work(replace(stretch, start=place, end=place + 1, chainage=np.array([place])))
    for curve in inputs.dikes[0].loads.curves[:1]:
        if curve.hrd:
            waves_per_level(curve.hrd, 1e-4)  # which no example's sod needs


def _learn() -> None:
    """Learn a habit, as a run does once the user has corrected enough cross-sections."""
    traits = np.zeros((2, 2, 1), np.float32)
    scores(boosted(traits, np.zeros((2, 2)), np.eye(2, dtype=bool)), traits)
