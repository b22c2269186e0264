"""The way by which Python code tries planes on one ground with the compiled code."""

import math
from collections.abc import Sequence

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.text import Text
from dijkvak.physics.slope import descent as d
from dijkvak.physics.slope import equilibrium as e
from dijkvak.physics.slope import pairing
from dijkvak.physics.slope import slices as k
from dijkvak.physics.slope.ground import Ground
from dijkvak.physics.slope.model import NO_LIMITS, Arcs, Limits, Line, Plane, Slip, facing

Arc = tuple[float, float]  # the x of its end, and its run over its height

NO_PLANE = Text(
    "no slip plane within the limits has a factor",
    "geen enkel glijvlak binnen de grenzen heeft een factor",
)
REASONS = {
    e.OUTSIDE: Text(
        "the slip plane does not run through the model from surface to surface",
        "het glijvlak loopt niet van maaiveld tot maaiveld door het model",
    ),
    e.NOT_DRIVEN: Text(
        "nothing drives the slip plane in this direction",
        "niets drijft het glijvlak in deze richting aan",
    ),
    e.NO_CONVERGENCE: Text("the factor does not converge", "de factor convergeert niet"),
    e.NOT_ALLOWED: NO_PLANE,
}
# Per family the lowest value, highest value and first step of the variables after entry and exit.
FREE = (-math.inf, math.inf, 0.5)
RANGES: dict[int, list[tuple[float, float, float]]] = {
    d.BAR: [FREE, (d.VERTICAL, 20.0, 0.4), (d.VERTICAL, 20.0, 0.4)],
    d.DEEP_CIRCLE: [FREE],
    d.CIRCLE: [(0.02, 0.999, 0.1)],
    d.CHAIN: [FREE] * 8,
}
END_STEP, SHARE_STEP = 2.0, 0.1
PROMISING = 2.0  # times the lowest estimate
FORGETFUL = np.zeros((0, 2))


class Trials:
    """This computes planes on one ground within limits, and counts how many it has tried.

    Its x is that of the ground, but a `Slip` that it returns has the x of the model.
    """

    def __init__(self, ground: Ground, limits: Limits = NO_LIMITS, spencer: bool = False) -> None:
        self.ground, self.spencer, self.count = ground, spencer, 0
        x = ground.surface.x
        self.entry, self.exit = (
            (float(max(low, x[0])), float(min(high, x[-1])))
            for low, high in (sorted(ground.direction * end for end in zone) for zone in limits[:2])
        )
        self.least_depth = limits.minimum_depth
        self.guides = np.zeros((4, 1))
        self._limits = np.array([*self.entry, *self.exit, *limits[2:]])
        self._known = np.zeros((d.MEMORY, 2))
        self._found = np.zeros(d.PARTS + 1)
        self._found[d.CUTOFF] = ground.tension_cutoff
        _, strips, lines = ground.strips.layers.shape
        self._most = int((x[-1] - x[0]) / ground.slice_width) + 4 * strips + 8 * lines
        self._tasks: dict[tuple[int, int], d.Task] = {}

    def factors(self, family: int, planes: Floats, steps: range = range(0)) -> Floats:
        """Return the factor of each row of `planes`, or inf where it has none.

        With `steps`, the rows are first improved in place.
        """
        factors = self._run(self._task(family, planes.shape[1]), planes, steps)
        return np.where(factors >= 0, factors, np.inf)

    def slip(self, family: int, variables: Floats | Arcs) -> Slip:
        """Return one plane with its factor and its ends, or with the reason why it has none."""
        task = self._task(family, len(variables))._replace(known=FORGETFUL)
        factor = float(self._run(task, np.array([variables], float), range(0))[0])
        if factor < 0:
            return Slip(reason=REASONS[factor], evaluations=self.count)
        found, direction = self._found.tolist(), self.ground.direction
        plane: Plane = Arcs(*found[:5])
        if family >= d.GIVEN_LINE:
            points = task.parts[: int(found[d.PARTS]) + 1]
            plane = Line(points[:, k.AT_X].copy(), points[:, k.AT_Z].copy())
        levels = self.ground.surface.at(found[d.START : d.END + 1]).tolist()
        return Slip(
            factor,
            facing(plane, direction),
            direction * found[d.START],
            levels[0],
            direction * found[d.END],
            levels[1],
            found[d.DEPTH],
            math.degrees(found[d.ANGLE]) if self.spencer else math.nan,
            int(found[d.SLICES]),
            self.count,
        )

    def paired(
        self, levels: Sequence[float], active: Sequence[Arc], passive: Sequence[Arc]
    ) -> Floats:
        """Return the planes of the family BAR that seem the weakest of all pairs of these arcs."""
        task = self._task(d.BAR, 5)
        tables = [np.zeros((len(arcs), pairing.COLUMNS)) for arcs in (active, passive)]
        tables[0][:, :2], tables[1][:, :2] = active, passive
        best = np.full((len(levels), pairing.KINDS, 6), np.inf)
        pairing.pair_arcs(
            self.ground.strips, task, np.array(levels, float), tables[0], tables[1], best
        )
        planes, estimates = best[..., :5], best[..., 5]
        return planes[estimates < PROMISING * estimates.min(initial=np.inf) + 1e-9]

    def nothing(self) -> Slip:
        """Return the slip of a search that found no plane."""
        return Slip(reason=NO_PLANE, evaluations=self.count)

    def _run(self, task: d.Task, planes: Floats, steps: range) -> Floats:
        """Return the factor of each plane, or the negative code that says why it has none."""
        factors = np.empty(len(planes))
        self.count += d.descend(self.ground.strips, task, planes, factors, steps.start, steps.stop)
        return factors

    def _task(self, family: int, size: int) -> d.Task:
        """Return the task for planes of a family that have `size` variables."""
        if (family, size) not in self._tasks:
            ranges = [(0.0, 1.0, SHARE_STEP) if family == d.BETWEEN else FREE] * size
            if family in RANGES:
                ranges = [(*self.entry, END_STEP), (*self.exit, END_STEP), *RANGES[family]]
            self._tasks[family, size] = d.Task(
                family,
                self.spencer,
                float(self.ground.slice_width),
                self._limits,
                np.array(ranges).T.copy(),
                self.guides,
                self._known if family in RANGES else FORGETFUL,
                self._found,
                np.zeros((size + 1, 6)),
                np.empty((self._most + size, k.COLUMNS)),
                np.zeros((3, size)),
            )
        return self._tasks[family, size]


def on_plane(ground: Ground, plane: Plane, spencer: bool = False) -> Slip:
    """Return the slip on a given plane, by Spencer or else by Uplift-Van.

    For a circle, Uplift-Van is Bishop's method.
    """
    plane = facing(plane, ground.direction)
    if isinstance(plane, Line):
        return Trials(ground, spencer=True).slip(d.GIVEN_LINE, np.concatenate(plane))
    return Trials(ground, spencer=spencer).slip(d.GIVEN_ARCS, plane)


def on_weakest(ground: Ground, planes: Sequence[Arcs], limits: Limits) -> Slip:
    """Return the slip on the weakest of some planes that lies within the limits."""
    trials, arcs = Trials(ground, limits), np.array([facing(x, ground.direction) for x in planes])
    return trials.slip(d.GIVEN_ARCS, arcs[trials.factors(d.GIVEN_ARCS, arcs).argmin()])
