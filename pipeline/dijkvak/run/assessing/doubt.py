"""Names each pass that another fair reading of a doubtful point would overturn."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from dijkvak.core.arrays import Floats, Table, objects, repeated, take
from dijkvak.core.cross_sections import MAIN_POINTS, POINT_NAMES, CrossSections, Point
from dijkvak.core.mechanism import Mechanism
from dijkvak.core.site import Site
from dijkvak.core.text import Text, joined
from dijkvak.core.trajectory import profile_id
from dijkvak.core.verdict import NOT_APPLICABLE, PASS, VERDICTS, Assessment
from dijkvak.terrain.cutting import LEFT_OUT
from dijkvak.terrain.review import DOUBTFUL, UNLIKELY

BERMS = {
    (Point.OUTER_BERM_EDGE, Point.OUTER_BERM_ROOT): Text("no outer berm", "geen buitenberm"),
    (Point.INNER_BERM_ROOT, Point.INNER_BERM_EDGE): Text("no inner berm", "geen binnenberm"),
}


def with_doubts(
    site: Site,
    mechanisms: Sequence[Mechanism],
    cut: Callable[[Floats, Floats], CrossSections],
) -> dict[str, Assessment]:
    """Return the site's `earlier` results with findings. `cut` takes chainages and offsets."""
    cross_sections, results = site.cross_sections, dict(site.earlier)
    tried = _other_reading(cross_sections)
    passes = {m.code: results[m.code].profiles["verdict"] == PASS for m in mechanisms}
    doubted = ~np.isnan(tried).all(axis=1) & np.any(list(passes.values()), axis=0)
    if not doubted.any():
        return results
    rivals = cut(cross_sections.chainage[doubted], tried[doubted])
    other = CrossSections.join([cross_sections.take(~doubted), rivals])
    for mechanism in mechanisms:
        code = mechanism.code
        at_stake = doubted & passes[code] & other.has_dike
        if not at_stake.any():
            continue
        rows = np.flatnonzero(at_stake | (not mechanism.row_by_row))
        earlier = {name: Assessment(take(r.profiles, rows)) for name, r in site.earlier.items()}
        again = replace(site, cross_sections=other.take(rows), earlier=earlier)
        verdict = repeated(PASS, len(cross_sections))
        verdict[rows] = mechanism.assess(again).profiles["verdict"]
        lost = np.flatnonzero(at_stake & (verdict != PASS) & (verdict != NOT_APPLICABLE))
        if len(lost):
            findings: Table = {
                "chainage_m": cross_sections.chainage[lost],
                "severity": repeated("warning", len(lost)),
                "message": objects(
                    _message(site, code, r, tried[r], verdict[r]) for r in lost.tolist()
                ),
            }
            none = take(results[code].profiles, slice(0))
            results[code] = Assessment.join(
                [results[code], Assessment(none, {"findings": findings})]
            )
    return results


def _other_reading(cross_sections: CrossSections) -> Floats:
    """(n, 12) doubtful main points at their other fair place, and faint berms left out."""
    tried = np.full(cross_sections.point_offset.shape, np.nan)
    for point in MAIN_POINTS:
        rival = cross_sections.rival_offset[:, point]
        moves = (cross_sections.confidence[:, point] < DOUBTFUL) & cross_sections.has_dike
        moves &= np.abs(rival - cross_sections.point_offset[:, point]) > 0.5
        tried[moves, point] = rival[moves]
    for berm in BERMS:
        faint = (cross_sections.confidence[:, berm] < UNLIKELY).all(
            axis=1
        ) & cross_sections.has_dike
        tried[faint, berm[0]] = tried[faint, berm[1]] = LEFT_OUT
    return tried


def _message(site: Site, code: str, row: int, tried: Floats, verdict: str) -> Text:
    cross_sections = site.cross_sections
    name, then = profile_id(site.trajectory.id, cross_sections.chainage[row]), VERDICTS[verdict]
    changes = [
        Text(
            f"the {words} at {tried[point]:.1f} m instead of {found:.1f} m",
            f"de {words.nl} op {tried[point]:.1f} m in plaats van {found:.1f} m",
        )
        for point, words in POINT_NAMES.items()
        if np.isfinite(tried[point] + (found := cross_sections.point_offset[row, point]))
    ]
    changes += [words for berm, words in BERMS.items() if tried[berm[0]] == LEFT_OUT]
    moved = joined(changes, ", ")
    return Text(
        f"{code} passes at {name}, but that rests on a doubtful point: with {moved} the verdict is "
        f"'{then}'. Check the point, and move it if it is wrong.",
        f"{code} voldoet bij {name}, maar dat berust op een onzeker punt: met {moved.nl} is het "
        f"oordeel '{then.nl}'. Controleer het punt, en verplaats het als het niet klopt.",
    )
