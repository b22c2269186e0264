"""From a profile and all that is known of its soils to a column with parameters."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

import numpy as np

from dijkvak.core import soil, sos
from dijkvak.core.arrays import objects
from dijkvak.core.errors import at, refusal, refuse_many
from dijkvak.core.fields import Field
from dijkvak.core.soil import SoilColumn
from dijkvak.core.text import Text, figure, simplified
from dijkvak.readers.soil import fields as f
from dijkvak.readers.soil import sos as soil_sos
from dijkvak.readers.soil.fields import Record, SharedColumns, SoilProfile, loose_id
from dijkvak.readers.soil.tables import has_segments, profiles_in
from dijkvak.readers.tables.sheet import Sheet

SAME_LEVEL = 0.011  # m; levels are given in centimetres


@dataclass
class Parameters:
    """The tables under `parameters`. Of two that give the same value, the first counts."""

    fields: Sequence[Field]
    soils: dict[tuple[str, str], Record] = field(default_factory=dict)  # by segment or "", and name
    names: dict[str, str] = field(default_factory=dict)  # as spelled, by simplified name
    permeability: dict[str, list[Record]] = field(default_factory=dict)  # by loose scenario id
    grains: dict[str, list[soil_sos.Grains]] = field(default_factory=dict)

    def read(self, path: Path, columns: SharedColumns) -> None:
        """Add a table of parameters. Its header tells the two SOS tables from a table of soils."""
        known = [*f.PROFILE_FIELDS, soil.SEGMENT_ID, *soil_sos.GRAIN_FIELDS, *self.fields]
        sheet = columns.table(path, known)
        if sheet.has(soil_sos.SCENARIO):
            self.grains = soil_sos.grain_sizes(sheet) | self.grains
        elif "soilprofileid" in map(simplified, sheet.header) and sheet.has(f.TOP_LEVEL):
            for profile in profiles_in(sheet, [soil.PERMEABILITY]).values():
                self.permeability.setdefault(loose_id(profile.name), _top_down(profile.layers))
        else:
            for key, record in self._soils_in(sheet).items():
                self.soils[key] = overlaid(record, self.soils.get(key, {}))

    def _soils_in(self, sheet: Sheet) -> dict[tuple[str, str], Record]:
        soils: dict[tuple[str, str], Record] = {}
        problems: list[str] = []
        local = [soil.SEGMENT_ID] if has_segments(sheet) else []
        for index, record in enumerate(sheet.records([f.SOIL_NAME, *local, *self.fields])):
            name, segment = record.pop("soil_name"), record.pop("segment_id", None) or ""
            self.names.setdefault(simplified(name), name)
            values = f.filled(record)
            if soils.setdefault((loose_id(segment), simplified(name)), values) != values:
                twice = Text(
                    f"{name} occurs twice, with other values. Keep one.",
                    f"{name} komt twee keer voor, met verschillende waarden. Verwijder een "
                    "van beide.",
                )
                problems.append(at(sheet.place(index), twice))
        refuse_many(problems)
        return soils

    def spellings(self, name: str) -> list[str]:
        """Return the names under which a soil's values may stand. The last counts most."""
        unit = sos.sos_unit(name)
        spellings = [unit.code, name] if unit else [name]
        if unit and simplified(name) == simplified(unit.code):
            longer = [other for other in self.names.values() if sos.sos_unit(other) is unit]
            return longer if len(longer) == 1 else spellings
        return spellings

    def measured(self, name: str, segment: str = "") -> Record:
        """Return the parameters that the user gives a soil.

        A soil's own name goes before its SOS code, and its segment before all segments.
        """
        spellings = self.spellings(name)
        return overlaid(
            *(
                self.soils.get((where, simplified(spelling)), {})
                for where in ("", loose_id(segment))
                for spelling in spellings
            )
        )

    def column(self, profile: SoilProfile, segment: str) -> SoilColumn:
        """Return a profile as a column, with the parameters of each layer.

        The user's tables go before the values in a regional profile, but after those in a local
        one. The start values of the SOS come last.
        """
        layers = _top_down(profile.layers)
        ids = loose_id(profile.name), loose_id(f"{segment}_{profile.name}")
        if table := self.permeability.get(ids[0]) or self.permeability.get(ids[1]):
            layers = soil_sos.with_permeability(layers, _bottom_level(layers), table)
        areas = self.grains.get(ids[0]) or self.grains.get(ids[1], [])
        merged = []
        for layer in layers:
            start = {"permeability": layer.get("sos_permeability")}
            measured = self.measured(layer["soil_name"], segment)
            own = overlaid(layer, measured) if profile.regional else overlaid(measured, layer)
            if sos.is_aquifer(own["soil_name"], own.get("aquifer")) is not False:
                start["d70"] = soil_sos.d70_at(areas, layer["top_level"])
            merged.append(start | own)
        return column_of(profile.name, merged, self.fields)


