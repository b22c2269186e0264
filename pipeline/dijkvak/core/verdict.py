"""Verdicts, and the one place where cross-sections get theirs."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import numpy as np

from dijkvak.core.arrays import (
    Bools,
    Floats,
    Ints,
    Numbers,
    Objects,
    Table,
    objects,
    repeated,
    stacked,
    take,
)
from dijkvak.core.assumptions import Assumption
from dijkvak.core.fields import Field
from dijkvak.core.text import Text, joined

FAIL, TAILORED, NO_DATA = "fail", "tailored", "no_data"
PASS, NOT_APPLICABLE = "pass", "not_applicable"
VERDICTS = {  # the worst first
    FAIL: Text("fail", "voldoet niet"),
    TAILORED: Text("tailored test", "toets op maat"),
    NO_DATA: Text("no data", "geen gegevens"),
    PASS: Text("pass", "voldoet"),
    NOT_APPLICABLE: Text("not applicable", "niet van toepassing"),
}
RANK = {verdict: rank for rank, verdict in enumerate(VERDICTS)}
SIMPLE, DETAILED = "simple", "detailed"  # `decided_by`; a simple pass has the best category
LIKELY_FACTOR = "likely_factor"  # a mechanism that records this shows it as `factor` where grey
NOT_COMPUTED = Text("could not be computed", "kon niet worden berekend")

ONE_ROW = np.zeros(1)  # a calculator's case goes through the same steps as a cross-section

# Rows of a ledger: a mask, row numbers, one number, or True for all.
Where: TypeAlias = Bools | Ints | Sequence[int] | int | np.integer | np.bool_

# How a viewer draws: water as a blue line, a point as a marker, an area as a filled polygon.
Shape = Literal["water", "head", "point", "line", "plane", "area"]


def worst(verdicts: Iterable[str]) -> str:
    return min(verdicts, key=RANK.__getitem__, default=NO_DATA)


def names_in(*lists: str | None) -> set[str]:
    """The names in values of the fields `assumed` and `missing`."""
    return {name for text in lists if text for name in text.split(", ") if name}


def listed(names: Iterable[str]) -> str:
    """Return names as the fields `assumed` and `missing` hold them."""
    return ", ".join(sorted(names))


@dataclass(frozen=True)
class Assessment:
    """A mechanism's results. Every table has `chainage_m`, which ties a row to its cross-section.

    Rows of `layers` go to the layer of that name; `geometry` holds (k, 2) arrays in m RD.
    """

    profiles: Table
    layers: Mapping[str, Table] = field(default_factory=dict)

    @staticmethod
    def join(parts: Sequence["Assessment"]) -> "Assessment":
        names = dict.fromkeys(name for part in parts for name in part.layers)
        layers = {name: _sorted(part.layers.get(name, {}) for part in parts) for name in names}
        return Assessment(_sorted(part.profiles for part in parts), layers)

    def before(self, chainage: float) -> "Assessment":
        return self._where(lambda places: places < chainage)

    def at(self, chainage: Floats) -> "Assessment":
        return self._where(lambda places: np.isin(places, chainage))

    def _where(self, is_kept: Callable[[Floats], Bools]) -> "Assessment":
        def kept(table: Table) -> Table:
            return take(table, is_kept(table["chainage_m"])) if table else table

        return Assessment(kept(self.profiles), {name: kept(t) for name, t in self.layers.items()})


def _sorted(tables: Iterable[Table]) -> Table:
    table = stacked(tables)
    return take(table, np.argsort(table["chainage_m"], kind="stable")) if table else table


@dataclass
class Outcome:
    """What a check says of one case, where cases are judged one by one and then compared."""

    verdict: str
    reason: str
    decided_by: str | None = None
    values: dict[str, object] = field(default_factory=dict)  # by result field
    missing: dict[str, str] = field(default_factory=dict)  # input: why it gives no_data
    unproved: dict[str, str] = field(default_factory=dict)  # input: why a pass doesn't stand
    assumed: set[str] = field(default_factory=set)

    @staticmethod
    def lacking(names: Iterable[str] | dict[str, str], decided_by: str | None = None) -> "Outcome":
        """`no_data` for want of inputs; each may come with a reason of its own."""
        missing = names if isinstance(names, dict) else {name: is_missing(name) for name in names}
        return Outcome(NO_DATA, joined(missing.values()), decided_by, missing=dict(missing))

    def having(self, **values: object) -> "Outcome":
        self.values = values | self.values
        return self

    def results(self) -> dict[str, object]:
        """For the calculator."""
        decision = {"verdict": self.verdict, "reason": self.reason, "decided_by": self.decided_by}
        return decision | self.values


class Ledger:
    """Collects a mechanism's decision steps; the first that applies to a row is its verdict.

    A pass must be proved: a row that no step decides is `no_data`. A reason is one text, or an
    array with a text for every row.
    """

    def __init__(self, chainage: Floats = ONE_ROW, is_trial: bool = False) -> None:
        self.is_trial = is_trial  # only the verdicts count, so costly extras may be left out
        self._chainage = chainage
        self._is_unconfirmed = np.zeros(len(chainage), bool)
        self._decided_by = repeated(None, len(chainage))
        self._values: dict[str, list[object]] = {}
        self._verdict = repeated(None, len(chainage))
        self._reason = repeated(NOT_COMPUTED, len(chainage))
        self._missing: list[dict[str, str]] = [{} for _ in chainage]
        self._unproved: list[dict[str, str]] = [{} for _ in chainage]
        self._assumed: list[set[str]] = [set() for _ in chainage]
        self._may_be_exempt = np.ones(len(chainage), bool)
        self._columns: Table = {}
        self._layers: dict[str, list[Table]] = {}
        self._repeats: dict[str, tuple[Ints, Sequence[Field], Floats]] = {}

    def __len__(self) -> int:
        return len(self._chainage)

    @property
    def verdicts(self) -> Objects:
        """The verdict of each row so far, or None. A pass may still be withheld at the close."""
        return self._verdict.copy()

    @property
    def steps(self) -> Objects:
        """The step of the standard at which each row was decided, or None."""
        return self._decided_by.copy()

    @property
    def undecided(self) -> Bools:
        return ~self._verdict.astype(bool)

    def decide(
        self, where: Where, verdict: str, reason: str | Objects, by: str | None = None
    ) -> None:
        """Give a verdict to the rows that have none yet. `by` names the step of the standard."""
        for row in self._rows(where).tolist():
            if self._verdict[row] is None:
                self._verdict[row], self._reason[row] = verdict, _for_row(reason, row)
                self._decided_by[row] = by

    def remark(self, where: Where, words: str) -> None:
        """Add words to the reason of the rows that have a verdict."""
        for row in self._rows(where):
            if self._verdict[row] is not None:
                self._reason[row] = joined([self._reason[row], words])

    def refer_fails(self, where: Where, reason: str) -> None:
        """Turn each fail among these rows into `tailored`, since the model leaves something out."""
        for row in self._rows(where):
            if self._verdict[row] == FAIL:
                self._verdict[row], self._reason[row] = (
                    TAILORED,
                    joined([reason, self._reason[row]]),
                )

    def record(self, where: Where = True, /, **values: object) -> None:
        """Fill result fields by name, with one value for each of the rows or one for them all."""
        rows = self._rows(where)
        for name, value in values.items():
            given = value if isinstance(value, np.ndarray) else _column([value])
            if name not in self._columns:
                blank: object = np.nan if given.dtype.kind in "fiub" else None
                self._columns[name] = np.full(len(self), blank)
            self._columns[name][rows] = given

    def enter(self, row: int, outcome: Outcome) -> None:
        """Write down the outcome of one row, whose values become its result fields."""
        for name, reason in outcome.missing.items():
            self.lack(row, name, reason)
        self.decide(row, outcome.verdict, outcome.reason, outcome.decided_by)
        for name, reason in outcome.unproved.items():
            self.withhold_pass(row, name, reason)
        self._assumed[row] |= outcome.assumed
        for name, value in outcome.values.items():
            if name not in self._values:
                self._values[name] = [None] * len(self._chainage)
            self._values[name][row] = value

    def lack(
        self,
        where: Where,
        what: str | Field,
        reason: str | Objects | None = None,
        by: str | None = None,
    ) -> None:
        """Give `no_data` for want of an input. A row keeps the names of all that it lacks."""
        name, reason = _named(what, reason)
        for row in self._rows(where):
            if self._verdict[row] in (None, NO_DATA):
                self._decided_by[row] = self._decided_by[row] or by
                self._verdict[row] = NO_DATA
                self._missing[row].setdefault(name, _for_row(reason, row))

    def assume(self, where: Where, what: str | Field | Assumption) -> None:
        """Record that these rows rest on one of the mechanism's declared assumptions."""
        name = what if isinstance(what, str) else what.name
        for row in self._rows(where).tolist():
            self._assumed[row].add(name)

    def withhold_pass(
        self, where: Where, what: str | Field, reason: str | Objects | None = None
    ) -> None:
        """Record a doubt that has no worst value to try: a pass that rests on it is `no_data`."""
        name, reason = _named(what, reason)
        for row in self._rows(where):
            earlier, text = self._unproved[row].get(name, ""), _for_row(reason, row)
            if text not in earlier.split("; "):  # such as one parameter of several soils
                self._unproved[row][name] = joined([earlier, text])

    def withhold_verdict(
        self, where: Where, what: str | Field, reason: str | Objects | None = None
    ) -> None:
        """Record a doubt that may go either way, and so leaves neither a pass nor a fail."""
        self.withhold_pass(where, what, reason)
        self._is_unconfirmed[self._rows(where)] = True

    def contradict(self, where: Where, statement: str | Field, reason: str | Objects) -> None:
        """Record a statement that other input denies: it gets a finding, and earns no pass."""
        self.warn(where, reason)
        self.withhold_pass(where, statement, reason)

    def withhold_exemption(self, where: Where) -> None:
        """Let whatever withholds a pass on these rows withhold `not_applicable` as well."""
        self._may_be_exempt[self._rows(where)] = False

    def add(self, layer: str, rows: Where, **columns: object) -> None:
        """Add rows to a further layer, each tied to a cross-section. One value may serve all."""
        chainage = self._chainage[self._rows(rows)]
        table = {
            name: value if isinstance(value, np.ndarray) else repeated(value, len(chainage))
            for name, value in columns.items()
        }
        self._layers.setdefault(layer, []).append({"chainage_m": chainage} | table)

    def repeat(self, layer: str, rows: Where, fields: Sequence[Field], geometry: Floats) -> None:
        """Show the final values of these rows again in a further layer, at (k, 2) other places."""
        self._repeats[layer] = self._rows(rows), fields, geometry

    def draw(
        self, rows: Where, shape: Shape, label: str | Objects, offsets: Iterable, levels: Iterable
    ) -> None:
        """Draw on cross-sections in the viewer and the report: per row, its offsets and levels."""
        if self.is_trial:
            return
        self.add("drawings", rows, shape=shape, label=label, x=objects(offsets), z=objects(levels))

    def warn(self, where: Where, message: str | Objects) -> None:
        """Add a finding. One serves all neighbouring cross-sections that have the same message."""
        if self.is_trial:
            return
        said = {row: _for_row(message, row) for row in self._rows(where)}
        rows = [row for row, text in said.items() if said.get(row - 1) != text]
        if rows or "findings" not in self._layers:  # most checks find nothing
            messages = objects(said[row] for row in rows)
            self.add("findings", rows, severity="warning", message=messages)

    def results(self) -> dict[str, object]:
        """Return the fields of the only row, for the calculator."""
        return {name: column[0] for name, column in self.close().profiles.items()}

    def close(self, **details: Numbers) -> Assessment:
        """Return the final results, in which a pass that was not proved has become `no_data`."""
        entered = {name: _column(values) for name, values in self._values.items()}
        details = entered | self._columns | details
        verdict, reason = self._verdict.copy(), self._reason.copy()
        verdict[self.undecided] = NO_DATA
        likely = np.where(verdict == NO_DATA, repeated(None, 1), verdict)
        missing = [
            lacks | unproved for lacks, unproved in zip(self._missing, self._unproved, strict=True)
        ]
        for row, lacks in enumerate(missing):
            needs_proof = (PASS,) if self._may_be_exempt[row] else (PASS, NOT_APPLICABLE)
            is_open = self._is_unconfirmed[row] and verdict[row] == FAIL
            if (verdict[row] in needs_proof or is_open) and lacks:
                verdict[row], reason[row] = NO_DATA, joined(lacks.values())
            elif self._missing[row]:
                reason[row] = joined(self._missing[row].values())
            elif verdict[row] in (FAIL, TAILORED):
                reason[row] = joined([reason[row], *lacks.values()])
            elif verdict[row] == NOT_APPLICABLE:
                lacks.clear()
        unknown = verdict == NO_DATA
        profiles = {"decided_by": np.where(unknown, repeated(None, 1), self._decided_by)}
        profiles |= details | {
            "chainage_m": self._chainage,
            "verdict": verdict,
            "likely_verdict": likely,
            "reason": reason,
            "probability": np.where(unknown, np.nan, _numbers(details.get("probability"))),
            "factor": np.where(
                unknown, *(_numbers(details.get(x)) for x in (LIKELY_FACTOR, "factor"))
            ),
            "assumed": objects(map(listed, self._assumed)),
            "missing": objects(map(listed, missing)),
        }
        layers = {name: _sorted(parts) for name, parts in self._layers.items()}
        return Assessment(profiles, layers)

    def repeats(self, profiles: Table) -> dict[str, Table]:
        """Return the layers that show these final results again."""
        return {
            layer: {
                name: profiles[name][rows] for name in ("chainage_m", *(x.name for x in fields))
            }
            | {"geometry": geometry}
            for layer, (rows, fields, geometry) in self._repeats.items()
        }

    def _rows(self, where: Where) -> Ints:
        rows = np.asarray(where)
        if rows.dtype != bool:
            return rows.astype(int).reshape(-1)
        is_whole = rows.shape == self._chainage.shape
        return (rows if is_whole else np.broadcast_to(rows, self._chainage.shape)).nonzero()[0]


def is_missing(what: str | Field) -> Text:
    """Return that an input is missing. In Dutch its label stands before the name to type."""
    if isinstance(what, str):
        return Text(f"{what} is missing", f"{what} ontbreekt")
    label = (
        what.label.nl
        if what.label.nl[:2].isupper()
        else what.label.nl[0].lower() + what.label.nl[1:]
    )
    return Text(f"{what.name} is missing", f"{label} ({what.name}) ontbreekt")


def _numbers(values: object) -> Floats:
    return np.asarray(values, float)  # None becomes NaN


def _column(values: list[object]) -> np.ndarray:
    is_numeric = all(value is None or isinstance(value, float | int) for value in values)
    return (
        np.array(values, float)
        if is_numeric and any(v is not None for v in values)
        else objects(values)
    )


def _for_row(text: str | Objects, row: int) -> str:
    return text if isinstance(text, str) else text[row]


def _named(what: str | Field, reason: str | Objects | None) -> tuple[str, str | Objects]:
    name = what if isinstance(what, str) else what.name
    return name, is_missing(what) if reason is None else reason
