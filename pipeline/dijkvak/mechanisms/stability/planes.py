"""What a result keeps and says of its slip planes, under any rule set."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from dijkvak.core.arrays import Floats, Table, objects, repeated
from dijkvak.core.site import Site
from dijkvak.core.text import Text
from dijkvak.core.verdict import PASS, Ledger, Shape
from dijkvak.mechanisms.stability.profile import INWARD, OUTWARD, Doubt
from dijkvak.mechanisms.stability.schematisation import BURST
from dijkvak.mechanisms.stability.solver import Solution
from dijkvak.physics.slope.lines import between
from dijkvak.physics.slope.model import Arcs, Line
from dijkvak.physics.slope.stored import Solved

CODES = {INWARD: "stbi", OUTWARD: "stbu"}
UNDER_WATER = 0.5  # m below the outer toe
UNKNOWN_LOW_WATER = Doubt(
    "low_water_level",
    Text(
        "the slide comes out under water that may drop further: give low_water_level",
        "het glijvlak komt uit onder water dat verder kan dalen: geef low_water_level",
    ),
)
NO_DRAWDOWN = Doubt(
    "low_water_level",
    Text(
        "low_water_level lies above the high water: check both",
        "low_water_level ligt boven het hoge water: controleer beide",
    ),
)
NARROW_PASS = Text(
    "the slope passes with less than 2.5 % to spare, and the factor that the search found may be "
    "that much too high: check it by hand",
    "het talud voldoet met minder dan 2,5 % marge, en de gevonden factor kan zoveel te hoog zijn: "
    "controleer het met de hand",
)
PLANE = Text("Slip plane", "Glijvlak")
PHREATIC_LINE = Text("Phreatic line", "Freatische lijn")
HEAD = Text("Head in the aquifer", "Stijghoogte")
LIFTED = Text("Lifted cover, without strength", "Opgebarsten deklaag, zonder sterkte")
TEXTS = ("soilprofile_id", "method", "dike_material")
CENTRES = tuple(f"{a}_centre_{b}" for a in ("active", "passive") for b in ("offset", "level"))
NUMBERS = (
    *("factor", "entry_offset", "entry_level", "exit_offset", "exit_level", "slip_depth"),
    *("uplift_factor", "tangent_level", "slope_height", *CENTRES),
)


def note_doubts(ledger: Ledger, row: int, solutions: Sequence[Solution]) -> bool:
    """Whether every solution has a factor. One without makes the row `no_data`."""
    for solution in solutions:
        if solution.slip.plane is None:
            ledger.lack(row, "slip_plane", solution.slip.reason)
        if solution.slope.burst:
            ledger.assume(row, "no_strength_in_uplift")
        for doubt in solution.doubts:
            ledger.withhold_pass(row, *doubt)
    return all(solution.slip.plane is not None for solution in solutions)


def low_water_doubts(solutions: Sequence[Solution], *, low: float, high: float) -> list[Doubt]:
    """For outward slides after a drawdown from `high` to `low`, which is NaN if it is not given."""
    if not math.isnan(low):
        return [NO_DRAWDOWN] if low > high else []
    profile, deepest = solutions[0].case.profile, min(one.slip.exit_level for one in solutions)
    return [UNKNOWN_LOW_WATER] if deepest < profile.level(profile.toe) - UNDER_WATER else []


def warn_of_narrow_passes(ledger: Ledger, rows: Sequence[int]) -> None:
    """Of these rows, those that pass after all that the ledger holds."""
    verdict = ledger.close().profiles["verdict"]
    ledger.warn([row for row in rows if verdict[row] == PASS], NARROW_PASS)


def described(solutions: Mapping[int, Solution], count: int) -> Table:
    """The fields of `_slip_plane` and `factor`, for `count` rows of which these have a plane."""
    table: Table = {name: repeated(None, count) for name in TEXTS}
    table |= {name: np.full(count, np.nan) for name in NUMBERS}
    for row, solution in solutions.items():
        for name, value in _fields(solution).items():
            table[name][row] = value
    return table


def _fields(solution: Solution) -> dict[str, Any]:
    slip, plane, profile = solution.slip, solution.slip.plane, solution.case.profile
    fields = {
        "soilprofile_id": solution.case.column.id,
        "method": solution.slope.method,
        "dike_material": solution.case.body.soil.name,
        "factor": slip.factor,
        "entry_offset": slip.entry_x,
        "entry_level": slip.entry_level,
        "exit_offset": slip.exit_x,
        "exit_level": slip.exit_level,
        "slip_depth": slip.depth,
        "uplift_factor": solution.slope.uplift_factor,
        "slope_height": profile.height,
    }
    if isinstance(plane, Arcs):
        centres = plane[:4] if profile.side == INWARD else (*plane[2:4], *plane[:2])
        return fields | dict(zip(CENTRES, centres, strict=True)) | {"tangent_level": plane[4]}
    return fields | {"tangent_level": plane.z.min() if plane else math.nan}


def keep_planes(site: Site, ledger: Ledger, code: str, solutions: Mapping[int, Solution]) -> None:
    """Draw each row's governing solution, and fill `<code>_planes` and `<code>_models`."""
    if not solutions:
        return
    rows, kept = np.array(list(solutions)), list(solutions.values())
    table = described(dict(enumerate(kept)), len(kept))
    ends = [site.cross_sections.position(table[f"{end}_offset"], rows) for end in ("entry", "exit")]
    ledger.add(f"{code}_planes", rows, **table, geometry=objects(np.stack(ends, axis=1)))
    ledger.add(f"{code}_models", rows, model=objects(_solved(one).as_json() for one in kept))
    drawn = [(row, *each) for row, solution in solutions.items() for each in _drawing(solution)]
    owners, shapes, labels, lines = zip(*drawn, strict=True)
    x, z = objects(line.x for line in lines), objects(line.z for line in lines)
    ledger.add("drawings", owners, shape=objects(shapes), label=objects(labels), x=x, z=z)


def keep_scenarios(
    ledger: Ledger, code: str, solved: Mapping[int, Sequence[Solution]], **columns: Floats
) -> None:
    """Fill `<code>_scenarios`. Further columns have a value per solution, in the same order."""
    if every := [one for solutions in solved.values() for one in solutions]:
        ledger.add(
            f"{code}_scenarios",
            [row for row, solutions in solved.items() for _ in solutions],
            **described(dict(enumerate(every)), len(every)),
            weight=np.array([one.case.weight for one in every]),
            **columns,
        )


def _solved(solution: Solution) -> Solved:
    profile, slope = solution.case.profile, solution.slope
    assert solution.slip.plane is not None
    return Solved(slope.stages, slope.method, profile.side, profile.limits, solution.slip.plane)


def _drawing(solution: Solution) -> list[tuple[Shape, str, Line]]:
    stage, ends = solution.slope.stages[-1], solution.case.profile.surface.x[[0, -1]]
    body, *subsoil = stage.layers  # the viewer knows the rest of the subsoil from `soil_layers`
    drawn: list[tuple[Shape, str, Line]] = [("area", body.soil.name, Line(body.x, body.z))]
    drawn += [("area", LIFTED, Line(a.x, a.z)) for a in subsoil if a.soil.name.endswith(BURST)]
    if stage.phreatic_line:
        drawn.append(("water", PHREATIC_LINE, between(stage.phreatic_line, *ends)))
    if solution.slope.head:
        drawn.append(("head", HEAD, between(solution.slope.head, *ends)))
    return [*drawn, ("plane", PLANE, solution.slip.outline(25))]