def overlaid(*records: Record) -> Record:
    """Later values replace earlier ones, and a new mean or spread ends the earlier spread."""
    result: Record = {}
    for record in records:
        for name in record:
            stem = name.removesuffix("_sd").removesuffix("_cv")
            for spread in ("_sd", "_cv", "_shift") if stem == name else ("_sd", "_cv"):
                if name in result or stem != name:
                    result.pop(stem + spread, None)
        result |= record
    return result


def column_of(name: str, layers: list[Record], fields: Sequence[Field]) -> SoilColumn:
    """Layers in any order, with the names of PROFILE_FIELDS and of `fields`."""
    layers = _top_down(layers)
    tops = np.array([layer["top_level"] for layer in layers])
    bottom = _bottom_level(layers)
    if (wrong := np.flatnonzero(np.diff(tops, append=bottom) >= 0)).size:
        top = tops[wrong[0]]
        raise refusal(
            f"the layer with top_level {top:g} has no thickness. Check top_level and bottom_level.",
            f"de laag met bovenkant {figure(top).nl} m NAP heeft geen dikte. Controleer "
            "top_level en bottom_level.",
        )
    names = tuple(layer["soil_name"] for layer in layers)
    units = [sos.sos_unit(name) for name in names]
    parameters, built_in = {}, {}
    for wanted in fields:
        given = objects(layer.get(wanted.name) for layer in layers)
        if wanted.kind != "number":
            parameters[wanted.name] = given
            continue
        fallback = np.array([unit and unit.fallbacks.get(wanted.name) for unit in units], float)
        built_in[wanted.name] = np.isnan(given.astype(float)) & np.isfinite(fallback)
        parameters[wanted.name] = np.where(built_in[wanted.name], fallback, given.astype(float))
    aquifer = np.array(
        [sos.is_aquifer(layer["soil_name"], layer.get("aquifer")) for layer in layers], float
    )
    built_in["aquifer"] = np.array(  # only of made ground does the SOS unit not tell
        [
            unit is not None and unit.lithology == "made_ground" and layer.get("aquifer") is None
            for unit, layer in zip(units, layers, strict=True)
        ]
    )
    return SoilColumn(name, tops, bottom, names, aquifer, parameters, built_in)


def _top_down(layers: list[Record]) -> list[Record]:
    return sorted(layers, key=lambda layer: -layer["top_level"])


def _bottom_level(layers: list[Record]) -> float:
    """Return the bottom of a profile. A row gives that of its own layer, or that of the whole."""
    lowest = layers[-1]
    stated = [layer["bottom_level"] for layer in layers if "bottom_level" in layer]
    below = [level for level in stated if level < lowest["top_level"] - SAME_LEVEL]
    for layer, under in pairwise(layers):
        base, top = layer.get("bottom_level"), under["top_level"]
        if base is not None and base not in below and abs(base - top) > SAME_LEVEL:
            raise refusal(
                f"a layer has bottom_level {base:g}, but the next has top_level {top:g}. "
                "Make them meet.",
                f"de onderkant van een laag (bottom_level {figure(base).nl}) sluit niet aan "
                f"op de bovenkant van de volgende (top_level {figure(top).nl}). Pas een van "
                "beide aan.",
            )
    return lowest.get("bottom_level", min(below, default=soil.DEFAULT_BOTTOM_LEVEL))
