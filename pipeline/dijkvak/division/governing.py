"""A section takes the result of its worst cross-section."""

from typing import Any

import numpy as np

from dijkvak.core.arrays import Table, from_rows, take
from dijkvak.core.mechanism import Mechanism
from dijkvak.core.rules import Rules
from dijkvak.core.trajectory import Trajectory, profile_id
from dijkvak.core.verdict import PASS, RANK, SIMPLE, names_in
from dijkvak.division.sections import Division


def governed(
    division: Division, profiles: Table, mechanism: Mechanism, trajectory: Trajectory, rules: Rules
) -> Table:
    """The worst verdict governs; among equals the highest probability, then the lowest factor."""
    rank = np.array([RANK[verdict] for verdict in profiles["verdict"]])
    # A section has passed the simple test only if all of it has.
    simple = (profiles["decided_by"] == SIMPLE) & (profiles["verdict"] == PASS)
    order = np.lexsort((profiles["factor"], -profiles["probability"], simple, rank)).argsort()
    layout, sections = division.table(), []
    for number, rows in enumerate(division.rows(profiles["chainage_m"])):
        worst = rows[order[rows].argmin()]
        section: dict[str, Any] = take(profiles, worst) | take(layout, number)
        section["governing_profile"] = profile_id(trajectory.id, profiles["chainage_m"][worst])
        for listed in ("assumed", "missing"):
            section[listed] = ", ".join(sorted(names_in(*profiles[listed][rows])))
        if mechanism.conclude:
            section |= mechanism.conclude(section, take(profiles, rows), trajectory, rules)
        sections.append(section)
    return from_rows(sections)
