"""Reads what the engineer has decided by stretch: judgements, reviews and divisions."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TypedDict

from dijkvak.core.errors import Problems
from dijkvak.core.judgements import ALL, Judgement, Review
from dijkvak.core.layers import layers
from dijkvak.core.text import Text
from dijkvak.core.trajectory import Trajectory
from dijkvak.readers.divisions import OwnDivision, OwnSection, read_division
from dijkvak.readers.judgements import read_judgements, read_reviews
from dijkvak.readers.maps.vector import LayerSettings
from dijkvak.run.project import Project


class OfDike(TypedDict):
    own_sections: Sequence[OwnSection]
    own_divisions: dict[str, OwnDivision]
    judgements: Sequence[Judgement]
    reviews: Sequence[Review]


@dataclass
class OwnWork:
    """Each of these goes by the trajectory's id."""

    judgements: dict[str, list[Judgement]] = field(default_factory=dict)
    reviews: dict[str, list[Review]] = field(default_factory=dict)
    divisions: dict[str, dict[str, OwnDivision]] = field(default_factory=dict)

    def on(self, trajectory: Trajectory) -> OfDike:
        """Return the fields of a `Dike` that hold the work on one trajectory."""
        divisions = dict(self.divisions.get(trajectory.id, {}))
        return {
            "own_sections": divisions.pop(ALL, OwnDivision([], False)).sections,
            "own_divisions": divisions,
            "judgements": self.judgements.get(trajectory.id, ()),
            "reviews": self.reviews.get(trajectory.id, ()),
        }


def read_own_work(
    project: Project, trajectories: Sequence[Trajectory], problems: Problems
) -> OwnWork:
    """Return all of it, and note what is wrong in `problems`."""
    titles, work = layers(project.rules.name), OwnWork()
    names = {code: _other_names(titles[code].title) for code in project.judgeable}
    with problems.collecting():
        if file := project.own_work("judgements"):
            work.judgements = read_judgements(file, names, trajectories, problems)
    with problems.collecting():
        if file := project.own_work("reviews"):
            work.reviews = read_reviews(file, trajectories, problems)
    own = project.sections
    with problems.collecting():
        if own.path:
            file = LayerSettings(path=own.path, layer=own.layer, columns=own.columns)
            whole = own.mode == "replace"
            work.divisions = read_division(file, whole, names, trajectories, problems)
    with problems.collecting():
        if (file := project.own_work("divisions")) and file.path != own.path:
            copied = read_division(file, True, names, trajectories, problems, may_be_partial=True)
            for trajectory_id, divisions in copied.items():
                work.divisions.setdefault(trajectory_id, {}).update(divisions)
    _warn_of_unread_files(project, problems)
    return work


def _other_names(title: Text) -> list[str]:
    """Return a mechanism's names in words, such as 'Piping' for 'Piping (STPH)'."""
    return list(dict.fromkeys(words.partition(" (")[0] for words in (title, title.nl)))


def _warn_of_unread_files(project: Project, problems: Problems) -> None:
    settings = project.settings
    for name, named in (("judgements", settings.judgements), ("reviews", settings.reviews)):
        usual = project.path.with_name(f"{name}.gpkg")
        if named and usual.exists() and named.path.resolve() != usual.resolve():
            problems.warn(
                Text(
                    f"{usual.name} is not used, as [{name}] names {named.path.name}.",
                    f"{usual.name} is niet gebruikt, want [{name}] noemt {named.path.name}.",
                )
            )
