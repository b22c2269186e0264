"""Verdicts, and the one place where cross-sections get theirs."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Objects, Table, objects, repeated, stacked, take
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
NOT_COMPUTED = Text("could not be computed", "kon niet worden berekend")

# How a viewer draws: water as a blue line, a point as a marker, an area as a filled polygon.
Shape = Literal["water", "head", "point", "line", "plane", "area"]


def worst(verdicts: Iterable[str]) -> str:
    return min(verdicts, key=RANK.__getitem__, default=NO_DATA)


def names_in(*lists: str | None) -> set[str]:
    """The names in values of the fields `assumed` and `missing`."""
    return {name for text in lists if text for name in text.split(", ") if name}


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
        def kept(table: Table) -> Table:
            return take(table, table["chainage_m"] < chainage) if table else table

        return Assessment(kept(self.profiles), {name: kept(t) for name, t in self.layers.items()})


def _sorted(tables: Iterable[Table]) -> Table:
    table = stacked(tables)
    return take(table, np.argsort(table["chainage_m"], kind="stable")) if table else table


class Ledger:
    """Collects a mechanism's decision steps; the first that applies to a row is its verdict.

    A pass must be proved: a row that no step decides is `no_data`. `where` is a mask, row
    numbers or True. A reason is one text, or an array with a text for every row.
    """

    def __init__(self, chainage: Floats) -> None:
        self._chainage = chainage
        self._verdict = repeated(None, len(chainage))
        self._reason = repeated(NOT_COMPUTED, len(chainage))
        self._missing: list[dict[str, str]] = [{} for _ in chainage]
        self._unproved: list[dict[str, str]] = [{} for _ in chainage]
        self._assumed: list[set[str]] = [set() for _ in chainage]
        self._layers: dict[str, list[Table]] = {}

    @property
    def undecided(self) -> Bools:
        return np.array([verdict is None for verdict in self._verdict], bool)

    def decide(self, where: Any, verdict: str, reason: str | Objects) -> None:
        for row in self._rows(where):
            if self._verdict[row] is None:
                self._verdict[row], self._reason[row] = verdict, _for_row(reason, row)

    def lack(self, where: Any, what: str | Field, reason: str | Objects | None = None) -> None:
        """`no_data` for want of an input. A row keeps the names of all that it lacks."""
        name, reason = _named(what, reason)
        for row in self._rows(where):
            if self._verdict[row] in (None, NO_DATA):
                self._verdict[row] = NO_DATA
                self._missing[row].setdefault(name, _for_row(reason, row))

    def assume(self, where: Any, what: str | Field) -> None:
        """Record a built-in default that is on the safe side."""
        for row in self._rows(where):
            self._assumed[row].add(what if isinstance(what, str) else what.name)

    def withhold_pass(
        self, where: Any, what: str | Field, reason: str | Objects | None = None
    ) -> None:
        """Record a default that is not on the safe side: a pass that rests on it is `no_data`."""
        name, reason = _named(what, reason)
        for row in self._rows(where):
            self._assumed[row].add(name)
            self._unproved[row].setdefault(name, _for_row(reason, row))

    def add(self, layer: str, rows: Any, **columns: Any) -> None:
        """Rows for another layer, tied to the cross-sections in `rows`. One value may serve all."""
        chainage = self._chainage[self._rows(rows)]
        table = {
            name: value if isinstance(value, np.ndarray) else repeated(value, len(chainage))
            for name, value in columns.items()
        }
        self._layers.setdefault(layer, []).append({"chainage_m": chainage} | table)

    def draw(
        self, rows: Any, shape: Shape, label: str, offsets: Iterable, levels: Iterable
    ) -> None:
        """Draw on cross-sections in the viewer and the report: per row, its offsets and levels."""
        self.add("drawings", rows, shape=shape, label=label, x=objects(offsets), z=objects(levels))

    def warn(self, where: Any, message: str | Objects) -> None:
        rows = self._rows(where)
        messages = objects(_for_row(message, row) for row in rows)
        self.add("findings", rows, severity="warning", message=messages)

    def close(self, probability: Any = np.nan, factor: Any = np.nan, **details: Any) -> Assessment:
        """`details` are the further fields of the mechanism's `_profiles` layer."""
        verdict, reason = self._verdict.copy(), self._reason.copy()
        verdict[self.undecided] = NO_DATA
        missing = [
            lacks | unproved for lacks, unproved in zip(self._missing, self._unproved, strict=True)
        ]
        for row, lacks in enumerate(missing):
            if verdict[row] == PASS and lacks:
                verdict[row], reason[row] = NO_DATA, joined(lacks.values())
            elif self._missing[row]:
                reason[row] = joined(self._missing[row].values())
            elif verdict[row] in (FAIL, TAILORED):
                reason[row] = joined([reason[row], *lacks.values()])
            elif verdict[row] == NOT_APPLICABLE:
                lacks.clear()
        unknown = verdict == NO_DATA
        profiles = details | {
            "chainage_m": self._chainage,
            "verdict": verdict,
            "reason": reason,
            "probability": np.where(unknown, np.nan, probability),
            "factor": np.where(unknown, np.nan, factor),
            "assumed": objects(", ".join(sorted(names)) for names in self._assumed),
            "missing": objects(", ".join(sorted(names)) for names in missing),
        }
        return Assessment(profiles, {name: _sorted(parts) for name, parts in self._layers.items()})

    def _rows(self, where: Any) -> Any:
        where = np.asarray(where)
        if where.dtype == bool:
            return np.flatnonzero(np.broadcast_to(where, self._chainage.shape))
        return where.astype(int).reshape(-1)


def _for_row(text: str | Objects, row: int) -> str:
    return text if isinstance(text, str) else text[row]


def _named(what: str | Field, reason: str | Objects | None) -> tuple[str, str | Objects]:
    name = what if isinstance(what, str) else what.name
    return name, Text(f"{name} is missing", f"{name} ontbreekt") if reason is None else reason
