"""A user's own section division (vakindeling), as lines or as a table of chainages."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Objects
from dijkvak.core.errors import InputError, Problems, at, refuse_many
from dijkvak.core.fields import Field
from dijkvak.core.inputs import Record
from dijkvak.core.judgements import ALL
from dijkvak.core.text import Text
from dijkvak.core.trajectory import Line, Trajectory
from dijkvak.readers.chainages import CHAINAGE, NO_TRAJECTORY, chainages_of, is_for, warn_of_strays
from dijkvak.readers.judgements import MECHANISM
from dijkvak.readers.maps.laying import Laid, lay
from dijkvak.readers.maps.vector import LayerSettings, read_features
from dijkvak.readers.tables.table import TABLE_SUFFIXES, read_table

NAME = Field(
    "section_id",
    Text("Section", "Vak"),
    kind="text",
    aliases={"vaknaam": 1, "section_name": 1},
)
OTHER_NAMES = [NAME.but(name=name, aliases={}) for name in ("name", "naam", "vak", "dijkvak")]
GENERAL = "sections"  # as the mechanism of a row: the general division alone
TOUCHING = 1.0  # m; ends this close are one boundary, as in Riskeer
OTHER_VERSION = 30.0  # m by which another version of the line may differ, beside it or at an end


class OwnSection(NamedTuple):
    """One section of the division that the user has drawn."""

    start: float
    end: float
    name: str


class OwnDivision(NamedTuple):
    """The user's sections for one division, in order of chainage."""

    sections: list[OwnSection]
    is_whole: bool  # they replace the automatic division, rather than add boundaries to it


def read_division(
    settings: LayerSettings,
    whole: bool,
    mechanisms: Mapping[str, Sequence[str]],
    trajectories: Sequence[Trajectory],
    problems: Problems,
    may_be_partial: bool = False,
) -> dict[str, dict[str, OwnDivision]]:
    """Return the divisions by trajectory, and then by a mechanism's code, GENERAL or ALL.

    Rows that name a mechanism lie over those that name none. A division that is `whole` must cover
    its line. `mechanisms` holds each code with its other names. Lines are laid by their geometry,
    since their chainages may be those of another line. A file that `may_be_partial` need not have
    rows for every trajectory, and its lines may name theirs.
    """
    path, geometries = settings.path, None
    choices = {code: tuple(names) for code, names in mechanisms.items()}
    mechanism = MECHANISM.but(default=ALL, choices=choices | {GENERAL: (), ALL: ("alle",)})
    if path.suffix.lower() in TABLE_SUFFIXES:
        place = [q.TRAJECTORY_ID, *CHAINAGE]
        sheet = read_table(path, [*place, NAME, mechanism], settings.columns)
        problems.remarks.append(sheet.unused_columns)
    else:
        where = settings.layer, settings.columns
        features = read_features(path, problems, *where, may_be_empty=may_be_partial)
        place = [q.TRAJECTORY_ID] * may_be_partial
        sheet, geometries = features.sheet, features.geometries
        if (shapely.get_dimensions(geometries) == 0).any():
            raise sheet.error("sections must be lines, not points.", "vakken moeten lijnen zijn.")
    sheet.check_mapping([*place, NAME, mechanism])
    named = next((field for field in (NAME, *OTHER_NAMES) if sheet.has(field)), NAME)
    records = sheet.records([*place, named, mechanism])
    for number, record in enumerate(records, 1):
        record["name"] = record[named.name] or str(number)
    if (
        geometries is None
        and len(trajectories) > 1
        and not all(r["trajectory_id"] for r in records)
    ):
        raise InputError(at(sheet.name, NO_TRAJECTORY))
    warn_of_strays(sheet.name, records, sheet.numbers, trajectories, problems)
    divisions, faults = {}, list[Text]()
    for trajectory in trajectories:
        if found := _by_mechanism(records, geometries, trajectory):
            place_name = f"{path.name}, {trajectory.id}"
            own = _checked(found, whole, trajectory.line, place_name, faults, problems)
            divisions[trajectory.id] = own
        elif not may_be_partial:
            problems.warn(at(f"{path.name}, {trajectory.id}", AUTOMATIC))
    refuse_many(list(faults))
    if trajectories and not (divisions or may_be_partial):
        raise _elsewhere(path, geometries, trajectories[0])
    return divisions


def _by_mechanism(
    records: Sequence[Record], geometries: Objects | None, trajectory: Trajectory
) -> dict[str, list[OwnSection]]:
    """Return the sections that lie on a trajectory, by the mechanism that their rows name."""
    found = {}
    for code in dict.fromkeys(record["mechanism"] for record in records):
        rows = [
            i for i, r in enumerate(records) if r["mechanism"] == code and is_for(r, trajectory)
        ]
        own = [records[row] for row in rows]
        if geometries is None:
            found[code] = sorted(OwnSection(*chainages_of(r, trajectory), r["name"]) for r in own)
        elif rows:
            found[code] = _laid(geometries[rows], [r["name"] for r in own], trajectory.line)
    return {code: sections for code, sections in found.items() if sections}


def _checked(
    found: Mapping[str, list[OwnSection]],
    whole: bool,
    line: Line,
    place: str,
    faults: list[Text],
    problems: Problems,
) -> dict[str, OwnDivision]:
    """Return the divisions of one trajectory, and add what is wrong with them to `faults`."""
    divisions = {}
    for code, own in found.items():
        sections = own if code == ALL else _laid_over(own, found.get(ALL, []))
        where = place if code == ALL else f"{place}, {code}"
        gaps, others, remarks = _faults(sections, line)
        faults += [at(where, fault) for fault in (*others, *(gaps if whole else ()))]
        for remark in remarks if whole else gaps[:3]:
            problems.warn(at(where, remark))
        divisions[code] = OwnDivision(
            [s for s in sections if s.start < line.length - TOUCHING], whole
        )
    return divisions


