"""What each mechanism still lacks, from what it takes and without computing anything."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypedDict, TypeVar

import numpy as np
import shapely

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Bools, Floats, Objects, repeated
from dijkvak.core.features import Features
from dijkvak.core.fields import Field
from dijkvak.core.inputs import (
    Attribute,
    Bathymetry,
    Key,
    LoadColumn,
    Map,
    OneOf,
    Prepared,
    Property,
    Soil,
    Taken,
    Takes,
)
from dijkvak.core.loads import LOAD_LOCATION
from dijkvak.core.mechanism import Mechanism
from dijkvak.core.rasters import Raster
from dijkvak.core.soil import Purpose, Segment
from dijkvak.core.steps import Steps
from dijkvak.core.text import joined
from dijkvak.run.project import Project
from dijkvak.run.reading.dike import Dike
from dijkvak.run.reading.inputs import Inputs
from dijkvak.run.recording.questions import asked_about

PROBE_STEP = 10.0  # m

Name = TypeVar("Name", bound=str)


class Question(TypedDict):
    """A row of the table `questions`."""

    name: str
    question: str
    decides_m: float
    mechanisms: str


def lacking(mechanism: Mechanism, inputs: Inputs) -> Counter[str]:
    """Return the length of dike, in m, on which each input that a mechanism needs is absent."""
    lengths: Counter[str] = Counter()
    for probes, length in _probed(inputs):
        for name, absent in dict(probes.needs(mechanism.takes)).items():
            lengths[name] += round(length * np.mean(absent))
    return +lengths


def coverage(inputs: Inputs) -> dict[str, int]:
    """Return, by the name of each input that lies along the line, the m of dike that it covers."""
    lengths: dict[str, float] = defaultdict(float)
    for probes, length in _probed(inputs):
        for name, is_covered in probes.covered(inputs.rasters):
            lengths[name] += length * np.mean(is_covered)
    return {name: round(length) for name, length in lengths.items()}


def unknowns(
    project: Project, inputs: Inputs, last_run: Mapping[tuple[str, str], float] | None
) -> list[Question]:
    """Return the unknowns that the project leaves open, as rows of the table `questions`.

    Only a run shows what an unknown decides. So the lengths are those of `last_run`, and without
    one they are those on which an attribute has no value.
    """
    rows: dict[str, Question] = {}
    for mechanism in project.mechanisms:
        for one in (one for one in mechanism.assumes if one.kind == "unknown"):
            absent = 0.0
            if is_attribute := one.name in mechanism.taken.attributes:
                absent = sum(m * np.mean(at.is_absent(one.field)) for at, m in _probed(inputs))
            if last_run is None:
                length = 0.0 if one.is_rare else absent
            elif is_attribute and not absent:  # the user has given it since
                length = 0.0
            else:
                length = last_run.get((mechanism.code, one.name), 0.0)
            if length:
                question = asked_about(one, project.rules)
                new = Question(name=one.name, question=question, decides_m=length, mechanisms="")
                row = rows.setdefault(one.name, new)
                row["decides_m"] = max(row["decides_m"], length)
                row["mechanisms"] = joined([*row["mechanisms"].split(", "), mechanism.code], ", ")
    return sorted(rows.values(), key=lambda row: -round(row["decides_m"]))


def _probed(inputs: Inputs) -> Iterator[tuple["_Probes", float]]:
    """Yield the probes of each trajectory, with its length in m."""
    has_bed = any(raster.is_bed for raster in inputs.rasters)
    for dike in inputs.dikes:
        length = dike.trajectory.length
        count = max(int(length / PROBE_STEP), 1)
        yield _Probes(dike, (np.arange(count) + 0.5) * length / count, has_bed), length


@dataclass(frozen=True)
class _Probes:
    """Evenly spread places on one trajectory. An answer is for each of them, or one for all."""

    dike: Dike
    chainage: Floats
    has_bed: bool

    def covered(self, rasters: Sequence[Raster]) -> Iterator[tuple[str, Bools]]:
        """Yield the name of each input, with where it has a value."""
        dike, points = self.dike, self.dike.trajectory.line.position(self.chainage)
        for name, is_bed in (("terrain", False), ("bathymetry", True)):
            if boxes := [shapely.box(*one.bounds) for one in rasters if one.is_bed == is_bed]:
                inside = shapely.STRtree(boxes).query(shapely.points(points))[0]
                yield name, np.isin(np.arange(len(points)), inside)
        if dike.soil:
            yield "soil", np.any([~_is_none(self._at(dike.soil, one)) for one in dike.soil], axis=0)
        if dike.local:
            apart = np.abs(self.chainage[:, None] - dike.local.chainage)
            yield "investigations", apart.min(axis=1, initial=np.inf) <= dike.local.body_length
        if dike.loads.every_curve:
            yield "loads", ~_is_none(self._curves())
        for name, origins in dike.origins.items():
            files, has_value = origins.at(self.chainage), ~_is_none(self._at(dike.attributes, name))
            for file in dict.fromkeys(origins.values):
                if (here := (files == file) & has_value).any() or file:
                    yield f"{name} ({file or '[defaults]'})", here
        for name, value in dike.inputs.items():
            if isinstance(value, Features):
                reach = max(value.along, PROBE_STEP / 2)
                started = np.searchsorted(np.sort(value.start), self.chainage + reach, "right")
                yield name, started > np.searchsorted(np.sort(value.end), self.chainage - reach)

    def needs(self, takes: tuple[Taken, ...]) -> Iterator[tuple[str, Bools | bool]]:
        """Yield the name of each needed input, with where it is absent."""
        for one in takes:
            match Attribute(one) if isinstance(one, Field) else one:
                case Attribute(field) | Property(field) if field.required:
                    yield field.name, self.is_absent(one)
                case OneOf(name) | Map(name=name, required=True):
                    yield name, self.is_absent(one)
                case LoadColumn(field) if field.required and field.name == q.WATER_LEVEL.name:
                    yield "loads", self.is_absent(one)
                case LoadColumn(field) if field.required:
                    yield field.name, self.is_absent(one) & ~_is_none(self._curves())
                case Soil(purpose, parameters):
                    segments = self._at(self.dike.soil, purpose)
                    local = self.dike.local
                    yield "soil", _is_none(segments) & (not (local and local.verticals))
                    for parameter in (p for p in parameters if p.required):
                        without = {s for s in set(segments) if s and _is_without(s, parameter)}
                        is_lacking = np.array([segment in without for segment in segments])
                        yield parameter.name, is_lacking | self._lacks_locally(purpose, parameter)
                case Prepared(takes=sources):
                    yield from self.needs(sources)

    def is_absent(self, source: Taken) -> Bools | bool:
        """Return where an input is absent: for each place, or one answer for all."""
        dike = self.dike
        match Attribute(source) if isinstance(source, Field) else source:
            case Attribute(field):
                return _is_none(self._at(dike.attributes, field.name))
            case Property(field):
                value = getattr(dike.trajectory, field.name)
                return value is None or value != value
            case LoadColumn(field):
                return self._lacks_load(field)
            case Bathymetry():
                return not (self.has_bed or dike.guides.surveys)
            case OneOf(sources=sources):
                return np.all(np.broadcast_arrays(*map(self.is_absent, sources)), axis=0)
            case Prepared(takes=sources):
                files = (key for key in Takes(sources).of(Key) if key.is_file)
                return all(map(self.is_absent, files))
            case Key(name=name):
                return dike.inputs[name] is None
        raise TypeError(f"{source} can't be absent.")

    def _lacks_locally(self, purpose: Purpose, parameter: Field) -> Bools:
        """Return where the nearest CPT or boring has a parameter in none of its layers."""
        if not ((local := self.dike.local) and local.verticals):
            return np.zeros(len(self.chainage), bool)
        lacks = [
            np.isnan(one.columns[purpose][0].given(parameter)).all() for one in local.verticals
        ]
        return np.array(lacks)[np.abs(self.chainage[:, None] - local.chainage).argmin(axis=1)]

    def _lacks_load(self, column: Field) -> Bools:
        """Return where a load is absent. A water level must reach the norm; any waves will do."""
        curves, period = self._curves(), 1 / self.dike.trajectory.norm
        at_norm = column.name == q.WATER_LEVEL.name and period > 0
        lines = {curve: curve.line(column) for curve in set(curves) if curve}
        sound = {
            curve
            for curve, line in lines.items()
            if (np.isfinite(line.at(period)) if at_norm else len(line.value))
        }
        return np.array([curve not in sound for curve in curves])

    def _curves(self) -> Objects:
        points = self.dike.trajectory.line.position(self.chainage)
        return self.dike.loads.at(points, self._at(self.dike.attributes, LOAD_LOCATION.name))

    def _at(self, steps: Mapping[Name, Steps], name: Name) -> Objects:
        return (
            steps[name].at(self.chainage) if name in steps else repeated(None, len(self.chainage))
        )


def _is_none(values: Objects) -> Bools:
    return np.array([value is None for value in values], bool)


def _is_without(segment: Segment, parameter: Field) -> bool:
    """Return whether one of its scenarios has the parameter in none of its layers."""
    return any(np.isnan(scenario.column.given(parameter)).all() for scenario in segment.scenarios)
