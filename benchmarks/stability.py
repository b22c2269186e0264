"""Slip circles and whole searches against pyslope, in CPU time.

    pip install pyslope==1.4.0
    python benchmarks/stability.py [FILE.stix ...]

The files are real models with an Uplift-Van search; without any, a generated dike serves.
"""

import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from dijkvak.core.polyline import thinned
from dijkvak.core.soil import SoilColumn
from dijkvak.mechanisms.stability.materials import Material
from dijkvak.mechanisms.stability.profile import INWARD, OUTWARD, THINNED_TO, SlopeProfile
from dijkvak.mechanisms.stability.schematisation import Case, Traffic
from dijkvak.mechanisms.stability.solver import Solver
from dijkvak.mechanisms.stability.water import Levels, PrimaryGroundwater
from dijkvak.physics.slope import descent
from dijkvak.physics.slope import model as m
from dijkvak.physics.slope.ground import ground_of
from dijkvak.physics.slope.trials import Trials
from dijkvak.readers.stix.calculations import read_stix
from dijkvak.tools.recompute_stix import recompute


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def against_pyslope() -> float:
    """The same circles through the same slope of two layers. Gives pyslope's time per circle."""
    import pyslope

    peer = pyslope.Slope(height=5, angle=None, length=10)
    peer.set_materials(pyslope.Material(18, 25, 5, 3), pyslope.Material(20, 30, 2, 30))
    peer.update_analysis_options(slices=25, iterations=1000)
    peer.analyse_slope()
    circles = [(one["c_x"], one["c_y"], one["radius"]) for one in peer._search]
    theirs = seconds(lambda: [peer._analyse_circular_failure_bishop(*c) for c in circles])

    (x1, top), (x2, toe) = peer._top_coord, peer._bot_coord
    middle, end = x1 + 0.6 * (x2 - x1), peer._external_length
    upper = m.Soil("upper", 18, 18, cohesion=5, friction_angle=25, dilatancy_angle=25)
    lower = m.Soil("lower", 20, 20, cohesion=2, friction_angle=30, dilatancy_angle=30)
    layers = (
        m.Layer(np.array([0, x1, middle, 0]), np.array([top, top, top - 3, top - 3]), upper),
        m.Layer(
            np.array([0, middle, x2, end, end, 0]),
            np.array([top - 3, top - 3, toe, toe, 0, 0]),
            lower,
        ),
    )
    planes = np.array([m.Arcs.circle(*circle) for circle in circles])
    for width in np.arange(1.0, 0.1, -0.02):  # until there are as many slices
        trials = Trials(ground_of([m.Stage(layers)], slice_width=width))
        planes = planes[np.isfinite(trials.factors(descent.GIVEN_ARCS, planes))]
        slices = np.mean([trials.slip(descent.GIVEN_ARCS, plane).slices for plane in planes[::5]])
        if slices >= 25:
            break
    many = np.tile(planes, (50, 1))
    ours = seconds(lambda: trials.factors(descent.GIVEN_ARCS, many)) / len(many)
    theirs /= len(circles)
    lowest = trials.factors(descent.GIVEN_ARCS, planes).min()
    print(
        f"pyslope: {1 / theirs:,.0f} circles/s, 25 slices, lowest factor {peer.get_min_FOS():.3f}"
    )
    print(f"dijkvak: {1 / ours:,.0f} circles/s, {slices:.1f} slices, lowest factor {lowest:.3f}")
    print(f"  {theirs / ours:.0f} times as many (at least 150)")
    return theirs


def material(name: str, weight: float, ratio: float, pop: float) -> Material:
    return Material(
        m.Soil(name, weight, weight, m.SHANSEP, m.SHANSEP, 0, 0, 0, ratio, 0.85), False, pop
    )


def dike(side: int, count: int = 60) -> list[Case]:
    """An invented dike whose height, berm and ditch drift, with the noise of AHN; two scenarios."""
    random, x = np.random.default_rng(8), np.arange(-103, 103.5, 0.5)
    x = x[side * x > -30]
    clay, peat = material("clay", 16.5, 0.3, 25), material("peat", 11, 0.33, 15)
    sand = Material(m.Soil("sand", 20, 20, friction_angle=32), True)
    soils = {(9, -3): (clay, sand), (9, -2, -4, -6.5): (clay, peat, clay, sand)}
    columns = [
        SoilColumn(
            "",
            np.array(tops, float),
            -30,
            ("",) * len(tops),
            np.arange(len(tops)) // (len(tops) - 1),
        )
        for tops in soils
    ]
    water = PrimaryGroundwater(
        Levels(4.2, 0.0, -0.5, -0.5, 1.0, np.nan, np.nan, 100, 150, 1), "clay_on_clay"
    )
    cases = []
    for i in range(count):
        crest, berm, ditch = (
            5 + 0.4 * np.sin(i / 7),
            max(0.0, 12 * np.sin(i / 9)),
            8 + 5 * np.cos(i / 5),
        )
        toe = 18 + berm
        corners = [-18, -3, 3, 12, 12 + berm, toe, *(toe + ditch + np.array([0, 2, 4, 6]))]
        z = np.interp(x, corners, [0, crest, crest, 2, 1.9, 0, 0, -1.2, -1.2, 0])
        z += random.normal(0, 0.02, len(x)) + 0.1 * np.sin(x / 9 + i / 4)
        kept = thinned(x, z, THINNED_TO, np.isin(x, [-18, -3, 3]))
        profile = SlopeProfile(
            m.Line(x[kept], z[kept]), -18, -3, 3, toe, np.nan, toe + ditch, -0.7, side, side * 10.5
        )
        method = m.UPLIFT_VAN if side == INWARD else m.BISHOP
        body = material("dike", 18, 0.32, 35)
        cases += [
            Case(profile, column, 0.5, body, materials, water, method, None, Traffic(13, 2.5))
            for column, materials in zip(columns, soils.values(), strict=True)
        ]
    return cases


def thorough_search(case: Case) -> None:
    solver = Solver()
    solver.thoroughly(solver.solve(case))


def whole_search(paths: list[Path], per_circle: float) -> None:
    searches = [
        partial(recompute, calculation)
        for path in paths
        for calculation in read_stix(path)
        if calculation.area and calculation.method == m.UPLIFT_VAN
    ] or [partial(thorough_search, case) for case in dike(INWARD)[::12]]
    times = np.array([seconds(search, 2) for search in searches]) / per_circle
    print(
        f"A whole Uplift-Van search, on {len(times)} models, in circles of pyslope (at most 300):"
    )
    print(f"  median {np.median(times):.0f}, slowest {times.max():.0f}")


def along_a_dike(side: int, per_circle: float) -> None:
    cases = dike(side)
    each = seconds(lambda: [Solver().solve(case) for case in cases]) / len(cases)
    print(
        f"{len(cases)} models along a dike, {cases[0].method}: {1000 * each:.1f} ms each, "
        f"or {each / per_circle:.0f} circles of pyslope"
    )


if __name__ == "__main__":
    per_circle = against_pyslope()
    whole_search([Path(name) for name in sys.argv[1:]], per_circle)
    along_a_dike(INWARD, per_circle)
    along_a_dike(OUTWARD, per_circle)
