"""The verdict on a liner system for each cross-section: its weakest face, plane and load case."""

from collections.abc import Mapping
from dataclasses import fields
from types import SimpleNamespace
from typing import Any

import numpy as np

from dijkvak.core.arrays import Table, from_rows, highest_per_group, stacked, take
from dijkvak.core.model import Row
from dijkvak.core.rows import given_or
from dijkvak.core.site import Site
from dijkvak.core.text import Text, joined
from dijkvak.core.unported import Divider, Mechanism
from dijkvak.core.verdict import FAIL, NOT_APPLICABLE, PASS, RANK, TAILORED, Assessment, Ledger
from dijkvak.mechanisms.liner import fields as f
from dijkvak.mechanisms.liner import formulas
from dijkvak.mechanisms.liner.faces import Face, faces_of, has_void
from dijkvak.mechanisms.liner.placing import NOWHERE, LinerInputs, has_liner, stack_at
from dijkvak.mechanisms.liner.rules import LOAD_CASES, LinerRules, liner_rules
from dijkvak.mechanisms.liner.stack import Stack, planes

THINNEST_SPREAD = 0.01  # m
REASONS = {
    PASS: Text("every interface holds; the weakest is", "elk grensvlak voldoet; het zwakste is"),
    FAIL: Text("the cover slides", "de afdekking schuift af"),
    TAILORED: Text("the cover above the berm slides", "de afdekking boven de berm schuift af"),
}

NO_TERRAIN = Text("no terrain on the liner", "geen terrein op de afdichting")
NO_DEGREES = Text(
    "liner_slope_angle is far gentler than the ground: give it in degrees, 18.4 for 1:3",
    "liner_slope_angle is veel flauwer dan het terrein: geef die in graden, 18,4 voor 1:3",
)
NO_FACE = Text(
    "no slope lies between the liner's offsets on this liner_side: correct them",
    "tussen de afstanden van de afdichting ligt geen talud aan deze liner_side: verbeter ze",
)


def assess(site: Site, own: LinerInputs) -> Assessment:
    ledger, rules = site.ledger(), liner_rules(site.rules)
    columns = {a.name.removeprefix("liner_"): site.attribute(a).tolist() for a in f.ATTRIBUTES}
    rows = [
        SimpleNamespace(**{name: given_or(values[row], None) for name, values in columns.items()})
        for row in range(len(site))
    ]
    ledger.lack(own.unplaced, f.STACK, NOWHERE)
    absent = [not has_liner(given, own) for given in rows]
    ledger.decide(absent, NOT_APPLICABLE, Text("there is no liner", "er is geen afdichting"))
    site.require_dike(ledger)
    by_stack: dict[Stack, list[dict[str, Any]]] = {}
    for row in np.flatnonzero(ledger.undecided).tolist():
        stack = stack_at(row, rows[row], own, ledger)
        if stack and (faces := _faces(site, row, rows[row], ledger)):
            loads = _loads(row, rows[row], rules, ledger)
            by_stack.setdefault(stack, []).extend(face._asdict() | loads for face in faces)
    checks = stacked(_checks(s, faces, own, rules) for s, faces in by_stack.items())
    if not checks:
        return ledger.close()
    ledger.add("liner_interfaces", checks["row"], **checks)
    governing = _governing(checks, len(site))
    _record(governing, own, ledger)
    del governing["verdict"]
    return ledger.close(**governing)


def _faces(site: Site, row: int, given: Row, ledger: Ledger) -> list[Face]:
    """The faces to check. Where there are none, the ledger says why."""
    sections, offsets = site.cross_sections, [given.start_offset, given.end_offset]
    x, z, between = sections.offset, sections.level[row], None not in offsets
    if offsets.count(None) == 1:
        ledger.lack(row, (f.START_OFFSET, f.END_OFFSET)[offsets.index(None)])
        return []
    if between and np.isnan(np.interp(offsets, x, z, np.nan, np.nan)).any():
        ledger.lack(row, "terrain", NO_TERRAIN)
        return []
    faces = list(faces_of(sections, row, given))
    hidden = any(face.has_void for face in faces) or (between and has_void(x, z, *offsets))
    if hidden and faces:
        ledger.withhold_pass(row, "terrain", NO_TERRAIN)
    elif hidden:
        ledger.lack(row, "terrain", NO_TERRAIN)
    elif not faces:
        on_any_side = SimpleNamespace(**vars(given) | {"side": None})
        if between and (offsets[0] == offsets[1] or any(faces_of(sections, row, on_any_side))):
            ledger.lack(row, f.START_OFFSET, NO_FACE)
        ledger.decide(row, NOT_APPLICABLE, Text("the liner lies flat", "de afdichting ligt vlak"))
    if any(face.slope_angle < face.mean_slope_angle / 3 for face in faces):
        ledger.withhold_pass(row, f.prefixed(f.SLOPE_ANGLE), NO_DEGREES)
    supported = {face.side for face in faces if face.berm_height}
    if supported and given.berm_friction_angle is None:
        ledger.lack(row, f.prefixed(f.BERM_FRICTION_ANGLE))
        return []
    if given.berm_height and given.side is None and len(supported) > 1:
        ledger.withhold_pass(row, f.SIDE)  # or the berm would hold up both slopes
    return faces


def _loads(row: int, given: Row, rules: LinerRules, ledger: Ledger) -> dict[str, Any]:
    """The columns that all faces of a cross-section share."""
    for load in (f.VEHICLE_WEIGHT, f.DRAIN_WATER_DEPTH):
        if getattr(given, load.name) is None:
            reason = Text(f"give {load.name} (0 for none)", f"geef {load.name} (0 voor geen)")
            ledger.withhold_pass(row, load, reason)
    if given.vehicle_weight and given.track_width is None:
        ledger.assume(row, f.TRACK_WIDTH)
    if given.drain_water_depth and given.water_fill_ratio is None:
        ledger.assume(row, f.WATER_FILL_RATIO)
    return {
        **{load.name: getattr(given, load.name) or 0.0 for load in f.LOADS},
        "load_depth": given.load_depth,
        "berm_unit_weight": given.berm_unit_weight,
        "berm_friction_angle": given.berm_friction_angle,
        "water_fill_ratio": given_or(given.water_fill_ratio, rules.water_fill_ratio),
        "first_case": int(given.load_case or LOAD_CASES[0]),
        "liner_stack": given.stack,
        "row": row,
    }


def _checks(
    stack: Stack, faces: list[dict[str, Any]], own: LinerInputs, rules: LinerRules
) -> Table:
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
    with np.errstate(invalid="ignore"):
        np.fmin.at(governing["factor_without_berm"], row, checks["factor_without_berm"])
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
    ledger.warn(relies, formulas.FILL_FROM_BELOW)
    ledger.warn(by_memo, formulas.MEMO_IS_UNSAFE)


def conclude(section: Mapping[str, Any], profiles: Table, *_: object) -> dict[str, Any]:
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
