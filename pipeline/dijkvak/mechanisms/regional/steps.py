"""Decision steps that the calculator and the run share."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from dijkvak.core.arrays import Ints, Objects, objects
from dijkvak.core.verdict import NO_DATA, NOT_COMPUTED

ROUNDING = 1e-9  # a value that equals its limit on paper meets it


class Step(NamedTuple):
    holds: Any  # a truth value, or an array of them
    verdict: str
    reason: str
    name: str = ""


UNDECIDED = Step(True, NO_DATA, NOT_COMPUTED)


class Decided(NamedTuple):
    verdict: Objects
    reason: Objects
    decided_by: Objects


def first_of(steps: Sequence[Step]) -> Decided:
    """What the first step that holds says. Without one it is `no_data`."""
    _, *columns = zip(*steps, UNDECIDED, strict=True)
    index: Ints = np.argmax(np.broadcast_arrays(*(step.holds for step in steps), True), axis=0)
    return Decided(*(objects(column)[index] for column in columns))


def holding(steps: Sequence[Step]) -> Step:
    """The same for single values."""
    return next((step for step in steps if step.holds), UNDECIDED)
