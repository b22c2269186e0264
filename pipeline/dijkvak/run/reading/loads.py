"""The load locations that one trajectory uses, with the loads of those in an HRD worked out."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from dijkvak.core.errors import Problems, at
from dijkvak.core.inputs import Along, Prepared
from dijkvak.core.loads import LOAD_LOCATION, LoadCurve, Loads
from dijkvak.core.steps import Steps
from dijkvak.core.text import Text, joined, suggestion
from dijkvak.core.trajectory import Trajectory
from dijkvak.readers.loads.databases import computed_curves
from dijkvak.readers.loads.locations import loads_along, too_short
from dijkvak.run.project import Project
from dijkvak.run.reading.declared import Prepare

PROBE_STEP = 2.0  # m; a location that is the nearest over less than this may go unused


def _computed(along: Along) -> dict[str, LoadCurve]:
    return computed_curves(along.inputs["databases"], along.inputs["names"], along.warnings)


FROM_DATABASES = Prepared("loads.from_databases", (), _computed)


def loads_in_use(
    loads: Loads,
    trajectory: Trajectory,
    attributes: Mapping[str, Steps],
    project: Project,
    problems: Problems,
    prepare: Prepare,
) -> Loads:
    """Return only the locations that are the nearest somewhere, or that an attribute names."""
    if not (settings := project.settings.loads):
        return loads
    steps = attributes.get(LOAD_LOCATION.name, Steps.constant(None))
    named = _named(loads, steps, trajectory, problems)
    near = loads_along(loads, trajectory, problems)
    chainage = np.append(np.arange(0, trajectory.length, PROBE_STEP), trajectory.length)
    chainage = chainage[~steps.at(chainage).astype(bool)]
    nearest = set(near.nearest(trajectory.line.position(chainage))) if len(chainage) else set()
    used = replace(near, curves=tuple(one for one in near.curves if one in nearest), named=named)
    if databases := settings.databases:
        names = frozenset(curve.id for curve in used.every_curve)
        inputs = {
            "databases": databases,
            "names": names,
            "states": [one.states for one in databases],
        }
        along = Along(trajectory, project.rules, {}, inputs, is_only_trajectory=False, year=0)
        with problems.collecting():
            computed = prepare(FROM_DATABASES, along)
            used = replace(
                used,
                curves=tuple(computed[curve.id] for curve in used.curves),
                named={name: computed[curve.id] for name, curve in named.items()},
            )
        for warning in along.warnings:
            problems.warn(warning)
    if project.mechanisms and np.isfinite(trajectory.norm):
        problems.errors += [
            at(settings.name, one) for one in too_short(used.every_curve, trajectory)
        ]
    return used


def _named(
    loads: Loads, steps: Steps, trajectory: Trajectory, problems: Problems
) -> dict[str, LoadCurve]:
    """Return the curve of each value of the attribute, which may lie on either side."""
    known, named = {curve.id.casefold(): curve for curve in loads.curves}, {}
    for name in filter(None, dict.fromkeys(steps.values)):
        if (curve := known.get(name.strip().casefold())) is None:
            unknown = Text(
                f"load_location is {name}, but the loads have no such location to use.",
                f"load_location is {name}, maar de belastingen hebben die locatie niet.",
            )
            hint = suggestion(name, (curve.id for curve in loads.curves))
            problems.errors.append(at(trajectory.id, joined([unknown, hint], " ")))
            continue
        named[name] = curve
        place = np.array([[curve.x, curve.y]])
        if np.isfinite(curve.x) and abs(trajectory.locate(place)[1][0]) > loads.reach:
            far = Text(
                f"load_location {name} lies over {loads.reach:g} m from the dike. Check the name.",
                f"load_location {name} ligt meer dan {loads.reach:g} m van de dijk. Controleer de "
                "naam.",
            )
            problems.warn(at(trajectory.id, far))
    return named
