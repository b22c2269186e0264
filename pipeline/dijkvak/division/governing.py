"""A section takes the result of its worst cross-section."""

from typing import Any

import numpy as np

from dijkvak.core.arrays import Floats, Table, from_rows, take
from dijkvak.core.mechanism import Mechanism, Section
from dijkvak.core.rules import Rules
from dijkvak.core.trajectory import Trajectory, profile_id
from dijkvak.core.verdict import FAIL, PASS, RANK, SIMPLE, listed, names_in
from dijkvak.division.sections import Division

TELLING_BITS = 30  # of a number; two that differ only in the later ones differ by rounding


def governed(
    division: Division, profiles: Table, mechanism: Mechanism, trajectory: Trajectory, rules: Rules
) -> Table:
    """Return the sections of a division, each with the results of its governing cross-section.

    The worst verdict governs; among equals the worst likely one, then the highest probability, and
    then the lowest factor.
    """
    rank = np.array([RANK[verdict] for verdict in profiles["verdict"]])
    # A section has passed the simple test only if all of it has.
    simple = (profiles["decided_by"] == SIMPLE) & (profiles["verdict"] == PASS)
    factor, probability = _coarsened(profiles["factor"]), _coarsened(profiles["probability"])
    likely = np.array([RANK.get(verdict, -1) for verdict in profiles["likely_verdict"]])
    order = np.lexsort((factor, -probability, simple, likely, rank)).argsort()
    layout, sections = division.table(), []
    for number, rows in enumerate(division.rows(profiles["chainage_m"])):
        worst = rows[order[rows].argmin()]
        section: dict[str, Any] = take(profiles, worst) | take(layout, number)
        section["governing_profile"] = profile_id(trajectory.id, profiles["chainage_m"][worst])
        for name in ("assumed", "missing"):
            section[name] = listed(names_in(*profiles[name][rows]))
        if section["verdict"] == FAIL:  # it must turn every cross-section that fails
            turning = profiles["depends_on"][rows[rank[rows] == RANK[FAIL]]]
            section["depends_on"] = listed(set.intersection(*map(names_in, turning)))
        if mechanism.conclude:
            own = mechanism.conclude(Section(section, take(profiles, rows), trajectory, rules))
            mechanism.require_declared(own)
            section |= own
            if "verdict" in own:
                section["likely_verdict"] = own["verdict"]
        sections.append(section)
    return from_rows(sections)


def _coarsened(values: Floats) -> Floats:
    """Round off the last digits, so that of equal cross-sections the first governs everywhere."""
    fraction, exponent = np.frexp(values)
    return np.ldexp(np.round(np.ldexp(fraction, TELLING_BITS)), exponent - TELLING_BITS)
