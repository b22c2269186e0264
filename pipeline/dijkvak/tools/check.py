"""What each mechanism still lacks, without computing anything."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Objects, repeated
from dijkvak.core.fields import Field
from dijkvak.core.mechanism import Mechanism
from dijkvak.core.soil import Segment
from dijkvak.core.steps import Steps
from dijkvak.run.reading.dike import Dike
from dijkvak.run.reading.inputs import Inputs

PROBE_STEP = 10.0  # m


def lacking(mechanism: Mechanism, inputs: Inputs) -> Counter[str]:
    """The length of dike, in m, on which each needed input is absent."""
    lengths: Counter[str] = Counter()
    has_bed = any(raster.is_bed for raster in inputs.rasters)
    for dike in inputs.dikes:
        length = dike.trajectory.length
        count = max(int(length / PROBE_STEP), 1)
        chainage = (np.arange(count) + 0.5) * length / count
        for name, absent in dict(_absent(mechanism, dike, chainage, has_bed)).items():
            lengths[name] += round(length * np.mean(absent))
    return +lengths


def _absent(
    mechanism: Mechanism, dike: Dike, chainage: Floats, has_bed: bool
) -> Iterator[tuple[str, Any]]:
    """Each needed input, with where it is absent: per chainage, or one answer for all."""
    trajectory = dike.trajectory
    unknown = {
        field.name: _is_none(_at(dike.attributes, field.name, chainage))
        for field in mechanism.attributes
    }
    yield from ((f.name, unknown[f.name]) for f in mechanism.attributes if f.required)
    if mechanism.soil:
        segments = _at(dike.soil, mechanism.soil, chainage)
        yield "soil", _is_none(segments)
        for parameter in (p for p in mechanism.soil_parameters if p.required):
            without = {s for s in set(segments) if s and _is_without(s, parameter)}
            yield parameter.name, [segment in without for segment in segments]
    curves = dike.loads.nearest(trajectory.line.position(chainage))
    if mechanism.needs_loads:
        period = 1 / trajectory.norm
        empty = {
            c for c in set(curves) if c and period > 0 and np.isnan(c.at(c.water_level, period))
        }
        yield "norm", np.isnan(period)
        yield "loads", [curve is None or curve in empty for curve in curves]
    if mechanism.lacks:
        unknown["loads"] = _is_none(curves)
        unknown["bathymetry"] = np.full(len(chainage), not (has_bed or dike.guides.surveys))
        for name in ("wave_height", "wave_period"):
            empty = {c for c in set(curves) if c and np.isnan(getattr(c, name)).all()}
            absent = np.array([curve in empty for curve in curves])
            if name in unknown:  # under the regional rules an attribute serves as well
                absent = unknown[name] & (absent | unknown["loads"])
            unknown[name] = absent
        yield from mechanism.lacks(unknown, trajectory, dike.own[mechanism.code]).items()


def _at(steps: Mapping[Any, Steps], name: str, chainage: Floats) -> Objects:
    return steps[name].at(chainage) if name in steps else repeated(None, len(chainage))


def _is_none(values: Objects) -> Bools:
    return np.array([value is None for value in values], bool)


def _is_without(segment: Segment, parameter: Field) -> bool:
    """Whether one of its scenarios has the parameter in none of its layers."""
    return any(np.isnan(scenario.column.given(parameter)).all() for scenario in segment.scenarios)
