"""The layers of a liner system, and the planes on which they can slide."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from dijkvak.core.errors import InputError, at, refuse_many
from dijkvak.core.fields import Field, not_negative, word
from dijkvak.core.inputs import Records
from dijkvak.core.text import Text, simplified
from dijkvak.mechanisms.liner import fields as f

THICKEST_MAT = 0.1  # m; a thicker drain is sand or gravel, which can shear inside


@dataclass(frozen=True)
class Layer:
    """One layer of a liner system, in the units of `COLUMNS`. Strengths are characteristic."""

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
        """Yield the names of the empty fields that a layer of its kind needs."""
        if self.kind == "soil" or (self.kind == "drain" and self.thickness > THICKEST_MAT):
            if not self.unit_weight:
                yield "unit_weight"
            if self.friction_angle is None:
                yield "friction_angle"
        if self.kind == "soil" and not self.thickness:
            yield "thickness"

    def weight(self, water: float | None = None) -> float:
        """Return its weight in kPa. With the unit weight of `water` it is the submerged weight."""
        if water is None:
            return (self.unit_weight or 0) * self.thickness
        if self.submerged_unit_weight is None:
            return max(self.weight() - water * self.thickness, 0)
        return self.submerged_unit_weight * self.thickness


Stack = tuple[Layer, ...]  # from the top down

COLUMNS = (
    f.STACK.needed(),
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


def stacks_in(table: Records) -> dict[str, Stack]:
    """Return the stacks of a user's table by simplified name, with their layers in its order."""
    stacks: dict[str, Stack] = {}
    problems: list[str] = []
    for index, record in enumerate(table.rows):
        name = simplified(record[f.STACK.name])
        layer = Layer(**{column: x for column, x in record.items() if column != f.STACK.name})
        stacks[name] = (*stacks.get(name, ()), layer)
        for column in layer.lacks():
            problem = Text(
                f"{layer.name} needs a {column}. Fill it in, or give the layer another kind.",
                f"bij {layer.name} ontbreekt {column}. Vul die in, of kies een andere soort "
                "laag (kind).",
            )
            problems.append(at(table.place(index), problem))
    refuse_many(problems)
    weightless = [name for name, stack in stacks.items() if not _has_weight(stack)]
    if weightless or not stacks:
        names = ", ".join(weightless)
        problem = Text(
            f"stack '{names}' has no layer with weight. Add its cover.",
            f"opbouw '{names}' heeft geen laag met gewicht. Voeg de afdekking toe.",
        )
        raise InputError(at(table.file_name, problem))
    return stacks


class Bulk(NamedTuple):
    """Several layers taken together, with unit weights that are averaged by thickness."""

    thickness: float  # m
    unit_weight: float  # kN/m3
    submerged_unit_weight: float  # kN/m3

    @staticmethod
    def of(layers: Sequence[Layer], water_unit_weight: float) -> "Bulk":
        thickness = sum(layer.thickness for layer in layers)
        dry = sum(layer.weight() for layer in layers)
        submerged = sum(layer.weight(water_unit_weight) for layer in layers)
        return Bulk(thickness, dry / (thickness or 1), submerged / (thickness or 1))


@dataclass(frozen=True)
class Plane:
    """A plane on which part of a stack can slide, with what lies above it."""

    name: Text
    friction_angle: float  # degrees
    adhesion: float  # kPa
    reinforcement_strength: float  # kN/m
    cover: Bulk  # every layer but the drains
    drain: Bulk
    height_above_seal: float  # m; in a stack without a seal, above its underside
    dry_height: float  # m of the water on the seal that stays below this plane


def planes(stack: Stack, water_unit_weight: float) -> Iterator[Plane]:
    """Yield the inside of each soil layer and the underside of each layer, from the top down."""
    seal = next((index for index, layer in enumerate(stack) if layer.kind == "seal"), None)
    for index, layer in enumerate(stack):
        above, below = stack[: index + 1], stack[index + 1 :]
        if not _has_weight(above):
            continue
        cover = Bulk.of([one for one in above if one.kind != "drain"], water_unit_weight)
        drain = Bulk.of([one for one in above if one.kind == "drain"], water_unit_weight)
        height = sum(one.thickness for one in stack[index + 1 : seal])
        plane = partial(
            Plane,
            cover=cover,
            drain=drain,
            height_above_seal=height,
            dry_height=0.0 if seal is None else height,
        )
        reinforcement = sum(one.reinforcement_strength for one in above)
        if layer.friction_angle is not None:
            name = Text(f"inside {layer.name}", f"in {layer.name}")
            higher_up = reinforcement - layer.reinforcement_strength
            yield plane(name, layer.friction_angle, layer.cohesion, higher_up)
        if layer.interface_friction_angle is not None:
            en, nl = (below[0].name,) * 2 if below else ("subsoil", "ondergrond")
            name = Text(f"{layer.name} on {en}", f"{layer.name} op {nl}")
            friction, adhesion = layer.interface_friction_angle, layer.interface_adhesion
            yield plane(name, friction, adhesion, reinforcement)


def _has_weight(layers: Sequence[Layer]) -> bool:
    return any(layer.weight() for layer in layers)
