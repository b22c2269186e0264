"""The report: one HTML file that needs nothing else."""

from collections import defaultdict
from importlib import resources
from pathlib import Path
from typing import Any

from jinja2 import Environment

from dijkvak.core.errors import refusal
from dijkvak.core.fields import Field
from dijkvak.core.layers import codes
from dijkvak.core.text import Text, translated
from dijkvak.core.verdict import FAIL, NO_DATA, TAILORED, VERDICTS
from dijkvak.results.report import overview
from dijkvak.results.report.cross_section import cross_section_figure
from dijkvak.results.report.priorities import priorities, to_review
from dijkvak.results.report.svg import COLOURS
from dijkvak.results.stored import Result, Row, opened_result
from dijkvak.writers.atomic import replacing

MOST_PAGES = 1500  # sections with a page of their own; this keeps the file under about 20 MB
SHOWN_ELSEWHERE = {
    "profile_id",
    "trajectory_id",
    "chainage_m",
    "verdict",
    "reason",
    "assumed",
    "missing",
    "likely_verdict",
}


def write_report(path: Path, output: Path, language: str | None = None) -> None:
    if output.suffix.lower() not in (".html", ".htm"):
        raise refusal(
            f"{output}: the report's name must end in .html.",
            f"{output}: de naam van het rapport moet op .html eindigen.",
        )
    with opened_result(path) as result:
        language = language or result.info["language"]
        environment = Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
        environment.filters |= {"say": lambda text: translated(text, language), "number": number}
        source = resources.files(__name__).joinpath("report.html.jinja").read_text(encoding="utf-8")
        page = environment.from_string(source).render(
            _contents(result, language),
            language=language,
            t=lambda en, nl: nl if language == "nl" else en,
            words=lambda row, name: (
                (language == "nl" and row.get(f"{name}_nl")) or row.get(name) or ""
            ),
        )
    with replacing(output) as draft:
        draft.write_text(page, encoding="utf-8")


def number(value: Any) -> str:
    """As many digits as a check by hand needs."""
    if not isinstance(value, float):
        return "" if value is None else str(value)
    return (
        f"{value:.2e}"
        if 0 < abs(value) < 0.01
        else f"{value:.4g}"
        if abs(value) < 1000
        else f"{value:.0f}"
    )


def _contents(result: Result, language: str) -> dict[str, Any]:
    sections = {code: result.rows(code) for code in result.mechanisms}
    unsound = [
        (code, row)
        for code, rows in sections.items()
        for row in rows
        if row["verdict"] in (FAIL, TAILORED, NO_DATA)
    ]
    with_page = sorted(unsound, key=lambda item: list(VERDICTS).index(item[1]["verdict"]))[
        :MOST_PAGES
    ]
    for code, rows in sections.items():
        for row in rows:
            row["anchor"] = f"{code}-{row['fid']}"
    for code, row in with_page:
        row["page"] = _page(result, code, row, language)
    by_trajectory: dict[str, dict[str, list[Row]]] = defaultdict(dict)
    for code, rows in sections.items():
        for row in rows:
            by_trajectory[row["trajectory_id"]].setdefault(code, []).append(row)
    trajectories, review = result.rows("trajectories"), []
    for row in trajectories:
        name = row["trajectory_id"]
        cross_sections = result.rows("cross_sections", trajectory_id=name)
        review += to_review(cross_sections)
        row["results"] = result.rows("trajectory_results", trajectory_id=name)
        row["combined"] = result.rows("combined", trajectory_id=name)
        row["lengths"] = {
            v: sum(r["end_m"] - r["start_m"] for r in row["combined"] if r["verdict"] == v)
            for v in VERDICTS
        }
        row["map"] = overview.map_figure(row, row["combined"], language)
        row["strips"] = overview.strip_charts(
            row["length_m"], cross_sections, by_trajectory[name], language
        )
    return {
        "info": result.info,
        "layers": result.declared,
        "methods": result.methods,
        "verdicts": VERDICTS,
        "colours": COLOURS,
        "trajectories": trajectories,
        "sections": sections,
        "without_page": len(unsound) - len(with_page),
        "priorities": priorities(unsound),
        "questions": {row["name"]: row for row in result.rows("questions")},
        "assumptions": list(
            {(row["mechanism"], row["name"]): row for row in result.rows("assumptions")}.values()
        ),
        "review": review,
        "findings": result.rows("findings"),
        "settings": result.settings,
        "fingerprints": result.fingerprints,
    }


def _page(result: Result, code: str, section: Row, language: str) -> dict[str, Any]:
    profile = result.one(f"{code}_profiles", profile_id=section["governing_profile"])
    values = _values(result.declared[f"{code}_profiles"].columns, profile, language)
    return {
        "figure": cross_section_figure(result, code, profile, language) if profile else "",
        "numbers": [
            (column, value) for column, value in values if column.name not in SHOWN_ELSEWHERE
        ],
        "remedy": [
            (column, value)
            for column, value in _values(result.methods[code].remedy, section, language)
            if value and section["verdict"] != NO_DATA
        ],
    }


def _values(columns: tuple[Field, ...], row: Row, language: str) -> list[tuple[Field, Any]]:
    def value(column: Field) -> Any:
        if column.kind == "flag":
            return translated(
                Text("yes", "ja") if row[column.name] else Text("no", "nee"), language
            )
        if column.kind == "text":
            words = VERDICTS if "verdict" in column.name else codes().get(column.name, {})
            return translated(words.get(row[column.name]) or row[column.name], language)
        return row[
            f"{column.name}_nl" if column.kind == "words" and language == "nl" else column.name
        ]

    return [
        (c, value(c)) for c in columns if c.kind != "json" and row.get(c.name) not in (None, "")
    ]
