"""Checks that take more than one input."""

import csv
from dataclasses import replace
from importlib import resources

from dijkvak.core import quantities as q
from dijkvak.core.errors import Problems
from dijkvak.core.inputs import Property
from dijkvak.core.text import Text, some
from dijkvak.core.trajectory import Trajectory
from dijkvak.run.project import Project

MOST_CROSS_SECTIONS = 2_000_000  # the whole country at a spacing of 2 m stays under this
MUCH_SHORTER = 2 / 3  # of the listed length, which is only a guide


def check_size(trajectories: list[Trajectory], spacing: float, problems: Problems) -> None:
    if (count := sum(t.length for t in trajectories) / spacing) > MOST_CROSS_SECTIONS:
        problems.errors.append(
            Text(
                f"{count:.0f} cross-sections are over the limit of {MOST_CROSS_SECTIONS}. Raise "
                "spacing, or use `select`.",
                f"{count:.0f} dwarsprofielen is meer dan de grens van {MOST_CROSS_SECTIONS}. "
                "Verhoog spacing, of gebruik `select`.",
            )
        )
        problems.raise_errors()


def check_classes(trajectories: list[Trajectory], project: Project, problems: Problems) -> None:
    needs_class = any(one.field.name == q.IPO_CLASS.name for one in project.takes.of(Property))
    if needs_class and (classless := some(t.id for t in trajectories if t.ipo_class is None)):
        problems.warn(
            Text(
                f"{classless}: ipo_class is missing. Give it as a column of the line, or under "
                "[defaults].",
                f"{classless}: ipo_class ontbreekt. Geef die als kolom van de lijn, of onder "
                "[defaults].",
            )
        )


def check_lengths(trajectories: list[Trajectory], project: Project, problems: Problems) -> None:
    """A line that is only part of its trajectory gets too mild a requirement."""
    budgets = [mechanism.budget for mechanism in project.mechanisms if mechanism.budget]
    national, short = _national_lengths(), []
    for given in trajectories:
        length = national.get(given.id.lower(), 0)
        if given.whole_length == given.length < MUCH_SHORTER * length:
            whole = replace(given, whole_length=length)
            if any(of(given, project.rules) != of(whole, project.rules) for of in budgets):
                short.append(f"{given.id} ({given.length:.0f} / {length:.0f} m)")
    if short:
        problems.warn(
            Text(
                f"The line is much shorter than the national trajectory: {some(short)}. The length "
                "effect is then too small and the requirement too mild. Give trajectory_length.",
                f"De lijn is veel korter dan het landelijke traject: {some(short)}. Het lengte-"
                "effect is dan te klein en de eis te mild. Geef trajectory_length op.",
            )
        )


def _national_lengths() -> dict[str, float]:
    """The length in m of each national trajectory (grass-wbi2017, Table C.1), two corrected."""
    table = resources.files("dijkvak.configs") / "trajectory_lengths.csv"
    rows = csv.DictReader(table.read_text(encoding="utf-8").splitlines())
    return {row["trajectory_id"]: 1000 * float(row["length_km"]) for row in rows}
