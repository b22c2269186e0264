"""The subsoil: per segment, scenarios of layers with a probability."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, get_args

import numpy as np

from dijkvak.core.arrays import Bools, Floats
from dijkvak.core.fields import Field
from dijkvak.core.text import Text, simplified

DEFAULT_BOTTOM_LEVEL = -40.0  # m NAP, where the SOS ends (piping-wbi2017, I.1.2)
PER_DAY = 1 / 86400

# A segment may have other scenarios for each of these.
Purpose = Literal["piping", "stability", "flow_slide"]
PURPOSES: tuple[Purpose, ...] = get_args(Purpose)

SEGMENT_ID = Field(
    "segment_id", Text("SOS segment", "SOS-segment"), kind="text", aliases={"segment": 1}
)
AQUIFER = Field(
    "aquifer",
    Text("Aquifer", "Watervoerend"),
    kind="flag",
    aliases={"is_aquifer": 1, "watervoerend": 1},
)
UNIT_WEIGHT = Field(
    "unit_weight",
    Text("Saturated unit weight", "Verzadigd volumegewicht"),
    "kN/m3",
    at_least=9,
    at_most=30,
    aliases={"gamma_sat": 1, "volumegewicht": 1, "BelowPhreaticLevel": 1},
    hint=Text("For 1700 kg/m3, write 16.7.", "Schrijf 16.7 voor 1700 kg/m3."),
)
PERMEABILITY = Field(
    "permeability",
    Text("Permeability", "Doorlatendheid"),
    "m/s",
    above=0,
    at_most=0.05,
    aliases={"k-mean": PER_DAY, "permeability m/day": PER_DAY, "k m/dag": PER_DAY, "PermeabKx": 1},
    hint=Text(
        "For values in m/day, name the column k-mean.",
        "Noem de kolom k-mean voor waarden in m/dag.",
    ),
)
D70 = Field(
    "d70",
    Text("Grain size d70", "Korrelgrootte d70"),
    "m",
    above=0,
    at_most=0.02,
    aliases={"d70_um": 1e-6, "d70_µm": 1e-6, "d70_gem": 1e-6, "d70_mm": 1e-3, "DiameterD70": 1},
    hint=Text(
        "It is in metres: for 210 µm write 0.00021, or name the column d70_um.",
        "De eenheid is meter: schrijf 0.00021 voor 210 µm, of noem de kolom d70_um.",
    ),
)


@dataclass(frozen=True, eq=False)
class SoilColumn:
    """Layers from the top down. The top layer grows up to the ground where that is higher."""

    id: str
    tops: Floats  # (k,) m NAP, falling
    bottom: float  # m NAP
    names: tuple[str, ...]
    aquifer: Floats  # (k,) 1 or 0; NaN where neither the data nor the name tells
    parameters: Mapping[str, np.ndarray] = field(default_factory=dict)  # (k,) by field name
    built_in: Mapping[str, Bools] = field(default_factory=dict)  # (k,) not from the user
    is_local: bool = False  # it comes from a CPT or a boring

    @property
    def bottoms(self) -> Floats:
        return np.append(self.tops[1:], self.bottom)

    def given(self, parameter: Field) -> np.ndarray:
        """Return the user's value per layer: where absent, NaN for a number and else None."""
        blank = np.array(np.nan if parameter.kind == "number" else None)
        if parameter.name not in self.parameters:
            return np.full(len(self.tops), blank)
        return np.where(self.is_built_in(parameter), blank, self.parameters[parameter.name])

    def indicative(self, parameter: Field) -> Floats:
        """Return the same with built-in values in the gaps, which are only likely values."""
        return self.parameters.get(parameter.name, np.full(len(self.tops), np.nan))

    def is_built_in(self, parameter: Field) -> Bools:
        return self.built_in.get(parameter.name, np.zeros(len(self.tops), bool))


@dataclass(frozen=True)
class Scenario:
    column: SoilColumn
    weight: float


@dataclass(frozen=True, eq=False)
class Segment:
    id: str
    scenarios: tuple[Scenario, ...]  # their weights add up to 1
    materials: Mapping[str, SoilColumn] = field(default_factory=dict)  # by simplified name

    def material(self, name: str) -> SoilColumn | None:
        """Return a soil by its name, such as that of the dike's body, as a column of one layer."""
        return self.materials.get(simplified(name))

    def __str__(self) -> str:
        return self.id
