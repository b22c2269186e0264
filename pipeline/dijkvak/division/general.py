"""The general division: on geometry, soil and loads alone."""

from functools import partial
from itertools import pairwise

import numpy as np

from dijkvak.core import outputs
from dijkvak.core.arrays import Bools, Floats, Ints, Table
from dijkvak.core.cross_sections import CrossSections
from dijkvak.core.text import Text, joined
from dijkvak.division.breaks import Boundary, spaced
from dijkvak.division.description import FEATURES, MEASURES, geometry_of
from dijkvak.division.reasons import TOO_LONG, changed
from dijkvak.division.sections import Division, SectionSettings, divided
from dijkvak.division.segmentation import (
    LEAST_JUMP,
    NOISE_LENGTH,
    clear_changes,
    quantile,
    steadied,
    typical,
)

GRID = 5.0  # m between the places where a boundary may lie
PRESENT = 0.6  # the clear change in what is there (1) or not (0)

NAMES = (*FEATURES, *(measure.field.name for measure in MEASURES))
STEPS = np.array([*(PRESENT for _ in FEATURES), *(measure.step for measure in MEASURES)])
# These wander with gardens, ramps and doubtful toes, so a change must last twice as long.
SURROUNDINGS = ("ditch_distance", "foreland_level", "hinterland_level")
WANDERING = ("crest_width", "base_width", *SURROUNDINGS)
OF_THE_DIKE = ("has_inner_berm", "has_outer_berm", "has_ditch", "crest_level", *WANDERING)
SUMMARISED = [field.name for field in outputs.SUMMARISED]


def differences(cross_sections: CrossSections) -> Floats:
    """(n, k) geometry of the dike itself, in units of a clear change."""
    geometry = geometry_of(cross_sections)
    steps = dict(zip(NAMES, STEPS, strict=True))
    own = (name for name in NAMES if name in geometry and name not in SURROUNDINGS)
    return np.column_stack([geometry[name] / steps[name] for name in own])


def lasting_changes(chainage: Floats, values: Floats) -> Bools:
    """(n - 1,) whether the dike changes between neighbours, and not for one cross-section only."""

    def differ(first: Ints, second: Ints) -> Bools:
        return np.abs(values[first] - values[second]) >= 1

    left = np.arange(len(chainage) - 1)
    before = np.searchsorted(chainage, chainage[left] - NOISE_LENGTH)
    after = np.searchsorted(chainage, chainage[left + 1] + NOISE_LENGTH, "right") - 1
    lasting = differ(left, left + 1) & differ(before, left + 1) & differ(left, after)
    return lasting.sum(axis=1) > 0


def divide_generally(
    profiles: Table, breaks: list[Boundary], length: float, settings: SectionSettings
) -> Division:
    """Return the general division of a trajectory, given the description of its cross-sections."""
    fixed = [boundary for boundary in breaks if boundary.is_fixed]
    kept = spaced(fixed, [one for one in breaks if not one.is_fixed], length, settings.shortest)
    return divided(profiles, kept, length, partial(_between_breaks, settings=settings), settings)


def _between_breaks(
    part: Table, start: float, end: float, settings: SectionSettings
) -> list[Boundary]:
    """On an even grid, so that the limits on length hold at any spacing."""
    chainage = part["chainage_m"]
    count = int(np.ceil((end - start) / min(GRID, settings.max_length / 4)))
    edges = np.unique(
        [start, *np.linspace(start, end, count + 1)[1:-1].round().clip(start, end), end]
    )
    rows = np.searchsorted((chainage[:-1] + chainage[1:]) / 2, (edges[:-1] + edges[1:]) / 2)
    values = np.column_stack([part[name] for name in NAMES]).astype(float)[rows]
    steady, steps = _steady(edges, values), STEPS / settings.detail
    wanders = np.isin(NAMES, WANDERING)
    cuts = clear_changes(edges, steady / steps, *settings.usual_lengths, wanders)
    return [
        Boundary(float(edges[cut]), _reason(before, after, steps))
        for cut, (before, after) in zip(cuts, pairwise(typical(edges, steady, cuts)), strict=True)
    ]


def _steady(edges: Floats, values: Floats) -> Floats:
    """A stray dike or ditch in a stretch without one has no say in the measures."""
    columns = dict(zip(NAMES, values.T, strict=True))
    # A dike that shows only briefly amid high ground is a stray one; a brief gap in a dike is not.
    mostly = steadied(edges, columns["has_dike"][:, None], 3 * NOISE_LENGTH)[:, 0]
    columns["has_dike"] = np.minimum(columns["has_dike"], mostly)
    for feature, names in (("has_dike", OF_THE_DIKE), ("has_ditch", ("ditch_distance",))):
        present = steadied(edges, columns[feature][:, None], NOISE_LENGTH)[:, 0] > 0.5
        columns |= {name: np.where(present, columns[name], np.nan) for name in names}
    return np.hstack(
        [
            steadied(edges, column[:, None], NOISE_LENGTH * (2 if name in WANDERING else 1))
            for name, column in columns.items()
        ]
    )


def _reason(before: Floats, after: Floats, steps: Floats) -> Text:
    """What begins or ends here, and the clearest change that does not follow from that."""
    events = {
        name: words[int(after[k] < before[k])]
        for k, (name, words) in enumerate(FEATURES.items())
        if abs(after[k] - before[k]) > 0.5
    }
    for decisive in ("has_terrain", "has_dike"):
        if decisive in events:
            return events[decisive]
    jump = (np.abs(after - before) / steps)[len(FEATURES) :]
    jump[[bool(events) and m.field.name in ("base_width", "ditch_distance") for m in MEASURES]] = 0
    reasons, k = list(events.values()), int(jump.argmax())
    if jump[k] >= (1 if events else LEAST_JUMP):
        reasons.append(changed(MEASURES[k], before[len(FEATURES) + k], after[len(FEATURES) + k]))
    return joined(reasons) or TOO_LONG


def summarised(division: Division, profiles: Table) -> Table:
    """Per section its typical geometry, and the spread over the middle 80 % of its length."""
    chainage, edges = profiles["chainage_m"], division.edges
    shares = ("has_inner_berm", "has_ditch")
    values = np.column_stack([profiles[name] for name in (*SUMMARISED, *shares)]).astype(float)
    found = []
    for number, rows in enumerate(division.rows(chainage)):
        between = (chainage[rows][:-1] + chainage[rows][1:]) / 2
        lengths = np.diff([edges[number], *between, edges[number + 1]])
        found.append([quantile(values[rows], lengths, share) for share in (0.1, 0.5, 0.9)])
    low, middle, high = np.array(found).transpose(1, 2, 0)
    table = dict(zip(shares, middle[len(SUMMARISED) :], strict=True))
    for k, name in enumerate(SUMMARISED):
        needs = {"inner_berm_width": "has_inner_berm", "ditch_distance": "has_ditch"}.get(name)
        absent = np.where(table[needs] == 1, 0, np.nan) if needs else 0
        table[name] = (middle[k] + absent).round(2)
        table[f"{name}_spread"] = (high[k] - low[k] + absent).round(2)
    return table
