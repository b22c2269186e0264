"""What inspection says of each cross-section, beside what was computed (App. 7 and 8)."""

import functools
from collections.abc import Mapping
from typing import Any

import numpy as np

from dijkvak.core.arrays import Bools, Table, from_rows, objects, row_count, take
from dijkvak.core.mechanism import Mechanism
from dijkvak.core.site import Site
from dijkvak.core.text import Text, joined
from dijkvak.core.trajectory import Trajectory
from dijkvak.core.verdict import (
    FAIL,
    NO_DATA,
    NOT_APPLICABLE,
    PASS,
    RANK,
    TAILORED,
    Assessment,
    Ledger,
    worst,
)
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional import matrix
from dijkvak.mechanisms.regional.own import Own, add_objects, rows_at, switch
from dijkvak.mechanisms.regional.rules import RegionalRules, Track, regional_rules

NO_LAYER = Text(
    "no inspection: give [regional.observations], or leave observations out of mechanisms",
    "geen inspectie: geef [regional.observations], of laat observations weg uit mechanisms",
)
NO_SIGN = Text("no sign of failure", "geen faalsignaal")


def assess(site: Site, own: Own) -> Assessment:
    rules, ledger = regional_rules(site.rules), Ledger(site.cross_sections.chainage)
    if own.observations is None:
        ledger.lack(True, "observations", NO_LAYER)
        return ledger.close()
    seen = objects(load or "daily" for load in site.attribute(f.LOAD_SEEN))
    traffic = switch(site, f.TRAFFIC_LOAD_APPLIES, True)
    rows = rows_at(site, own.observations["chainage_m"])
    points = [
        _point(take(own.observations, i), seen[row], _computed(site, row), rules)
        for i, row in enumerate(rows)
    ]

    @functools.cache
    def without_signs(load_seen: str, traffic: bool) -> tuple[str, str]:
        dike = [track for track in rules.tracks.values() if track.object_type == "dike"]
        return _worst_of(dike, set(), rules, load_seen, traffic, False)

    listed: dict[str, list[str]] = {"failure_signs": [], "weakness_indicators": []}
    for row in range(len(site)):
        here = [points[i] for i in np.flatnonzero(rows == row)]
        outcomes = [(point["verdict"], point["reason"]) for point in here if point["counts"]]
        outcomes.append(without_signs(seen[row], bool(traffic[row])))
        verdict = worst(verdict for verdict, _ in outcomes)
        reason = joined(reason for one, reason in outcomes if one == verdict)
        if verdict == NO_DATA:
            ledger.lack([row], f.LOAD_SEEN, reason)
        ledger.decide([row], verdict, reason)
        for name, kind in zip(listed, ("failure_sign", "weakness_indicator"), strict=True):
            listed[name].append(", ".join(sorted({p["code"] for p in here if p["kind"] == kind})))

    if row_count(table := from_rows(points)):
        table |= {name: own.observations[name] for name in ("chainage_m", "geometry")}
        add_objects(ledger, site, "observations_points", rows, table)
        signs = table["kind"] == "failure_sign"
        x, offset = site.cross_sections.offset, own.observations["offset_m"]
        for i in np.flatnonzero(signs & (offset >= x[0]) & (offset <= x[-1])):
            ground = np.interp(offset[i], x, site.cross_sections.level[rows[i]])
            if np.isfinite(ground):
                label = matrix.named([table["code"][i]], rules)
                ledger.draw([rows[i]], "point", label, [offset[i : i + 1]], [np.array([ground])])
        findings = {name: table[name][signs] for name in ("chainage_m", "geometry", "severity")}
        findings["geometry"] = objects(findings["geometry"])
        ledger.add("findings", rows[signs], message=table["message"][signs], **findings)
    return ledger.close(
        load_seen=seen,
        computed_verdict=objects(_worst_computed(_computed(site, row)) for row in range(len(site))),
        **{name: objects(values) for name, values in listed.items()},
    )


def _computed(site: Site, row: int) -> dict[str, str]:
    return {code: result.profiles["verdict"][row] for code, result in site.earlier.items()}


def _worst_computed(verdicts: Mapping[str, str]) -> str | None:
    return worst(verdicts.values()) if verdicts else None


def _worst_of(
    tracks: list[Track],
    codes: set[str],
    rules: RegionalRules,
    load_seen: str,
    traffic: bool,
    unchanged: bool,
) -> tuple[str, str]:
    outcomes = [
        matrix.judged(
            track, codes, rules, load_seen=load_seen, traffic=traffic, strength_unchanged=unchanged
        )
        for track in tracks
    ]
    return min(outcomes, key=lambda outcome: RANK[outcome[0]])


def _point(
    point: Mapping[str, Any], seen: str, computed: Mapping[str, str], rules: RegionalRules
) -> dict[str, Any]:
    """A sign speaks for itself. A structure without one is judged on the load that it withstood."""
    code, load_seen = point["code"], point["load_seen"] or seen
    tracks = {name: rules.tracks[name] for name in point["tracks"].split(", ") if name}
    verdict, reason = NOT_APPLICABLE, ""
    if tracks:
        unchanged = point["strength_unchanged"]
        verdict, reason = _worst_of([*tracks.values()], {code}, rules, load_seen, True, unchanged)
    is_sign = verdict in (FAIL, TAILORED)
    counts = is_sign or point["object_type"] == "structure"
    if not counts:
        verdict, reason = NOT_APPLICABLE, joined([NO_SIGN, matrix.named({code} - {None}, rules)])
    signed = [t for t in tracks.values() if not is_sign or code in (*t.fail, *t.tailored)]
    beside = {t.mechanism: computed[t.mechanism] for t in signed if t.mechanism in computed}
    belied = ", ".join(name for name, one in beside.items() if RANK[one] >= RANK[PASS])
    yet = Text(f"yet {belied} passes here", f"toch voldoet {belied} hier") if belied else ""
    return {
        "observation_id": point["observation_id"],
        "code": code,
        "object_type": point["object_type"],
        "kind": "failure_sign" if is_sign else "weakness_indicator" if code else "inspection",
        "tracks": point["tracks"],
        "mechanisms": ", ".join(dict.fromkeys(track.mechanism for track in signed)),
        "load_seen": load_seen,
        "verdict": verdict,
        "reason": reason,
        "computed_verdict": _worst_computed(beside),
        "counts": counts,
        "severity": "warning" if belied or not beside else "info",
        "message": joined([reason, yet]),
    }


def _conclude(section: Mapping[str, Any], profiles: Table, *_: Any) -> dict[str, Any]:
    if "load_seen" not in profiles:
        return {}
    computed = [verdict for verdict in profiles["computed_verdict"] if verdict]
    return {"computed_verdict": worst(computed) if computed else None} | {
        name: ", ".join(sorted({x for text in profiles[name] for x in text.split(", ") if x}))
        for name in ("failure_signs", "weakness_indicators")
    }


def _lacks(absent: Mapping[str, Bools], trajectory: Trajectory, own: Own) -> dict[str, Any]:
    return {"observations": own.observations is None, "load_seen": absent[f.LOAD_SEEN.name]}


OBSERVATIONS = Mechanism(
    "observations",
    "regional",
    assess,
    attributes=(f.LOAD_SEEN, f.TRAFFIC_LOAD_APPLIES),
    lacks=_lacks,
    row_by_row=False,
    conclude=_conclude,
)
