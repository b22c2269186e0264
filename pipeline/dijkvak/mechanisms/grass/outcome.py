"""What a check says of one cross-section. The calculator and the pipeline share the checks.

A check takes a `Row` of calculator fields in which an absent number is NaN. Every comparison with
NaN is false, so a step whose inputs are absent is skipped.
"""

import math
from dataclasses import dataclass, field
from typing import Any

from dijkvak.core.model import Row
from dijkvak.core.text import Text, joined
from dijkvak.core.verdict import NO_DATA

SIMPLE, DETAILED = "simple", "detailed"


@dataclass
class Outcome:
    verdict: str
    reason: str
    decided_by: str = SIMPLE
    values: dict[str, Any] = field(default_factory=dict)
    missing: dict[str, str] = field(default_factory=dict)  # input: why it gives no_data
    unproved: dict[str, str] = field(default_factory=dict)  # input: why a pass doesn't stand
    assumed: set[str] = field(default_factory=set)

    def having(self, **values: Any) -> "Outcome":
        self.values = values | self.values
        return self

    def results(self) -> dict[str, Any]:
        return {"verdict": self.verdict, "decided_by": self.decided_by} | self.values


def absent(row: Row, *names: str) -> list[str]:
    values = {name: getattr(row, name) for name in names}
    return [
        name
        for name, value in values.items()
        if value is None or (isinstance(value, float) and math.isnan(value))
    ]


def given_or(value: float, default: float) -> float:
    return default if math.isnan(value) else value


def is_missing(name: str) -> Text:
    return Text(f"{name} is missing", f"{name} ontbreekt")


def lacking(names: list[str] | dict[str, str], decided_by: str = SIMPLE) -> Outcome:
    """`no_data`, for want of inputs; each may come with a reason of its own."""
    missing = names if isinstance(names, dict) else {name: is_missing(name) for name in names}
    return Outcome(NO_DATA, joined(missing.values()), decided_by, missing=dict(missing))
