"""What inspection says of each point and each cross-section, beside what was computed."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from dijkvak.core.arrays import objects
from dijkvak.core.mechanism import Section
from dijkvak.core.rules import Rules
from dijkvak.core.site import NO_DIKE
from dijkvak.core.text import Text, joined
from dijkvak.core.verdict import (
    NOT_APPLICABLE,
    PASS,
    RANK,
    TAILORED,
    Ledger,
    Outcome,
    names_in,
    worst,
)
from dijkvak.mechanisms.regional.observations.matrix import Inspection, Signs, decide, named
from dijkvak.mechanisms.regional.observations.schematise import Cases, Observation
from dijkvak.mechanisms.regional.rules import RegionalRules, regional_rules

# The kinds of observation.
FAILURE_SIGN, WEAKNESS_INDICATOR, NOTHING_SEEN = "failure_sign", "weakness_indicator", "inspection"
NO_SIGN = Text("no sign of failure", "geen faalsignaal")


@dataclass(frozen=True)
class JudgedPoint:
    """The verdict on one observation, and the mechanisms that it concerns."""

    observation: Observation
    outcome: Outcome
    kind: str
    mechanisms: tuple[str, ...]
    computed: Mapping[str, str]  # the verdicts of those among them that are computed


def judge(cases: Cases, signs: Mapping[Inspection, Signs], rules: Rules, ledger: Ledger) -> None:
    """Give each cross-section the worst verdict of its points and of the dike around them."""
    constants, rows = regional_rules(rules), cases.place.row
    points = [
        _judged_point(observation, signs, cases.dike[row].computed, constants)
        for observation, row in zip(cases.observations, rows, strict=True)
    ]
    by_row = [[points[i] for i in np.flatnonzero(rows == row)] for row in range(len(cases.dike))]
    for row, (dike, here) in enumerate(zip(cases.dike, by_row, strict=True)):
        outcomes = [point.outcome for point in here]
        if dike.defence_type in NO_DIKE:  # the matrix of a dike proves nothing of it
            outcomes.append(Outcome(TAILORED, NO_DIKE[dike.defence_type]))
        else:
            outcomes += [decide(one, signs[one], constants) for one in dike.inspections]
        ledger.enter(row, _worst_outcome(outcomes))
    ledger.record(
        load_seen=objects(dike.load_seen for dike in cases.dike),
        computed_verdict=objects(worst(dike.computed.values()) for dike in cases.dike),
        failure_signs=objects(_codes_of(FAILURE_SIGN, here) for here in by_row),
        weakness_indicators=objects(_codes_of(WEAKNESS_INDICATOR, here) for here in by_row),
    )
    _record_points(cases, points, ledger)
    _point_out_failure_signs(cases, points, constants, ledger)


def _judged_point(
    observation: Observation,
    signs: Mapping[Inspection, Signs],
    computed: Mapping[str, str],
    rules: RegionalRules,
) -> JudgedPoint:
    """Return the verdict on one observation.

    A sign of failure decides. Without one a structure is judged on the load that it withstood, and
    a point on the dike says no more than the dike around it.
    """
    code, inspections = observation.meaning.code, observation.inspections
    failing = [one for one in inspections if signs[one].of_failure]
    if failing or observation.meaning.object_type != "dike":
        outcome = _worst_outcome([decide(one, signs[one], rules) for one in inspections])
    else:
        outcome = Outcome(NOT_APPLICABLE, joined([NO_SIGN, named([code], rules) if code else ""]))
    concerned = dict.fromkeys(rules.tracks[one.track].mechanism for one in failing or inspections)
    return JudgedPoint(
        observation,
        outcome,
        kind=FAILURE_SIGN if failing else WEAKNESS_INDICATOR if code else NOTHING_SEEN,
        mechanisms=tuple(concerned),
        computed={name: computed[name] for name in concerned if name in computed},
    )


def _worst_outcome(outcomes: Sequence[Outcome]) -> Outcome:
    """Return the worst verdict, with the reasons and the missing inputs of all that have it."""
    verdict = worst(one.verdict for one in outcomes)
    same = [one for one in outcomes if one.verdict == verdict]
    missing = {name: why for one in same for name, why in one.missing.items()}
    return Outcome(verdict, joined(one.reason for one in same), missing=missing)


def _codes_of(kind: str, points: Iterable[JudgedPoint]) -> str:
    """Return the codes of the points of one kind, as a field lists them."""
    codes = (point.observation.meaning.code for point in points if point.kind == kind)
    return ", ".join(sorted(names_in(*codes)))


def _record_points(cases: Cases, points: Sequence[JudgedPoint], ledger: Ledger) -> None:
    """Give each observation its row in the layer of points."""
    meanings = [observation.meaning for observation in cases.observations]
    cases.place.add_to(
        ledger,
        "observations_points",
        observation_id=cases.place.name,
        code=objects(meaning.code for meaning in meanings),
        object_type=objects(meaning.object_type for meaning in meanings),
        tracks=objects(", ".join(meaning.tracks) for meaning in meanings),
        load_seen=objects(observation.load_seen for observation in cases.observations),
        kind=objects(point.kind for point in points),
        mechanisms=objects(", ".join(point.mechanisms) for point in points),
        computed_verdict=objects(
            worst(p.computed.values()) if p.computed else None for p in points
        ),
        verdict=objects(point.outcome.verdict for point in points),
        reason=objects(point.outcome.reason for point in points),
    )


def _point_out_failure_signs(
    cases: Cases, points: Sequence[JudgedPoint], rules: RegionalRules, ledger: Ledger
) -> None:
    """Draw each sign of failure, and add a finding for it.

    The finding is a warning unless the computed verdicts that it concerns show the trouble too.
    """
    index = np.flatnonzero([point.kind == FAILURE_SIGN for point in points])
    place, severities, messages = cases.place.take(index), [], []
    for point, row, offset, ground in zip(
        objects(points)[index], place.row, place.offset, cases.ground_level[index], strict=True
    ):
        if np.isfinite(ground):
            label = named([point.observation.meaning.code], rules)
            ledger.draw(row, "point", label, [(offset,)], [(ground,)])
        passing = ", ".join(code for code, one in point.computed.items() if RANK[one] >= RANK[PASS])
        yet = (
            Text(
                f"yet {passing} passes here",
                f"volgens de berekening voldoet {passing.upper()} hier wel",
            )
            if passing
            else ""
        )
        severities.append("warning" if passing or not point.computed else "info")
        messages.append(joined([point.outcome.reason, yet]))
    place.add_findings(ledger, objects(severities), objects(messages))


def for_section(section: Section) -> dict[str, object]:
    """Return all signs that were seen in a section, and its worst computed verdict."""
    found = section.cross_sections
    if "computed_verdict" not in found:  # the project has no inspection
        return {}
    return {
        "failure_signs": ", ".join(sorted(names_in(*found["failure_signs"]))),
        "weakness_indicators": ", ".join(sorted(names_in(*found["weakness_indicators"]))),
        "computed_verdict": worst(found["computed_verdict"]),
    }
