"""The two detailed tests: from a table of sums to reliability indices."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from dijkvak.core.arrays import Floats, Ints, Table
from dijkvak.core.loads import LoadCurve
from dijkvak.core.site import Site
from dijkvak.core.text import Text
from dijkvak.core.verdict import Ledger
from dijkvak.mechanisms.piping import form
from dijkvak.mechanisms.piping.formulas import ExitPoint, Factors, prefixed, safety_factors
from dijkvak.mechanisms.piping.rules import PipingRules
from dijkvak.mechanisms.piping.semiprob import Spreads, design_values, reliability_indices
from dijkvak.physics.reliability import REMOTE, parallel_alpha, parallel_index, reliability_index

INPUTS = (*ExitPoint._fields, *Spreads._fields, "row", "water_level", "polder_head")
NO_LINE = Text(
    "the probabilistic test needs water levels at two return periods or more",
    "de probabilistische toets vraagt waterstanden bij ten minste twee terugkeertijden",
)

# From seepage lengths and water levels to the reliability index of each sum; NaN if it has none.
IndexAt = Callable[[Floats, Floats], Floats]


class Method(Protocol):
    """Outside its range of d70, Sellmeijer's rule is given no strength."""

    @property
    def name(self) -> str: ...

    def index_at(self, sums: Table) -> IndexAt:
        """Does once what holds for any seepage length and water level."""

    def explained(self, sums: Table, ledger: Ledger) -> Table:
        """The intermediate values, by which an engineer can redo each sum."""


@dataclass(frozen=True)
class SemiProbabilistic:
    norm: float
    rules: PipingRules
    name: str = "semi_probabilistic"

    def index_at(self, sums: Table) -> IndexAt:
        per_metre = design_values(*_means_and_spreads(sums | {"seepage_length": np.ones(1)}))
        valid = self.rules.covers(sums["d70"])

        def index(length: Floats, water_level: Floats) -> Floats:
            design = per_metre._replace(seepage_length=length * per_metre.seepage_length)
            uplift, heave, sellmeijer = self._steps(design, water_level, sums["polder_head"])[1]
            return np.maximum(np.maximum(uplift, heave), np.where(valid, sellmeijer, -np.inf))

        return index

    def explained(self, sums: Table, ledger: Ledger) -> Table:
        design = design_values(*_means_and_spreads(sums))
        factors, indices = self._steps(design, sums["water_level"], sums["polder_head"])
        fields = prefixed("design", design) | prefixed("factor", factors)
        return fields | prefixed("reliability_index", indices)

    def _steps(self, design: ExitPoint, level: Floats, head: Floats) -> tuple[Factors, Factors]:
        head = np.where(np.isnan(head), design.exit_water_level, head)
        factors = safety_factors(level, design, self.rules, head)
        return factors, reliability_indices(factors, self.norm, self.rules)


@dataclass(frozen=True)
class Probabilistic:
    """The frequency lines are held relative to the level at the norm, and move with it."""

    lines: Floats
    line: Ints  # per cross-section
    known: Floats  # (lines, 2) the standard normal values between which each line was given
    rules: PipingRules
    name: str = "probabilistic"

    @staticmethod
    def on(site: Site, rules: PipingRules, ledger: Ledger) -> "Probabilistic":
        curves = list(dict.fromkeys(site.load_curves))
        lines = [_frequency_line(curve, site.trajectory.norm) for curve in curves]
        line = np.array([curves.index(curve) for curve in site.load_curves])
        too_short = np.array([len(levels) < 2 for levels, _ in lines])
        ledger.lack(too_short[line] & ledger.undecided, "loads", NO_LINE)
        known = reliability_index(np.array([probabilities[[0, -1]] for _, probabilities in lines]))
        return Probabilistic(form.frequency_lines(lines), line, known, rules)

    def index_at(self, sums: Table) -> IndexAt:
        def index(length: Floats, water_level: Floats) -> Floats:
            points = self._points(sums | {"seepage_length": length, "water_level": water_level})
            return parallel_index(*self._valid(points, sums))

        return index

    def explained(self, sums: Table, ledger: Ledger) -> Table:
        points = self._points(sums)
        index, alpha = self._valid(points, sums)
        influence, system = parallel_alpha(index, alpha), parallel_index(index, alpha)
        water = -influence[:, form.WATER] * np.clip(system, -REMOTE, REMOTE)
        first, last = self.known[self.line[sums["row"]]].T
        ledger.assume(sums["row"][(water < first) | (water > last)], "frequency_line_extended")
        alphas = {f"alpha_{name}": influence[:, i] for i, name in enumerate(form.VARIABLES)}
        return prefixed("reliability_index", Factors(*points.indices.T)) | alphas

    def _points(self, sums: Table) -> form.DesignPoints:
        return form.design_points(
            *_means_and_spreads(sums),
            self.rules,
            water_level=sums["water_level"],
            lines=self.lines,
            line=self.line[sums["row"]],
            polder_head=sums["polder_head"],
        )

    def _valid(self, points: form.DesignPoints, sums: Table) -> form.DesignPoints:
        index = points.indices.copy()
        index[~self.rules.covers(sums["d70"]), form.SELLMEIJER] = -np.inf
        return points._replace(indices=index)


def _means_and_spreads(sums: Table) -> tuple[ExitPoint, Spreads]:
    return (
        ExitPoint(*(sums[name] for name in ExitPoint._fields)),
        Spreads(*(sums[name] for name in Spreads._fields)),
    )


def _frequency_line(curve: LoadCurve | None, norm: float) -> tuple[Floats, Floats]:
    """A level that comes every year has no place on it, and a dip in it is filled."""
    if curve is not None:
        rare = np.isfinite(curve.water_level) & (curve.return_period > 1)
        if rare.any():
            levels = np.maximum.accumulate(curve.water_level[rare])
            return levels - curve.at(curve.water_level, 1 / norm), 1 / curve.return_period[rare]
    return np.zeros(1), np.array([0.5])
