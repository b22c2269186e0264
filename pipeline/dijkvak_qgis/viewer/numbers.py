"""The numbers that decided, as the HTML beside the drawing. All values are escaped."""

from __future__ import annotations

from html import escape
from typing import Any
from urllib.parse import quote

from ..result_file import Row
from .data import CrossSection, Result

TOLD_ELSEWHERE = {"fid", "geom", "profile_id", "trajectory_id", "chainage_m", "verdict", "review"}
MOST_ROWS = 12  # of a mechanism's further tables, which may have one per tree or time step


def numbers(result: Result, cross_section: CrossSection) -> str:
    code, parts = cross_section.mechanism, []
    if code:
        outcome = cross_section.outcomes[code]
        reason = escape(result.words(outcome, "reason"))
        parts.append(f"<p>{_verdict(result, f'{code}_profiles', outcome)}<br>{reason}</p>")
    if review := result.words(cross_section.row, "review"):
        decides_nothing = cross_section.row.get("review_decides") == ""
        title = ("Remark", "Opmerking") if decides_nothing else ("To review", "Na te kijken")
        parts.append(f"<p><b>{result.say(*title)}</b>: {escape(review)}</p>")
    parts.append(_section(result, code or "sections", cross_section.row))
    if code:
        parts.append(_table(result, f"{code}_profiles", {**outcome, "reason": None}))
        for table, title in result.tables.items():
            if table.startswith(f"{code}_") and table != f"{code}_profiles":
                rows = result.rows(table, profile_id=cross_section.row["profile_id"])
                for number, row in enumerate(rows[:MOST_ROWS], 1):
                    parts.append(f"<h4>{escape(title)} {number}/{len(rows)}</h4>")
                    parts.append(_table(result, table, row))
    parts.append(f"<h4>{result.say('Geometry', 'Geometrie')}</h4>")
    parts.append(_table(result, "cross_sections", {**cross_section.row, "start_offset_m": None}))
    return "".join(parts)


def _verdict(result: Result, table: str, row: Row) -> str:
    style, verdict = result.style(table), row["verdict"]
    swatch = f"<span style='color:{style.colours.get(verdict, '#999999')}'>■</span>"
    return f"<nobr>{swatch} <b>{escape(style.labels.get(verdict, str(verdict)))}</b></nobr>"


def _section(result: Result, table: str, place: Row) -> str:
    row = result.section_at(table, place)
    if not row:
        return ""
    text = result.say("Section", "Vak") + f" {escape(row['section_id'])}, "
    text += f"{row['start_m']:.0f}–{row['end_m']:.0f} m"
    if row.get("verdict"):
        text += f": {_verdict(result, table, row)}"
        text += (
            f" ({escape(row['category'])})"
            if row.get("category") not in (None, "", row["verdict"])
            else ""
        )
    if (governing := row.get("governing_profile")) == place["profile_id"]:
        text += "<br>" + result.say("This cross-section governs.", "Dit profiel is maatgevend.")
    elif governing:
        link = f"<a href='#{quote(governing)}'>{escape(governing)}</a>"
        text += f"<br>{result.say('Governed by', 'Maatgevend is')} {link}"
    return f"<p>{text}</p>"


def _table(result: Result, table: str, row: Row) -> str:
    aliases = result.style(table).aliases
    lines: list[str] = []
    for name, value in row.items():
        is_twin = name.endswith("_nl") and name[:-3] in row
        if name in TOLD_ELSEWHERE or is_twin or value is None or value == "":
            continue
        if f"{name}_nl" in row and result.language == "nl":
            name, value = f"{name}_nl", result.words(row, name)
        shade = " class='shaded'" if len(lines) % 2 == 0 else ""
        lines.append(
            f"<tr{shade}><td width='62%'>{escape(aliases.get(name) or name)}</td>"
            f"<td align='right'>{escape(_shown(value))}</td></tr>"
        )
    return f"<table width='100%' cellspacing='0' cellpadding='1'>{''.join(lines)}</table>"


def _shown(value: Any) -> str:
    if not isinstance(value, float):
        return str(value)
    if value and abs(value) < 0.01:
        return f"{value:.2e}"
    return f"{value:.3f}".rstrip("0").rstrip(".")
