"""The calculations in a D-Stability file (.stix), of 2019 and later."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from dijkvak.core.errors import InputError, refusal
from dijkvak.core.text import Text
from dijkvak.physics.slope import model as m
from dijkvak.physics.slope.areas import Area, Box, Grid, Guides, Swarm
from dijkvak.physics.slope.ground import size_problem
from dijkvak.readers.files.text import within_memory
from dijkvak.readers.stix.archive import Archive, Node
from dijkvak.readers.stix.stages import read_stage, unsupported_in

METHODS = {
    "Bishop": m.BISHOP,
    "BishopBruteForce": m.BISHOP,
    "UpliftVan": m.UPLIFT_VAN,
    "UpliftVanParticleSwarm": m.UPLIFT_VAN,
    "Spencer": m.SPENCER,
    "SpencerGenetic": m.SPENCER,
}
GIVEN = ("Bishop", "UpliftVan", "Spencer")
MOST_CALCULATIONS = 500
MOST_STAGES = 50
MOST_CIRCLES = 2_000_000  # in a grid
MOST_GUIDE_POINTS = 100


@dataclass(frozen=True)
class Calculation:
    """One with `unsupported` or `problems` has no stages."""

    scenario: int
    number: int
    label: str
    method: str | None = None
    stored_factor: float = math.nan
    stored_plane: m.Plane | None = None
    unsupported: tuple[str, ...] = ()
    problems: tuple[str, ...] = ()  # what the user must correct
    stages: tuple[m.Stage, ...] = ()
    searches: bool = False
    given_plane: m.Plane | None = None  # where it does not search
    area: Area | None = None  # where it does; None if the author drew none
    limits: m.Limits = m.NO_LIMITS


def read_stix(path: Path) -> list[Calculation]:
    with within_memory(path):
        return _calculations(Archive(path))


def _calculations(archive: Archive) -> list[Calculation]:
    found = [
        (scenario, number, node, document["Stages"].items)
        for scenario, document in enumerate(archive.folder("scenarios/"))
        for number, node in enumerate(document["Calculations"].items)
    ]
    if not found:  # until 2022 each stage had its own calculation
        stages = archive.folder("stages/")
        found = [(0, number, stage, stages[: number + 1]) for number, stage in enumerate(stages)]
    if not 0 < len(found) <= MOST_CALCULATIONS:
        raise refusal(
            f"{archive.name}: it has {len(found)} calculations under scenarios/ and stages/, "
            "but "
            f"must have 1 to {MOST_CALCULATIONS}. Save it again in D-Stability.",
            f"{archive.name}: het bestand bevat {len(found)} berekeningen; 1 tot "
            f"{MOST_CALCULATIONS} zijn toegestaan. Sla het opnieuw op in D-Stability.",
        )
    calculations = []
    for scenario, number, node, stages in found:
        calculation = Calculation(scenario, number, node["Label"].text)
        try:
            settings = archive.linked(node["CalculationSettingsId"], "calculationsettings")
            calculation = _with_result(calculation, archive, node, settings)
            calculation = _with_model(calculation, archive, node, settings, stages)
        except InputError as error:
            calculation = replace(calculation, problems=error.problems)
        calculations.append(calculation)
    return calculations


def _with_result(
    calculation: Calculation, archive: Archive, node: Node, settings: Node
) -> Calculation:
    if (analysis := settings["AnalysisType"]).text not in METHODS:
        raise analysis.unexpected(*[" / ".join(METHODS)] * 2)
    stored = archive.folder("results/")  # other programs drop the results and keep the link
    result = next((r for r in stored if r["Id"].text == node["ResultId"].text), Node(None, ""))
    return replace(
        calculation,
        method=METHODS[analysis.text],
        stored_factor=result["FactorOfSafety"].number_or_nan(math.inf),
        stored_plane=_plane(result),
    )


def _with_model(
    calculation: Calculation, archive: Archive, node: Node, settings: Node, stages: list[Node]
) -> Calculation:
    if not 0 < len(stages) <= MOST_STAGES:
        raise node.problem(
            Text(
                f"it has {len(stages)} stages, but must have 1 to {MOST_STAGES}.",
                f"de berekening heeft {len(stages)} fasen; 1 tot {MOST_STAGES} zijn toegestaan.",
            )
        )
    analysis, kind = settings["AnalysisType"].text, settings["CalculationType"].text.lower()
    block = settings[analysis]
    unsupported = [kind] * (kind not in ("", "deterministic"))
    unsupported += ["spencer_constraints"] * bool(block["SlipPlaneConstraints"]["IsEnabled"])
    unsupported += ["minimum_effective_stress"] * bool(settings["MinimumEffectiveStress"].value)
    for stage in stages:
        unsupported += unsupported_in(archive, stage, stage is stages[-1])
    if unsupported:
        return replace(calculation, unsupported=tuple(sorted(set(unsupported))))
    read = tuple(read_stage(archive, stage, stage is stages[-1]) for stage in stages)
    read = (*(stage for stage in read[:-1] if stage.layers), read[-1])
    if problem := size_problem(read):
        raise stages[-1].problem(problem)
    if analysis in GIVEN:
        return replace(calculation, stages=read, given_plane=_plane(block))
    limits = _limits(block["SlipPlaneConstraints"])
    return replace(calculation, stages=read, searches=True, area=_area(block), limits=limits)


def _point(node: Node) -> tuple[float, float]:
    return node["X"].number_or_nan(), node["Z"].number_or_nan()


def _polyline(node: Node) -> m.Line | None:
    x, z = node.points()
    if len(x) < 2:
        return None
    return m.Line(x, z) if x[0] < x[-1] else m.Line(x[::-1], z[::-1])


def _plane(node: Node) -> m.Plane | None:
    """Return the plane of a result or of the settings, or None where it was not drawn."""
    drawn = node["SlipPlane"]
    if isinstance(drawn.value, list):
        return _polyline(drawn)
    if node["Circle"]:
        centres = [_point(node["Circle"]["Center"])] * 2
        tangent = centres[0][1] - node["Circle"]["Radius"].number_or_nan()
    elif drawn:
        centres = [_point(drawn["FirstCircleCenter"]), _point(drawn["SecondCircleCenter"])]
        tangent = centres[0][1] - drawn["FirstCircleRadius"].number_or_nan()
    else:
        centres = [_point(node["LeftCenter"]), _point(node["RightCenter"])]
        tangent = node["TangentLine"].number_or_nan()
    left, right = sorted(centres, key=lambda centre: centre[0])
    arcs = m.Arcs(*left, *right, tangent)
    return arcs if math.isfinite(sum(arcs)) else None


def _limits(node: Node) -> m.Limits:
    limits = m.NO_LIMITS
    if node["IsSizeConstraintsEnabled"]:
        limits = limits._replace(
            minimum_depth=node["MinimumSlipPlaneDepth"].number(),
            minimum_length=node["MinimumSlipPlaneLength"].number(),
        )
    zones = list(limits[:2])
    for number, zone in enumerate("AB"):
        if node[f"IsZone{zone}ConstraintsEnabled"]:
            left = node[f"XLeftZone{zone}"].number()
            zones[number] = (left, left + node[f"WidthZone{zone}"].number(0))
    return limits._replace(entry=zones[0], exit=zones[1])


def _area(block: Node) -> Area | None:
    if block["SearchGrid"]:
        return _grid(block)
    if block["TangentArea"]:
        one, other = (
            Box(
                *_point(area["TopLeft"]),
                area["Width"].number_or_nan(),
                area["Height"].number_or_nan(),
            )
            for area in (block["SearchAreaA"], block["SearchAreaB"])
        )
        top, height = (block["TangentArea"][key].number_or_nan() for key in ("TopZ", "Height"))
        drawn = np.isfinite([*one, *other, top, height]).all()
        return Swarm((one, other), Box(0.0, top, 0.0, height)) if drawn else None
    first, second = _polyline(block["SlipPlaneA"]), _polyline(block["SlipPlaneB"])
    if not (first and second):
        return None
    if not len(first.x) == len(second.x) <= MOST_GUIDE_POINTS:
        raise block.problem(
            Text(
                f"its two lines have {len(first.x)} and {len(second.x)} points. Give as many of "
                f"each, up to {MOST_GUIDE_POINTS}.",
                f"de twee lijnen hebben {len(first.x)} en {len(second.x)} punten. Geef "
                f"beide evenveel punten, hoogstens {MOST_GUIDE_POINTS}.",
            )
        )
    return Guides(first, second)


def _grid(block: Node) -> Grid | None:
    centres, tangents = block["SearchGrid"], block["TangentLines"]
    first = (*_point(centres["BottomLeft"]), tangents["BottomTangentLineZ"].number_or_nan())
    if math.isnan(sum(first)):
        return None
    counts = (
        centres["NumberOfPointsInX"],
        centres["NumberOfPointsInZ"],
        tangents["NumberOfTangentLines"],
    )
    columns, rows, levels = (int(count.number(1)) for count in counts)
    if (circles := columns * rows * levels) > MOST_CIRCLES:
        raise centres.problem(
            Text(
                f"the grid has {circles} circles, which is over {MOST_CIRCLES}. Make it coarser.",
                f"het grid heeft {circles} cirkels, meer dan {MOST_CIRCLES}. Maak het grover.",
            )
        )
    step = (centres["Space"].number(), centres["Space"].number(), tangents["Space"].number())
    may_shift = bool(block["GridEnhancements"]["ExtrapolateSearchSpace"])
    return Grid(first, step, (columns, rows, levels), may_shift)
