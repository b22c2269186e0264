"""The verdict on a liner system for each cross-section: its weakest face, plane and load case."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from dijkvak.core.arrays import Table, from_rows, highest_per_group, runs, stacked, take
from dijkvak.core.mechanism import Divider, Mechanism
from dijkvak.core.rules import Rules
from dijkvak.core.site import Site
from dijkvak.core.text import Text, joined, simplified
from dijkvak.core.trajectory import Trajectory
from dijkvak.core.verdict import FAIL, NOT_APPLICABLE, PASS, RANK, TAILORED, Assessment, Ledger
from dijkvak.mechanisms.liner import fields as f
from dijkvak.mechanisms.liner import formulas
from dijkvak.mechanisms.liner.faces import Face, faces_of
from dijkvak.mechanisms.liner.rules import LOAD_CASES, LinerRules, liner_rules
from dijkvak.mechanisms.liner.stack import Layer, Stack, planes

NO_LINER = {"none", "no", "nee", "geen", "false", "0"}
THE_LINER = {"yes", "ja", "true", "1"}  # enough where there is only one stack
SAY_WHERE = ("stack", "cover_thickness")
IMPLY_LINER = ("side", "start_offset", "cover_unit_weight", "interface_friction_angle")
SEAL = Layer("seal", "seal", 0.0, None, None)
THINNEST_SPREAD = 0.01  # m
REASONS = {
    PASS: Text("every interface holds; the weakest is", "elk grensvlak voldoet; het zwakste is"),
    FAIL: Text("the cover slides", "de afdekking schuift af"),
    TAILORED: Text("the cover above the berm slides", "de afdekking boven de berm schuift af"),
}

Given = dict[str, Any]  # the attributes of one cross-section, without their prefix


@dataclass(frozen=True)
class LinerInputs:
    """What `[liner]` gives."""

    stacks: Mapping[str, Stack] = field(default_factory=dict)  # by simplified name
    berm_method: str = "rankine"
    loads: Mapping[int, Mapping[str, float]] = field(default_factory=dict)  # where a case differs


def assess(site: Site, own: LinerInputs) -> Assessment:
    ledger, rules = site.ledger(), liner_rules(site.rules)
    values = {a.name.removeprefix("liner_"): site.attribute(a).tolist() for a in f.ATTRIBUTES}
    if own.stacks and f.STACK.name not in site.attributes:
        ledger.lack(True, f.STACK)
    given_by_row = [
        {name: v[row] if v[row] == v[row] else None for name, v in values.items()}
        for row in range(len(site))
    ]
    # Without a stack or cover to say where it lies, any other property shows that there is one.
    placed = any(f"liner_{name}" in site.attributes for name in SAY_WHERE)
    absent = [_is_absent(given, SAY_WHERE if placed else IMPLY_LINER) for given in given_by_row]
    ledger.decide(absent, NOT_APPLICABLE, Text("there is no liner", "er is geen afdichting"))
    site.require_dike(ledger)
    by_stack: dict[Stack, list[Face]] = {}
    for row in np.flatnonzero(ledger.undecided).tolist():
        given = given_by_row[row]
        if stack := _stack(row, given, own, ledger):
            by_stack.setdefault(stack, []).extend(_loaded_faces(site, row, given, rules, ledger))
    checks = stacked(_checks(s, faces, own, rules) for s, faces in by_stack.items() if faces)
    if not checks:
        return ledger.close()
    ledger.add("liner_interfaces", checks["row"], **checks)
    governing = _governing(checks, len(site))
    _record(governing, own, ledger)
    del governing["verdict"]
    return ledger.close(**governing)


def _is_absent(given: Given, signs: Sequence[str]) -> bool:
    if given["stack"]:
        return simplified(given["stack"]) in NO_LINER
    return all(given[name] in (None, "") for name in signs)


def _stack(row: int, given: Given, own: LinerInputs, ledger: Ledger) -> Stack | None:
    name = simplified(given["stack"] or "")
    if name in own.stacks:
        return own.stacks[name]
    if name in THE_LINER and len(own.stacks) == 1:
        return next(iter(own.stacks.values()))
    if given["cover_thickness"] is None:
        shown = given["stack"] or f.STACK.name
        reason = Text(f"[liner] stacks lacks {shown}", f"{shown} ontbreekt in [liner] stacks")
        ledger.lack(row, f.STACK, reason if name else None)
        return None
    cover = Layer(
        "cover",
        "soil",
        given["cover_thickness"],
        given["cover_unit_weight"],
        given["interface_friction_angle"],
        given["interface_adhesion"] or 0.0,
        submerged_unit_weight=given["cover_submerged_unit_weight"],
        friction_angle=given["cover_friction_angle"],
        cohesion=given["cover_cohesion"] or 0.0,
        reinforcement_strength=given["reinforcement_strength"] or 0.0,
    )
    lacking = [f"liner_cover_{name}" for name in cover.lacks()]
    lacking += [f.INTERFACE_FRICTION_ANGLE.name] * (given["interface_friction_angle"] is None)
    if lacking == ["liner_cover_friction_angle"]:  # the interface alone can already fail
        ledger.withhold_pass(row, lacking.pop())
    for name in lacking:
        ledger.lack(row, name)
    if lacking:
        return None
    if not given["drain_thickness"]:
        return cover, SEAL
    drain = Layer(
        "drain",
        "drain",
        given["drain_thickness"],
        given["drain_unit_weight"],
        cover.interface_friction_angle,
        cover.interface_adhesion,
        given["drain_submerged_unit_weight"] or 0.0,
    )
    return replace(cover, interface_friction_angle=None), drain, SEAL


def _loaded_faces(
    site: Site, row: int, given: Given, rules: LinerRules, ledger: Ledger
) -> list[Face]:
    sections, offsets = site.cross_sections, [given["start_offset"], given["end_offset"]]
    if offsets.count(None) == 1:
        ledger.lack(row, (f.START_OFFSET, f.END_OFFSET)[offsets.index(None)])
        return []
    no_terrain = Text("no terrain on the liner", "geen terrein op de afdichting")
    if None not in offsets:
        ends = np.interp(offsets, sections.offset, sections.level[row], np.nan, np.nan)
        if np.isnan(ends).any():
            ledger.lack(row, "terrain", no_terrain)
            return []
    faces = list(faces_of(sections, row, given))
    if not faces:
        ledger.decide(row, NOT_APPLICABLE, Text("the liner lies flat", "de afdichting ligt vlak"))
    if any(face["has_void"] for face in faces):
        ledger.withhold_pass(row, "terrain", no_terrain)
    if any(face["berm_height"] for face in faces):
        if given["berm_friction_angle"] is None:
            ledger.lack(row, f.prefixed(f.BERM_FRICTION_ANGLE))
            return []
        supported = {face["side"] for face in faces if face["berm_height"]}
        if given["berm_height"] and given["side"] is None and len(supported) > 1:
            ledger.withhold_pass(row, f.SIDE)  # or the berm would hold up both slopes
    for load in (f.VEHICLE_WEIGHT, f.DRAIN_WATER_DEPTH):
        if given[load.name] is None:
            reason = Text(f"give {load.name} (0 for none)", f"geef {load.name} (0 voor geen)")
            ledger.withhold_pass(row, load, reason)
    defaults = {
        "track_width": 0.0 if given["vehicle_weight"] else None,
        "water_fill_ratio": rules.water_fill_ratio if given["drain_water_depth"] else None,
    }
    for name, default in defaults.items():
        if given[name] is None and default is not None:
            ledger.assume(row, name)
    ratio = given["water_fill_ratio"]
    loads = {
        **{load.name: given[load.name] or 0.0 for load in f.LOADS},
        **{name: given[name] for name in ("load_depth", "berm_unit_weight", "berm_friction_angle")},
        "water_fill_ratio": rules.water_fill_ratio if ratio is None else ratio,
        "first_case": int(given["load_case"] or LOAD_CASES[0]),
        "liner_stack": given["stack"],
        "row": row,
    }
    return [face | loads for face in faces]


def _checks(stack: Stack, faces: list[Face], own: LinerInputs, rules: LinerRules) -> Table:
    """One row per face, plane and load case."""
    of_face, of_plane = from_rows(faces), planes(stack, rules.water_unit_weight)
    for name in of_face.keys() - {"face", "side", "ends", "liner_stack"}:
        of_face[name] = of_face[name].astype(int if name == "row" else float)
    shape = len(faces), len(of_plane["interface"]), len(LOAD_CASES)
    face, plane, case = np.indices(shape).reshape(3, -1)
    table = take(of_face, face) | take(of_plane, plane) | {"load_case": np.take(LOAD_CASES, case)}
    table = take(table, table["load_case"] >= table["first_case"])
    for number, loads in own.loads.items():
        for name, value in loads.items():
            table[name][table["load_case"] == number] = value
    table["drain_water_depth"] = np.maximum(table["drain_water_depth"] - table["dry_height"], 0)
    stated = np.maximum(table["load_depth"] - table["height_above_seal"], THINNEST_SPREAD)
    defaults = {
        "load_depth": (stated, table["cover_thickness"] + table["drain_thickness"]),
        "berm_unit_weight": (table["berm_unit_weight"], table["cover_unit_weight"]),
    }
    table |= {name: np.where(np.isnan(v), other, v) for name, (v, other) in defaults.items()}
    table |= rules.partial_factors(table["load_case"])
    interface = formulas.Interface(**{a.name: table[a.name] for a in fields(formulas.Interface)})
    with np.errstate(divide="ignore", invalid="ignore"):
        return table | formulas.check(interface, own.berm_method, rules)


def _governing(checks: Table, count: int) -> Table:
    """The worst verdict with the lowest factor; what is needed at most counts over all rows."""
    row, factor = checks["row"], checks["factor"]
    rank = np.array([RANK[verdict] for verdict in checks["verdict"]])
    index = highest_per_group(row, -rank - np.arctan(factor) / np.pi, count)
    governing = take(stacked([checks, {"row": np.array([-1])}]), index)
    lowest = {
        f"factor_load_case_{case}": np.where(checks["load_case"] == case, factor, np.nan)
        for case in LOAD_CASES
    }
    for name, values in (lowest | {"factor_without_berm": checks["factor_without_berm"]}).items():
        governing[name] = np.full(count, np.nan)
        np.fmin.at(governing[name], row, values)
    with np.errstate(invalid="ignore"):
        np.fmax.at(governing["required_reinforcement"], row, checks["required_reinforcement"])
    relies = np.bincount(row, checks["relies_on_berm"], count) > 0
    return governing | {"relies_on_berm": np.where(index < 0, np.nan, relies)}


def _record(governing: Table, own: LinerInputs, ledger: Ledger) -> None:
    rows = np.flatnonzero([verdict in REASONS for verdict in governing["verdict"]])
    for row in rows:
        verdict = str(governing["verdict"][row])
        place = joined([governing["interface"][row], governing["face"][row]], ", ")
        ledger.decide(row, verdict, joined([REASONS[verdict], place], ": "))
    ends = np.array(governing["ends"][rows].tolist()).reshape(-1, 2, 2)
    label = Text("Governing face of the liner", "Maatgevend talud van de afdichting")
    ledger.draw(rows, "plane", label, ends[..., 0], ends[..., 1])
    relies = governing["relies_on_berm"] == 1
    by_memo = (relies | (governing["berm_resistance"] > 0)) & (own.berm_method == "memo")
    ledger.assume(by_memo, "berm_method")
    for where, message in ((relies, formulas.FILL_FROM_BELOW), (by_memo, formulas.MEMO_IS_UNSAFE)):
        ledger.warn([first for first, _ in runs(where)], message)


def conclude(
    section: Mapping[str, Any], profiles: Table, trajectory: Trajectory, rules: Rules
) -> dict[str, Any]:
    """A measure must serve the whole section."""
    extremes = {
        "required_reinforcement": np.fmax,
        "relies_on_berm": np.fmax,
        "factor_without_berm": np.fmin,
    }
    return {
        n: pick.reduce(profiles[n].astype(float)) for n, pick in extremes.items() if n in profiles
    }


LINER = Mechanism(
    "liner",
    "wbi2017",
    assess,
    attributes=f.ATTRIBUTES,
    dividers=(
        Divider("slope_angle", f.SLOPE_ANGLE.label, "degrees", 3.0),
        Divider("slope_length", f.SLOPE_LENGTH.label, "m", 4.0),
    ),
    graded=False,
    conclude=conclude,
)
