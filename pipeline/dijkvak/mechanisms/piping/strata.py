"""Several soil columns side by side, so that one sum serves the points on all of them."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Ints, Selection
from dijkvak.core.soil import SoilColumn

PerLayer = Callable[..., np.ndarray]  # of a column and any further arguments


@dataclass(frozen=True, eq=False)
class Strata:
    """The k layers under p points, each of which stands on one of the columns.

    A column with fewer layers repeats its last one, without thickness.
    """

    columns: Sequence[SoilColumn]
    which: Ints  # (p,) the column of each point
    _tables: dict[Hashable, np.ndarray] = field(default_factory=dict)  # shared by `take`

    @classmethod
    def of(cls, soil: "SoilColumn | Strata", count: int) -> "Strata":
        """Return strata as they are, and a column as it lies under `count` points."""
        return soil if isinstance(soil, Strata) else cls([soil], np.zeros(count, int))

    def take(self, points: Selection) -> "Strata":
        return replace(self, which=self.which[points])

    def table(self, values: PerLayer, *arguments: Hashable) -> np.ndarray:
        """Return the (k, columns) values of all layers.

        >>> thin = SoilColumn("", np.array([0.0]), -1, ("a",), np.zeros(1))
        >>> thick = SoilColumn("", np.array([0, -2.0]), -5, ("a", "b"), np.zeros(2))
        >>> Strata([thin, thick], np.arange(2)).table(lambda one: one.bottoms).tolist()
        [[-1.0, -2.0], [-1.0, -5.0]]
        """
        if (key := (values, *arguments)) not in self._tables:
            found = [values(column, *arguments) for column in self.columns]
            counts = np.array([len(one) for one in found])
            layer = np.minimum(np.arange(counts.max())[:, None], counts - 1)
            self._tables[key] = np.concatenate(found)[counts.cumsum() - counts + layer]
        return self._tables[key]

    def layers(self, values: PerLayer, *arguments: Hashable) -> np.ndarray:
        """Return the (p, k) values under each point."""
        return self._under(self.table(values, *arguments))

    def at(self, layer: Ints | int, values: PerLayer, *arguments: Hashable) -> np.ndarray:
        """Return the value of one layer under each point."""
        return self.table(values, *arguments)[layer, self.which]

    @cached_property
    def tops(self) -> Floats:
        """(p, k) m NAP. The top layer reaches up to any ground."""
        bottoms = self.table(_bottoms)
        return self._under(np.vstack([np.full(len(self.columns), np.inf), bottoms[:-1]]))

    @cached_property
    def bottoms(self) -> Floats:
        """(p, k) m NAP."""
        return self.layers(_bottoms)

    @cached_property
    def aquifer(self) -> Floats:
        """(p, k) as `SoilColumn.aquifer`."""
        return self.layers(_aquifer)

    @property
    def bottom(self) -> Floats:
        """(p,) m NAP at which each column ends."""
        return self.at(-1, _bottoms)

    def between(self, first: Ints | int, stop: Ints | int) -> Bools:
        """Return which of the (p, k) layers have a number from `first` up to `stop`."""
        number = np.arange(len(self.table(_bottoms)))[:, None]
        return ((number >= first) & (number < stop)).T

    def _under(self, table: np.ndarray) -> np.ndarray:
        # With each layer in one piece of memory, a sum over the layers is several times as quick.
        return table.take(self.which, axis=1).T


def _bottoms(column: SoilColumn) -> Floats:
    return column.bottoms


def _aquifer(column: SoilColumn) -> Floats:
    return column.aquifer
