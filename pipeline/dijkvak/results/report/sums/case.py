"""What the sum of one section is made from."""

from dataclasses import dataclass

from dijkvak.core.fields import Field
from dijkvak.core.rules import Rules
from dijkvak.core.trajectory import Trajectory
from dijkvak.results.stored import Result, Row


@dataclass(frozen=True)
class Case:
    """A section with its governing cross-section."""

    result: Result
    code: str
    trajectory: Trajectory
    section: Row
    profile: Row  # the row of `<code>_profiles`

    @property
    def rules(self) -> Rules:
        return self.result.rules

    def further(self, layer: str) -> list[Row]:
        """Return the rows of `<code>_<layer>` that belong to the governing cross-section."""
        return self.result.rows(f"{self.code}_{layer}", profile_id=self.profile["profile_id"])

    def within(self, layer: str) -> list[Row]:
        """Return the rows of `<code>_<layer>` that lie along the section."""
        start, end = self.section["start_m"], self.section["end_m"]
        rows = self.result.rows(f"{self.code}_{layer}", trajectory_id=self.trajectory.id)
        is_last = end >= self.trajectory.length - 1e-3
        return [r for r in rows if start <= r["chainage_m"] and (r["chainage_m"] < end or is_last)]

    def columns(self, layer: str, *names: str) -> list[Field]:
        """Return some fields of `<code>_<layer>`."""
        declared = self.result.fields(f"{self.code}_{layer}")
        return [declared[name] for name in names if name in declared]
