"""Reads the settings, maps, tables and files that the mechanisms declare, and prepares them."""

import datetime
from collections.abc import Mapping, Sequence
from typing import Protocol

from dijkvak.core.errors import Problems
from dijkvak.core.inputs import Along, Files, Key, Map, Prepared, TableFile, Takes, Value
from dijkvak.core.steps import Steps
from dijkvak.core.trajectory import Trajectory
from dijkvak.readers.declared import read_map, read_records
from dijkvak.run.project import Project
from dijkvak.run.reading.formats import FORMATS


class Prepare(Protocol):
    """Does the work of an input, or takes it from a cache."""

    def __call__(self, wanted: Prepared[Value], along: Along, /) -> Value: ...


def without_cache(wanted: Prepared[Value], along: Along) -> Value:
    return wanted.prepare(along)


def read_declared(
    project: Project,
    trajectories: Sequence[Trajectory],
    attributes: Mapping[str, Mapping[str, Steps]],
    problems: Problems,
    prepare: Prepare,
) -> dict[str, dict[str, object]]:
    """Return by trajectory id the value of each input that the project's mechanisms take.

    An input that has a problem is left out, with all that is prepared from it.
    """
    values: dict[str, dict[str, object]] = {trajectory.id: {} for trajectory in trajectories}
    for key in dict.fromkeys(project.takes.of(Key)):
        with problems.collecting():
            for name, value in _read(key, project, trajectories, problems).items():
                values[name][key.name] = value
    for wanted in dict.fromkeys(project.takes.of(Prepared)):
        takes = Takes(wanted.takes)
        for trajectory in trajectories:
            given, laid = values[trajectory.id], attributes[trajectory.id]
            if not takes.inputs.keys() <= given.keys():
                continue
            along = Along(
                trajectory,
                project.rules,
                {name: laid[name] for name in takes.attributes if name in laid},
                {name: given[name] for name in takes.inputs},
                is_only_trajectory=len(trajectories) == 1,
                year=datetime.date.today().year,
            )
            with problems.collecting():
                given[wanted.name] = prepare(wanted, along)
            for warning in along.warnings:
                problems.warn(warning)
    return values


def _read(
    key: Key, project: Project, trajectories: Sequence[Trajectory], problems: Problems
) -> Mapping[str, object]:
    """Return the value of one key by trajectory id."""
    table = getattr(project.settings, key.table)
    stated = getattr(table, key.key)
    if isinstance(key, Map) and stated:
        return read_map(key, stated, trajectories, project.rules, problems)
    if isinstance(key, TableFile) and stated:
        columns = getattr(table, key.columns_key, {})
        return read_records(key, stated, columns, trajectories, problems)
    if isinstance(key, Files):
        if stated:
            settings = {one.key: getattr(table, one.key) for one in key.settings}
            return FORMATS[key.format].read(stated, trajectories, problems, **settings)
        stated = None
    if hasattr(stated, "model_dump"):
        stated = stated.model_dump(exclude_none=True)
    return {trajectory.id: stated for trajectory in trajectories}
