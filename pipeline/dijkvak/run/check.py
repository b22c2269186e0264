"""What each mechanism still lacks, without computing anything."""

from collections import Counter

import numpy as np

from dijkvak.core.mechanism import Mechanism
from dijkvak.run.inputs import Dike

PROBE_STEP = 10.0  # m


def lacking(mechanism: Mechanism, dikes: list[Dike]) -> Counter[str]:
    """The length of dike, in m, on which each needed input is absent."""
    lengths: Counter[str] = Counter()
    for dike in dikes:
        trajectory = dike.trajectory
        count = max(int(trajectory.length / PROBE_STEP), 1)
        chainage = (np.arange(count) + 0.5) * trajectory.length / count
        nothing = np.full(count, None)
        values = {
            field.name: dike.attributes[field.name].at(chainage)
            if field.name in dike.attributes
            else nothing
            for field in mechanism.attributes
            if field.required
        }
        if mechanism.soil:
            values["soil"] = (
                dike.soil[mechanism.soil].at(chainage) if mechanism.soil in dike.soil else nothing
            )
        if mechanism.needs_loads:
            values["loads"] = dike.loads.nearest(trajectory.line.position(chainage))
            lengths["norm"] += round(trajectory.length * np.isnan(trajectory.norm))
        for name, along in values.items():
            lengths[name] += round(trajectory.length * np.mean([value is None for value in along]))
        for parameter in mechanism.soil_parameters if mechanism.soil else ():
            if parameter.required:
                absent = {
                    segment: any(
                        np.isnan(s.column.given(parameter)).all() for s in segment.scenarios
                    )
                    for segment in set(values["soil"]) - {None}
                }
                lengths[parameter.name] += round(
                    trajectory.length * np.mean([absent.get(s, False) for s in values["soil"]])
                )
    return +lengths
