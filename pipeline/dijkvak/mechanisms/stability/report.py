"""What a result keeps of a slip plane, under any rule set."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from dijkvak.core.arrays import Table, objects, repeated
from dijkvak.core.site import Site
from dijkvak.core.text import Text
from dijkvak.core.verdict import Ledger, Shape
from dijkvak.mechanisms.stability.profile import INWARD
from dijkvak.mechanisms.stability.schematisation import BURST
from dijkvak.mechanisms.stability.solver import Outcome
from dijkvak.physics.slope.lines import between
from dijkvak.physics.slope.model import Arcs, Line
from dijkvak.physics.slope.stored import Solved

PLANE = Text("Slip plane", "Glijvlak")
PHREATIC_LINE = Text("Phreatic line", "Freatische lijn")
HEAD = Text("Head in the aquifer", "Stijghoogte")
LIFTED = Text("Lifted cover, without strength", "Opgebarsten deklaag, zonder sterkte")
TEXTS = ("soilprofile_id", "method", "dike_material")
CENTRES = tuple(f"{a}_centre_{b}" for a in ("active", "passive") for b in ("offset", "level"))
NUMBERS = (
    *("factor", "entry_offset", "entry_level", "exit_offset", "exit_level", "slip_depth"),
    *("uplift_factor", "tangent_level", "slope_height", "slope_cotangent", *CENTRES),
)


def note_doubts(ledger: Ledger, row: int, outcomes: Sequence[Outcome]) -> bool:
    """Whether every outcome has a factor. One without makes the row `no_data`."""
    for outcome in outcomes:
        if outcome.slip.plane is None:
            ledger.lack(row, "slip_plane", outcome.slip.reason)
        if outcome.slope.burst:
            ledger.assume(row, "no_strength_in_uplift")
        for doubt in outcome.doubts:
            ledger.withhold_pass(row, *doubt)
    return all(outcome.slip.plane is not None for outcome in outcomes)


def described(outcomes: Mapping[int, Outcome], count: int) -> Table:
    """The fields of `_slip_plane` and `factor`, for `count` rows of which these have a plane."""
    table: Table = {name: repeated(None, count) for name in TEXTS}
    table |= {name: np.full(count, np.nan) for name in NUMBERS}
    for row, outcome in outcomes.items():
        for name, value in _fields(outcome).items():
            table[name][row] = value
    return table


def _fields(outcome: Outcome) -> dict[str, Any]:
    slip, plane, profile = outcome.slip, outcome.slip.plane, outcome.case.profile
    run = abs(profile.toe - profile.crest)
    fields = {
        "soilprofile_id": outcome.case.column.id,
        "method": outcome.slope.method,
        "dike_material": outcome.case.body.soil.name,
        "factor": slip.factor,
        "entry_offset": slip.entry_x,
        "entry_level": slip.entry_level,
        "exit_offset": slip.exit_x,
        "exit_level": slip.exit_level,
        "slip_depth": slip.depth,
        "uplift_factor": outcome.slope.uplift_factor,
        "slope_height": profile.height,
        "slope_cotangent": run / profile.height if profile.height > 0 else math.nan,
    }
    if isinstance(plane, Arcs):
        centres = plane[:4] if profile.side == INWARD else (*plane[2:4], *plane[:2])
        return fields | dict(zip(CENTRES, centres, strict=True)) | {"tangent_level": plane[4]}
    return fields | {"tangent_level": plane.z.min() if plane else math.nan}


def keep_planes(site: Site, ledger: Ledger, code: str, outcomes: Mapping[int, Outcome]) -> None:
    """Draw each row's governing outcome, and fill `<code>_planes` and `<code>_models`."""
    if not outcomes:
        return
    rows, kept = np.array(list(outcomes)), list(outcomes.values())
    table = described(dict(enumerate(kept)), len(kept))
    ends = [site.cross_sections.position(table[f"{end}_offset"], rows) for end in ("entry", "exit")]
    ledger.add(f"{code}_planes", rows, **table, geometry=objects(np.stack(ends, axis=1)))
    ledger.add(f"{code}_models", rows, model=objects(_solved(one).as_json() for one in kept))
    drawn = [(row, *each) for row, outcome in outcomes.items() for each in _drawing(outcome)]
    owners, shapes, labels, lines = zip(*drawn, strict=True)
    x, z = objects(line.x for line in lines), objects(line.z for line in lines)
    ledger.add("drawings", owners, shape=objects(shapes), label=objects(labels), x=x, z=z)


def _solved(outcome: Outcome) -> Solved:
    profile, slope = outcome.case.profile, outcome.slope
    assert outcome.slip.plane is not None
    return Solved(slope.stages, slope.method, profile.side, profile.limits, outcome.slip.plane)


def _drawing(outcome: Outcome) -> list[tuple[Shape, str, Line]]:
    stage, ends = outcome.slope.stages[-1], outcome.case.profile.surface.x[[0, -1]]
    body, *subsoil = stage.layers  # the viewer knows the rest of the subsoil from `soil_layers`
    drawn: list[tuple[Shape, str, Line]] = [("area", body.soil.name, Line(body.x, body.z))]
    drawn += [("area", LIFTED, Line(a.x, a.z)) for a in subsoil if a.soil.name.endswith(BURST)]
    if stage.phreatic_line:
        drawn.append(("water", PHREATIC_LINE, between(stage.phreatic_line, *ends)))
    if outcome.slope.head:
        drawn.append(("head", HEAD, between(outcome.slope.head, *ends)))
    return [*drawn, ("plane", PLANE, outcome.slip.outline(25))]
