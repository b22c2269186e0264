"""A doubtful point is an unknown: a verdict that another fair reading overturns is no_data."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Objects, objects, repeated, take
from dijkvak.core.cross_sections import MAIN_POINTS, POINT_NAMES, CrossSections, Point
from dijkvak.core.judgements import ACCEPTED
from dijkvak.core.mechanism import Mechanism
from dijkvak.core.proof import SOUND, take_back, without_unproved
from dijkvak.core.site import Site
from dijkvak.core.text import Text, joined
from dijkvak.core.trajectory import profile_id
from dijkvak.core.verdict import FAIL, PASS, VERDICTS, Assessment
from dijkvak.terrain.cutting import LEFT_OUT
from dijkvak.terrain.review import DOUBTFUL, UNLIKELY

POINTS = "dike_geometry"  # in `missing`, as where the terrain shows no dike
CHECK_THE_POINTS = Text(
    "it depends on a doubtful toe, crest or berm: check the points",
    "ligging van teen, kruin of berm onzeker: controleer de karakteristieke punten",
)
ELSEWHERE = Text(
    "the {point} at {other:.1f} m instead of {found:.1f} m",
    "de {point} op {other:.1f} m in plaats van {found:.1f} m",
)
BERMS = {
    (Point.OUTER_BERM_EDGE, Point.OUTER_BERM_ROOT): Text("outer berm", "buitenberm"),
    (Point.INNER_BERM_ROOT, Point.INNER_BERM_EDGE): Text("inner berm", "binnenberm"),
}


Cut = Callable[[Floats, Floats], CrossSections]  # takes chainages, and the offsets to try


def with_doubts(mechanism: Mechanism, site: Site, cut: Cut, is_trial: bool = False) -> Assessment:
    """Return a mechanism's results, without the verdicts that hang on a doubtful point.

    A pass is tried with the toes nearer the crest and without faint berms, and a fail with the toes
    further out. Points that the user has accepted are not in doubt.
    """
    result = mechanism.trial(site) if is_trial else mechanism.assess(site)
    cross_sections = site.cross_sections
    verdict = result.profiles["verdict"]
    tried = np.where((verdict == FAIL)[:, None], *other_readings(cross_sections))
    doubted = ~np.isnan(tried).all(axis=1) & np.isin(verdict, [PASS] if is_trial else [PASS, FAIL])
    if accepted := site.inputs.get(ACCEPTED):
        doubted &= ~accepted.at(cross_sections.chainage).astype(bool)
    if not doubted.any():
        return result
    rivals = cut(cross_sections.chainage[doubted], tried[doubted])
    other = CrossSections.join([cross_sections.take(~doubted), rivals])
    then = _verdicts_on(mechanism, replace(site, cross_sections=other), doubted & other.has_dike)
    is_sound = np.isin(then, SOUND)
    lost = np.flatnonzero(then.astype(bool) & np.where(verdict == FAIL, is_sound, ~is_sound))
    if not len(lost):
        return result

    passes = lost[verdict[lost] == PASS]
    findings = {
        "chainage_m": cross_sections.chainage[passes],
        "severity": repeated("warning", len(passes)),
        "message": objects(_message(site, mechanism.code, r, tried[r], then[r]) for r in passes),
    }
    profiles = {name: column.copy() for name, column in result.profiles.items()}
    for row in lost.tolist():
        take_back(profiles, row, {POINTS: CHECK_THE_POINTS})
    layers = {name: without_unproved(one, profiles) for name, one in result.layers.items()}
    of_findings = Assessment(take(profiles, slice(0)), {"findings": findings})
    return Assessment.join([Assessment(profiles, layers), of_findings])


def doubts_in_words(cross_sections: CrossSections) -> Objects:
    """Return for each cross-section the points that may as well lie elsewhere."""
    is_open = ~np.isnan(np.fmax(*other_readings(cross_sections)))
    names = POINT_NAMES | {berm[0]: name for berm, name in BERMS.items()}
    said = {
        p: Text(f"the {x} is doubtful", f"de ligging van de {x.nl} is onzeker")
        for p, x in names.items()
    }
    return objects(joined(said[point] for point in said if row[point]) for row in is_open)


def _verdicts_on(mechanism: Mechanism, site: Site, wanted: Bools) -> Objects:
    """Return the verdict of each wanted cross-section, and None for the others."""
    verdict = repeated(None, len(site))
    if wanted.any() and mechanism.row_by_row:
        few = replace(site, cross_sections=site.cross_sections.take(wanted), earlier={})
        verdict[wanted] = mechanism.verdicts(few)
    elif wanted.any():
        verdict[wanted] = mechanism.verdicts(site)[wanted]
    return verdict


def other_readings(cross_sections: CrossSections) -> tuple[Floats, Floats]:
    """Return the (n, 12) offsets to try on a fail, and on a pass; NaN for a point that stays."""
    offset, confidence = cross_sections.point_offset, cross_sections.confidence
    has_dike = cross_sections.has_dike[:, None]
    is_doubtful = (confidence < DOUBTFUL) & has_dike & np.isin(range(len(Point)), MAIN_POINTS)
    best, worst = (
        np.where(is_doubtful & (np.abs(other - offset) > 0.5), other, np.nan)
        for other in (cross_sections.hope_offset, cross_sections.rival_offset)
    )
    for berm in BERMS:
        is_faint = ((confidence[:, berm] < UNLIKELY) & has_dike).all(axis=1)
        worst[is_faint, berm[0]] = worst[is_faint, berm[1]] = LEFT_OUT
    return best, worst


def _message(site: Site, code: str, row: int, tried: Floats, verdict: str) -> Text:
    cross_sections = site.cross_sections
    name, then = profile_id(site.trajectory.id, cross_sections.chainage[row]), VERDICTS[verdict]
    changes = [
        ELSEWHERE.filled(point=words, other=tried[point], found=found)
        for point, words in POINT_NAMES.items()
        if np.isfinite(tried[point] + (found := cross_sections.point_offset[row, point]))
    ]
    left_out = (words for berm, words in BERMS.items() if tried[berm[0]] == LEFT_OUT)
    changes += [Text(f"no {words}", f"geen {words.nl}") for words in left_out]
    moved = joined(changes, ", ")
    return Text(
        f"{code} is likely to pass at {name}, but that rests on a doubtful point: with {moved} the "
        f"verdict is '{then}'. Check the point, and move it if it is wrong.",
        f"{code.upper()} voldoet waarschijnlijk bij {name}, maar dat berust op een onzeker punt: "
        f"met {moved.nl} is het oordeel '{then.nl}'. Controleer het punt, en verplaats het als het "
        "niet klopt.",
    )
