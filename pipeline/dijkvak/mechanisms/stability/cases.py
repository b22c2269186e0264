"""The cases of each cross-section, under any rule set."""

import functools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Floats
from dijkvak.core.site import Site
from dijkvak.core.soil import SoilColumn
from dijkvak.core.text import Text, joined
from dijkvak.core.verdict import Ledger
from dijkvak.mechanisms.stability import fields as f
from dijkvak.mechanisms.stability.materials import Material, Strengths
from dijkvak.mechanisms.stability.profile import INWARD, Profile, profile_of
from dijkvak.mechanisms.stability.schematisation import Case
from dijkvak.mechanisms.stability.water import Water

SOIL_UNDER_GROUND = 1.0  # m; a column must reach this far under the toes
STRONGEST_BODY = 1000.0  # kPa of cohesion; only the subsoil may hold an invented, unbreakable layer
NOT_IN_KPA = Text(
    "the cohesion of dike_material is that of rock: give it in kPa",
    "de cohesie van dike_material is die van gesteente: geef die in kPa",
)


@dataclass(frozen=True)
class Approach:
    """What a rule set decides for one side of the dike."""

    side: int
    strengths: Strengths
    # (row, material of the dike body) to the function that gives a profile's water
    water: Callable[[int, Material], Callable[[Profile], Sequence[Water]]]
    method: str  # these two hold unless the user gives a stability_method
    uplift_method: str | None
    traffic_load: float  # kPa, unless the user gives one
    traffic_width: float  # m


def cases_of(
    site: Site, ledger: Ledger, approach: Approach, outer_bed_level: Floats | None = None
) -> Iterator[tuple[int, list[Case]]]:
    """Each row that can be computed, with a case per soil scenario.

    What the other rows lack goes in the ledger, as do the defaults and doubts of these.
    """
    site.require_dike(ledger)
    site.require_soil(ledger, "stability")
    names, methods = site.attribute(f.DIKE_MATERIAL), site.attribute(f.STABILITY_METHOD)
    ledger.lack(np.array([not name for name in names], bool), f.DIKE_MATERIAL)
    if not ledger.undecided.any():
        return
    traffic = site.attribute_or(f.TRAFFIC_LOAD, approach.traffic_load, ledger)
    given = [site.attribute(a) for a in (q.POLDER_LEVEL, q.DITCH_DEPTH, q.DITCH_BOTTOM_LEVEL)]
    given.append(np.full(len(site), np.nan) if outer_bed_level is None else outer_bed_level)
    material = functools.cache(approach.strengths)
    segments = site.segments("stability")
    for row in np.flatnonzero(ledger.undecided).tolist():
        if (found := segments[row].material(names[row])) is None:
            ledger.lack(row, f.DIKE_MATERIAL, _unknown_soil(names[row]))
            continue
        body = material(found, 0)
        profile = profile_of(site.cross_sections, row, approach.side, *(v[row] for v in given))
        cases = [
            Case(
                profile,
                scenario.column,
                scenario.weight,
                body,
                tuple(material(scenario.column, i) for i in range(len(scenario.column.names))),
                approach.water(row, body),
                methods[row] or approach.method,
                None if methods[row] else approach.uplift_method,
                (float(traffic[row]), approach.traffic_width),
            )
            for scenario in segments[row].scenarios
            if scenario.weight > 0
        ]
        if _can_be_computed(cases, row, ledger):
            if found.given(f.COHESION)[0] > STRONGEST_BODY:
                ledger.withhold_pass(row, f.COHESION, NOT_IN_KPA)
            if math.isnan(given[0][row]) and approach.side == INWARD:
                ledger.assume(row, q.POLDER_LEVEL)
            yield row, cases


def _unknown_soil(name: str) -> Text:
    return Text(
        f"dike_material is {name}, which is not among the soil parameters",
        f"dike_material is {name}, en die staat niet bij de grondparameters",
    )


def _can_be_computed(cases: list[Case], row: int, ledger: Ledger) -> bool:
    profile, complete = cases[0].profile, True
    used = [material for case in cases for material in case.crossed_materials]
    toe = profile.surface.at([profile.outer_toe, profile.inner_toe]).min()
    for case in cases:
        column, layers = case.column, case.crossed_layers
        for name in (column.names[i] for i in layers[np.isnan(column.aquifer[layers])]):
            unknown = f"say whether {name} is an aquifer", f"geef aan of {name} watervoerend is"
            ledger.withhold_pass(row, "aquifer", Text(*unknown))
        if column.bottom > toe - SOIL_UNDER_GROUND:
            complete = False
            ledger.lack(row, "soil", too_shallow(column))
    for parameter in dict.fromkeys(name for material in used for name in material.missing):
        soils = joined((m.soil.name for m in used if parameter in m.missing), ", ")
        ledger.lack(
            row, parameter, Text(f"give {parameter} of {soils}", f"geef {parameter} van {soils}")
        )
        complete = False
    if complete:
        for name in {name for material in used for name in material.assumed}:
            ledger.assume(row, name)
        for doubt in profile.doubts:
            ledger.withhold_pass(row, *doubt)
    return complete


def too_shallow(column: SoilColumn) -> Text:
    return Text(
        f"soil profile {column.id} does not reach deep enough",
        f"bodemprofiel {column.id} reikt niet diep genoeg",
    )
