"""What the verdicts rest on: assumptions, soil, and the user's own input."""

import json
from collections import defaultdict
from itertools import groupby
from typing import NamedTuple

from dijkvak.core.fields import Field
from dijkvak.core.soil import AQUIFER
from dijkvak.core.text import Text
from dijkvak.core.verdict import names_in
from dijkvak.results.stored import Result, Row

SOILS_PER_TABLE = 6
ONE_CORRECTION = 100.0  # m; corrected points of one kind that lie closer together share a row
# Names that older results hold: the assumption as it is called now, and the value that they meant.
RENAMED = {"no_strength_in_uplift": ("strength_in_uplift", {"value": "no", "value_nl": "nee"})}


class Assumed(NamedTuple):
    label: Text | None  # None for a name that this version does not know
    source: str
    values: Row  # its row of the table `assumptions`; empty in a result without that table


def assumptions_of(result: Result, code: str, sections: list[Row]) -> dict[str, Assumed]:
    """Return by name what a mechanism's sections rest on."""
    stored = {row["name"]: row for row in result.rows("assumptions", mechanism=code)}
    declared = result.methods[code].assumptions if code in result.methods else {}
    found = {}
    for name in sorted(names_in(*(row["assumed"] for row in sections))):
        now, values = RENAMED.get(name, (name, {}))
        row, one = stored.get(name, values), declared.get(now)
        is_as_declared = one and row.get("source", one.source) == one.source
        source = one.source if one and is_as_declared else row.get("source") or ""
        found[name] = Assumed(one.field.label if one else None, source, row)
    return found


class SoilTable(NamedTuple):
    soils: list[str]
    rows: list[tuple[Field, list[Row]]]  # a parameter, and its row for each soil


def soil_tables(result: Result) -> list[SoilTable]:
    """Return the soil parameters, with a few soils side by side."""
    fields = {AQUIFER.name: AQUIFER}
    for method in result.methods.values():
        fields |= method.taken.soil_parameters
    soils: dict[str, dict[str, Row]] = defaultdict(dict)
    for row in result.rows("soil_parameters"):
        name, profile = row["parameter"], row.get("soilprofile_id")
        value = row["value"] if row.get("word") is None else row["word"]
        soil = f"{row['soil_name']} ({profile})" if profile else row["soil_name"]
        soils[soil][name] = row | {name: value}
    tables = []
    for first in range(0, len(soils), SOILS_PER_TABLE):
        names = list(soils)[first : first + SOILS_PER_TABLE]
        used = [one for key, one in fields.items() if any(key in soils[name] for name in names)]
        rows = [(one, [soils[name].get(one.name, {}) for name in names]) for one in used]
        tables.append(SoilTable(names, rows))
    return tables


def soil_profiles(result: Result) -> list[Row]:
    """Return each scenario of each segment with its layers, once if both purposes share it."""
    found: dict[tuple[object, ...], Row] = {}
    key = ("segment_id", "purpose", "soilprofile_id", "weight")
    for _, rows in groupby(result.rows("soil_layers"), lambda row: [row[name] for name in key]):
        first = (layers := list(rows))[0]
        levels = tuple((row["top_level"], row["soil_name"]) for row in layers)
        same = first["segment_id"], first["soilprofile_id"], first["weight"], levels
        found.setdefault(same, first | {"layers": layers, "purposes": []})["purposes"].append(
            first["purpose"]
        )
    return list(found.values())


def credits(result: Result) -> list[Row]:
    """Return the sources of the files that were downloaded."""
    return json.loads(result.info.get("sources", "[]"))


def corrections(result: Result) -> list[Row]:
    """Return the stretches along which the user has placed a characteristic point."""
    points = result.rows("characteristic_points", source="user")
    runs: list[list[Row]] = []
    for row in sorted(points, key=lambda r: (r["trajectory_id"], r["kind"], r["chainage_m"])):
        last = runs[-1][-1] if runs else {}
        is_same = all(last.get(name) == row[name] for name in ("trajectory_id", "kind"))
        if is_same and row["chainage_m"] - last["chainage_m"] <= ONE_CORRECTION:
            runs[-1].append(row)
        else:
            runs.append([row])
    return [
        rows[0]
        | {"until_m": rows[-1]["chainage_m"], "count": len(rows)}
        | {"offsets": [pick(row["offset_m"] for row in rows) for pick in (min, max)]}
        for rows in runs
    ]
