"""The residual width on a cross-section whose factor of safety falls short (App. 3 and 4)."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.site import Site
from dijkvak.core.soil import SoilColumn
from dijkvak.core.text import Text
from dijkvak.core.verdict import FAIL, NOT_APPLICABLE, RANK, Outcome, names_in
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional.height.crest import MAY_SINK
from dijkvak.mechanisms.regional.own import SLIDE_REACH, Own
from dijkvak.mechanisms.regional.rules import ROUNDING, ResidualRules
from dijkvak.mechanisms.regional.soils import soil_types
from dijkvak.mechanisms.regional.stability import residual
from dijkvak.mechanisms.stability.fields import FRICTION_ANGLE
from dijkvak.mechanisms.stability.materials import characteristic
from dijkvak.mechanisms.stability.profile import INWARD, Doubt, Profile
from dijkvak.mechanisms.stability.solver import Solution, norm_circle
from dijkvak.physics.slope.lines import between, reaches

UNEVEN = 0.05  # m; at its very highest level a measured crest has no width
UNKNOWN_OBJECTS = Doubt(
    f.HAZARDOUS_OBJECT.name,
    Text(
        "it passes on its residual width if no pipeline lies in the dike: give hazardous_object, "
        "or [regional.objects]",
        "voldoet op restbreedte als er geen leiding in de kade ligt: geef hazardous_object, of "
        "[regional.objects]",
    ),
)
BOTH_SIDES = Text(
    "too little crest is left when both slopes slide",
    "te weinig restbreedte als beide taluds afschuiven",
)


class Crest(NamedTuple):
    """What the method needs of a cross-section, apart from its slide."""

    level: float  # m NAP
    width: float  # m
    minimum_level: float  # m NAP
    opposite_slope_cotangent: float
    body: SoilColumn
    known: Mapping[str, Any]  # the attributes, and the results of the height test
    hazards: Floats | None  # the offsets of pipelines and the like; None when nobody said

    @property
    def doubts(self) -> tuple[Doubt, ...]:
        doubts = (UNKNOWN_OBJECTS,) * (self.hazards is None)
        return doubts + (MAY_SINK,) * (MAY_SINK.what in names_in(self.known["missing"]))


class Aftermath(NamedTuple):
    outcome: Outcome
    norm_circle: Solution
    slide: residual.Slide
    left: residual.Residual

    @property
    def order(self) -> tuple[int, float]:
        return RANK[self.outcome.verdict], self.left.residual_width

    @property
    def lost(self) -> float:
        erosion = np.nan_to_num(self.slide.erosion_allowance)
        return self.left.primary_width + self.left.secondary_width + erosion


def hazards_at(site: Site, own: Own, row: int, profile: Profile) -> Floats | None:
    """The offsets of what is no cable or building. The attribute never clears the layer."""
    stated = site.attribute(f.HAZARDOUS_OBJECT)[row]
    if stated:
        return np.array([profile.crest])
    if own.objects is None:
        return None if stated is None else np.empty(0)
    near = np.abs(own.objects["chainage_m"] - site.cross_sections.chainage[row]) <= SLIDE_REACH
    harmful = [kind not in ("cable", "building") for kind in own.objects[f.OBJECT_KIND.name][near]]
    return own.objects["offset_m"][near][np.array(harmful, bool)]


def crest_of(
    profile: Profile, body: SoilColumn, known: Mapping[str, Any], hazards: Floats | None
) -> Crest:
    top = between(profile.surface, profile.outer_crest, profile.inner_crest)
    level = float(np.fmin(known["crest_level"], top.z.max()))
    minimum = known["dry_crest_level"] + known["subsidence"]
    if profile.side != INWARD:  # a slide after a drawdown is repaired before the next high water
        minimum -= np.fmax(known["water_level"] - known["mean_water_level"], 0)
    minimum, held = (level, level - UNEVEN) if math.isnan(minimum) else (minimum, minimum)
    toe = profile.outer_toe if profile.side == INWARD else profile.inner_toe
    far = reaches(profile.surface, held, float(top.x[top.z.argmax()]), toe)
    available = max((profile.crest - (toe if math.isnan(far) else far)) * profile.side, 0.0)
    width = min(profile.inner_crest - profile.outer_crest, available)
    cotangent = (available - width) / (level - minimum) if level > minimum else 0.0
    return Crest(level, width, minimum, cotangent, body, known, hazards)


def aftermath(
    crest: Crest,
    weakest: Solution,
    required: float,
    rules: ResidualRules,
    *,
    uplift: bool,
    afresh: bool,
) -> Aftermath:
    """On the norm circle, which need not be sought when the weakest plane leaves nothing."""
    found = [_after(crest, weakest, rules, uplift)]
    if found[0].left.residual_width > 0:
        found.insert(0, _after(crest, norm_circle(weakest, required, afresh), rules, uplift))
    return min(found, key=lambda one: one.order)


def from_both_sides(own: Aftermath, other: Aftermath | None) -> Aftermath:
    """Where both slopes rely on it, both slides come off the one crest, and neither adds to it."""
    if other is None or other.outcome.verdict == FAIL:
        return own
    width = min(own.slide.crest_width, other.slide.crest_width) - own.lost - other.lost
    left = own.left._replace(residual_width=width if width > 0 else 0.0)
    enough = left.residual_width >= left.required_width - ROUNDING
    return own._replace(left=left, outcome=own.outcome if enough else Outcome(FAIL, BOTH_SIDES))


def _after(crest: Crest, solution: Solution, rules: ResidualRules, uplift: bool) -> Aftermath:
    slip, profile, known = solution.slip, solution.case.profile, crest.known
    inward, ratio = profile.side == INWARD, known["settlement_ratio"]
    slide = residual.Slide(
        crest.level,
        crest.width,
        (profile.crest - slip.entry_x) * profile.side,
        slip.entry_level,
        slip.exit_level,
        crest.minimum_level,
        crest.opposite_slope_cotangent,
        rules.settlement_ratio if math.isnan(ratio) else ratio,
        math.nan if inward else known["erosion_allowance"],
    )
    scarp = residual.scarp_cotangent(
        soil_types(crest.body)[0],
        crest.level - slip.exit_level,
        rules,
        undrained_strength=crest.body.given(f.UNDRAINED_STRENGTH)[0],
        friction_angle=characteristic(crest.body, 0, FRICTION_ANGLE),
        compacted=crest.body.given(f.COMPACTED)[0] == 1,
    )
    left = residual.residual(slide, scarp, rules)
    hazards = np.empty(0) if crest.hazards is None else crest.hazards
    start, end = min(profile.outer_toe, slip.exit_x), max(profile.inner_toe, slip.exit_x)
    outcome = residual.judged(
        slide,
        left,
        rules,
        inward=inward,
        uplift=uplift,
        hazardous_object=bool(((hazards >= start) & (hazards <= end)).any()),
        discharge=_discharge(known),
    )
    if outcome.verdict == NOT_APPLICABLE:  # without the method, the verdict on the factor stands
        outcome.verdict = FAIL
    elif "overtopping_discharge" in outcome.missing:  # the user can only give what it comes from
        outcome = Outcome.lacking(sorted(names_in(known["missing"])) or [f.WATER_WIDTH.name])
    return Aftermath(outcome, solution, slide, left)


def _discharge(known: Mapping[str, Any]) -> float:
    """m3/s/m. Outside the range of the overtopping formulas it can't be shown to be low."""
    discharge = known["overtopping_discharge"]
    return discharge if known["valid"] or math.isnan(discharge) else math.inf
