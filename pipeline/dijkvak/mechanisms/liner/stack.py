"""The layers of a liner system, and the planes on which they can slide."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from dijkvak.core.arrays import Table, from_rows
from dijkvak.core.fields import Field, not_negative, word
from dijkvak.core.text import Text
from dijkvak.mechanisms.liner import fields as f

THICKEST_MAT = 0.1  # m; a thicker drain is sand or gravel, which can shear inside


@dataclass(frozen=True)
class Layer:
    """Units stand in FIELDS. Strengths are characteristic values."""

    name: str
    kind: str
    thickness: float
    unit_weight: float | None
    interface_friction_angle: float | None  # of its underside; None leaves that plane out
    interface_adhesion: float = 0.0
    submerged_unit_weight: float | None = None
    friction_angle: float | None = None
    cohesion: float = 0.0
    reinforcement_strength: float = 0.0

    def lacks(self) -> Iterator[str]:
        """The empty fields that a layer of its kind needs."""
        if self.kind == "soil" or (self.kind == "drain" and self.thickness > THICKEST_MAT):
            if not self.unit_weight:
                yield "unit_weight"
            if self.friction_angle is None:
                yield "friction_angle"
        if self.kind == "soil" and not self.thickness:
            yield "thickness"

    def weight(self, water: float | None = None) -> float:
        """In kPa; submerged, if the unit weight of water is given."""
        if water is None:
            return (self.unit_weight or 0) * self.thickness
        if self.submerged_unit_weight is None:
            return max(self.weight() - water * self.thickness, 0)
        return self.submerged_unit_weight * self.thickness


Stack = tuple[Layer, ...]  # from the top down

FIELDS = (
    word("name", "Layer", "Laag", required=True, aliases={"layer": 1, "laag": 1}),
    Field(
        "kind",
        Text("Kind of layer", "Soort laag"),
        kind="text",
        default="soil",
        choices={
            "soil": ("grond",),
            "drain": ("drainage",),
            "seal": ("afdichting", "folie", "geomembrane"),
            "geosynthetic": ("geokunststof", "geotextile", "geotextiel", "geogrid"),
        },
        aliases={"soort": 1},
    ),
    not_negative(
        "thickness", "Thickness", "Dikte", "m", at_most=20, required=True, aliases={"dikte": 1}
    ),
    f.weight("unit_weight", "Unit weight", "Volumegewicht", aliases={"volumegewicht": 1}),
    f.weight("submerged_unit_weight", "Unit weight under water", "Volumegewicht onder water"),
    f.angle("friction_angle", "Friction angle", "Wrijvingshoek", aliases={"wrijvingshoek": 1}),
    not_negative(
        "cohesion", "Cohesion", "Cohesie", "kPa", at_most=500, default=0.0, aliases={"cohesie": 1}
    ),
    f.INTERFACE_FRICTION_ANGLE.needed(),
    f.INTERFACE_ADHESION.but(default=0.0),
    f.REINFORCEMENT_STRENGTH.but(default=0.0),
)


def planes(stack: Stack, water_unit_weight: float) -> Table:
    """The underside of each layer and the inside of each soil, with only what lies above it."""
    rows: list[Mapping[str, Any]] = []
    seal = next((i for i, layer in enumerate(stack) if layer.kind == "seal"), None)
    for index, layer in enumerate(stack):
        above = stack[: index + 1]
        if not any(each.weight() for each in above):
            continue
        over_seal = sum(each.thickness for each in stack[index + 1 : seal])
        shared = {
            **_summed("cover", [a for a in above if a.kind != "drain"], water_unit_weight),
            **_summed("drain", [a for a in above if a.kind == "drain"], water_unit_weight),
            "height_above_seal": over_seal,
            "dry_height": 0.0 if seal is None else over_seal,  # water stands on the seal
        }
        reinforcement = sum(each.reinforcement_strength for each in above)
        if layer.friction_angle is not None:
            rows.append(
                shared
                | {
                    "interface": Text(f"inside {layer.name}", f"in {layer.name}"),
                    "interface_friction_angle": layer.friction_angle,
                    "interface_adhesion": layer.cohesion,
                    "reinforcement_strength": reinforcement - layer.reinforcement_strength,
                }
            )
        if layer.interface_friction_angle is None:
            continue
        under = stack[index + 1].name if index + 1 < len(stack) else None
        name = Text(
            f"{layer.name} on {under or 'subsoil'}", f"{layer.name} op {under or 'ondergrond'}"
        )
        rows.append(
            shared
            | {
                "interface": name,
                "interface_friction_angle": layer.interface_friction_angle,
                "interface_adhesion": layer.interface_adhesion,
                "reinforcement_strength": reinforcement,
            }
        )
    return {n: v if n == "interface" else v.astype(float) for n, v in from_rows(rows).items()}


def _summed(part: str, layers: list[Layer], water: float) -> dict[str, float]:
    thickness = sum(layer.thickness for layer in layers)
    return {
        f"{part}_thickness": thickness,
        f"{part}_unit_weight": sum(layer.weight() for layer in layers) / (thickness or 1),
        f"{part}_submerged_unit_weight": sum(a.weight(water) for a in layers) / (thickness or 1),
    }
