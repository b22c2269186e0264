"""Input on a liner that leaves something open or contradicts itself, and so earns no pass."""

from collections.abc import Iterator, Mapping

from dijkvak.core.text import Text
from dijkvak.mechanisms.liner.faces import Face
from dijkvak.mechanisms.liner.stack import THICKEST_MAT, Stack

Doubt = tuple[str, Text]  # the input that would settle it, and why
WEAKER_THAN_STACK = {  # by attribute, the property of the stack's layers that it must not be below
    "interface_friction_angle": "interface_friction_angle",
    "interface_adhesion": "interface_adhesion",
    "liner_cover_friction_angle": "friction_angle",
    "liner_cover_cohesion": "cohesion",
}
UPSIDE_DOWN = Text(
    "the stack begins with its seal and ends with soil: list its layers from the top down",
    "de laagopbouw begint met de afdichting en eindigt met grond: zet de lagen van boven "
    "naar beneden",
)


def of_layers(stack: Stack) -> Iterator[Doubt]:
    """Yield what is open or impossible in the layers."""
    if stack[0].kind == "seal" and stack[-1].kind == "soil":
        yield "liner_stack", UPSIDE_DOWN
    for layer in stack:
        name = layer.name
        is_open = not layer.unit_weight or layer.friction_angle is None
        if layer.kind != "soil" and layer.thickness > THICKEST_MAT and is_open:
            yield (
                "liner_stack",
                Text(
                    f"a slide can run within {name}: give its unit_weight and friction_angle in a "
                    "stack",
                    f"het glijvlak kan ook in {name} liggen: neem die laag met "
                    "volumegewicht (unit_weight) en wrijvingshoek (friction_angle) op in "
                    "een laagopbouw",
                ),
            )
        if layer.unit_weight and (layer.submerged_unit_weight or 0) >= layer.unit_weight:
            yield (
                "submerged_unit_weight",
                Text(
                    f"{name} weighs as much under water as above it: subtract the water",
                    f"{name} heeft onder water hetzelfde volumegewicht als erboven: trek "
                    "het volumegewicht van water eraf",
                ),
            )


def of_attributes_beside(stack: Stack, stated: Mapping[str, float | None]) -> Iterator[Doubt]:
    """Yield each attribute that is weaker than any layer of the stack that takes its place."""
    for name, of_layer in WEAKER_THAN_STACK.items():
        layers = [x for x in stack if x.kind == "soil" or name.startswith("interface")]
        own = [x for layer in layers if (x := getattr(layer, of_layer)) is not None]
        if (value := stated[name]) is not None and value < min(own, default=0):
            yield (
                name,
                Text(
                    f"{name} is lower than that of every layer in the stack: correct either",
                    f"de opgegeven waarde ({name}) is lager dan die van elke laag in de "
                    "opbouw: controleer beide",
                ),
            )


def of_berm(face: Face) -> Iterator[Doubt]:
    """Yield a doubt for a berm that is higher than its face, or than its own sizes allow."""
    (_, one), (_, other) = face.ends
    if face.berm.height > abs(one - other) + 0.5:
        reason = Text(
            "liner_berm_height is more than the slope rises: correct it",
            "de steunberm is hoger dan het talud: controleer de bermhoogte (liner_berm_height)",
        )
        yield "liner_berm_height", reason
    if face.berm.contact_height > 2 * face.berm.height + 0.5:
        reason = Text(
            "liner_berm_contact_height is far more than the berm is high: correct either",
            "de berm sluit veel hoger op het talud aan (liner_berm_contact_height) dan bij "
            "de bermhoogte past: controleer beide",
        )
        yield "liner_berm_contact_height", reason
