"""The chapter of each mechanism: its requirement, its sections, and the sums behind them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from markupsafe import Markup

from dijkvak.core import outputs
from dijkvak.core.fields import Field
from dijkvak.core.trajectory import Trajectory
from dijkvak.core.verdict import FAIL, NOT_APPLICABLE, RANK, TAILORED
from dijkvak.results.report import basis, loads
from dijkvak.results.report.cross_section import cross_section_figure
from dijkvak.results.report.sums import HOW_TO_READ, sum_of
from dijkvak.results.report.sums.case import Case
from dijkvak.results.report.sums.requirement import requirement
from dijkvak.results.report.wording import Wording
from dijkvak.results.report.worksheet import Check, Listing, Quantity, Worksheet
from dijkvak.results.stored import Result, Row

MOST_SUMS = 1000  # of one mechanism; with the next, this keeps a national run's report usable
MOST_PAGES = 30  # of one mechanism; further sections are only listed under one with their formulas
SMALL = 50.0  # m; a shorter section gets no page where another shows its formulas
FEW_STEPS = 2  # a sum with no more, and no table, is not worth a page for each section
ALIKE_FACTOR, ALIKE_PROBABILITY = 1.05, 2.0  # ratios
SHOWN_ELSEWHERE = {one.name for one in outputs.OF_CROSS_SECTION} - {"factor"} | {"category"}


@dataclass
class Sum:
    """A section with the sum of its governing cross-section."""

    case: Case
    sheet: Worksheet

    @property
    def section(self) -> Row:
        return self.case.section

    @property
    def kind(self) -> tuple[object, ...]:
        """What sections must share to stand on one page: their verdict and their formulas."""
        steps = [step.outcome.symbol for step in self.sheet.steps]
        formulas = [step.formula for step in self.sheet.steps if "_1" not in step.formula]
        checks = [line.found.symbol for line in self.sheet.lines if isinstance(line, Check)]
        verdicts = self.case.profile["verdict"], self.case.profile["likely_verdict"]
        reason = "" if self.sheet.lines else self.case.profile["reason"]
        return (*verdicts, *steps, *formulas, *checks, reason)

    @property
    def values(self) -> list[Quantity]:
        """All that is given and found, for a section that has no page of its own."""
        return [*self.sheet.given, *(step.outcome for step in self.sheet.steps)]

    @property
    def listings(self) -> list[Listing]:
        return [line for line in self.sheet.lines if isinstance(line, Listing)]

    @property
    def checks(self) -> list[Check]:
        return [line for line in self.sheet.lines if isinstance(line, Check)]

    @property
    def remedy(self) -> list[Quantity]:
        if self.section["verdict"] not in (FAIL, TAILORED):
            return []
        fields = self.case.result.methods[self.case.code].remedy
        return [Quantity("", f, self.section[f.name]) for f in fields if self.section.get(f.name)]

    @property
    def other_values(self) -> list[Quantity]:
        """What the governing cross-section stores beside the values of its sum."""
        row, shown = self.case.profile, {one.field.name for one in self.sheet.known.values()}
        shown |= SHOWN_ELSEWHERE | {one.field.name for one in self.remedy}
        return [
            Quantity("", one, row if one.kind == "words" else row[one.name])
            for one in self.sheet.fields.values()
            if one.kind != "json" and one.name not in shown and row[one.name] not in (None, "")
        ]

    def is_like(self, other: "Sum") -> bool:
        """Return whether another section of its kind would show nothing new on a page."""
        own, others = self.case.profile, other.case.profile
        is_brief = len(self.sheet.steps) <= (0 if self.listings else FEW_STEPS)
        if other.section["length_m"] < SMALL or is_brief:
            return True
        name, most = (
            ("factor", ALIKE_FACTOR) if own["factor"] else ("probability", ALIKE_PROBABILITY)
        )
        low, high = sorted((own[name] or 0, others[name] or 0))
        return high <= most * low and own.get("soilprofile_id") == others.get("soilprofile_id")


@dataclass
class Page:
    """The worst of some sections in full, and the others by their numbers."""

    sum: Sum
    figures: list[Markup]
    alike: list[Sum] = field(default_factory=list)


@dataclass
class Chapter:
    code: str
    sections: list[Row]
    requirements: dict[str, Worksheet]  # by trajectory
    pages: list[Page]
    without_sum: int  # sections beyond MOST_SUMS
    assumptions: dict[str, basis.Assumed]  # by name
    how_to_read: str

    @property
    def constants(self) -> list[Quantity]:
        sheets = (one.sheet for page in self.pages for one in (page.sum, *page.alike))
        return list({one.symbol: one for sheet in sheets for one in sheet.constants}.values())


def chapter_of(
    result: Result,
    code: str,
    sections: list[Row],
    trajectories: Mapping[str, Trajectory],
    wording: Wording,
) -> Chapter:
    """Return a mechanism's chapter, and mark each of its sections that has a sum in it."""
    wanted = sorted(
        (row for row in sections if row["governing_profile"] and row["verdict"] != NOT_APPLICABLE),
        key=severity,
    )
    fields = result.fields(f"{code}_profiles")
    by_kind: dict[tuple[object, ...], list[Page]] = {}
    pages: list[Page] = []
    for section in wanted[:MOST_SUMS]:
        if not (profile := _governing(result, code, section, fields)):
            continue
        case = Case(result, code, trajectories[section["trajectory_id"]], section, profile)
        found = Sum(case, sum_of(case))
        earlier = by_kind.setdefault(found.kind, [])
        is_full = len(pages) >= MOST_PAGES
        if page := next((one for one in earlier if is_full or one.sum.is_like(found)), None):
            page.alike.append(found)
        else:
            earlier.append(Page(found, _figures(found, wording)))
            pages.append(earlier[-1])
        section["has_sum"] = True
    for page in pages:
        page.alike.sort(key=lambda one: one.section["fid"])
    sheets = {name: requirement(result, code, one) for name, one in trajectories.items()}
    has_tables = any(page.sum.listings for page in pages)
    return Chapter(
        code,
        sections,
        {name: sheet for name, sheet in sheets.items() if sheet},
        sorted(pages, key=lambda page: page.sum.section["fid"]),
        len(wanted[MOST_SUMS:]),
        basis.assumptions_of(result, code, sections),
        HOW_TO_READ.get(code, "") if has_tables else "",
    )


def severity(section: Row) -> tuple[float, ...]:
    """Return a key that puts the worst section first."""
    factor = math.inf if section["factor"] is None else section["factor"]
    return RANK[section["verdict"]], -(section["probability"] or 0), factor


def _governing(result: Result, code: str, section: Row, fields: Mapping[str, Field]) -> Row:
    """Return the results of a section's governing cross-section. An older result lacks some."""
    row = result.one(f"{code}_profiles", profile_id=section["governing_profile"])
    return row and dict.fromkeys(fields) | row


def _figures(found: Sum, wording: Wording) -> list[Markup]:
    case = found.case
    figures = [cross_section_figure(case.result, case.code, case.profile, wording)]
    if case.code == "gekb" and case.profile["location_id"]:
        curves = loads.curves_of(case.result, [case.profile["location_id"]])
        figures.append(loads.chart(curves, case.trajectory.norm, wording, found.sheet["h_k"]))
    return figures
