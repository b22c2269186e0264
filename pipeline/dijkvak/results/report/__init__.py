"""The report: one HTML file that needs nothing else, from which each verdict can be redone."""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path

from jinja2 import Environment, PackageLoader
from markupsafe import Markup

from dijkvak.core.errors import refusal
from dijkvak.core.judgements import NOT_COMPUTED
from dijkvak.core.verdict import VERDICTS, names_in
from dijkvak.results.report import basis, loads
from dijkvak.results.report.changes import changes_since
from dijkvak.results.report.chapters import chapter_of
from dijkvak.results.report.local_soil import longitudinal_sections
from dijkvak.results.report.settings import settings_of
from dijkvak.results.report.summary import summary_of
from dijkvak.results.report.svg import COLOURS
from dijkvak.results.report.wording import Wording
from dijkvak.results.stored import Result, Row, opened_result, trajectory_of
from dijkvak.writers.atomic import replacing

TITLE_BLOCK = ("title", "author", "reviewer", "date")


def write_report(
    path: Path,
    output: Path,
    language: str | None = None,
    *,
    title_block: Mapping[str, str | None] | None = None,
    earlier: Path | None = None,
) -> None:
    """Write the report of a result.

    What `title_block` gives replaces the project's `[report]`. With an `earlier` result, the
    report has a chapter on the changes.
    """
    if output.suffix.lower() not in (".html", ".htm"):
        raise refusal(
            f"{output}: the report's name must end in .html.",
            f"{output}: de naam van het rapport moet op .html eindigen.",
        )
    with ExitStack() as files:
        old = files.enter_context(opened_result(earlier)) if earlier else None
        result = files.enter_context(opened_result(path))
        wording = Wording(result, language or result.info["language"])
        given = {key: text for key, text in (title_block or {}).items() if text is not None}
        page = (
            _environment()
            .get_template("report.html.jinja")
            .render(
                _contents(result, wording),
                block={key: result.settings.get(f"report.{key}") for key in TITLE_BLOCK} | given,
                changes=changes_since(old, earlier.name, result) if old and earlier else None,
            )
        )
    with replacing(output) as draft:
        draft.write_text(page, encoding="utf-8")


def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(__name__), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"css": _as_css_string, "names": lambda text: sorted(names_in(text))}
    environment.filters["kind"] = lambda line: type(line).__name__
    return environment


def _as_css_string(text: str) -> Markup:
    """Return a text for a style sheet, with every sign escaped so that it can't end the string."""
    return Markup('"{}"').format("".join(c if c.isalnum() else f"\\{ord(c):06x}" for c in text))


def _contents(result: Result, wording: Wording) -> dict[str, object]:
    not_assessed = sorted(names_in(result.info.get("not_assessed")))
    codes = [code for code in (*result.mechanisms, *result.judged) if code not in not_assessed]
    sections = {code: _sections(result, code) for code in codes}
    by_trajectory: dict[str, dict[str, list[Row]]] = defaultdict(dict)
    for code, rows in sections.items():
        for row in rows:
            by_trajectory[row["trajectory_id"]].setdefault(code, []).append(row)
    lines = result.rows("trajectories")
    trajectories = {row["trajectory_id"]: trajectory_of(row, result) for row in lines}
    summaries = [
        summary_of(result, row, one, by_trajectory[one.id], wording)
        for row, one in zip(lines, trajectories.values(), strict=True)
    ]
    curves = [(one, loads.curves_of(result, one.locations)) for one in summaries]
    return {
        "w": wording,
        "t": wording.t,
        "result": result,
        "info": result.info,
        "verdicts": VERDICTS,
        "colours": COLOURS,
        "summaries": summaries,
        "not_assessed": not_assessed,
        "not_computed": NOT_COMPUTED,
        "chapters": {
            code: chapter_of(result, code, rows, trajectories, wording)
            for code, rows in sections.items()
        },
        "questions": {row["name"]: row for row in result.rows("questions")},
        "findings": result.rows("findings"),
        "soil_tables": basis.soil_tables(result),
        "soil_profiles": basis.soil_profiles(result),
        "longitudinal_sections": longitudinal_sections(result, wording),
        "loads": [
            (one, loads.chart(own, one.norm, wording), loads.table(own))
            for one, own in curves
            if own
        ],
        "corrections": basis.corrections(result),
        "credits": basis.credits(result),
        "settings": settings_of(result, wording),
    }


def _sections(result: Result, code: str) -> list[Row]:
    """Return a mechanism's sections, with null in the fields that an older result lacks."""
    blank = dict.fromkeys(result.fields(code).keys() - {"depends_on"})
    return [blank | row | {"anchor": f"{code}-{row['fid']}"} for row in result.rows(code)]
