"""Which layers a result has, and how they stand in its legend."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Literal

from dijkvak.core.design import DESIGN_LAYERS
from dijkvak.core.fields import Field
from dijkvak.core.layers import Layer, layer, layers
from dijkvak.core.local_layers import LOCAL_LAYERS
from dijkvak.core.outputs import OF_SECTION
from dijkvak.core.text import Text
from dijkvak.run.judging import only_judged
from dijkvak.run.project import Project
from dijkvak.run.reading.dike import Dike
from dijkvak.run.recording.design import measures_of

Goal = Literal["profiles", "sections", "results"]
GEOMETRY_LAYERS = ("characteristic_points", "sections", "trajectories", "cross_sections")
WITH_THE_DESIGN = Text("DESIGN: {title}", "ONTWERP: {title}")
TABLES = ("soil_layers", "soil_parameters", "drawings", "questions", "assumptions")


def layers_of(project: Project, dikes: Sequence[Dike], goal: Goal) -> list[Layer]:
    """Return the layers that a run writes, in the order of the legend."""
    declared = layers(project.rules.name)
    if any(len(dike.trajectory.line.parts) > 1 for dike in dikes):
        declared["trajectories"] = replace(declared["trajectories"], geometry="MultiLineString")
    reviews = ["reviews"] * any(dike.reviews for dike in dikes)
    common = [*GEOMETRY_LAYERS, *reviews, "run_info", "points_as_written"]
    common += ["load_locations", "load_curves"] * bool(project.settings.loads)
    if goal != "results":
        declared["trajectories"] = replace(declared["trajectories"], visible=True)
        if goal == "profiles":
            common.remove("sections")
            declared["characteristic_points"] = replace(
                declared["characteristic_points"], visible=True
            )
        return [declared[name] for name in ("findings", *common)]
    others = only_judged(project, dikes)
    declared |= {code: layer(code, OF_SECTION, project.rules.name) for code in others}
    codes = [*(mechanism.code for mechanism in project.mechanisms), *others]
    combined = declared["combined"]
    verdicts = tuple(Field(code, declared[code].title, kind="text") for code in codes)
    declared["combined"] = replace(combined, columns=combined.columns + verdicts)
    own = [name for mechanism in project.mechanisms for name in mechanism.layers]
    judgements = ["judgements"] * any(dike.judgements for dike in dikes)
    first = ["findings", *judgements, "overview", "combined", "trajectory_results"]
    if project.mechanisms and any(any(measures_of(dike)) for dike in dikes):
        first[-1:-1] = DESIGN_LAYERS
        for name in ("overview", "combined"):
            title = declared[name].title
            declared[name] = replace(declared[name], title=WITH_THE_DESIGN.filled(title=title))
    local = list(LOCAL_LAYERS) * any(dike.local for dike in dikes)
    return [declared[name] for name in (*first, *own, *others, *local, *common, *TABLES)]


def as_first_shown(
    listed: Sequence[Layer], not_assessed: Collection[str], has_gaps: bool
) -> list[Layer]:
    """Return the layers as the map opens with them.

    If some mechanism has no input on some trajectory (`has_gaps`), `overview` shows in place of
    `combined`. Those that are `not_assessed` anywhere stand apart, without their details.
    """

    def shown(one: Layer) -> Layer:
        if one.name == "overview" and not has_gaps:
            return replace(one, group=None)
        if one.name == "combined" and has_gaps:
            return replace(one, visible=False)
        if one.name.partition("_")[0] in not_assessed:
            return replace(one, group="not_assessed" if one.name in not_assessed else None)
        return one

    return list(map(shown, listed))
