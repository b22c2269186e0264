"""Regional dikes, with their layers of water, trees and observations."""

import datetime
from collections.abc import Sequence
from typing import Any, Self

import numpy as np
import pydantic
import shapely

from dijkvak.core.arrays import Objects, Table, objects, take
from dijkvak.core.errors import InputError, Problems, at, refusal, refuse_many
from dijkvak.core.fields import Field, spelt, word
from dijkvak.core.rules import Rules
from dijkvak.core.settings import Settings
from dijkvak.core.text import Text, simplified, some
from dijkvak.core.trajectory import Trajectory
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional.height import models as height_models
from dijkvak.mechanisms.regional.height.assess import HEIGHT
from dijkvak.mechanisms.regional.observations import matrix
from dijkvak.mechanisms.regional.observations import models as observation_models
from dijkvak.mechanisms.regional.observations.assess import OBSERVATIONS
from dijkvak.mechanisms.regional.own import WATER_REACH, Options, Own
from dijkvak.mechanisms.regional.piping import models as piping_models
from dijkvak.mechanisms.regional.piping.assess import PIPING
from dijkvak.mechanisms.regional.placing import FURTHEST, is_near, placed
from dijkvak.mechanisms.regional.rules import RegionalRules, regional_rules
from dijkvak.mechanisms.regional.stability import factor_models, residual_model
from dijkvak.mechanisms.regional.stability.assess import INWARD_STABILITY, OUTWARD_STABILITY
from dijkvak.mechanisms.regional.trees import models as tree_models
from dijkvak.mechanisms.regional.trees.assess import TREES
from dijkvak.readers.maps.vector import Features, LayerSettings, read_features, read_layer
from dijkvak.subjects.subject import Subject

OUTLINE_STEP = 2.0  # m between the points that stand for an object
SEAM = 0.25  # m; neighbouring waters that were drawn apart by twice this are one water
TREE_ID = word("tree_id", "Tree", "Boom", aliases=spelt("boom_id", "boomnummer"))
OBSERVATION_ID = word("observation_id", "Observation", "Waarneming")
OBJECT_ID = word("object_id", "Object", "Object")
CODE = word("code", "What was seen", "Wat is gezien", aliases=spelt("waarneming"))
NOTHING_SEEN = ("", "none", "geen")


class RegionalSettings(Settings):
    water: LayerSettings | None = None
    trees: LayerSettings | None = None
    observations: LayerSettings | None = None
    objects: LayerSettings | None = None  # pipelines, cables and buildings
    terrain_year: int | None = pydantic.Field(None, ge=1900, le=2200)
    period_end_year: int | None = pydantic.Field(None, ge=1900, le=2300)
    derive_schematisation_factor: bool = False

    @pydantic.model_validator(mode="after")
    def _years_in_order(self) -> Self:
        if self.period_end_year and not (self.terrain_year or 9999) <= self.period_end_year:
            raise ValueError("period_end_year needs a terrain_year that is not later")
        return self


def read(
    settings: RegionalSettings, trajectories: Sequence[Trajectory], rules: Rules, problems: Problems
) -> dict[str, Own]:
    options = Options(
        settings.terrain_year or datetime.date.today().year,
        settings.terrain_year is not None,
        settings.period_end_year,
        settings.derive_schematisation_factor,
    )
    if classless := some(t.id for t in trajectories if t.ipo_class is None):
        problems.warn(
            Text(
                f"{classless}: ipo_class is missing. Give it as a column of the line, or under "
                "[defaults].",
                f"{classless}: ipo_class ontbreekt. Geef die als kolom van de lijn, of onder "
                "[defaults].",
            )
        )
    water, trees, observations, others = None, {}, {}, {}
    with problems.collecting():
        if settings.water:
            water = _water(read_layer(settings.water, problems), trajectories, problems)
    with problems.collecting():
        if layer := settings.trees:  # a register that was clipped to the dike may be empty
            found = read_features(
                layer.path, problems, layer.layer, layer.columns, may_be_empty=True
            )
            trees = _trees(found, trajectories, problems)
    with problems.collecting():
        if settings.observations:
            features = read_layer(settings.observations, problems)
            observations = _observations(features, trajectories, regional_rules(rules), problems)
    with problems.collecting():
        if settings.objects:
            others = _objects(read_layer(settings.objects, problems), trajectories)
    return {
        t.id: Own(options, trees.get(t.id), observations.get(t.id), others.get(t.id), water, t.line)
        for t in trajectories
    }


def _water(features: Features, trajectories: Sequence[Trajectory], problems: Problems) -> Objects:
    """Waters that touch are merged, or a ray would stop at the seam between two of them."""
    shapes = features.geometries[shapely.get_dimensions(features.geometries) == 2]
    if not len(shapes):
        raise features.sheet.error(
            "water must be drawn as polygons.", "water moet als vlakken zijn getekend."
        )
    grown = shapely.buffer(shapely.make_valid(shapes), SEAM, join_style="mitre")
    water = shapely.get_parts(shapely.union_all(grown))
    lines = [shapely.linestrings(part) for t in trajectories for part in t.line.parts]
    near = np.unique(shapely.STRtree(water).query(objects(lines), "dwithin", WATER_REACH)[1])
    water = shapely.get_parts(shapely.buffer(water[near], -SEAM, join_style="mitre"))
    if trajectories and not len(near):
        far = Text("none of its water lies near the dike.", "niets van dit water ligt bij de dijk.")
        problems.warn(at(features.sheet.name, far))
    return water[~shapely.is_empty(water)]


