"""Features of one map that lie beside each other across the dike, with values that differ."""

from dataclasses import dataclass

from dijkvak.core.arrays import Columns, Floats, Objects


@dataclass(frozen=True, eq=False)
class Across(Columns):
    """The parts of those features near the dike. Of two in one place the first counts."""

    shape: Objects  # shapely lines and polygons, m RD
    value: Objects
    start: Floats  # m; the chainages between which each lies
    end: Floats
    source: str = ""  # the file, as `Site.origins` names it
    name: str = ""  # of an attribute, or the purpose of soil segments
    default: object = None  # the project's value for where no feature lies

    def between(self, start: float, end: float) -> "Across":
        return self.take((self.end >= start) & (self.start <= end))
