"""Where a liner lies, and which."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from dijkvak.core.model import Row
from dijkvak.core.steps import Steps
from dijkvak.core.text import Text, simplified
from dijkvak.core.verdict import Ledger
from dijkvak.mechanisms.liner import fields as f
from dijkvak.mechanisms.liner.stack import Layer, Stack

NO_LINER = {"none", "no", "nee", "geen", "false", "0"}
THE_LINER = {"yes", "ja", "true", "1"}  # enough where there is only one stack
SEAL = Layer("seal", "seal", 0.0, None, None)
NOWHERE = Text(
    "[liner] describes a liner, but no liner_stack says where it lies (write none if nowhere)",
    "[liner] beschrijft een afdichting, maar geen liner_stack zegt waar die ligt (schrijf geen als "
    "die nergens ligt)",
)


@dataclass(frozen=True)
class LinerInputs:
    """What `[liner]` gives, and what the attributes along a whole trajectory show."""

    stacks: Mapping[str, Stack] = field(default_factory=dict)  # by simplified name
    berm_method: str = "rankine"
    loads: Mapping[int, Mapping[str, float]] = field(default_factory=dict)  # where a case differs
    only_trajectory: bool = True  # of several, one may well have no liner
    unplaced: bool = False  # a liner is described, but nothing says where it lies
    signs: tuple[str, ...] = ()  # the attributes that show a liner wherever they have a value

    def along(self, attributes: Mapping[str, Steps]) -> "LinerInputs":
        """A stack or cover says where liners lie; a property that holds everywhere then doesn't."""
        values = {name: steps.values.tolist() for name, steps in attributes.items()}
        placing = [f.STACK.name, *(() if self.stacks else [f.prefixed(f.COVER_THICKNESS).name])]
        placed = any(
            name in values
            and (any(v is not None for v in values[name]) or not self.only_trajectory)
            for name in placing
        )
        signs = [a.name for a in (*f.OF_THE_LINER, *f.OF_THE_LOAD)]
        if placed:
            signs = [a.name for a in f.OF_THE_LINER if None in values.get(a.name, ())]
        described = bool(self.stacks or self.loads) or self.berm_method != "rankine"
        unprefixed = tuple(name.removeprefix("liner_") for name in signs)
        return replace(self, unplaced=described and not placed, signs=unprefixed)


def has_liner(given: Row, own: LinerInputs) -> bool:
    """`given` holds a cross-section's attributes without their prefix, or None."""
    if given.stack:
        name = simplified(given.stack)
        return name in own.stacks or name not in NO_LINER
    return given.cover_thickness is not None or any(getattr(given, name) for name in own.signs)


def stack_at(row: int, given: Row, own: LinerInputs, ledger: Ledger) -> Stack | None:
    """From the table, or else from the attributes; what it lacks goes in the ledger."""
    name = simplified(given.stack or "")
    if name in own.stacks:
        return own.stacks[name]
    if name in THE_LINER and len(own.stacks) == 1:
        return next(iter(own.stacks.values()))
    misspelt = own.stacks and name and name not in THE_LINER
    if given.cover_thickness is None or misspelt:
        shown = given.stack
        reason = Text(f"[liner] stacks lacks {shown}", f"{shown} ontbreekt in [liner] stacks")
        ledger.lack(row, f.STACK, reason if name else None)
        return None
    return _one_layer(row, given, ledger)


def _one_layer(row: int, given: Row, ledger: Ledger) -> Stack | None:
    cover = Layer(
        "cover",
        "soil",
        given.cover_thickness,
        given.cover_unit_weight,
        given.interface_friction_angle,
        given.interface_adhesion or 0.0,
        submerged_unit_weight=given.cover_submerged_unit_weight,
        friction_angle=given.cover_friction_angle,
        cohesion=given.cover_cohesion or 0.0,
        reinforcement_strength=given.reinforcement_strength or 0.0,
    )
    lacking = [f"liner_cover_{name}" for name in cover.lacks()]
    lacking += [f.INTERFACE_FRICTION_ANGLE.name] * (given.interface_friction_angle is None)
    if lacking == ["liner_cover_friction_angle"]:  # the interface alone can already fail
        ledger.withhold_pass(row, lacking.pop())
    for name in lacking:
        ledger.lack(row, name)
    if lacking:
        return None
    if not given.drain_thickness:
        return cover, SEAL
    drain = Layer(
        "drain",
        "drain",
        given.drain_thickness,
        given.drain_unit_weight,
        cover.interface_friction_angle,
        cover.interface_adhesion,
        given.drain_submerged_unit_weight or 0.0,
    )
    return replace(cover, interface_friction_angle=None), drain, SEAL
