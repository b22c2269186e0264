"""Decision steps that the calculator and the run share."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from dijkvak.core.arrays import Ints
from dijkvak.core.verdict import NO_DATA, NOT_COMPUTED

ROUNDING = 1e-9  # a value that equals its limit on paper meets it


class Step(NamedTuple):
    holds: Any  # a truth value, or an array of them
    verdict: str
    reason: str
    name: str = ""


UNDECIDED = Step(True, NO_DATA, NOT_COMPUTED)


def first_step(steps: Sequence[Step]) -> Ints:
    """Per row, the index of the first step that holds. The last must hold everywhere."""
    return np.argmax(np.broadcast_arrays(*(step.holds for step in steps)), axis=0)


def holding(steps: Sequence[Step]) -> Step:
    """The first step that holds, of single values."""
    return next((step for step in steps if step.holds), UNDECIDED)
