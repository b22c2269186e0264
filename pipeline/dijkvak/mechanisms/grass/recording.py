"""Writes the outcomes of a check in a ledger, and sums them up for a section."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from dijkvak.core.arrays import Bools, Table, objects
from dijkvak.core.site import Site
from dijkvak.core.text import Text
from dijkvak.core.verdict import FAIL, NOT_APPLICABLE, PASS, Assessment, Ledger
from dijkvak.mechanisms.grass import fields as f
from dijkvak.mechanisms.grass.outcome import SIMPLE, Outcome, is_missing

CATEGORIES = ("Iv", "IIv", "IIIv", "IVv", "Vv", "VIv")
ATTRIBUTE_NAMES = {
    field.name.removeprefix(f.PREFIX): field.name
    for field in (f.UNIT_WEIGHT, f.COHESION, f.FRICTION_ANGLE, f.PERMEABILITY, f.POROSITY)
}
OUTER_PROFILE = Text("Profile for run-up and overtopping", "Profiel voor golfoploop en overslag")
EXAMINED = Text("Grass that is examined", "Beoordeeld gras")


def checked(site: Site, check: Callable[[int], Outcome]) -> tuple[Ledger, dict[int, Outcome]]:
    """Run a check on each cross-section that has a dike and a water level."""
    ledger = site.ledger()
    site.exclude_other_defences(ledger, dune=NOT_APPLICABLE)
    site.require_dike(ledger)
    site.require_water_level(ledger)
    with np.errstate(all="ignore"):  # what is undefined stays NaN, and never passes
        return ledger, {row: check(row) for row in np.flatnonzero(ledger.undecided).tolist()}


def closed(ledger: Ledger, outcomes: Mapping[int, Outcome]) -> Assessment:
    for row, outcome in outcomes.items():
        for name, reason in outcome.missing.items():
            attribute = ATTRIBUTE_NAMES.get(name)
            ledger.lack(row, attribute or name, is_missing(attribute) if attribute else reason)
        ledger.decide(row, outcome.verdict, outcome.reason)
        for name, reason in outcome.unproved.items():
            ledger.withhold_pass(row, name, reason)
        for name in outcome.assumed:
            ledger.assume(row, ATTRIBUTE_NAMES.get(name, name))
    count = len(ledger.undecided)
    rows = [_fields(outcomes[row]) if row in outcomes else {} for row in range(count)]
    names = dict.fromkeys(["category", *(name for row in rows for name in row)])
    assessment = ledger.close(**{name: _column([row.get(name) for row in rows]) for name in names})
    decided = np.isin(assessment.profiles["verdict"], [PASS, FAIL])
    assessment.profiles["category"][~decided] = None
    return assessment


def _fields(outcome: Outcome) -> dict[str, Any]:
    """A pass in the simple test has the best category (WBI-0A-1)."""
    simple = (outcome.verdict, outcome.decided_by) == (PASS, SIMPLE)
    category = CATEGORIES[0] if simple else None
    return {"decided_by": outcome.decided_by, "category": category} | outcome.values


def _column(values: list[Any]) -> np.ndarray:
    given = [value for value in values if value is not None]
    numeric = given and all(isinstance(value, float | int) for value in given)
    return np.array(values, float) if numeric else objects(values)


def draw(ledger: Ledger, shape: Any, label: str, drawn: Mapping[int, tuple[Any, Any]]) -> None:
    """`drawn` gives the offsets and levels per row."""
    if drawn:
        offsets, levels = ([np.array(xz[axis], float) for xz in drawn.values()] for axis in (0, 1))
        ledger.draw(np.array(list(drawn)), shape, label, offsets, levels)


def warn(ledger: Ledger, rows: list[int], message: str) -> None:
    """One finding serves neighbouring cross-sections."""
    if rows:
        before = zip(rows, [-2, *rows], strict=False)
        ledger.warn([row for row, previous in before if row != previous + 1], message)


def worst_category(section: Mapping[str, Any], profiles: Table, *_: object) -> dict[str, Any]:
    """A section has the worst category of its cross-sections; without one, its verdict's."""
    alike = profiles["category"][profiles["verdict"] == section["verdict"]].tolist()
    return {"category": None if None in alike else max(alike, key=CATEGORIES.index)}


def lacking_waves(absent: Mapping[str, Bools], *_: object) -> dict[str, Bools]:
    """For `check`: where the load table has no waves."""
    return {name: absent[name] for name in ("wave_height", "wave_period") if name in absent}
