"""The water systems of the load databases, and which of them can be computed."""

from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.errors import InputError, at
from dijkvak.core.text import Text, joined

TIDAL_RHINE, WESTERN_SCHELDT = 3, 15
OTHER_SOURCES = Text(
    "Results of Hydra-NL or Riskeer can still be given as files.",
    "Resultaten van Hydra-NL of Riskeer kunt u wel als bestanden opgeven.",
)


class System(NamedTuple):
    """A water system. A river or lake has a slow variable, which Hydra-NL takes on this grid."""

    name: str
    grid: tuple[float, float, float] | None = None  # from, to and step, in m3/s or m NAP
    base_hours: float = 720.0
    is_lake: bool = False

    def peaks(self, rise: float) -> Floats:
        """Return the grid of the slow variable. That of a lake rises with its level."""
        start, stop, step = self.grid or (0, 0, 1)
        return np.linspace(start, stop, round((stop - start) / step) + 1) + rise * self.is_lake


SYSTEMS = {
    1: System("upper_rhine", (750, 28000, 50)),
    2: System("upper_maas", (0, 9000, 10)),
    TIDAL_RHINE: System("tidal_rhine", (750, 25000, 250)),
    7: System("ijsselmeer", (-0.4, 3.5, 0.05), 720, is_lake=True),
    8: System("markermeer", (-0.4, 3.0, 0.05), 1440, is_lake=True),
    9: System("wadden_sea_east"),
    10: System("wadden_sea_west"),
    11: System("holland_coast_north"),
    12: System("holland_coast_middle"),
    13: System("holland_coast_south"),
    WESTERN_SCHELDT: System("western_scheldt"),
    18: System("maas_valley", (0, 9000, 10)),
    19: System("grevelingen", (-0.23, 1.2, 0.01), 240, is_lake=True),
    20: System("veluwerandmeren", (-0.3, 3.0, 0.05), 1440, is_lake=True),
}
NOT_COVERED = {
    4: Text("the tidal Maas", "de Benedenmaas"),
    5: Text("the IJssel delta", "de IJsseldelta"),
    6: Text("the Vecht delta", "de Vechtdelta"),
    14: Text("the Eastern Scheldt", "de Oosterschelde"),
    16: Text("the dunes", "de duinen"),
    17: Text("Europoort", "Europoort"),
    21: Text("the Volkerak-Zoommeer", "het Volkerak-Zoommeer"),
    22: Text("the Hollandse IJssel", "de Hollandse IJssel"),
    23: Text("the Diefdijk", "de Diefdijk"),
}


def refused(place: str, en: str, nl: str) -> InputError:
    """Return the error for a database that can't be computed, with what to do instead."""
    return InputError(at(place, joined([Text(en, nl), OTHER_SOURCES], " ")))


def system_of(region: int, file_name: str) -> System:
    """Return the water system with a number, or raise InputError."""
    if region in SYSTEMS:
        return SYSTEMS[region]
    name = NOT_COVERED.get(region, Text("an unknown water", "een onbekend water"))
    raise refused(
        file_name,
        f"it is for {name} (water system {region}), whose loads dijkvak does not compute.",
        f"deze is voor {name.nl} (watersysteem {region}), waarvan dijkvak de belastingen niet "
        "berekent.",
    )
