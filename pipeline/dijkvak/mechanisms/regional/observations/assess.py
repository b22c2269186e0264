"""What inspection says of each cross-section, beside what was computed (App. 7 and 8)."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from dijkvak.core.arrays import Ints, Table, from_rows, objects, take
from dijkvak.core.quantities import DEFENCE_TYPE
from dijkvak.core.site import NO_DIKE, Site
from dijkvak.core.text import Text, joined
from dijkvak.core.unported import Mechanism
from dijkvak.core.verdict import (
    FAIL,
    NOT_APPLICABLE,
    PASS,
    RANK,
    TAILORED,
    Assessment,
    Ledger,
    Outcome,
    names_in,
    worst,
)
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional import inputs
from dijkvak.mechanisms.regional.fields import switch
from dijkvak.mechanisms.regional.observations import matrix
from dijkvak.mechanisms.regional.own import Own, own_of
from dijkvak.mechanisms.regional.placing import add_objects, rows_at
from dijkvak.mechanisms.regional.rules import RegionalRules, regional_rules
from dijkvak.mechanisms.regional.trees.assess import DIKE

LAYER = "regional.observations"
LISTS = {"failure_signs": "failure_sign", "weakness_indicators": "weakness_indicator"}
NO_LAYER = Text(
    "no inspection: give [regional.observations], or leave observations out of mechanisms",
    "geen inspectie: geef [regional.observations], of laat observations weg uit mechanisms",
)
NO_SIGN = Text("no sign of failure", "geen faalsignaal")


def assess(site: Site, own: Own) -> Assessment:
    rules, ledger = regional_rules(site.rules), Ledger(site.cross_sections.chainage)
    if own.observations is None:
        ledger.lack(True, LAYER, NO_LAYER)
        return ledger.close()
    seen = objects(load or "daily" for load in site.attribute(f.LOAD_SEEN))
    traffic = switch(site, f.TRAFFIC_LOAD_APPLIES)
    rows = rows_at(site, own.observations["chainage_m"])
    points = [
        _point(take(own.observations, i), seen[row], _computed(site, row), rules)
        for i, row in enumerate(rows)
    ]
    dike = [track for track in rules.tracks.values() if track.object_type == "dike"]
    for row, defence in enumerate(site.attribute(DEFENCE_TYPE)):
        inspection = matrix.Inspection(seen[row], traffic[row])
        here = [points[i] for i in np.flatnonzero(rows == row)]
        unremarked = (
            [Outcome(TAILORED, NO_DIKE[defence])]
            if defence in NO_DIKE
            else [matrix.judged(track, (), inspection, rules) for track in dike]
        )
        outcome = _worst_of([*here, *unremarked])
        for name, kind in LISTS.items():
            codes = {one.values["code"] for one in here if one.values["kind"] == kind}
            outcome.values[name] = ", ".join(sorted(codes))
        ledger.enter(row, outcome.having(computed_verdict=_worst(_computed(site, row).values())))
    if points:
        _keep_points(
            site, ledger, rows, own.observations | from_rows([p.results() for p in points])
        )
    return ledger.close(load_seen=seen)


def _computed(site: Site, row: int) -> dict[str, str]:
    return {code: result.profiles["verdict"][row] for code, result in site.earlier.items()}


def _worst(verdicts: Iterable[str | None]) -> str | None:
    known = [verdict for verdict in verdicts if verdict]
    return worst(known) if known else None


def _worst_of(outcomes: list[Outcome]) -> Outcome:
    """With the reasons of all that are as bad."""
    verdict = worst(one.verdict for one in outcomes)
    same = [one for one in outcomes if one.verdict == verdict]
    missing = {name: why for one in same for name, why in one.missing.items()}
    return Outcome(verdict, joined(one.reason for one in same), missing=missing)


def _point(
    point: Mapping[str, Any], seen: str, computed: Mapping[str, str], rules: RegionalRules
) -> Outcome:
    """A sign speaks for itself. A structure without one is judged on the load that it withstood."""
    code, seen = point["code"], point["load_seen"] or seen
    inspection = matrix.Inspection(seen, strength_unchanged=point["strength_unchanged"])
    tracks = [rules.tracks[name] for name in point["tracks"].split(", ") if name]
    outcome = _worst_of([matrix.judged(track, {code}, inspection, rules) for track in tracks])
    is_sign = outcome.verdict in (FAIL, TAILORED)
    if not is_sign and point["object_type"] == "dike":
        outcome = Outcome(NOT_APPLICABLE, joined([NO_SIGN, matrix.named({code} - {None}, rules)]))
    signed = [t for t in tracks if not is_sign or code in (*t.fail, *t.tailored)]
    beside = {t.mechanism: computed[t.mechanism] for t in signed if t.mechanism in computed}
    belied = ", ".join(name for name, one in beside.items() if RANK[one] >= RANK[PASS])
    yet = Text(f"yet {belied} passes here", f"toch voldoet {belied} hier") if belied else ""
    return outcome.having(
        code=code,
        kind="failure_sign" if is_sign else "weakness_indicator" if code else "inspection",
        mechanisms=", ".join(dict.fromkeys(track.mechanism for track in signed)),
        load_seen=seen,
        computed_verdict=_worst(beside.values()),
        severity="warning" if belied or not beside else "info",
        message=joined([outcome.reason, yet]),
    )


def _keep_points(site: Site, ledger: Ledger, rows: Ints, points: Table) -> None:
    """Each has its row. A sign of failure is also drawn, and is a finding."""
    add_objects(ledger, site, "observations_points", rows, points)
    signs, rules = points["kind"] == "failure_sign", regional_rules(site.rules)
    x, offset = site.cross_sections.offset, points["offset_m"]
    for i in np.flatnonzero(signs & (offset >= x[0]) & (offset <= x[-1])):
        ground = np.interp(offset[i : i + 1], x, site.cross_sections.level[rows[i]])
        if np.isfinite(ground[0]):
            label = matrix.named([points["code"][i]], rules)
            ledger.draw(rows[i], "point", label, [offset[i : i + 1]], [ground])
    findings = {name: points[name][signs] for name in ("chainage_m", "severity", "message")}
    ledger.add("findings", rows[signs], geometry=objects(points["geometry"][signs]), **findings)


def _conclude(section: Mapping[str, Any], profiles: Table, *_: Any) -> dict[str, Any]:
    if "load_seen" not in profiles:
        return {}
    listed = {name: ", ".join(sorted(names_in(*profiles[name]))) for name in LISTS}
    return listed | {"computed_verdict": _worst(profiles["computed_verdict"])}


OBSERVATIONS = Mechanism(
    "observations",
    "regional",
    assess,
    attributes=(f.LOAD_SEEN.needed(), f.TRAFFIC_LOAD_APPLIES),
    takes=(inputs.OBSERVATIONS,),
    after=DIKE,
    own_of=own_of,
    row_by_row=False,
    conclude=_conclude,
)
