"""The residual width on a cross-section whose factor of safety falls short (App. 3 and 4)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats, Table
from dijkvak.core.soil import SoilColumn
from dijkvak.core.text import Text
from dijkvak.core.verdict import FAIL, NOT_APPLICABLE, PASS, RANK, Outcome, names_in
from dijkvak.mechanisms.grass.fields import MAY_BE_YEARLY, SUBSIDENCE
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional.rules import ROUNDING, ResidualRules
from dijkvak.mechanisms.regional.soils import soil_types
from dijkvak.mechanisms.regional.stability import residual
from dijkvak.mechanisms.stability.fields import FRICTION_ANGLE
from dijkvak.mechanisms.stability.materials import characteristic
from dijkvak.mechanisms.stability.profile import INWARD, OUTWARD, Doubt, SlopeProfile
from dijkvak.mechanisms.stability.solver import Solution, norm_circle
from dijkvak.mechanisms.stability.water import Levels
from dijkvak.physics.slope.lines import between, reaches

GRAZED = 0.1  # m; a slide that goes less deep into a layer does not cut it
UNEVEN = 0.05  # m; at its very highest level a measured crest has no width
UNKNOWN_OBJECTS = Doubt(
    f.HAZARDOUS_OBJECT.name,
    Text(
        "it passes on its residual width if no pipeline lies in the dike: give hazardous_object, "
        "or [regional.objects]",
        "voldoet op restbreedte, mits er geen leiding in de kade ligt: geef dat aan "
        "(hazardous_object), of geef een kaartlaag met objecten op ([regional.objects])",
    ),
)
UNKNOWN_OTHER_SIDE = Doubt(
    "terrain",
    Text(
        "it passes on its residual width if the other slope stands, which could not be computed",
        "voldoet op restbreedte, mits het andere talud stabiel is; dat kon niet worden berekend",
    ),
)
BOTH_SIDES = Text(
    "too little crest is left when both slopes slide",
    "te weinig restbreedte als beide taluds afschuiven",
)


@dataclass(frozen=True)
class HeightTest:
    """What the height test has found on one cross-section. What it lacks is NaN."""

    crest_level: float  # m NAP
    needed_level: float  # m NAP today, to keep overtopping at 0.1 l/s/m after subsidence
    discharge: float  # m3/s/m
    assumed: frozenset[str] = frozenset()
    missing: frozenset[str] = frozenset()

    @staticmethod
    def at(results: Table, row: int) -> "HeightTest":
        """Return one row of the height test's results.

        Outside the range of the overtopping formulas a discharge can't be shown to be low, so it
        is infinite there.
        """
        discharge = results["overtopping_discharge"][row]
        return HeightTest(
            crest_level=results["crest_level"][row],
            needed_level=results["dry_crest_level"][row] + results["subsidence"][row],
            discharge=discharge if results["valid"][row] or math.isnan(discharge) else math.inf,
            assumed=frozenset(names_in(results["assumed"][row])),
            missing=frozenset(names_in(results["missing"][row])),
        )


@dataclass(frozen=True)
class Crest:
    """What the method needs of a cross-section, apart from its slide."""

    level: float  # m NAP
    width: float  # m
    minimum_level: float  # m NAP; the level at which the residual width is measured
    opposite_slope_cotangent: float  # between those two levels
    body: SoilColumn
    height_test: HeightTest
    settlement_ratio: float  # NaN for that of the rules
    erosion_allowance: float  # m; NaN inward, and where it is not given
    scarp_strength: float  # kPa, for a soil without an undrained strength
    hazards: Floats | None  # the offsets of pipelines and the like; None when nobody said

    @property
    def doubts(self) -> list[Doubt]:
        """What stands in the way of a pass on the residual width."""
        doubts = [UNKNOWN_OBJECTS] if self.hazards is None else []
        if SUBSIDENCE.name in self.height_test.missing:
            doubts.append(Doubt(SUBSIDENCE.name, MAY_BE_YEARLY))
        return doubts


class Aftermath(NamedTuple):
    """One slide, with what it leaves of the crest and whether that is enough."""

    outcome: Outcome
    norm_circle: Solution
    slide: residual.Slide
    left: residual.Residual

    @property
    def passes(self) -> bool:
        return self.outcome.verdict == PASS

    @property
    def order(self) -> tuple[int, float]:
        """A key that is lowest for the worst slide."""
        return RANK[self.outcome.verdict], self.left.residual_width

    @property
    def lost(self) -> float:
        """The width in m that the slide and the erosion after it take off the crest."""
        erosion = np.nan_to_num(self.slide.erosion_allowance)
        return self.left.primary_width + self.left.secondary_width + erosion


class OtherSide(NamedTuple):
    """What the opposite slope does to the crest, and what that rests on."""

    slide: Aftermath | None  # None if it stands
    assumed: Sequence[str]
    doubts: Sequence[Doubt]


def crest_of(
    profile: SlopeProfile,
    body: SoilColumn,
    height_test: HeightTest,
    levels: Levels,
    *,
    settlement_ratio: float = math.nan,
    erosion_allowance: float = math.nan,
    scarp_strength: float = math.nan,
    hazards: Floats | None = None,
) -> Crest:
    """Return the crest of a profile, as wide as it is at the level that must remain.

    That level is the one that the height test needs, or without it the crest's own. Outward it is
    lower by the rise from the mean water to the test level, since a slide after a drawdown is
    repaired before the next high water (App. 4).
    """
    top = between(profile.surface, profile.outer_crest, profile.inner_crest)
    level, minimum = float(np.fmin(height_test.crest_level, top.z.max())), height_test.needed_level
    if profile.side == OUTWARD:
        minimum -= np.fmax(levels.water_level - levels.mean_water_level, 0)
    minimum, held = (level, level - UNEVEN) if math.isnan(minimum) else (minimum, minimum)
    far_toe = profile.outer_toe if profile.side == INWARD else profile.inner_toe
    far = reaches(profile.surface, held, float(top.x[top.z.argmax()]), far_toe)
    available = max((profile.crest - (far_toe if math.isnan(far) else far)) * profile.side, 0.0)
    width = min(profile.inner_crest - profile.outer_crest, available)
    return Crest(
        level=level,
        width=width,
        minimum_level=minimum,
        opposite_slope_cotangent=(available - width) / (level - minimum)
        if level > minimum
        else 0.0,
        body=body,
        height_test=height_test,
        settlement_ratio=settlement_ratio,
        erosion_allowance=erosion_allowance if profile.side == OUTWARD else math.nan,
        scarp_strength=scarp_strength,
        hazards=hazards,
    )


def aftermath(
    crest: Crest,
    weakest: Solution,
    required: float,
    rules: ResidualRules,
    *,
    uplift: bool,
    thorough: bool,
) -> Aftermath:
    """Return the worse of the slides along the weakest plane and along the norm circle.

    The norm circle is the plane with less than the `required` factor that enters furthest into the
    dike. It is not sought when the weakest plane already leaves nothing.
    """
    along_weakest = _along(weakest, crest, rules, uplift)
    if not along_weakest.left.residual_width > 0:
        return along_weakest
    along_norm_circle = _along(norm_circle(weakest, required, thorough), crest, rules, uplift)
    return min(along_norm_circle, along_weakest, key=lambda one: one.order)


def from_both_sides(own: Aftermath, opposite: OtherSide | None) -> Aftermath:
    """Return a slide with the other slope's taken off too: the rest must stand on both sides.

    The width that either would gain from the opposite slope then no longer counts.
    """
    if opposite is None:
        return own
    left, outcome, other = own.left, own.outcome, opposite.slide
    assumed = {*outcome.assumed, *opposite.assumed, *(other.outcome.assumed if other else ())}
    if other:
        width = min(own.slide.crest_width, other.slide.crest_width) - own.lost - other.lost
        left = left._replace(residual_width=width if width > 0 else 0.0)
        if left.residual_width < left.required_width - ROUNDING:
            outcome = Outcome(FAIL, BOTH_SIDES)
    return own._replace(
        left=left, outcome=replace(outcome, assumed=assumed, unproved=dict(opposite.doubts))
    )


def _scarp(solution: Solution, crest: Crest, rules: ResidualRules) -> tuple[float, bool]:
    """Return the scarp of the weakest soil that a slide cuts, and whether one lacks its strength.

    That is the governing soil of App. 3. The cotangent is NaN if any of them holds no scarp.
    """
    case, slip = solution.case, solution.slip
    lowest, column = slip.outline().z.min(), case.column
    is_cut = np.append(np.inf, column.tops[1:])[case.crossed_layers] > lowest + GRAZED
    cut = case.crossed_layers[is_cut] if lowest + GRAZED < case.profile.base.z.max() else []
    cotangents, lacks_strength = [], False
    for soil, layer in ((crest.body, 0), *((column, layer) for layer in cut)):
        kind, strength = soil_types(soil)[layer], soil.given(f.UNDRAINED_STRENGTH)[layer]
        lacks_strength |= kind in ("clay", "peat") and math.isnan(strength)
        cotangents.append(
            residual.scarp_cotangent(
                kind,
                crest.level - slip.exit_level,
                rules,
                undrained_strength=crest.scarp_strength if math.isnan(strength) else strength,
                friction_angle=characteristic(soil, layer, FRICTION_ANGLE),
                compacted=soil.given(f.COMPACTED)[layer] == 1,
            )
        )
    return float(np.max(cotangents)), lacks_strength


def _along(solution: Solution, crest: Crest, rules: ResidualRules, uplift: bool) -> Aftermath:
    """Return what a slide along one plane leaves of the crest."""
    slip, profile, ratio = solution.slip, solution.case.profile, crest.settlement_ratio
    slide = residual.Slide(
        crest_level=crest.level,
        crest_width=crest.width,
        slip_entry_distance=(profile.crest - slip.entry_x) * profile.side,
        slip_entry_level=slip.entry_level,
        slip_exit_level=slip.exit_level,
        minimum_crest_level=crest.minimum_level,
        opposite_slope_cotangent=crest.opposite_slope_cotangent,
        settlement_ratio=rules.settlement_ratio if math.isnan(ratio) else ratio,
        erosion_allowance=crest.erosion_allowance,
    )
    scarp, lacks_strength = _scarp(solution, crest, rules)
    left = residual.residual(slide, scarp, rules)
    hazards = np.empty(0) if crest.hazards is None else crest.hazards
    start, end = min(profile.outer_toe, slip.exit_x), max(profile.inner_toe, slip.exit_x)
    outcome = residual.judged(
        slide,
        left,
        rules,
        inward=profile.side == INWARD,
        uplift=uplift,
        hazardous_object=bool(((hazards >= start) & (hazards <= end)).any()),
        discharge=crest.height_test.discharge,
    )
    if outcome.verdict == NOT_APPLICABLE:  # without the method, the verdict on the factor stands
        outcome = Outcome(FAIL, outcome.reason)
    elif f.OVERTOPPING_DISCHARGE.name in outcome.missing:  # users can only give what it comes from
        outcome = Outcome.lacking(sorted(crest.height_test.missing) or [f.WATER_WIDTH.name])
    outcome.assumed |= {f.SETTLEMENT_RATIO.name} if math.isnan(ratio) else set()
    outcome.assumed |= {f.UNDRAINED_STRENGTH.name} if lacks_strength else set()
    return Aftermath(outcome, solution, slide, left)
