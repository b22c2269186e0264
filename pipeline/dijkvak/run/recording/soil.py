"""The subsoil that a run has used, as the tables `soil_layers` and `soil_parameters`."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeVar

from dijkvak.core.arrays import Table, from_rows
from dijkvak.core.investigations import CLASSES
from dijkvak.core.soil import Purpose, Segment, SoilColumn
from dijkvak.core.sos import sos_unit
from dijkvak.core.text import simplified
from dijkvak.run.reading.dike import Dike

Shown = TypeVar("Shown")


def soil_layers(dikes: Sequence[Dike]) -> Table:
    """Return a row for each layer of each scenario."""
    return from_rows(
        [
            {
                "segment_id": segment.id,
                "purpose": purpose,
                "soilprofile_id": scenario.column.id,
                "weight": scenario.weight,
                "top_level": scenario.column.tops[layer],
                "bottom_level": scenario.column.bottoms[layer],
                "soil_name": name,
                "lithology": (unit := sos_unit(name)) and unit.lithology,
                "aquifer": scenario.column.aquifer[layer],
            }
            for purpose, segment in _segments(dikes)
            for scenario in segment.scenarios
            for layer, name in enumerate(scenario.column.names)
        ]
    )


def soil_parameters(dikes: Sequence[Dike]) -> Table:
    """Return a row for each parameter of each soil, and for each profile where those differ."""
    found: dict[tuple[str, str], dict[str, tuple[object, bool]]] = defaultdict(dict)
    for column in _columns(dikes):
        for parameter, values in column.parameters.items():
            built_in = column.built_in.get(parameter, [False] * len(values))
            for name, value, is_built_in in zip(column.names, values, built_in, strict=True):
                if value is not None and value == value:
                    found[name, parameter][column.id] = value, bool(is_built_in)
    return from_rows(
        [
            {
                "soil_name": name,
                "soilprofile_id": profile,
                "parameter": parameter,
                "word" if isinstance(value, str) else "value": value,
                "built_in": is_built_in,
            }
            for (name, parameter), by_profile in found.items()
            for profile, (value, is_built_in) in _once_if_equal(by_profile)
        ]
    )


def _once_if_equal(by_profile: Mapping[str, Shown]) -> Iterable[tuple[str | None, Shown]]:
    values = set(by_profile.values())
    return by_profile.items() if len(values) > 1 else [(None, values.pop())]


def _segments(dikes: Sequence[Dike]) -> list[tuple[Purpose, Segment]]:
    used = (
        (purpose, segment)
        for dike in dikes
        for purpose, steps in dike.soil.items()
        for segment in steps.values
    )
    return list(dict.fromkeys(pair for pair in used if pair[1]))


def _columns(dikes: Sequence[Dike]) -> list[SoilColumn]:
    """Return the scenarios' columns, and the soils that an attribute names, such as the dike's."""
    attributes = (steps.values for dike in dikes for steps in dike.attributes.values())
    words = sorted({value for values in attributes for value in values if isinstance(value, str)})
    segments = [segment for _, segment in _segments(dikes)]
    columns = [scenario.column for segment in segments for scenario in segment.scenarios]
    named = (segment.material(word) for segment in segments for word in words)
    local = (
        dike.local.materials.get(simplified(name))
        for dike in dikes
        if dike.local
        for name in (*CLASSES, *words)
    )
    return list(dict.fromkeys([*columns, *filter(None, named), *filter(None, local)]))
