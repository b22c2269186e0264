"""Checks the measures among the attributes."""

from collections.abc import Mapping

import numpy as np

from dijkvak.core.design import BERM_LEVEL, BERM_WIDTH, CREST_HEIGHT
from dijkvak.core.errors import Problems, at
from dijkvak.core.steps import Steps
from dijkvak.core.text import Text

NO_LEVEL = Text(
    "added_berm_width is {width:g} m from {start:.0f} m on, but added_berm_level is missing. Give "
    "the level of the berm in m NAP.",
    "added_berm_width is vanaf {start:.0f} m {width:g} m, maar added_berm_level ontbreekt. Geef de "
    "hoogte van de berm in m NAP.",
)
NO_WIDTH = Text(
    "added_berm_level is given from {start:.0f} m on, but without added_berm_width there is no "
    "berm.",
    "added_berm_level is vanaf {start:.0f} m opgegeven, maar zonder added_berm_width komt er geen "
    "berm.",
)


def checked_measures(
    attributes: Mapping[str, Steps], trajectory_id: str, problems: Problems
) -> dict[str, Steps]:
    """Return the attributes without the sizes of 0, which add nothing and so end no section."""
    widths, levels = (
        attributes.get(x.name, Steps.constant(None)) for x in (BERM_WIDTH, BERM_LEVEL)
    )
    starts = np.union1d(widths.edges, [0.0, *levels.edges])
    for start, width, level in zip(starts, widths.at(starts), levels.at(starts), strict=True):
        if width and level is None:
            problems.errors.append(at(trajectory_id, NO_LEVEL.filled(width=width, start=start)))
        elif width is None and level is not None:
            problems.warn(at(trajectory_id, NO_WIDTH.filled(start=start)))
    sizes = BERM_WIDTH.name, CREST_HEIGHT.name
    return {
        name: steps.mapped(lambda size: size or None) if name in sizes else steps
        for name, steps in attributes.items()
    }
