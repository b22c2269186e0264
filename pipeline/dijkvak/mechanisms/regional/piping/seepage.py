"""Piping by the regional steps: the criteria of App. 6, and then Sellmeijer's rule."""

from dataclasses import replace

import numpy as np

from dijkvak.core.arrays import Floats, Numbers, Table
from dijkvak.core.rules import built_in_rules
from dijkvak.core.text import Text
from dijkvak.core.verdict import FAIL, NO_DATA, NOT_APPLICABLE, PASS, Ledger
from dijkvak.mechanisms.piping import formulas
from dijkvak.mechanisms.piping.rules import piping_rules
from dijkvak.mechanisms.regional.rules import SeepageRules, of_class

SELLMEIJER = piping_rules(built_in_rules("wbi2017"))  # the rule itself is the same
WATER = SELLMEIJER.water_unit_weight
SCALINGS = 15  # each leaves at most 0.4 of the error

NO_AQUIFER = Text("there is no aquifer", "er is geen watervoerende laag")
NO_HEAD = Text("there is no head difference", "er is geen verval")
TIGHT = Text("a hydraulic short circuit is ruled out", "hydraulische kortsluiting is uitgesloten")
COVER_HOLDS = Text("the cover does not lift", "de deklaag barst niet op")
LONG_ENOUGH = Text("the seepage path is long enough", "de kwelweg is lang genoeg")
TOO_SHORT = Text("the seepage path is too short", "de kwelweg is te kort")
NEEDS_SAND = Text(
    "Bligh's rule is not met: give the aquifer's thickness, d70 and permeability",
    "voldoet niet aan Bligh: geef de dikte, d70 en permeability van het zand",
)


def required_factor(ipo_class: str | None, cover_thickness: Floats, rules: SeepageRules) -> Floats:
    return np.where(
        cover_thickness >= rules.thick_cover,
        of_class(rules.required_thick_cover, ipo_class),
        of_class(rules.required_thin_cover, ipo_class),
    )


def uplift_factor(cover_weight: Floats, head: Floats, aquifer_top_level: Numbers) -> Floats:
    """Total stress in kPa over the water pressure under the cover."""
    return _ratio(cover_weight, WATER * (head - aquifer_top_level))


def seepage_sum(given: Table, rules: SeepageRules) -> Table:
    """Each factor [-] whose inputs are known; infinite where nothing drives it."""
    head = given["water_level"] - given["exit_water_level"]
    known = given | {"aquifer_thickness": _positive(given["aquifer_thickness"])}
    point = formulas.ExitPoint(*(known.get(name, np.nan) for name in formulas.ExitPoint._fields))
    grains = replace(SELLMEIJER, grain_unit_weight=rules.submerged_grain_unit_weight + WATER)
    critical = formulas.critical_head_difference(point, grains)
    reduced = formulas.reduced_head_difference(given["water_level"], point, grains)
    return {
        "head_difference": head,
        "factor_uplift": uplift_factor(
            given["cover_weight"], given["aquifer_head"], given["aquifer_top_level"]
        ),
        "factor_bligh": _ratio(given["seepage_length"], rules.creep_factor * head),
        "critical_head_difference": critical,
        "factor_sellmeijer": _ratio(critical, given["schematisation_factor"] * reduced),
    }


def judged(sums: Table, rules: SeepageRules) -> Table:
    """The `verdict`, `reason` and `decided_by` of each exit point.

    Sellmeijer goes before Bligh, whose rule is the less safe one on thick, permeable sand.
    """
    sellmeijer, required = sums["factor_sellmeijer"], sums["required_factor"]
    ledger = Ledger(np.zeros(len(sellmeijer)))
    ledger.decide(sums["aquifer_thickness"] == 0, NOT_APPLICABLE, NO_AQUIFER, by="no_aquifer")
    ledger.decide(sums["head_difference"] <= 0, PASS, NO_HEAD, by="no_head")
    ledger.decide(~sums["short_circuit_possible"], PASS, TIGHT, by="no_short_circuit")
    ledger.decide(sums["factor_uplift"] > rules.uplift_factor, PASS, COVER_HOLDS, by="uplift")
    ledger.decide(sellmeijer >= required, PASS, LONG_ENOUGH, by="sellmeijer")
    ledger.decide(sellmeijer < required, FAIL, TOO_SHORT, by="sellmeijer")
    ledger.decide(sums["factor_bligh"] > 1, PASS, LONG_ENOUGH, by="bligh")
    ledger.decide(True, NO_DATA, NEEDS_SAND)
    exits = ledger.close().profiles
    exits["decided_by"][exits["verdict"] == NO_DATA] = "bligh"
    return {name: exits[name] for name in ("verdict", "reason", "decided_by")}


def extra_seepage_length(failing: Table, rules: SeepageRules) -> Floats:
    """The m that each path lacks for Sellmeijer's rule.

    The factor grows a little less than in proportion to the length, so scaling converges.
    """
    length = failing["seepage_length"]
    for _ in range(SCALINGS):
        factor = seepage_sum(failing | {"seepage_length": length}, rules)["factor_sellmeijer"]
        length = length * failing["required_factor"] / factor
    return length - failing["seepage_length"]


def _positive(values: Floats) -> Floats:
    return np.where(values > 0, values, np.nan)


def _ratio(strength: Floats, load: Floats) -> Floats:
    return np.where(np.isnan(strength), np.nan, formulas.safety_factor(strength, load))
