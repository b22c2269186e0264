"""A D-Stability calculation, computed again."""

import math
from dataclasses import dataclass

from dijkvak.core.text import Text, joined, translated
from dijkvak.physics.slope.areas import search_area
from dijkvak.physics.slope.ground import ground_of
from dijkvak.physics.slope.model import LEFT, RIGHT, SPENCER, Plane, Slip, weakest
from dijkvak.physics.slope.search import search
from dijkvak.physics.slope.trials import on_plane
from dijkvak.readers.stix.calculations import Calculation

NOT_DRAWN = Text("the file has no slip plane", "het bestand heeft geen glijvlak")
NO_AREA = Text(
    "the file has no search area, so the whole model was searched",
    "het bestand heeft geen zoekgebied, dus het hele model is doorzocht",
)
STORED = Text("stored plane", "opgeslagen glijvlak")


@dataclass(frozen=True)
class Recomputed:
    calculation: Calculation
    on_stored_plane: Slip
    own: Slip  # found without a look at the stored plane

    @property
    def remark(self) -> Text:
        calculation, stored = self.calculation, self.on_stored_plane.reason
        return joined(
            [
                *calculation.problems,
                stored and joined([STORED, stored], ": "),
                self.own.reason,
                NO_AREA if calculation.searches and not calculation.area else "",
            ]
        )

    def as_json(self, language: str = "en") -> dict[str, object]:
        calculation = self.calculation
        factors = {
            "stored_factor": calculation.stored_factor,
            "factor_on_stored_plane": self.on_stored_plane.factor,
            "factor": self.own.factor,
        }
        return {
            "scenario": calculation.scenario,
            "calculation": calculation.number,
            "label": calculation.label,
            "method": calculation.method,
            **{name: value if math.isfinite(value) else None for name, value in factors.items()},
            "unsupported": list(calculation.unsupported),
            "reason": translated(self.remark, language) or None,
        }


def recompute(calculation: Calculation) -> Recomputed:
    """Compute a calculation again. A file does not say which way it slides, so both are tried."""
    if not calculation.stages or not calculation.method:
        return Recomputed(calculation, Slip(), Slip())
    grounds = [ground_of(calculation.stages, direction) for direction in (RIGHT, LEFT)]

    def on(plane: Plane) -> Slip:
        return weakest([on_plane(g, plane, calculation.method == SPENCER) for g in grounds])

    if calculation.area:
        own = search_area(grounds, calculation.area, calculation.limits)
    elif calculation.searches:
        own = weakest(
            [search(ground, calculation.method, calculation.limits) for ground in grounds]
        )
    else:
        own = on(calculation.given_plane) if calculation.given_plane else Slip(reason=NOT_DRAWN)
    stored = on(calculation.stored_plane) if calculation.stored_plane else Slip()
    return Recomputed(calculation, stored, own)
