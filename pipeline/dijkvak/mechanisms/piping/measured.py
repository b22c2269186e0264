"""Values that were measured along the dike take the place of those in the soil scenarios.

They describe the first aquifer under the inner toe, and its cover.
"""

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Ints, Table, take
from dijkvak.core.cross_sections import Point
from dijkvak.core.site import Site
from dijkvak.core.soil import SoilColumn
from dijkvak.mechanisms.piping import fields as f
from dijkvak.mechanisms.piping.column import aquifers


class Measured:
    def __init__(self, site: Site, thinnest_aquifer: float) -> None:
        self._toe = site.cross_sections.point_level[:, Point.INNER_TOE]
        self._values = {field.name: site.attribute(field) for field in f.MEASURED}
        self._values["aquifer_top_level"] = self._toe - self._values.pop("cover_thickness")
        self._values = {name: x for name, x in self._values.items() if np.isfinite(x).any()}
        self._thinnest = thinnest_aquifer

    def of_aquifer(self, column: SoilColumn, number: int, rows: Ints) -> Table:
        """By name, the values for a column's aquifer of this number; NaN where there is none."""
        if not self._values:
            return {}
        is_first = np.argmax(self._present(column), axis=0)[rows] == number
        return {name: np.where(is_first, x, np.nan) for name, x in take(self._values, rows).items()}

    def contradict(self, column: SoilColumn) -> Bools:
        """Per cross-section, whether the place of an aquifer was measured that the column lacks."""
        found = np.zeros(len(self._toe), bool)
        for name in {"aquifer_top_level", "aquifer_thickness"} & set(self._values):
            found |= np.isfinite(self._values[name])
        return found & ~np.any(self._present(column), axis=0) if found.any() else found

    def _present(self, column: SoilColumn) -> list[Bools]:
        return [aquifer.present for aquifer in aquifers(column, self._toe, self._thinnest)]


def replaced(values: Floats, measured: Table, name: str) -> Floats:
    return (
        np.where(np.isnan(measured[name]), values, measured[name]) if name in measured else values
    )
