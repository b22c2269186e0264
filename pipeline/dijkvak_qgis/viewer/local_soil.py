"""The CPTs, the borings and the local scenarios at a cross-section, read from a result."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace

from ..result_file import ResultFile, Row

NEARBY = 30.0  # m along the dike within which a file is drawn in a cross-section
MOST_SCENARIOS = 5  # that are drawn
THINNEST_AQUIFER = 2.0  # m
CLASSES = {
    "sand": ("sand", "zand"),
    "doubtful": ("doubtful", "twijfelachtig"),
    "clay": ("clay", "klei"),
    "organic_clay": ("organic clay", "humeuze klei"),
    "peat": ("peat", "veen"),
    "unknown": ("unknown", "onbekend"),
}


@dataclass
class Scenario:
    name: str
    weight: float
    layers: list[Row]
    governing: bool


def layers_in(investigation: Row) -> list[Row]:
    """Return the layers that a file shows, in the form of a scenario's."""
    return [
        {
            "top_level": top,
            "bottom_level": bottom,
            "soil_name": name,
            "lithology": name if name in CLASSES else None,
            "aquifer": is_aquifer,
        }
        for top, bottom, name, is_aquifer in json.loads(investigation.get("layers") or "[]")
    ]


def investigations_near(result: ResultFile, place: Row) -> list[Row]:
    """Return the files in use near a cross-section, the nearest last."""
    return result.query(
        "SELECT * FROM investigations WHERE used AND trajectory_id = ?1 "
        "AND abs(chainage_m - ?2) <= ?3 ORDER BY abs(chainage_m - ?2) DESC",
        place["trajectory_id"],
        place["chainage_m"],
        NEARBY,
    )


def local_scenarios(
    result: ResultFile, place: Row, mechanism: str, governing: str | None, of_sos: list[Scenario]
) -> list[Scenario]:
    """Return the scenarios that a mechanism has used, or else those at the inner toe."""
    toe = result.rows("local_soil", profile_id=place["profile_id"], zone="inner_toe")
    if not toe:
        return of_sos
    used = result.rows(f"{mechanism}_scenarios", profile_id=place["profile_id"])
    weights = {row["soilprofile_id"]: row["weight"] for row in used} or {
        row["scenario_id"].rpartition("/")[2]: row["probability"]
        for row in result.rows("local_scenarios", place_id=toe[0]["place_id"])
    }
    layers, scenarios = {one.name: one.layers for one in of_sos}, []
    for name, weight in {**dict.fromkeys(filter(None, [governing]), 0.0), **weights}.items():
        own = result.rows("local_layers", scenario_id=f"{place['trajectory_id']}/{name}")
        own = [row | {"lithology": row["lithology"] or row["soil_name"]} for row in own]
        if own := own or layers.get(name, []):
            scenarios.append(Scenario(name, weight, own, name == governing))
    return folded(scenarios, toe[0]["ground_level"] or 0.0)


def folded(scenarios: list[Scenario], ground: float) -> list[Scenario]:
    """Return a few scenarios to draw. Each takes in like ones whose aquifer lies lower."""
    kept = sorted(((_aquifer_top(x, ground), x) for x in scenarios), key=lambda pair: pair[0])
    while len(kept) > MOST_SCENARIOS:
        lower = (index for index in range(len(kept) - 1) if not kept[index][1].governing)
        index = min(lower, key=lambda i: kept[i][1].weight * (kept[i + 1][0] - kept[i][0]))
        weight = kept.pop(index)[1].weight
        top, higher = kept[index]
        kept[index] = top, replace(higher, weight=higher.weight + weight)
    return [scenario for _, scenario in reversed(kept)]


def _aquifer_top(scenario: Scenario, ground: float) -> float:
    top = ground
    for layer in scenario.layers:
        if not layer["aquifer"]:
            top = min(top, layer["bottom_level"])
        elif top - layer["bottom_level"] >= THINNEST_AQUIFER:
            break
    return top
