"""Dike posts, by which people in the field name a place."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from dijkvak.core.arrays import Floats, Objects, objects


@dataclass(frozen=True)
class Posts:
    """The posts of one trajectory.

    >>> posts = Posts(np.array([10.0, 110.0]), objects(["DP 123", "DP 124"]))
    >>> posts.names_of(np.array([0.0, 50.0, 110.0])).tolist()
    ['DP 123-10', 'DP 123+40', 'DP 124+0']
    """

    chainage: Floats  # (k,) m, rising
    name: Objects

    def names_of(self, chainage: Floats) -> Objects:
        """Return each place as the last post and the metres since, counted as the numbers run."""
        way = -1 if self._counts_down else 1
        places, names, wanted = (way * self.chainage)[::way], self.name[::way], way * chainage
        post = np.maximum(np.searchsorted(places, wanted + 0.5) - 1, 0)
        metres = (wanted - places[post]).round().astype(int)
        return objects(f"{name}{since:+d}" for name, since in zip(names[post], metres, strict=True))

    @property
    def _counts_down(self) -> bool:
        numbers = [[float(x) for x in re.findall(r"\d+(?:\.\d+)?", name)] for name in self.name]
        return sum((after < before) - (after > before) for before, after in pairwise(numbers)) > 0
