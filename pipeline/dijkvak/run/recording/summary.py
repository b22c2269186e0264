"""What a run found, in a few figures."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from dijkvak.core.arrays import Table
from dijkvak.core.verdict import names_in
from dijkvak.run.recording.questions import Questions


@dataclass
class Summary:
    path: Path
    warnings: list[str]
    placed_warnings: list[str] = field(default_factory=list)  # these have a finding already
    cross_sections: int = 0
    to_review: int = 0
    sections: int = 0
    lengths: dict[str, Counter[str]] = field(default_factory=dict)  # m by mechanism and verdict
    assumed: dict[str, set[str]] = field(default_factory=dict)  # by mechanism
    missing: dict[str, set[str]] = field(default_factory=dict)
    likely: dict[str, Counter[str]] = field(default_factory=dict)  # the grey m by likely verdict
    questions: Questions = field(default_factory=Questions)
    trajectories: list[dict] = field(default_factory=list)  # rows of that layer

    def warn(self, warning: str) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)

    @property
    def not_assessed(self) -> list[str]:
        """The mechanisms that have no input on any trajectory."""
        lists = [names_in(row.get("not_assessed")) for row in self.trajectories]
        return [code for code in self.lengths if all(code in names for names in lists)]

    def count(self, code: str, sections: Table) -> None:
        for verdict, likely, length in zip(
            sections["verdict"], sections["likely_verdict"], sections["length_m"], strict=True
        ):
            self.lengths.setdefault(code, Counter())[verdict] += length
            if likely and likely != verdict:
                self.likely.setdefault(code, Counter())[likely] += length
        for names, column in ((self.assumed, "assumed"), (self.missing, "missing")):
            names.setdefault(code, set()).update(names_in(*sections.get(column, ())))
