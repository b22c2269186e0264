"""What a result keeps and says of its slip planes, under any rule set."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from dijkvak.core.arrays import Floats, Table, objects
from dijkvak.core.cross_sections import CrossSections
from dijkvak.core.fields import Field
from dijkvak.core.text import Text
from dijkvak.core.verdict import PASS, Ledger, Shape
from dijkvak.mechanisms.stability.fields import STRENGTH_IN_UPLIFT
from dijkvak.mechanisms.stability.profile import INWARD
from dijkvak.mechanisms.stability.results import CODES, GOVERNING_PLANE, PLANE_IN_BRIEF
from dijkvak.mechanisms.stability.slide_kinds import (
    DRAWN_POINTS,
    record_kinds,
    record_without_strength,
)
from dijkvak.mechanisms.stability.solver import Solution, Solver
from dijkvak.mechanisms.stability.stages import BURST
from dijkvak.mechanisms.stability.water import place_of_head
from dijkvak.physics.slope.lines import between
from dijkvak.physics.slope.model import Arcs, Line
from dijkvak.physics.slope.stored import Solved

NARROW_PASS = Text(
    "the slope passes with less than 2.5 % to spare, and the factor that the search found may be "
    "that much too high: check it by hand",
    "het talud voldoet met minder dan 2,5 % marge, en de gevonden factor kan zoveel te hoog zijn: "
    "reken het na",
)
PLANE = Text("Slip plane", "Glijvlak")
PHREATIC_LINE = Text("Phreatic line", "Freatische lijn")
HEAD = Text("Head in the aquifer", "Stijghoogte")
LIFTED = Text("Lifted cover, without strength", "Opgebarsten deklaag, zonder sterkte")


class PlaneResults(NamedTuple):
    """The values of `results.GOVERNING_PLANE` for one solution."""

    soilprofile_id: str
    method: str
    dike_material: str
    factor: float
    entry_offset: float
    entry_level: float
    exit_offset: float
    exit_level: float
    slip_depth: float
    uplift_factor: float
    slope_height: float
    tangent_level: float
    active_centre_offset: float  # a plane of Spencer has no centres
    active_centre_level: float
    passive_centre_offset: float
    passive_centre_level: float
    aquifer_head_offset: float
    slip_entry_width: float
    strength_in_uplift: float  # NaN unless the user states it


def note_doubts(ledger: Ledger, row: int, solutions: Sequence[Solution]) -> None:
    """Record the doubts of a slope's solutions. One without a plane makes the row `no_data`."""
    for solution in solutions:
        if solution.slip.plane is None:
            ledger.lack(row, "slip_plane", solution.slip.reason)
        for name in solution.assumed:
            ledger.assume(row, name)
        for doubt in solution.doubts:
            ledger.withhold_pass(row, *doubt)


def warn_of_narrow_passes(ledger: Ledger, rows: Sequence[int]) -> None:
    """Add a finding to those of these rows whose pass no doubt in the ledger withholds."""
    if len(rows):
        verdict = ledger.close().profiles["verdict"]
        ledger.warn([row for row in rows if verdict[row] == PASS], NARROW_PASS)


def record_governing(
    ledger: Ledger, cross_sections: CrossSections, side: int, governing: Mapping[int, Solution]
) -> None:
    """Record and draw the governing solution of each row, and add its plane and its model."""
    rows, solutions = np.array(list(governing)), list(governing.values())
    table = _table(solutions, GOVERNING_PLANE[side])
    ledger.record(rows, **table, likely_factor=table["factor"])
    if not ledger.is_trial:
        record_kinds(ledger, governing)

    ends = [cross_sections.position(table[name], rows) for name in ("entry_offset", "exit_offset")]
    in_brief = {field.name: table[field.name] for field in PLANE_IN_BRIEF}
    ledger.add(f"{CODES[side]}_planes", rows, **in_brief, geometry=objects(np.stack(ends, axis=1)))
    ledger.add(f"{CODES[side]}_models", rows, model=objects(map(_as_json, solutions)))

    drawn = [(row, *each) for row, solution in governing.items() for each in _drawing(solution)]
    owners, shapes, labels, lines = zip(*drawn, strict=True)
    x, z = objects(line.x for line in lines), objects(line.z for line in lines)
    ledger.add("drawings", owners, shape=objects(shapes), label=objects(labels), x=x, z=z)