def _columns(features: Features, name: Field, fields: Sequence[Field]) -> Table:
    """A feature without a name of its own takes its number."""
    sheet, fields = features.sheet, [name, *fields]
    sheet.check_mapping(fields)
    records = sheet.records(fields)
    table = {field.name: objects(record[field.name] for record in records) for field in fields}
    table[name.name] = objects(
        given or str(number) for given, number in zip(table[name.name], sheet.numbers, strict=True)
    )
    return table


def _objects(features: Features, trajectories: Sequence[Trajectory]) -> dict[str, Table]:
    table = _columns(features, OBJECT_ID, [f.OBJECT_KIND])
    lines = [shapely.linestrings(part) for t in trajectories for part in t.line.parts]
    corridor = shapely.buffer(shapely.multilinestrings(lines), FURTHEST) if lines else None
    near = shapely.intersection(shapely.make_valid(features.geometries), corridor)
    points, owner = shapely.get_coordinates(
        shapely.segmentize(near, OUTLINE_STEP), return_index=True
    )
    return placed(take(table, owner) | {"geometry": points, "row": owner}, trajectories)


def _points(features: Features, name: Field, fields: Sequence[Field]) -> Table:
    """A row per point. An area, such as a tree's crown, stands for its centre."""
    table = _columns(features, name, fields)
    if (shapely.get_dimensions(features.geometries) == 1).any():
        raise features.sheet.error(
            "this layer must hold points, but it holds lines. Put a point on each place.",
            "deze laag moet punten bevatten, maar bevat lijnen. Zet een punt op elke plek.",
        )
    parts, owner = shapely.get_parts(features.geometries, return_index=True)
    points = shapely.get_coordinates(shapely.centroid(parts))
    return take(table, owner) | {"geometry": points, "row": owner}


def _trees(
    features: Features, trajectories: Sequence[Trajectory], problems: Problems
) -> dict[str, Table]:
    # Registers write 0 for a size that was not measured, and that must not make a tree too low.
    sizes = [x.but(above=-np.inf, at_least=0) for x in (f.TREE_HEIGHT, *f.DIAMETERS)]
    table = _points(features, TREE_ID, [*sizes, f.OUTSIDE_PROFILE])
    del table["row"]
    for size in sizes:
        table[size.name] = np.array([value or np.nan for value in table[size.name]], float)
    table[f.OUTSIDE_PROFILE.name] = table[f.OUTSIDE_PROFILE.name].astype(bool)
    by_trajectory = placed(table, trajectories)
    if trajectories and not any(is_near(trees).any() for trees in by_trajectory.values()):
        far = Text(
            "none of its trees stands along the dike.", "geen van de bomen staat langs de dijk."
        )
        problems.warn(at(features.sheet.name, far))
    return by_trajectory


def _observations(
    features: Features, trajectories: Sequence[Trajectory], rules: RegionalRules, problems: Problems
) -> dict[str, Table]:
    track = f.TRACK.but(choices=dict.fromkeys(rules.tracks, ()))
    features.sheet.locate([CODE.needed()])
    fields = [CODE, f.OBJECT_TYPE, track, f.LOAD_SEEN, f.STRENGTH_UNCHANGED]
    table = _points(features, OBSERVATION_ID, fields)
    meanings, faults = [], []
    for index, row in enumerate(table.pop("row")):
        try:
            meanings.append(_meaning(take(table, index), rules))
        except InputError as error:
            faults.append(at(features.sheet.place(row), error.problems[0]))
    refuse_many(list(faults))
    for name, values in zip(
        ("code", "object_type", "tracks"), zip(*meanings, strict=True), strict=True
    ):
        table[name] = objects(values)
    by_trajectory = placed(table, trajectories)
    if far := some(x for t in by_trajectory.values() for x in t[OBSERVATION_ID.name][~is_near(t)]):
        left_out = Text(
            f"observations that do not lie along the dike are left out: {far}.",
            f"waarnemingen die niet langs de dijk liggen zijn weggelaten: {far}.",
        )
        problems.warn(at(features.sheet.name, left_out))
    if not any(is_near(points).any() for points in by_trajectory.values()):
        return {}  # the inspection of another dike proves nothing here
    return {name: take(points, is_near(points)) for name, points in by_trajectory.items()}


def _meaning(point: dict[str, Any], rules: RegionalRules) -> tuple[str | None, str, str]:
    """The code, the kind of object, and the tracks that the observation speaks of."""
    seen, stated = point["code"] or "", point["track"]
    code = None if simplified(seen) in NOTHING_SEEN else matrix.code_of(seen, rules)
    tracks = {name: track for name, track in rules.tracks.items() if code in track.codes}
    kinds = [rules.tracks[stated]] if stated else tracks.values()
    kind = point["object_type"] or min((track.object_type for track in kinds), default="dike")
    names = [name for name, track in tracks.items() if track.object_type == kind]
    if code and not names:
        raise refusal(
            f"{code} is no observation on a {kind}. Check code and object_type.",
            f"{code} is geen waarneming bij object_type {kind}. Controleer code en object_type.",
        )
    if code is None and kind == "structure" and not stated:
        raise refusal(
            "a structure without a sign needs the track for which it was inspected.",
            "een kunstwerk zonder signaal vraagt het spoor (track) waarop is geïnspecteerd.",
        )
    return code, kind, ", ".join(names or [stated or ""])


MECHANISMS = (HEIGHT, PIPING, INWARD_STABILITY, OUTWARD_STABILITY, TREES, OBSERVATIONS)
MODELS = (
    *factor_models.MODELS,
    *residual_model.MODELS,
    *height_models.MODELS,
    *piping_models.MODELS,
    *tree_models.MODELS,
    *observation_models.MODELS,
)
SUBJECT = Subject("regional", MECHANISMS, MODELS, RegionalSettings, read)
