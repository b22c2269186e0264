"""The numbers that decided, as the HTML beside the drawing. All values are escaped."""

from __future__ import annotations

from collections.abc import Iterator
from html import escape
from urllib.parse import quote

from ..own_work.doubts import shows_dike, waiting_for
from ..own_work.files import Entry
from ..own_work.work import NO_DITCH, Work, entries_at
from ..result_file import Row
from .data import CrossSection, Result
from .wording import shown

TOLD_ELSEWHERE = {"fid", "geom", "profile_id", "trajectory_id", "chainage_m", "verdict", "review"}
FOR_PROGRAMS = {"start_offset_m", "ditch_beds", "has_dike"}
LONGEST_VALUE = 600  # characters; a longer one is a stored model, and nothing to read


def numbers(result: Result, cross_section: CrossSection, work: Work) -> str:
    code, place, parts = cross_section.mechanism, cross_section.row, []
    if "measures" in result.tables and _is_designed(result, place):
        said = result.say("A design, not the present dike", "Een ontwerp, niet de huidige dijk")
        parts.append(f"<p style='color:#b34700'><b>{said}</b></p>")
    if review := result.words(place, "review"):
        decides_nothing = place.get("review_decides") == ""
        title = ("Remark", "Opmerking") if decides_nothing else ("To review", "Na te kijken")
        parts.append(f"<p><b>{result.say(*title)}</b>: {escape(review)}</p>")
    if waiting_for(place) and not shows_dike(place):
        advice = result.say(
            "Move the toes and crests to where the dike is, or call it high ground. If you only "
            "accept it, it stays without a verdict.",
            "Zet de tenen en kruinen op de dijk, of merk de strekking aan als hoge grond. Met "
            "alleen akkoord blijft die zonder oordeel.",
        )
        parts.append(f"<p>{advice}</p>")
    parts += _own_work(result, place, work)
    if code:
        table, outcome = f"{code}_profiles", cross_section.outcomes[code]
        lines = [
            result.say("Computed: ", "Berekend: ") + _verdict(result, table, outcome["verdict"]),
            *_against_requirements(result, table, outcome),
            escape(result.words(outcome, "reason")),
        ]
        parts.append(f"<p>{'<br>'.join(lines)}</p>")
        parts.append(_section(result, code, place))
    parts.append(_section(result, "sections", place))  # the first map shows its number
    if code:
        parts.append(_table(result, table, {**outcome, "reason": None}))
    parts.append(f"<h4>{result.say('Geometry', 'Geometrie')}</h4>")
    parts.append(_table(result, "cross_sections", place))
    return "".join(parts)


def _is_designed(result: Result, place: Row) -> bool:
    return place["chainage_m"] < result.section_at("measures", place).get("end_m", 0)


def _verdict(result: Result, table: str, verdict: str) -> str:
    style = result.style(table)
    swatch = f"<span style='color:{style.colours.get(verdict, '#999999')}'>■</span>"
    label = style.labels.get(verdict, str(verdict)).partition(" (")[0]
    return f"<nobr>{swatch} <b>{escape(label)}</b></nobr>"


def _against_requirements(result: Result, table: str, outcome: Row) -> Iterator[str]:
    """Yield each result that has a requirement, with that requirement."""
    aliases = result.style(table).aliases
    for name, value in outcome.items():
        if value is not None and (required := outcome.get(f"required_{name}")) is not None:
            label = escape(aliases.get(name, name))
            value, required = (shown(result, table, name, x) for x in (value, required))
            yield f"{label}: <b>{value}</b>, {result.say('required', 'eis')} {required}"


def _own_work(result: Result, place: Row, work: Work) -> Iterator[str]:
    """Yield the judgements and reviews at a place, each with a link that withdraws it."""

    def told(name: str, entry: Entry, title: str, words: str = "") -> str:
        signed = ", ".join(filter(None, map(entry.values.get, ("author", "date"))))
        span = ", ".join(f"{x.start:.0f}–{x.end:.0f} m" for x in entry.stretches)
        link = f"<a href='withdraw:{name}/{entry.fid}'>{result.say('withdraw', 'intrekken')}</a>"
        return f"<p><b>{escape(title)}</b>, {span} ({escape(signed)}; {link}){words}</p>"

    for entry in entries_at(work.judgements, place):
        said = entry.values
        title = result.say("Own verdict: ", "Eigen oordeel: ") + result.title(
            said.get("mechanism", "")
        )
        verdict = _verdict(result, "combined", said.get("verdict", ""))
        yield told(
            "judgements", entry, title, f"<br>{verdict}: {escape(said.get('motivation', ''))}"
        )
    for entry in entries_at(work.reviews, place):
        title = result.say("Points accepted", "Punten akkoord")
        if entry.values.get("statement") == NO_DITCH:
            title = result.say("No ditch", "Geen sloot")
        rows = result.rows("reviews", date=entry.values.get("date"), lapsed=1)
        if any(row["start_m"] <= place["chainage_m"] <= row["end_m"] for row in rows):
            title += result.say("; lapsed here", "; hier vervallen")
        yield told("reviews", entry, title)


def _section(result: Result, table: str, place: Row) -> str:
    row = result.section_at(table, place)
    if not row:
        return ""
    title = ("General section", "Algemeen vak") if table == "sections" else ("Section", "Vak")
    text = result.say(*title) + f" {escape(row['section_id'])}, "
    text += f"{row['start_m']:.0f}–{row['end_m']:.0f} m"
    if row.get("verdict"):
        text += f": {_verdict(result, table, row['verdict'])}"
        if row.get("category") not in (None, "", row["verdict"]):
            text += f" ({escape(shown(result, table, 'category', row['category']))})"
    if row.get("motivation"):
        text += "<br>" + result.say("An own verdict; computed: ", "Een eigen oordeel; berekend: ")
        text += _verdict(result, table, row["computed_verdict"])
    if (governing := row.get("governing_profile")) == place["profile_id"]:
        text += "<br>" + result.say("This cross-section governs.", "Dit profiel is maatgevend.")
    elif governing:
        link = f"<a href='#{quote(governing)}'>{escape(governing)}</a>"
        text += f"<br>{result.say('Governed by', 'Maatgevend is')} {link}"
    return f"<p>{text}</p>"


def cells_of(result: Result, table: str, row: Row) -> dict[str, tuple[str, str]]:
    """Return by field the heading and the value in words, of those that are worth showing."""
    aliases, cells = result.style(table).aliases, {}
    for name, value in row.items():
        is_twin = name.endswith("_nl") and name[:-3] in row
        if name in TOLD_ELSEWHERE | FOR_PROGRAMS or is_twin or value is None or value == "":
            continue
        spoken = f"{name}_nl" if f"{name}_nl" in row and result.language == "nl" else name
        if len(text := shown(result, table, name, row[spoken] or value)) <= LONGEST_VALUE:
            cells[name] = aliases.get(spoken) or name, text
    return cells


def _table(result: Result, table: str, row: Row) -> str:
    lines = [
        f"<tr class='{'plain' if index % 2 else 'shaded'}'><td width='55%'>{escape(heading)}</td>"
        f"<td align='right'>{escape(value)}</td></tr>"
        for index, (heading, value) in enumerate(cells_of(result, table, row).values())
    ]
    return f"<table width='100%' cellspacing='0' cellpadding='1'>{''.join(lines)}</table>"
