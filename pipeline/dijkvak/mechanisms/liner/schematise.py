"""From a site to the cases of a liner: every face, sliding plane and load case."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Ints, Objects, objects
from dijkvak.core.fields import Field
from dijkvak.core.rows import given_or
from dijkvak.core.site import Site, once_per_site
from dijkvak.core.text import Text, simplified
from dijkvak.core.verdict import NOT_APPLICABLE, Ledger
from dijkvak.mechanisms.liner import doubts
from dijkvak.mechanisms.liner import fields as f
from dijkvak.mechanisms.liner.assumptions import BERM_WEIGHT, FILL_RATIO, LOAD_DEPTH
from dijkvak.mechanisms.liner.faces import Extent, Face, faces_of, has_void
from dijkvak.mechanisms.liner.formulas import Interfaces
from dijkvak.mechanisms.liner.inputs import LINERS, Liners
from dijkvak.mechanisms.liner.rules import LOAD_CASES, liner_rules
from dijkvak.mechanisms.liner.stack import Layer, Plane, Stack, planes

THINNEST_SPREAD = 0.01  # m between a vehicle and a plane
WORDS_FOR_NO = {"none", "no", "nee", "geen", "false", "0"}
WORDS_FOR_YES = {"yes", "ja", "true", "1"}  # these will do where there is only one stack
SEAL = Layer("seal", "seal", 0.0, None, None)
BY_PLAIN_NAME = {one.name.removeprefix("liner_"): one for one in f.ATTRIBUTES}

NO_LINER = Text("there is no liner", "er is geen afdichting")
FLAT = Text("the liner lies flat", "de afdichting ligt vlak")
NOWHERE = Text(
    "[liner] describes a liner, but no liner_stack says where it lies (write none if nowhere)",
    "ligging van de afdichting onbekend: geef per strekking de laagopbouw op "
    "(liner_stack), of 'geen' waar geen afdichting ligt",
)
NO_TERRAIN = Text(
    "no terrain on the liner", "hoogtegegevens ontbreken ter plaatse van de afdichting"
)
NO_DEGREES = Text(
    "liner_slope_angle is far gentler than the ground: give it in degrees, 18.4 for 1:3",
    "de opgegeven helling (liner_slope_angle) is veel flauwer dan het talud: vul die in "
    "graden in, bijvoorbeeld 18,4 voor 1:3",
)
NO_MEAN_DEPTH = Text(
    "water_fill_ratio is 0, though there is water: correct either",
    "de vullingsgraad (water_fill_ratio) is 0, terwijl er water op de afdichting staat: "
    "controleer beide",
)
NO_FACE = Text(
    "no slope lies between the liner's offsets on this liner_side: correct them",
    "tussen het opgegeven begin en einde van de afdichting ligt aan deze zijde "
    "(liner_side) geen talud: controleer de afstanden",
)


@dataclass(frozen=True, eq=False)
class Cases(Interfaces):
    """One sum for each face, plane and load case, in the order of the cross-sections."""

    row: Ints  # the cross-section
    liner_stack: Objects  # as the user wrote it, or None
    face: Objects  # its name
    ends: Floats  # (n, 2, 2) the offset and level of the face's two ends
    mean_slope_angle: Floats  # degrees
    interface: Objects  # the name of the plane
    load_case: Ints


class BuildUp(NamedTuple):
    """What the attributes say of the layers at one cross-section; None if not given."""

    stack: str | None
    cover_thickness: float | None
    cover_unit_weight: float | None
    cover_submerged_unit_weight: float | None
    cover_friction_angle: float | None
    cover_cohesion: float | None
    drain_thickness: float | None
    drain_unit_weight: float | None
    drain_submerged_unit_weight: float | None
    interface_friction_angle: float | None
    interface_adhesion: float | None
    reinforcement_strength: float | None


class Lining(NamedTuple):
    """One face of a cross-section, with the layers that lie on it."""

    row: int
    face: Face
    stack: Stack


Stated = TypeVar("Stated", BuildUp, Extent)


def schematise(site: Site, ledger: Ledger) -> Cases | None:
    """Return the sums of every cross-section with a liner on a slope, or None if there are none."""
    liners = site.given(LINERS)
    ledger.lack(liners.is_unplaced, f.STACK, NOWHERE)
    ledger.decide(~_has_liner(site, liners), NOT_APPLICABLE, NO_LINER)
    site.require_dike(ledger)
    rows = np.flatnonzero(ledger.undecided)
    build_ups, extents = _stated(site, rows, BuildUp), _stated(site, rows, Extent)
    linings = []
    for row, build_up, extent in zip(rows.tolist(), build_ups, extents, strict=True):
        if stack := _stack(row, build_up, liners, ledger):
            faces = _faces(site, row, extent, ledger)
            strengths = {
                "interface_friction_angle": build_up.interface_friction_angle,
                "interface_adhesion": build_up.interface_adhesion,
                "liner_cover_friction_angle": build_up.cover_friction_angle,
                "liner_cover_cohesion": build_up.cover_cohesion,
            }
            for name, reason in (
                *doubts.of_layers(stack),
                *doubts.of_attributes_beside(stack, strengths),
                *(doubt for face in faces for doubt in doubts.of_berm(face)),
            ):
                ledger.contradict(row, name, reason)
            linings += [Lining(row, face, stack) for face in faces]
    if not linings:
        return None
    _note_absent_loads(site, np.unique([lining.row for lining in linings]), ledger)
    no_weight = site.lacks(BERM_WEIGHT.field)
    ledger.assume([x.row for x in linings if x.face.berm.height and no_weight[x.row]], BERM_WEIGHT)
    cases = _cases(site, linings, liners)
    _note_assumed_loads(site, cases, liners, ledger)
    return cases


def _attribute(site: Site, field: Field) -> np.ndarray:
    """Return the attribute that stands for a field of the calculator, per cross-section."""
    return site.attribute(BY_PLAIN_NAME[field.name])


def _stated(site: Site, rows: Ints, kind: type[Stated]) -> list[Stated]:
    """Return for each of these cross-sections the attributes that a named tuple holds."""
    columns = (site.attribute(BY_PLAIN_NAME[name])[rows].tolist() for name in kind._fields)
    return [kind._make(given_or(x, None) for x in row) for row in zip(*columns, strict=True)]


def _has_liner(site: Site, liners: Liners) -> Bools:
    """Return where a liner lies. The name of a stack decides, and without one any sign of it."""
    has_liner = np.isfinite(_attribute(site, f.COVER_THICKNESS))
    for sign in (one for one in f.ATTRIBUTES if one.name in liners.signs):
        has_liner |= np.nan_to_num(site.attribute(sign)).astype(bool)
    names = site.attribute(f.STACK)
    for written in filter(None, set(names)):
        name = simplified(written)
        has_liner[names == written] = name in liners.stacks or name not in WORDS_FOR_NO
    return has_liner


def _stack(row: int, given: BuildUp, liners: Liners, ledger: Ledger) -> Stack | None:
    """Return the layers from the table, or else from the attributes. None gives `no_data`."""
    name, stacks = simplified(given.stack or ""), liners.stacks
    if name in stacks:
        return stacks[name]
    if name in WORDS_FOR_YES and len(stacks) == 1:
        return next(iter(stacks.values()))
    is_misspelt = stacks and name and name not in WORDS_FOR_YES
    if given.cover_thickness is None or is_misspelt:
        reason = Text(
            f"[liner] stacks lacks {given.stack}",
            f"laagopbouw {given.stack} ontbreekt in de tabel met lagen ([liner] stacks)",
        )
        ledger.lack(row, f.STACK, reason if name else None)
        return None
    return _single_cover(row, given.cover_thickness, given, ledger)


def _single_cover(row: int, thickness: float, given: BuildUp, ledger: Ledger) -> Stack | None:
    """Return the stack that the attributes describe: a cover, perhaps a drain, and the seal."""
    cover = Layer(
        "cover",
        "soil",
        thickness,
        given.cover_unit_weight,
        given.interface_friction_angle,
        given.interface_adhesion or 0.0,
        submerged_unit_weight=given.cover_submerged_unit_weight,
        friction_angle=given.cover_friction_angle,
        cohesion=given.cover_cohesion or 0.0,
        reinforcement_strength=given.reinforcement_strength or 0.0,
    )
    lacking = [f"liner_cover_{name}" for name in cover.lacks()]
    if given.interface_friction_angle is None:
        lacking.append(f.INTERFACE_FRICTION_ANGLE.name)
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


@once_per_site
def _faces_of(site: Site, row: int, extent: Extent) -> list[Face]:
    return list(faces_of(site.cross_sections, row, extent))


def _faces(site: Site, row: int, extent: Extent, ledger: Ledger) -> list[Face]:
    """Return the faces to check. Where there are none, the ledger gets the verdict and why."""
    x, z = site.cross_sections.offset, site.cross_sections.level[row]
    offsets = [one for one in (extent.start_offset, extent.end_offset) if one is not None]
    if len(offsets) == 1:
        ledger.lack(row, f.START_OFFSET if extent.start_offset is None else f.END_OFFSET)
        return []
    if offsets and np.isnan(np.interp(offsets, x, z, np.nan, np.nan)).any():
        ledger.lack(row, "terrain", NO_TERRAIN)
        return []
    faces = _faces_of(site, row, extent)
    is_hidden = any(face.has_void for face in faces) or (offsets and has_void(x, z, *offsets))
    if not faces:
        on_either_side = _faces_of(site, row, extent._replace(side=None))
        if is_hidden:
            ledger.lack(row, "terrain", NO_TERRAIN)
        elif offsets and (offsets[0] == offsets[1] or extent.slope_angle or on_either_side):
            ledger.lack(row, f.START_OFFSET, NO_FACE)
        else:
            ledger.decide(row, NOT_APPLICABLE, FLAT)
        return []
    if is_hidden:
        ledger.withhold_pass(row, "terrain", NO_TERRAIN)
    if any(face.angle < face.mean_angle * 2 / 3 for face in faces):
        ledger.withhold_pass(row, f.prefixed(f.SLOPE_ANGLE), NO_DEGREES)
    supported_sides = {face.side for face in faces if face.berm.height}
    if supported_sides and extent.berm_friction_angle is None:
        ledger.lack(row, f.prefixed(f.BERM_FRICTION_ANGLE))
        return []
    if extent.berm_height and extent.side is None and len(supported_sides) > 1:
        ledger.withhold_pass(row, f.SIDE)  # or one berm would hold up both slopes
    return faces


def _note_absent_loads(site: Site, rows: Ints, ledger: Ledger) -> None:
    """Withhold a pass where nobody says whether there is a vehicle, or water."""
    for load in (f.VEHICLE_WEIGHT, f.DRAIN_WATER_DEPTH):
        reason = Text(
            f"give {load.name} (0 for none)",
            f"{load.label.nl.lower()} onbekend: vul een waarde in, of 0 als die belasting "
            f"er niet is ({load.name})",
        )
        ledger.withhold_pass(rows[np.isnan(_attribute(site, load)[rows])], load, reason)


def _note_assumed_loads(site: Site, cases: Cases, liners: Liners, ledger: Ledger) -> None:
    """Record the assumed spread of each load, and withhold a pass where water has no depth."""
    is_wet, is_driven = cases.drain_water_depth > 0, cases.vehicle_weight > 0
    for applies, spread in ((is_wet, f.WATER_FILL_RATIO), (is_driven, f.TRACK_WIDTH)):
        stated_for = [case for case, loads in liners.loads.items() if spread.name in loads]
        absent = np.isnan(_attribute(site, spread)[cases.row])
        ledger.assume(
            np.unique(cases.row[applies & absent & ~np.isin(cases.load_case, stated_for)]), spread
        )
    is_deeper = cases.load_depth > cases.cover_thickness + cases.drain_thickness + THINNEST_SPREAD
    ledger.assume(np.unique(cases.row[is_driven & is_deeper]), LOAD_DEPTH)
    no_mean = np.unique(cases.row[is_wet & (cases.water_fill_ratio == 0)])
    ledger.contradict(no_mean, f.WATER_FILL_RATIO, NO_MEAN_DEPTH)


def _cases(site: Site, linings: Sequence[Lining], liners: Liners) -> Cases:
    """Return a case for each plane and load case of these faces."""
    rules = liner_rules(site.rules)
    face_index, plane_index, load_case, all_planes = _combinations(site, linings)
    row = np.array([lining.row for lining in linings])[face_index]
    faces = [lining.face for lining in linings]

    def per_face(values: Sequence[object]) -> Floats:
        return np.array(values, float)[face_index]

    def per_plane(values: Sequence[object]) -> Floats:
        return np.array(values, float)[plane_index]

    def load(field: Field, default: Floats | float) -> Floats:
        values = _or_else(_attribute(site, field)[row], default)
        for case, stated in liners.loads.items():
            if field.name in stated:
                values[load_case == case] = stated[field.name]
        return values

    cover, cover_weight, cover_submerged = per_plane([one.cover for one in all_planes]).T
    drain, drain_weight, drain_submerged = per_plane([one.drain for one in all_planes]).T
    berm_height, berm_width, berm_contact_height = per_face([face.berm for face in faces]).T
    # The user measures water and vehicle from the seal, and the formulas from each plane.
    water_depth = load(f.DRAIN_WATER_DEPTH, 0.0) - per_plane([one.dry_height for one in all_planes])
    above_seal = per_plane([one.height_above_seal for one in all_planes])
    load_depth = np.maximum(_attribute(site, f.LOAD_DEPTH)[row] - above_seal, THINNEST_SPREAD)
    if site.tries(LOAD_DEPTH, "worst"):
        load_depth = np.minimum(load_depth, cover + drain)
    # Water that stands above the drain has found it blocked.
    fill_ratio = np.where(water_depth > drain, site.assumed(FILL_RATIO), rules.water_fill_ratio)
    return Cases(
        slope_angle=per_face([face.angle for face in faces]),
        slope_length=per_face([face.length for face in faces]),
        cover_thickness=cover,
        cover_unit_weight=cover_weight,
        cover_submerged_unit_weight=cover_submerged,
        drain_thickness=drain,
        drain_unit_weight=drain_weight,
        drain_submerged_unit_weight=drain_submerged,
        drain_water_depth=np.maximum(water_depth, 0),
        water_fill_ratio=load(f.WATER_FILL_RATIO, fill_ratio),
        interface_friction_angle=per_plane([one.friction_angle for one in all_planes]),
        interface_adhesion=per_plane([one.adhesion for one in all_planes]),
        vehicle_weight=load(f.VEHICLE_WEIGHT, 0.0),
        track_width=load(f.TRACK_WIDTH, 0.0),
        load_depth=_or_else(load_depth, cover + drain),
        reinforcement_strength=per_plane([one.reinforcement_strength for one in all_planes]),
        berm_height=berm_height,
        berm_width=berm_width,
        berm_friction_angle=_attribute(site, f.BERM_FRICTION_ANGLE)[row],
        berm_unit_weight=_or_else(
            _attribute(site, f.BERM_UNIT_WEIGHT)[row], site.assumed(BERM_WEIGHT) * cover_weight
        ),
        berm_contact_height=berm_contact_height,
        **rules.partial_factors(load_case),
        berm_method=liners.berm_method,
        row=row,
        liner_stack=site.attribute(f.STACK)[row],
        face=objects(face.name for face in faces)[face_index],
        ends=per_face([face.ends for face in faces]),
        mean_slope_angle=per_face([face.mean_angle for face in faces]),
        interface=objects(one.name for one in all_planes)[plane_index],
        load_case=load_case,
    )


def _combinations(site: Site, linings: Sequence[Lining]) -> tuple[Ints, Ints, Ints, list[Plane]]:
    """Return each case's face, plane and load case, and the planes that the second numbers."""
    water_unit_weight = liner_rules(site.rules).water_unit_weight
    all_planes: list[Plane] = []
    of_stack: dict[Stack, range] = {}
    for stack in dict.fromkeys(lining.stack for lining in linings):
        first = len(all_planes)
        all_planes += planes(stack, water_unit_weight)
        of_stack[stack] = range(first, len(all_planes))
    # The attribute leaves out the load cases before its own, unless the project describes them.
    with_own_loads = {case for case, loads in site.given(LINERS).loads.items() if loads}
    first_case = [int(case or LOAD_CASES[0]) for case in _attribute(site, f.LOAD_CASE)]
    face, plane, load_case = np.array(
        [
            (face, plane, case)
            for face, lining in enumerate(linings)
            for plane in of_stack[lining.stack]
            for case in LOAD_CASES
            if case >= first_case[lining.row] or case in with_own_loads
        ]
    ).T
    return face, plane, load_case, all_planes


def _or_else(values: Floats, default: Floats | float) -> Floats:
    return np.where(np.isnan(values), default, values)
