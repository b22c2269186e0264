"""Learns a user's habits from the cross-sections that they corrected."""

from dataclasses import replace

import numpy as np

from dijkvak.core.cross_sections import MAIN_POINTS
from dijkvak.core.text import Text
from dijkvak.run.project import Project
from dijkvak.run.reading.inputs import Inputs
from dijkvak.terrain.given import given_at, terrain_at
from dijkvak.terrain.learning import MOST_EXAMPLES, examples_to_use, learned
from dijkvak.terrain.nodes import Profile
from dijkvak.terrain.points import Given
from dijkvak.terrain.sampling import Sampler

AT_ONCE = 10  # cross-sections per sampler, which keeps all that it decodes


def with_habits(inputs: Inputs, project: Project) -> Inputs:
    examples = [
        (index, corrected.chainage)
        for index, dike in enumerate(inputs.dikes)
        for corrected in dike.guides.corrections.cross_sections
        if np.isfinite(corrected.position[MAIN_POINTS]).any()
    ]
    count = examples_to_use(len(examples))
    if not (count and project.profiles.learn):
        return inputs
    owner, places = np.array(sorted(examples[: count : -(-count // MOST_EXAMPLES)])).T
    offset = project.profiles.offsets
    profiles: list[Profile] = []
    given = []
    for index in np.unique(owner):
        dike, mine = inputs.dikes[int(index)], places[owner == index]
        trajectory, guides = dike.trajectory, dike.guides
        for chainage in np.array_split(mine, -(-len(mine) // AT_ONCE)):
            with Sampler(inputs.rasters) as ground:
                terrain = terrain_at(trajectory, chainage, offset, ground, guides.surveys)
            profiles += [(offset, z) for z in terrain.level]
        origin, landward = trajectory.line.position(mine), trajectory.landward(mine)
        given.append(given_at(guides.corrections, mine, origin, landward, offset))
    habits = learned(profiles, Given(*map(np.concatenate, zip(*given, strict=True))), True)
    if not habits:
        return inputs
    note = Text(
        f"The points follow the habits in {count} corrected cross-sections. To stop that, set "
        "learn = false under [profiles].",
        f"De punten volgen de gewoonten in {count} gecorrigeerde dwarsprofielen. Zet learn = false "
        "onder [profiles] om dat uit te zetten.",
    )
    dikes = [replace(dike, guides=replace(dike.guides, habits=habits)) for dike in inputs.dikes]
    return replace(inputs, dikes=dikes, warnings=[*inputs.warnings, note])
