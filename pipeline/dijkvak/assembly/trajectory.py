"""Assembles the sections of all mechanisms on one trajectory."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from dijkvak.assembly import scope, wbi
from dijkvak.assembly.common import common_ends, own_sections
from dijkvak.assembly.methods import Boi, Wbi, is_judged
from dijkvak.core.arrays import Objects, Table, from_rows, objects, repeated, row_count, take
from dijkvak.core.mechanism import Budget
from dijkvak.core.rules import Rules
from dijkvak.core.text import Text, joined
from dijkvak.core.trajectory import Trajectory
from dijkvak.core.verdict import NO_DATA, RANK, VERDICTS, worst

NO_NORMS = Text(
    "none: signal_norm and lower_limit_norm are both needed",
    "geen veiligheidsoordeel: de signaleringswaarde (signal_norm) of de ondergrens "
    "(lower_limit_norm) ontbreekt",
)


@dataclass(frozen=True)
class Judged:
    """The sections of one mechanism on a trajectory, from any source.

    They cover the trajectory in order. Each needs an `end_m`, a `length_m` and a `verdict`, and may
    have a `reason`, a `probability`, a `category`, a `decided_by` and a `governing_profile`.
    """

    code: str
    sections: Table
    budget: Budget | None = None  # with one, the probability gives the category
    graded: bool = True  # it enters the trajectory's grade


@dataclass(frozen=True)
class Assembled:
    sections: dict[str, Table]  # by mechanism, with `category` and `section_probability`
    mechanisms: Table  # the layer trajectory_results
    combined: Table
    trajectory: dict[str, object]  # fields of the layer trajectories


def assemble(
    trajectory: Trajectory, mechanisms: Sequence[Judged], rules: Rules, method: str
) -> Assembled:
    """Return the categories and the grade. Those need both norms, and rules with an assembly."""
    tables = {mechanism.code: _completed(mechanism.sections) for mechanism in mechanisms}
    rows = {code: {"mechanism": code} | _lengths(table) for code, table in tables.items()}
    constants = rules.tables.get("assembly", {})
    for code in tables.keys() & constants.get("indirect_mechanisms", ()):
        rows[code]["category"] = wbi.indirect_verdict(tables[code]["verdict"].tolist())
    graded = [mechanism for mechanism in mechanisms if mechanism.graded and constants]
    untested = scope.untested(rules, tables) if tables else ""
    norms = trajectory.signal_norm, trajectory.lower_limit_norm
    if method == "boi" and np.isnan(norms[0]):  # as the kernel's benchmark does for 16-5
        norms = 0.0, norms[1]
    if not graded or np.isnan(norms).any():
        overall = ({"grade": NO_NORMS} if graded else {}) | _as_partial(untested)
        common = _with_scope(combined(tables), untested)
        return Assembled(tables, from_rows(list(rows.values())), common, overall)

    kernel = Boi(*norms) if method == "boi" else Wbi(*norms, constants["combined_failure_budget"])
    strict, interim, line = [], [], scope.line_shortfall(trajectory)
    for mechanism in graded:
        code, table, budget = mechanism.code, tables[mechanism.code], mechanism.budget
        table |= kernel.sections(table, budget)
        strict.append(kernel.mechanism(table, budget, partial=False))
        interim.append(kernel.mechanism(table, budget, partial=True))
        left_out = joined([line, scope.section_shortfall(code, table)])
        rows[code] |= _result_fields(strict[-1], interim[-1], left_out)

    counted = {mechanism.code: tables[mechanism.code] for mechanism in graded}
    grade, so_far = kernel.grade(strict, partial=False), kernel.grade(interim, partial=True)
    grade, so_far = _whole(grade, strict, graded), _whole(so_far, interim, graded)
    shortfall = scope.grade_shortfall(trajectory, counted, constants["direct_mechanisms"])
    names = ", ".join(counted)
    caveats = joined([line, scope.counted_as_zero(counted)])
    words = scope.grade_in_words(grade.category, so_far.category, names, caveats, bool(shortfall))
    overall = _result_fields(grade, so_far, shortfall)
    overall |= {"grade": words, "mechanisms": names, "assembly": method}
    common = _with_scope(combined(tables, list(counted), kernel.order), untested)
    return Assembled(tables, from_rows(list(rows.values())), common, overall)


def _as_partial(untested: str) -> dict[str, object]:
    return {"partial": bool(untested), "partial_reason": untested}


def _with_scope(common: Table, untested: str) -> Table:
    """Return the combined stretches, which say what their verdict leaves out."""
    count = row_count(common)
    return common | {name: repeated(x, count) for name, x in _as_partial(untested).items() if count}


def _completed(sections: Table) -> Table:
    blank = repeated(None, row_count(sections))
    proved = np.where(sections["verdict"] == NO_DATA, blank, sections["verdict"])
    optional = dict.fromkeys(("reason", "probability", "governing_profile", "motivation"), blank)
    return optional | {"likely_verdict": proved} | sections


def _whole(grade: wbi.Result, results: list[wbi.Result], graded: list[Judged]) -> wbi.Result:
    """Return the grade, but without its probability if a mechanism with a verdict has none."""
    lost = (
        mechanism.budget and np.isnan(result.probability) and result.category in wbi.GRADES
        for mechanism, result in zip(graded, results, strict=True)
    )
    return wbi.Result(grade.category) if any(lost) else grade


def _lengths(table: Table) -> dict[str, object]:
    return {f"{v}_m": float(table["length_m"][table["verdict"] == v].sum()) for v in VERDICTS}


def _result_fields(strict: wbi.Result, interim: wbi.Result, shortfall: str) -> dict[str, object]:
    return {
        "category": strict.category or None,
        "probability": strict.probability,
        "interim_category": interim.category or None,
        "interim_probability": interim.probability,
        "partial": bool(shortfall),
        "partial_reason": shortfall,
    }


def _likely_together(verdicts: Sequence[str | None]) -> str | None:
    """Return the worst likely verdict. One that is not known leaves only a worse one standing."""
    together = min((verdict or NO_DATA for verdict in verdicts), key=RANK.__getitem__)
    return None if together == NO_DATA else together


def _as_computed(sections: Table) -> Objects:
    """Return the verdicts as they were before any judgement."""
    return np.where(is_judged(sections), sections["computed_verdict"], sections["verdict"])


def combined(
    sections: Mapping[str, Table], graded: Sequence[str] = (), order: Sequence[str] = ()
) -> Table:
    """Return the stretches between all mechanisms' boundaries, with the worst verdict on each.

    Their category is the worst in `order` among the `graded` mechanisms.
    """
    if not sections:
        return {}
    own_ends = {code: table["end_m"].astype(float) for code, table in sections.items()}
    ends = common_ends(list(own_ends.values()))
    here = {code: take(sections[code], own_sections(own, ends)) for code, own in own_ends.items()}
    first = np.array([[RANK[v] for v in table["verdict"]] for table in here.values()]).argmin(0)
    stretches = {
        name: np.array([table[name] for table in here.values()])[first, np.arange(len(ends))]
        for name in ("verdict", "reason", "governing_profile")
    }
    likely = zip(*(table["likely_verdict"] for table in here.values()), strict=True)
    stretches["likely_verdict"] = objects(map(_likely_together, likely))
    if computed := [_as_computed(table) for table in here.values() if "computed_verdict" in table]:
        stretches["computed_verdict"] = objects(map(worst, zip(*computed, strict=True)))
    judged = zip(*(table["motivation"] for table in here.values()), strict=True)
    stretches["judged"] = objects(", ".join(compress(here, own)) or None for own in judged)
    if graded:
        categories = zip(*(here[code]["category"] for code in graded), strict=True)
        stretches["category"] = objects(max(found, key=order.index) for found in categories)
    return {code: table["verdict"] for code, table in here.items()} | {
        **stretches,
        "start_m": np.append(0.0, ends[:-1]),
        "end_m": ends,
        "governing_mechanism": objects(sections)[first],
    }
