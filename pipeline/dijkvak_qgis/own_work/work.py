"""The engineer's work on one result: what is still to review, and all that can be decided."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime
from itertools import count

from qgis.core import QgsGeometry

from ..result_file import ResultFile, Row, wkb_of
from .doubts import Doubt, doubts_in, is_to_review, waiting_for
from .files import Entry, OwnFile
from .stretches import Line, Stretch, without

ALL, GENERAL = "all", "sections"  # as a mechanism: every one, and the general division
ACCEPTED, NO_DITCH = "accepted", "no_ditch"
SOUND = {"pass", "not_applicable"}


class Work:
    """It counts at once in the viewer, and in the verdicts from the next run."""

    def __init__(self, result: ResultFile) -> None:
        self.result, self.lines = result, {}
        for row in result.rows("trajectories"):
            geometry = QgsGeometry()
            geometry.fromWkb(wkb_of(row["geom"]))
            self.lines[row["trajectory_id"]] = Line(row["trajectory_id"], geometry)
        self.files = {
            name: OwnFile(name, result, self.lines)
            for name in ("judgements", "reviews", "divisions")
        }
        self.corrected: set[str] = set()  # the cross-sections whose points were moved
        self.changes = 0  # that wait for a run
        self._places = result.query(
            "SELECT * FROM cross_sections ORDER BY trajectory_id, chainage_m", without="geom"
        )
        self._read()

    def _read(self) -> None:
        self.judgements = self.files["judgements"].entries()
        self.reviews = self.files["reviews"].entries()
        # What the result has taken in shows in its own rows, also if it has lapsed.
        taken = {(row["author"], row["date"]) for row in self.result.rows("reviews")}
        self._accepted = [
            stretch
            for entry in self.reviews
            if entry.values.get("statement", ACCEPTED) == ACCEPTED
            and (entry.values.get("author"), entry.values.get("date")) not in taken
            for stretch in entry.stretches
        ]
        self._count_doubts()

    def _count_doubts(self) -> None:
        lengths = {name: line.whole.end for name, line in self.lines.items()}
        self.doubts = doubts_in(self._places, lengths, self._is_open)

    def _is_open(self, place: Row) -> bool:
        if not is_to_review(place) or place["profile_id"] in self.corrected:
            return False
        judged = {entry.values.get("mechanism") for entry in entries_at(self.judgements, place)}
        is_judged = ALL in judged or bool(judged and judged >= set(waiting_for(place)))
        return not (is_judged or any(stretch.holds(place) for stretch in self._accepted))

    def doubt_at(self, place: Row) -> Doubt | None:
        """Return the doubt to which a cross-section belongs, if any."""
        for doubt in self.doubts:
            first, last = (doubt.places[index]["chainage_m"] for index in (0, -1))
            if doubt.stretch._replace(start=first, end=last).holds(place):
                return doubt
        return None

    def places_on(self, stretch: Stretch) -> list[Row]:
        return [place for place in self._places if stretch.holds(place)]

    def up_to(self, stretch: Stretch) -> Stretch:
        """Return the stretch from the last one before it that was accepted, or from the start."""
        earlier = [x.end for x in self._accepted if x.trajectory_id == stretch.trajectory_id]
        rows = self.result.rows("reviews", trajectory_id=stretch.trajectory_id, lapsed=0)
        earlier += [row["end_m"] for row in rows if row["statement"] == ACCEPTED]
        return stretch._replace(start=max((x for x in earlier if x <= stretch.start), default=0.0))

    def note_correction(self, profile_id: str) -> None:
        self.corrected.add(profile_id)
        self.changes += 1
        self._count_doubts()

    def review(self, stretch: Stretch, author: str, statement: str = ACCEPTED) -> None:
        self._change("reviews", [Entry({"statement": statement, **_signed(author)}, [stretch])])

    def replaced_by(self, stretch: Stretch, codes: Sequence[str], verdict: str) -> list[Entry]:
        """Return the judgements that would clash with a new one."""
        return [
            entry
            for entry in self.judgements
            if entry.overlap(stretch) >= 0.5 and any(_clash(entry, x, verdict) for x in codes)
        ]

    def judge(self, stretch: Stretch, codes: Sequence[str], author: str, **said: object) -> None:
        """Give a verdict for some mechanisms, in place of those that would clash with it."""
        replaced = self.replaced_by(stretch, codes, str(said["verdict"]))
        added = [Entry({"mechanism": x, **said, **_signed(author)}, [stretch]) for x in codes]
        self._change("judgements", [*(x.beside([stretch]) for x in replaced), *added], replaced)

    def judge_the_rest(
        self, trajectory_id: str, codes: Sequence[str], author: str, **said: object
    ) -> None:
        """Give a verdict wherever a trajectory has no own verdict for that mechanism yet."""
        added, whole = [], self.lines[trajectory_id].whole
        for code in codes:
            earlier = (
                x
                for x in self.judgements
                if {code, ALL} & {x.values.get("mechanism")} or code == ALL
            )
            rest = without([whole], (stretch for entry in earlier for stretch in entry.stretches))
            added.append(Entry({"mechanism": code, **said, **_signed(author)}, rest))
        self._change("judgements", added)

    def withdraw(self, name: str, fid: int) -> None:
        """Remove one row from `judgements` or `reviews`."""
        self._change(name, removed=[x for x in self.files[name].entries() if x.fid == fid])

    def own_sections(self, code: str) -> list[Entry]:
        return [x for x in self.files["divisions"].entries() if x.values.get("mechanism") == code]

    def copy_division(self, code: str) -> None:
        """Make a division of the result the user's own, on each trajectory that has none yet."""
        done = {entry.stretches[0].trajectory_id for entry in self.own_sections(code)}
        added = []
        for row in self.result.rows(code):
            prefix = row["trajectory_id"] + ("_" if code == GENERAL else f"_{code}_")
            values = {"mechanism": code, "section_id": row["section_id"].removeprefix(prefix)}
            if row["trajectory_id"] not in done:
                added.append(
                    Entry(values, [Stretch(row["trajectory_id"], row["start_m"], row["end_m"])])
                )
        if added:
            self._change("divisions", added)

    def make_section(self, stretch: Stretch, code: str) -> None:
        """Make a stretch one section, which moves boundaries, splits a section or joins several.

        It takes the name of a section that it holds most of, and otherwise gets a new one.
        """
        self.copy_division(code)
        sections = self.own_sections(code)
        touched = [entry for entry in sections if entry.overlap(stretch)]
        if not touched:
            return
        # A neighbour of which next to nothing would be left joins it.
        left = without((x for entry in touched for x in entry.stretches), [stretch])
        covered = without((x for entry in touched for x in entry.stretches), left) or [stretch]
        stretch = stretch._replace(
            start=min(x.start for x in covered), end=max(x.end for x in covered)
        )
        pieces = [
            Entry(x.values, [piece]) for x in touched for piece in without(x.stretches, [stretch])
        ]
        main = max(touched, key=lambda entry: entry.overlap(stretch))
        pieces.append(Entry(main.values, [stretch]))
        taken = {x.values.get("section_id") for x in sections if x not in touched}
        for piece in sorted(pieces, key=lambda x: x.stretches[0].start - x.stretches[0].end):
            name = piece.values.get("section_id")
            names = (f"{name}-{number}" if number > 1 else name for number in count(1))
            piece.values = {**piece.values, "section_id": next(x for x in names if x not in taken)}
            taken.add(piece.values["section_id"])
        self._change("divisions", pieces, touched)

    def drop_division(self, code: str) -> None:
        self._change("divisions", removed=self.own_sections(code))

    def _change(
        self, name: str, added: Sequence[Entry] = (), removed: Sequence[Entry] = ()
    ) -> None:
        self.files[name].change(added, removed)
        self.changes += 1
        self._read()


def entries_at(entries: Sequence[Entry], place: Row) -> list[Entry]:
    return [entry for entry in entries if any(x.holds(place) for x in entry.stretches)]


def _signed(author: str) -> Row:
    return {"author": author, "date": datetime.now().isoformat(" ", "seconds")}


def _clash(earlier: Entry, code: str, verdict: str) -> bool:
    """A verdict for all mechanisms may lie under one for a single mechanism, if they agree."""
    codes = {code, earlier.values.get("mechanism")}
    verdicts = {verdict, earlier.values.get("verdict")}
    return len(codes) == 1 or (ALL in codes and len(verdicts) > 1 and not verdicts <= SOUND)
