"""The crest level at which GEKB would pass."""

import functools
from dataclasses import replace

import numpy as np

from dijkvak.core.arrays import Floats, Ints
from dijkvak.mechanisms.grass.gekb.cases import Crests, exceedances, probabilities, strengths
from dijkvak.mechanisms.grass.loads import have_storms
from dijkvak.mechanisms.grass.rules import GrassRules
from dijkvak.physics.loads.overtopping import Overtopping, Strength
from dijkvak.physics.measures import least_steps
from dijkvak.physics.overtopping.probability import Exceedance

CREST_STEP = 0.01  # m; a required crest level is a multiple of this
MOST_STEPS = 6300
USUAL_GAIN = 0.03  # ln(probability) falls by about this per step; it only aims the first try
NEGLIGIBLE = 1e-300  # a probability of 0 has no logarithm


def required_crest_level(failing: Crests, probability: Floats, rules: GrassRules) -> Floats:
    """Return the lowest level in m NAP, after subsidence, at which each failing crest passes.

    A raised dike has the slope of its body, and not that of the rounded edge of its crest. The
    level must suffice with either. It is NaN where no level does.
    """
    has_storms, level = have_storms(failing.lines), np.full(len(failing), np.nan)
    level[~has_storms] = _from_tables(failing.take(~has_storms), probability[~has_storms], rules)
    stormy = failing.take(has_storms)
    pairs = zip(stormy.slopes.in_storms(stormy.lines), strengths(stormy, rules), strict=True)
    found = np.array([_in_storms(*pair, failing.required_probability) for pair in pairs], float)
    steps = np.maximum(
        np.ceil(found / CREST_STEP), np.floor(stormy.slopes.crest_level / CREST_STEP + 1e-6) + 1
    )
    level[has_storms] = (steps * CREST_STEP).round(2)
    return level


@functools.lru_cache(maxsize=4096)
def _in_storms(slope: Overtopping, strength: Strength, required: float) -> float:
    """Return the level in m NAP for a location of an HRD. It is the same for any subsidence."""
    raised = replace(slope, profile=slope.profile.without_rounded_top())
    level = raised.passing_level(strength, required)
    if (
        raised == slope
        or slope.quick(level, strength).frequency <= raised.quick(level, strength).frequency
    ):
        return level
    return max(level, slope.passing_level(strength, required))


def _from_tables(failing: Crests, probability: Floats, rules: GrassRules) -> Floats:
    required, models = failing.required_probability, exceedances(failing, rules)
    raised = [replace(model, profile=model.profile.without_rounded_top()) for model in models]
    level = _least_level(raised, failing.slopes.crest_level, probability, required)
    as_it_is = probabilities(models, level)
    low = np.flatnonzero(as_it_is > required)
    level[low] = _least_level([models[i] for i in low], level[low], as_it_is[low], required)
    return level


def _least_level(models: list[Exceedance], level: Floats, now: Floats, required: float) -> Floats:
    """Return the lowest levels that meet a probability, above those where it is `now`."""
    start = np.floor(level / CREST_STEP)
    probability = functools.cache(Exceedance.probability)  # a case that is settled is tried again

    def margin(steps: Ints) -> Floats:
        found = list(map(probability, models, (start + steps) * CREST_STEP))
        return np.log(required / np.maximum(found, NEGLIGIBLE))

    steps = least_steps(margin, now=np.log(required / now), gain=USUAL_GAIN, most=MOST_STEPS)
    return ((start + steps) * CREST_STEP).round(2)
