"""What the report says of one trajectory as a whole."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from markupsafe import Markup

from dijkvak.assembly import wbi
from dijkvak.assembly.common import GRADES
from dijkvak.core.text import Text
from dijkvak.core.trajectory import Trajectory
from dijkvak.core.verdict import FAIL, NO_DATA, TAILORED, VERDICTS
from dijkvak.results.report import overview
from dijkvak.results.report.boi import BoiView, boi_view
from dijkvak.results.report.chapters import severity
from dijkvak.results.report.priorities import Priority, priorities, to_review
from dijkvak.results.report.sums.requirement import budget_of
from dijkvak.results.report.wording import Wording
from dijkvak.results.stored import Result, Row

UNSOUND = (FAIL, TAILORED, NO_DATA)
MEANINGS = {
    "A+": Text("well within the signal value", "voldoet ruim aan de signaleringswaarde"),
    "A": Text("meets the signal value", "voldoet aan de signaleringswaarde"),
    "B": Text(
        "meets the lower limit, but not the signal value",
        "voldoet aan de ondergrens, maar niet aan de signaleringswaarde",
    ),
    "C": Text("does not meet the lower limit", "voldoet niet aan de ondergrens"),
    "D": Text("far from meeting the lower limit", "voldoet ruim niet aan de ondergrens"),
}


class Trouble(NamedTuple):
    """The worst verdict of a mechanism that does not pass everywhere."""

    code: str
    worst: Row
    stretches: list[Row]  # where it has that verdict, with neighbouring sections joined


@dataclass(frozen=True)
class Summary:
    row: Row  # of the layer `trajectories`
    norm: float
    headline: Text
    lengths: dict[str, float]  # m under each verdict, of all assessed mechanisms together
    results: list[Row]  # per mechanism
    troubles: list[Trouble]
    sound: list[str]  # the codes of the other mechanisms
    priorities: list[Priority]
    review: list[Row]
    locations: list[str]
    category_limits: dict[str, list[float]]  # by mechanism, the upper ones of Iv to Vv
    boi: BoiView | None
    map: Markup
    strips: list[Markup]


def summary_of(
    result: Result,
    row: Row,
    trajectory: Trajectory,
    sections: Mapping[str, list[Row]],
    wording: Wording,
) -> Summary:
    """Return the summary of a trajectory, given its own sections by mechanism."""
    own = {"trajectory_id": trajectory.id}
    cross_sections = result.rows("cross_sections", **own)
    together = result.rows("overview", **own) or result.rows("combined", **own)
    lengths = {
        verdict: sum(r["end_m"] - r["start_m"] for r in together if r["verdict"] == verdict)
        for verdict in VERDICTS
    }
    worst = {code: min(rows, key=severity) for code, rows in sections.items() if rows}
    troubles = [
        Trouble(code, section, _stretches(sections[code], section["verdict"]))
        for code, section in sorted(worst.items(), key=lambda item: severity(item[1])[0])
        if section["verdict"] in UNSOUND
    ]
    unsound = [(c, r) for c, rows in sections.items() for r in rows if r["verdict"] in UNSOUND]
    return Summary(
        row=row,
        norm=trajectory.norm,
        headline=headline(row, lengths),
        lengths=lengths,
        results=[r for r in result.rows("trajectory_results", **own) if r["mechanism"] in sections],
        troubles=troubles,
        sound=[code for code, section in worst.items() if section["verdict"] not in UNSOUND],
        priorities=priorities(unsound),
        review=to_review(cross_sections),
        locations=list(dict.fromkeys(filter(None, (r["location_id"] for r in cross_sections)))),
        category_limits=_category_limits(result, row, trajectory, list(sections)),
        boi=boi_view(result, trajectory, sections),
        map=overview.map_figure(trajectory.line, together, cross_sections, wording),
        strips=overview.strip_charts(row["length_m"], cross_sections, sections, wording),
    )


def headline(row: Row, lengths: Mapping[str, float]) -> Text:
    """Return the grade of a trajectory, or without one the length that does not pass."""
    if (grade := row.get("category")) in GRADES:
        words = Text("Grade {grade}: {meaning}", "Veiligheidsoordeel {grade}: {meaning}")
        if row["partial"]:
            words = Text(
                "Grade {grade}, for what was assessed: {meaning}",
                "Veiligheidsoordeel {grade}, voor zover beoordeeld: {meaning}",
            )
        return words.filled(grade=grade, meaning=MEANINGS[grade])
    if (grade := row.get("interim_category")) in GRADES:
        return Text(
            "No grade yet; provisionally category {grade} (at best)",
            "Nog geen veiligheidsoordeel; voorlopig categorie {grade} (in het gunstigste geval)",
        ).filled(grade=grade)
    if not any(lengths.values()):
        return Text("No mechanism was assessed", "Er is geen mechanisme beoordeeld")
    words = Text(
        "What was assessed passes on all {whole:,.0f} m",
        "Voor zover beoordeeld voldoet de hele {whole:,.0f} m",
    )
    if lengths[FAIL]:
        words = Text(
            "{fail:,.0f} m of {whole:,.0f} m fails", "{fail:,.0f} m van {whole:,.0f} m voldoet niet"
        )
    elif lengths[TAILORED] or lengths[NO_DATA]:
        words = Text(
            "No verdict yet on {open:,.0f} m of {whole:,.0f} m",
            "Nog geen oordeel over {open:,.0f} m van {whole:,.0f} m",
        )
    undecided = lengths[TAILORED] + lengths[NO_DATA]
    return words.filled(fail=lengths[FAIL], open=undecided, whole=row["length_m"])


def _stretches(sections: list[Row], verdict: str) -> list[Row]:
    found: list[Row] = []
    for row in (row for row in sections if row["verdict"] == verdict):
        if found and found[-1]["end_m"] == row["start_m"]:
            found[-1]["end_m"] = row["end_m"]
        else:
            found.append({"start_m": row["start_m"], "end_m": row["end_m"]})
    return found


def _category_limits(
    result: Result, row: Row, trajectory: Trajectory, codes: list[str]
) -> dict[str, list[float]]:
    if row.get("assembly") != "wbi2017":
        return {}
    norms = trajectory.signal_norm, trajectory.lower_limit_norm
    return {
        code: wbi.limits(*norms, budget.share, budget.length_effect).tolist()
        for code in codes
        if (budget := budget_of(result, code, trajectory)) and result.methods[code].budget
    }