def record_scenarios(
    ledger: Ledger,
    side: int,
    solved: Mapping[int, Sequence[Solution]],
    solver: Solver,
    **columns: Floats,
) -> None:
    """Add the solutions of each row to the layer of scenarios. `columns` has a value for each."""
    if not ledger.is_trial:
        record_without_strength(ledger, solved, solver)
    every = [solution for solutions in solved.values() for solution in solutions]
    ledger.add(
        f"{CODES[side]}_scenarios",
        [row for row, solutions in solved.items() for _ in solutions],
        **_table(every, PLANE_IN_BRIEF),
        weight=np.array([solution.case.weight for solution in every]),
        **columns,
    )


def _table(solutions: Sequence[Solution], fields: Sequence[Field]) -> Table:
    """Return these fields of `PlaneResults` as columns, with a row for each solution."""
    described = [_described(solution) for solution in solutions]
    return {
        field.name: np.array(
            [getattr(one, field.name) for one in described],
            object if field.kind == "text" else float,
        )
        for field in fields
    }


def _described(solution: Solution) -> PlaneResults:
    """Return the results of a solution that has a plane."""
    case, slip, plane = solution.case, solution.slip, solution.slip.plane
    assert plane is not None
    active = passive = math.nan, math.nan
    if isinstance(plane, Arcs):
        left, right = (plane.left_x, plane.left_z), (plane.right_x, plane.right_z)
        active, passive = (left, right) if case.profile.side == INWARD else (right, left)
    return PlaneResults(
        soilprofile_id=case.column.id,
        method=solution.model.method,
        dike_material=case.body.soil.name,
        factor=slip.factor,
        entry_offset=slip.entry_x,
        entry_level=slip.entry_level,
        exit_offset=slip.exit_x,
        exit_level=slip.exit_level,
        slip_depth=slip.depth,
        uplift_factor=solution.model.uplift_factor,
        slope_height=case.profile.height,
        tangent_level=plane.tangent_level if isinstance(plane, Arcs) else plane.z.min(),
        active_centre_offset=active[0],
        active_centre_level=active[1],
        passive_centre_offset=passive[0],
        passive_centre_level=passive[1],
        aquifer_head_offset=place_of_head(case.profile, case.water.levels),
        slip_entry_width=case.profile.entry_width,
        strength_in_uplift=math.nan
        if STRENGTH_IN_UPLIFT.name in case.unstated
        else case.strength_in_uplift,
    )


def _as_json(solution: Solution) -> str:
    """Return the model and its plane in the form from which a D-Stability file is exported."""
    profile, model, plane = solution.case.profile, solution.model, solution.slip.plane
    assert plane is not None
    return Solved(model.stages, model.method, profile.side, profile.limits, plane).as_json()


def _drawing(solution: Solution) -> list[tuple[Shape, str, Line]]:
    """Return the shape, label and line of all that the viewer draws of a solution."""
    stage, ends = solution.model.stages[-1], solution.case.profile.surface.x[[0, -1]]
    body, *subsoil = stage.layers  # the viewer knows the rest of the subsoil from `soil_layers`
    drawn: list[tuple[Shape, str, Line]] = [("area", body.soil.name, Line(body.x, body.z))]
    lifted = (layer for layer in subsoil if layer.soil.name.endswith(BURST))
    drawn += [("area", LIFTED, Line(layer.x, layer.z)) for layer in lifted]
    if stage.phreatic_line:
        drawn.append(("water", PHREATIC_LINE, between(stage.phreatic_line, *ends)))
    if solution.model.head:
        drawn.append(("head", HEAD, between(solution.model.head, *ends)))
    return [*drawn, ("plane", PLANE, solution.slip.outline(DRAWN_POINTS))]