def _laid_over(own: list[OwnSection], common: list[OwnSection]) -> list[OwnSection]:
    """Return a mechanism's own sections, with what they leave of those that serve all."""
    for one in own:
        pieces = (
            piece
            for s in common
            for piece in (
                s._replace(end=min(s.end, one.start)),
                s._replace(start=max(s.start, one.end)),
            )
        )
        common = [piece for piece in pieces if piece.end - piece.start > TOUCHING]
    return sorted([*own, *common])


AUTOMATIC = Text(
    "no section lies on this trajectory, so it is divided automatically.",
    "geen vak ligt op dit traject, dus het wordt automatisch ingedeeld.",
)


def _laid(geometries: Objects, names: Sequence[str], line: Line) -> list[OwnSection]:
    """Return the sections that some lines make on the dike.

    The longest stretches are laid first, so that a section's brush with another bend is left out.
    """
    spans = sorted(lay(geometries, line, OTHER_VERSION)[0], key=lambda s: s.start - s.end)
    length, covered = shapely.length(geometries), np.zeros(len(geometries))
    kept: list[Laid] = []
    for span in spans:
        brush = covered[span.feature] > 0.9 * length[span.feature] or (
            span.end - span.start < min(OTHER_VERSION, length[span.feature] / 2)
        )
        taken = sum(max(min(span.end, s.end) - max(span.start, s.start), 0) for s in kept)
        if not (brush and taken > (span.end - span.start) / 2):
            kept.append(span)
            covered[span.feature] += span.end - span.start
    sections: list[OwnSection] = []
    previous = -1
    for span in sorted(kept, key=lambda span: span.start):
        if span.feature == previous and span.start - sections[-1].end < 2 * OTHER_VERSION:
            sections[-1] = sections[-1]._replace(end=max(span.end, sections[-1].end))
        else:
            sections.append(OwnSection(span.start, span.end, names[span.feature]))
        previous = span.feature
    return sections


def _faults(
    sections: Sequence[OwnSection], line: Line
) -> tuple[list[Text], list[Text], list[Text]]:
    """Gaps; overlaps and other faults; and small differences that are put right."""

    def place(start: float, end: float) -> Text:
        x, y = line.position(np.array([start]))[0]
        return Text(
            f"from {start:.0f} to {end:.0f} m (x {x:.0f}, y {y:.0f})",
            f"van {start:.0f} tot {end:.0f} m (x {x:.0f}, y {y:.0f})",
        )

    def gap(start: float, end: float, section: OwnSection) -> Text:
        where = place(start, end)
        return Text(
            f"there is a gap {where}, next to section {section.name}. Close it, or check that the "
            "division was made on this line.",
            f"er ontbreekt een vak {where.nl}, naast vak {section.name}. Vul het aan, of "
            "controleer of de indeling op deze lijn is gemaakt.",
        )

    gaps, others, remarks = [], [], []
    furthest = sections[0]
    for section in sections[1:]:
        if section.start - furthest.end > TOUCHING:
            gaps.append(gap(furthest.end, section.start, furthest))
        elif furthest.end - section.start > TOUCHING:
            where = place(section.start, min(furthest.end, section.end))
            others.append(
                Text(
                    f"sections {furthest.name} and {section.name} overlap {where}. Shorten one.",
                    f"de vakken {furthest.name} en {section.name} overlappen {where.nl}. Kort er "
                    "een in.",
                )
            )
        furthest = max(furthest, section, key=lambda s: s.end)
    start, end = sections[0].start, furthest.end
    if start > OTHER_VERSION:
        gaps.insert(0, gap(0, start, sections[0]))
    if line.length - end > OTHER_VERSION:
        gaps.append(gap(end, line.length, furthest))
    runs = Text(
        f"the division runs from {start:.0f} to {end:.0f} m, and the line from 0 to "
        f"{line.length:.0f} m.",
        f"de indeling loopt van {start:.0f} tot {end:.0f} m, en de lijn van 0 tot "
        f"{line.length:.0f} m.",
    )
    if max(-start, end - line.length) > OTHER_VERSION:
        others.append(
            Text(
                f"{runs} It was made for another line: give that line, or the sections as lines.",
                f"{runs.nl} Ze is voor een andere lijn gemaakt: geef die lijn, of de vakken als "
                "lijnen.",
            )
        )
    elif not gaps and max(abs(start), abs(end - line.length)) > TOUCHING:
        remarks.append(
            Text(
                f"{runs} Its ends are moved to those of the line.",
                f"{runs.nl} De uiteinden zijn naar die van de lijn verplaatst.",
            )
        )
    return gaps, others, remarks


def _elsewhere(path: Path, geometries: Objects | None, trajectory: Trajectory) -> InputError:
    if geometries is None:
        problem = Text(
            f"no row is for trajectory {trajectory.id}. Check trajectory_id.",
            f"geen rij hoort bij traject {trajectory.id}. Controleer trajectory_id.",
        )
    else:
        line = shapely.linestrings(trajectory.line.parts[0])
        apart = shapely.distance(line, geometries).min()
        problem = Text(
            f"the sections lie on another line, {apart:.0f} m from trajectory {trajectory.id}. "
            "Give the division of this line.",
            f"de vakken liggen op een andere lijn, {apart:.0f} m van traject {trajectory.id}. Geef "
            "de indeling van deze lijn.",
        )
    return InputError(at(path.name, problem))
