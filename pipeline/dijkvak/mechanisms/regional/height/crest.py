"""The height test: the crest that the ground holds, against the water and its waves."""

import numpy as np

from dijkvak.core.arrays import Floats, Objects, Table
from dijkvak.core.text import Text
from dijkvak.core.verdict import FAIL, PASS, TAILORED, Ledger
from dijkvak.mechanisms.regional.rules import ROUNDING, HeightRules
from dijkvak.mechanisms.stability.profile import Doubt

NO_FREEBOARD = Text(
    "the crest is below the test level plus the least freeboard",
    "de kruin ligt lager dan het toetspeil plus de minimale waakhoogte",
)
NO_WAVES = Text(
    "no waves: give water_width, or a layer of water",
    "geen golven: geef water_width, of een laag met water",
)
OUTSIDE_FORMULAS = Text(
    "the slope or the discharge is outside the range of the overtopping formulas",
    "het talud of het debiet valt buiten het bereik van de overslagformules",
)
TOO_LOW = Text("too much water goes over the crest", "er slaat te veel water over de kruin")
NOT_APPROVED = Text(
    "this discharge needs inner_revetment_approved", "dit debiet vraagt inner_revetment_approved"
)
MAY_SINK = Doubt(
    "subsidence",
    Text(
        "it depends on the subsidence: give subsidence, or subsidence_rate and period_end_year",
        "het hangt af van de kruindaling: geef subsidence, of subsidence_rate en period_end_year",
    ),
)
HIGH_ENOUGH = Text("the crest is high enough", "de kruin is hoog genoeg")


def held_level(x: Floats, z: Floats, width: float) -> Floats:
    """The highest level that each of (n, m) profiles keeps over an unbroken width, m NAP.

    The ground is straight between the rising offsets `x`, and a NaN breaks it. Between two places
    where an end of the width meets a vertex, both ends run along straight lines, so the best
    place is at one of the two or where those lines cross.
    """
    if x[-1] - x[0] < width - ROUNDING:
        return np.full(len(z), np.nan)
    places = np.unique(np.clip([x, x - width], x[0], max(x[-1] - width, x[0])))
    start, stop = (places[:-1], places[1:]) if len(places) > 1 else (places, places)
    pieces, ends = [], []
    for shift in (0, width):
        i = np.clip(np.searchsorted(x, (start + stop) / 2 + shift) - 1, 0, len(x) - 2)
        slope = (z[:, i + 1] - z[:, i]) / (x[i + 1] - x[i])
        pieces.append(i)
        ends.append([z[:, i] + slope * (place + shift - x[i]) for place in (start, stop)])
    (left0, left1), (right0, right1) = ends
    before, after = left0 - right0, left1 - right1
    share = before / np.where(before * after < 0, before - after, np.inf)
    level = np.maximum(np.minimum(left0, right0), np.minimum(left1, right1))
    level = np.where(share > 0, np.maximum(level, left0 + share * (left1 - left0)), level)
    first, last = pieces
    for step in range(1, int((last - first).max()) + 1):
        between = z[:, np.minimum(first + step, last)]
        level = np.where(first + step <= last, np.minimum(level, between), level)
    return np.fmax.reduce(level, axis=1)


def height_sum(given: Table) -> Table:
    """Levels in m NAP. Without waves only the crest is known."""
    freeboard = np.maximum(given["overtopping_height_envelope"], given["minimum_freeboard"])
    still = given["water_level"] + given["local_surcharge"]
    effective = given["crest_level"] - given["subsidence"]
    return {
        "freeboard": effective - still,
        "effective_crest_level": effective,
        "required_crest_level": still + freeboard,
        "height_margin": effective - still - freeboard,
    }


def decide(
    ledger: Ledger, sums: Table, rules: HeightRules, passing: str | Objects = HIGH_ENOUGH
) -> None:
    discharge, margin = sums["allowed_discharge"], sums["height_margin"]
    unapproved = (discharge > rules.allowed_discharge) & ~sums["inner_revetment_approved"]
    no_waves = np.isnan(sums["overtopping_height_envelope"])
    ledger.decide(sums["freeboard"] < sums["minimum_freeboard"] - ROUNDING, FAIL, NO_FREEBOARD)
    ledger.lack(ledger.undecided & no_waves, "water_width", NO_WAVES)
    ledger.decide(
        ~sums["valid"] | (discharge > rules.highest_discharge), TAILORED, OUTSIDE_FORMULAS
    )
    ledger.decide(margin < -ROUNDING, FAIL, TOO_LOW)
    ledger.decide(unapproved, TAILORED, NOT_APPROVED)
    ledger.decide(margin >= -ROUNDING, PASS, passing)
