"""Cuts the cross-sections of one stretch, each once, whichever mechanisms ask for it."""

from dataclasses import replace

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.coarse import is_coarse
from dijkvak.core.corrections import SAME_PLACE
from dijkvak.core.cross_sections import CrossSections
from dijkvak.core.design import measures_along
from dijkvak.physics.earthworks import built
from dijkvak.run.assessing.stretch import Stretch
from dijkvak.terrain.cutting import cut, distance_to, with_places
from dijkvak.terrain.sampling import Sampler
from dijkvak.terrain.summit import CREST_WITHIN
from dijkvak.terrain.tracing import traced


class Cutter:
    """A cross-section is the same whatever else is cut, since it follows the traced lines."""

    def __init__(self, stretch: Stretch, ground: Sampler) -> None:
        self.stretch, self.ground, dike = stretch, ground, stretch.dike
        self.trace, self.measures = None, measures_along(dike.attributes)
        if any(not raster.is_bed for raster in stretch.rasters):
            span = stretch.start, stretch.end
            self.trace = traced(dike.trajectory, *span, stretch.offset, ground, dike.guides)
        self.all = self.tried(stretch.chainage)

    def at(self, chainage: Floats) -> CrossSections:
        """Return the cross-sections at some rising chainages."""
        if len(new := np.setdiff1d(chainage, self.all.chainage)):
            self.all = CrossSections.join([self.all, self.tried(new)])
        return self.all.take(np.searchsorted(self.all.chainage, chainage))

    def tried(self, chainage: Floats, instead: Floats | None = None) -> CrossSections:
        """Return cross-sections that are not kept, with (n, 12) other offsets for some points."""
        return built(self._as_they_are(chainage, instead), self.measures.at(chainage))

    def _as_they_are(self, chainage: Floats, instead: Floats | None) -> CrossSections:
        dike, lines = self.stretch.dike, self.trace.at(chainage) if self.trace else None
        where = dike.trajectory, chainage, self.stretch.offset
        found = cut(*where, self.ground, dike.guides, instead, lines)
        if not any(is_coarse(raster.cell_size) for raster in self.stretch.rasters):
            return found
        near = np.abs(found.offset) <= CREST_WITHIN
        points = found.origin[:, None] + found.landward[:, None] * found.offset[near, None]
        size = self.ground.cell_size(points[..., 0], points[..., 1]) * ~found.shows_bed[:, near]
        return replace(found, cell_size=np.median(size, axis=1))

    def new_among(self, wanted: Floats, present: Floats) -> Floats:
        """Return those wanted places within the stretch that have no cross-section near them."""
        stretch = self.stretch
        wanted = with_places(wanted[:0], wanted.round(2))
        wanted = wanted[(wanted >= stretch.start) & (wanted < stretch.end)]
        return wanted[distance_to(present, wanted) > SAME_PLACE]
