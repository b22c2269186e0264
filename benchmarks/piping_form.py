"""FORM on piping's three limit states, beside OpenTURNS on the same ones. In CPU time.

python benchmarks/piping_form.py          (needs openturns, which dijkvak itself does not use)

OpenTURNS gets its quickest form: symbolic limit states with exact gradients, built once, only the
variables that each one uses, and its Abdo-Rackwitz solver started at the medians.
"""

import time

import numpy as np
import openturns as ot

from dijkvak.core.arrays import Floats
from dijkvak.core.loads import FrequencyLine
from dijkvak.mechanisms.piping import form
from dijkvak.mechanisms.piping.formulas import ExitPoint, Spreads
from dijkvak.mechanisms.piping.rules import WBI
from dijkvak.mechanisms.piping.schematise import NO_VARIATION

OURS, THEIRS = 100_000, 100  # sums
SPREADS = Spreads(0.1, 0.1, 0.5, 0.5, 0.8, 10.0, 0.1, 0.5, 0.12)
LEVELS = np.array([0.0, 0.51, 1.0, 1.45, 1.87, 2.25])  # m above the level of once in ten years
PROBABILITIES = 10.0 ** -np.arange(1, 7)
EROSION = (
    "L * 0.25 * 16.19 / 9.81 * tan(37 * pi_ / 180)"
    " * 2.08e-4 / (1.33e-6 * k / 9.81 * L)^(1 / 3) * (d70 / 2.08e-4)^0.4"
    " * 0.91 * (D / L)^(0.28 / ((D / L)^2.8 - 1) + 0.04)"
)
LIMIT_STATES = (
    ("h e r d g mu", "mu * d * (g - 9.81) / 9.81 - r * (h - e)"),
    ("h e r d ic", "ic * d - r * (h - e)"),
    ("h e d L D k d70 mp", f"mp * {EROSION} - (h - e - 0.3 * d)"),
)


def sums(count: int) -> tuple[ExitPoint, Floats]:
    uniform = np.random.default_rng(5).uniform
    exit_level, cover = uniform(-2, 6, count), uniform(1, 6, count)
    ranges = (13, 18), (50, 200), (5, 45), (5e-5, 6e-4), (1.6e-4, 4.2e-4)
    rest = (uniform(*limits, count) for limits in ranges)
    point = ExitPoint(exit_level, uniform(0.4, 0.95, count), cover, cover, *rest)
    return point, exit_level + uniform(2, 5, count)


def with_dijkvak(points: ExitPoint, level: Floats, fixed: bool) -> form.DesignPoints:
    lines = [NO_VARIATION if fixed else FrequencyLine(1 / PROBABILITIES, LEVELS)]
    number = np.zeros(len(level), int)
    return form.design_points(points, SPREADS, WBI, water_level=level, lines=lines, line=number)


def with_openturns(points: ExitPoint, level: Floats, fixed: bool, starts: Floats) -> Floats:
    """`starts` is (sums, 3, variables) in standard normal space."""

    def lognormal(mean: float, sd: float, shift: float = 0.0) -> ot.Distribution:
        return ot.LogNormalMuSigma(mean, sd, shift).getDistribution()

    # The frequency line as a sum of ramps in a standard normal variable h.
    u = [-ot.DistFunc.qNormal(p) for p in PROBABILITIES]
    slope = np.diff(LEVELS) / np.diff(u)
    bends = zip(np.diff(slope), u[1:-1], strict=True)
    ramps = "".join(f" + ({k / 2}) * (h - {x} + abs(h - {x}))" for k, x in bends)
    water = "(0 * h" if fixed else f"({slope[0]} * (h - {u[0]}){ramps}"
    functions = [
        ot.SymbolicFunction(names.split(), [z.replace("(h", water)]) for names, z in LIMIT_STATES
    ]
    indices = np.empty((len(level), 3))
    for n, values in enumerate(zip(*points, strict=True)):
        p = ExitPoint(*values)
        variables = {
            "h": ot.Normal(),
            "e": ot.Normal(p.exit_water_level - level[n], 0.1),
            "r": lognormal(p.response_factor, 0.1),
            "d": lognormal(p.cover_thickness, 0.5),
            "g": lognormal(p.cover_unit_weight, 0.8, 10.0),
            "L": lognormal(p.seepage_length, 0.1 * p.seepage_length),
            "D": lognormal(p.aquifer_thickness, 0.5),
            "k": lognormal(p.permeability, 0.5 * p.permeability),
            "d70": lognormal(p.d70, 0.12 * p.d70),
            "mu": lognormal(1, 0.1),
            "ic": lognormal(0.5, 0.1),
            "mp": lognormal(1, 0.12),
        }
        for part, function in enumerate(functions):
            own = [variables[name] for name in function.getInputDescription()]
            vector = ot.CompositeRandomVector(function, ot.RandomVector(ot.JointDistribution(own)))
            solver = ot.AbdoRackwitz()
            u_start = dict(zip(variables, starts[n, part], strict=True))
            shares = (ot.DistFunc.pNormal(u_start[name]) for name in function.getInputDescription())
            solver.setStartingPoint(
                [x.computeScalarQuantile(p) for x, p in zip(own, shares, strict=True)]
            )
            analysis = ot.FORM(solver, ot.ThresholdEvent(vector, ot.Less(), 0.0))
            try:
                analysis.run()
                indices[n, part] = analysis.getResult().getGeneralisedReliabilityIndex()
            except (RuntimeError, TypeError):
                indices[n, part] = np.nan
    return indices


if __name__ == "__main__":
    ot.Log.Show(ot.Log.NONE)
    points, level = sums(OURS)
    few = ExitPoint(*(values[:THEIRS] for values in points)), level[:THEIRS]
    with_dijkvak(*few, True)  # compiles
    for fixed, title in ((True, "fixed water level"), (False, "frequency line")):
        start = time.process_time()
        ours, alpha = with_dijkvak(points, level, fixed)
        middle = time.process_time()
        theirs = with_openturns(*few, fixed, np.zeros((THEIRS, 3, form.COUNT)))
        rates = 3 * OURS / (middle - start), 3 * THEIRS / (time.process_time() - middle)
        print(title)
        print(f"  dijkvak    {rates[0]:9.0f} limit states/s, {np.isnan(ours).sum()} not converged")
        print(
            f"  OpenTURNS  {rates[1]:9.0f} limit states/s, {np.isnan(theirs).sum()} not converged"
        )
        print(f"  ratio      {rates[0] / rates[1]:9.0f}")
        apart = np.abs(ours[:THEIRS] - theirs)
        print(f"  largest difference in index {np.nanmax(apart):.4f}")
        # A corner in the line can give two design points, and FORM finds one of them.
        if len(again := np.flatnonzero((apart > 0.005).any(axis=1))):
            rows = ExitPoint(*(values[again] for values in points)), level[again]
            other = with_openturns(*rows, fixed, -ours[again, :, None] * alpha[again])
            nearer = (np.abs(other) < np.abs(theirs[again]) - 0.005).sum()
            apart[again] = np.abs(ours[again] - other)
            print(
                f"  started at our design point, OpenTURNS finds a nearer one in {nearer} of them"
            )
            print(f"  largest difference after that {np.nanmax(apart):.4f}")
