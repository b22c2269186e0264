"""The local subsoil of one stretch: its rows, and what more investigation could decide there."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Ints, Table, objects, repeated
from dijkvak.core.cross_sections import Point
from dijkvak.core.layers import layers
from dijkvak.core.local_doubts import most_doubted, own_places
from dijkvak.core.local_figures import ground_at, level_to_reach
from dijkvak.core.local_soil import (
    HIGHEST_SAND_LEVEL,
    HINTERLAND_STEP,
    INNER_TOE,
    SECOND_READING,
    UNSEEN,
    LocalSoil,
    Places,
    Scenarios,
    Weights,
)
from dijkvak.core.mechanism import Mechanism
from dijkvak.core.proof import SOUND
from dijkvak.core.site import Site
from dijkvak.core.steps import Steps
from dijkvak.core.trajectory import profile_id
from dijkvak.core.verdict import NO_DATA, PASS, Assessment, names_in
from dijkvak.run.assessing.result import StretchResult
from dijkvak.run.reading.dike import Dike
from dijkvak.subsoil.advice import Needs
from dijkvak.subsoil.places import place_ids, tables_of
from dijkvak.writers.geopackage import as_stored

NEED = "need_"  # before the names of `Needs`, which travel with the geometry of a stretch


def soil_at(
    dike: Dike, local: LocalSoil, places: Places, weights: Weights, names: np.ndarray | None = None
) -> tuple[dict[str, Table], Scenarios, Floats]:
    """Return the rows of the local subsoil at some places, with their scenarios and their ground.

    Without `names` each place is called after its cross-section.
    """
    purpose, name, nothing = local.purposes[0], dike.trajectory.id, Steps.constant(None)
    segments = dike.soil.get(purpose, nothing).at(places.chainage)
    highest = dike.attributes.get(HIGHEST_SAND_LEVEL.name, nothing).at(places.chainage)
    scenarios = local.scenarios(purpose, weights, segments, highest.astype(float))
    ground = ground_at(local, places, weights)
    ids = place_ids(name, places) if names is None else names
    tables = tables_of(name, ids, places, weights, scenarios, segments, ground)
    if names is None:
        tables["local_soil"]["profile_id"] = objects(profile_id(name, x) for x in places.chainage)
    return tables, scenarios, ground


def needs_at(places: Places, scenarios: Scenarios, ground: Floats, chosen: Ints) -> Needs:
    """Return the needs at one place of each cross-section, as they are without any verdict."""
    there, count = scenarios._replace(weight=scenarios.weight[chosen]), len(chosen)
    return Needs(
        chainage=places.chainage[chosen],
        position=places.position[chosen],
        zone=places.zone[chosen],
        end_level=level_to_reach(there, ground[chosen]),
        is_undecided=np.ones(count, bool),
        unity_check=np.full(count, np.nan),
        doubted=repeated(None, count),
    )


def with_local_soil(
    result: StretchResult,
    dike: Dike,
    site: Site,
    assessed: Sequence[tuple[Mechanism, Assessment]],
) -> StretchResult:
    """Return a stretch's result with the local subsoil of its site, with all cross-sections."""
    if (local := site.local) is None:
        return result
    places, weights = local.on(site.cross_sections, site.trajectory.line)
    tables, scenarios, ground = soil_at(dike, local, places, weights)
    chosen = np.flatnonzero(places.zone == INNER_TOE)
    on_soil = [pair for pair in assessed if pair[0].taken.purposes and local.verticals]
    is_undecided, unity_check = np.full(len(site), not on_soil), np.full(len(site), np.nan)
    doubted = repeated(None, len(site))
    for mechanism, assessment in on_soil:
        profiles = assessment.profiles
        rows = np.searchsorted(site.cross_sections.chainage, profiles["chainage_m"])
        is_own = own_places(
            site.limited_to(mechanism.readable, mechanism.taken), places, mechanism.zones
        )
        governing = _governing(site, places, is_own & (weights.miss_chance > 0), rows, profiles)
        decides = _a_cpt_decides(mechanism, site, local, rows, profiles, governing >= 0)
        check = np.where(
            (profiles["verdict"] == PASS) & (governing >= 0), _unity_check(profiles), np.nan
        )
        is_first = ~is_undecided[rows] & (
            decides | (check > np.nan_to_num(unity_check[rows], nan=-1))
        )
        chosen[rows[is_first]] = governing[is_first]
        is_undecided[rows] |= decides
        unity_check[rows] = np.fmax(unity_check[rows], check)
        for row in rows[_waits_for(SECOND_READING.name, profiles)].tolist():
            doubted[row] = most_doubted(
                local, weights, np.flatnonzero(is_own & (places.row == row))
            )
    needs = replace(
        needs_at(places, scenarios, ground, chosen),
        is_undecided=is_undecided,
        unity_check=unity_check,
        doubted=doubted,
    )
    declared, points = layers(site.rules.name), site.cross_sections
    return replace(
        result,
        stored=[*result.stored, *((x, as_stored(rows, declared[x])) for x, rows in tables.items())],
        geometry={
            **result.geometry,
            **{NEED + name: values for name, values in needs.table().items()},
            "toe_offsets": points.point_offset[:, [Point.OUTER_TOE, Point.INNER_TOE]],
            "toe_level": points.point_level[:, Point.INNER_TOE],
        },
    )


def needs_in(geometry: Mapping[str, np.ndarray]) -> Needs:
    """Return the needs that the stretches of a trajectory have passed on."""
    own = {name.removeprefix(NEED): x for name, x in geometry.items() if name.startswith(NEED)}
    return Needs(**own)


def _governing(site: Site, places: Places, is_open: Bools, rows: Ints, profiles: Table) -> Ints:
    """Return for some cross-sections the place with a gap that governs, or -1 if none has one.

    For piping that is the nearest to its exit point.
    """
    step = np.zeros(len(site))
    if "exit_ground_level" in profiles:
        toe = site.cross_sections.point_offset[rows, Point.INNER_TOE]
        step[rows] = np.nan_to_num(profiles["exit_offset"] - toe) / HINTERLAND_STEP
    among, found = np.flatnonzero(is_open), np.full(len(site), -1)
    among = among[np.argsort(-np.abs(places.step[among] - step[places.row[among]]), kind="stable")]
    found[places.row[among]] = among  # of several the last is kept, which is the nearest
    return found[rows]


def _waits_for(name: str, profiles: Table) -> Bools:
    is_missed = np.array([name in names_in(missing) for missing in profiles["missing"]], bool)
    return is_missed & (profiles["verdict"] == NO_DATA)


def _a_cpt_decides(
    mechanism: Mechanism, site: Site, local: LocalSoil, rows: Ints, profiles: Table, has_gap: Bools
) -> Bools:
    """Return which cross-sections are no pass, but would be on the CPTs on either side alone."""
    decides = has_gap & _waits_for(UNSEEN.name, profiles)
    is_unsound = profiles["likely_verdict"].astype(bool) & ~np.isin(profiles["verdict"], SOUND)
    if mechanism.row_by_row and (tried := has_gap & is_unsound & ~decides).any():
        few = site.cross_sections.take(rows[tried])
        hoped = replace(
            site, cross_sections=few, local=replace(local, flanks_only=True), earlier={}
        )
        decides[tried] = np.isin(mechanism.verdicts(hoped), SOUND)
    return decides


def _unity_check(profiles: Table) -> Floats:
    """Return what each cross-section has, over what it may have; NaN without a requirement."""
    absent = np.full(len(profiles["verdict"]), np.nan)
    probability, factor = (profiles.get(f"required_{x}", absent) for x in ("probability", "factor"))
    by_factor = factor / np.maximum(profiles["proved_factor"], 1e-9)
    by_probability = profiles["proved_probability"] / probability
    return np.where(np.isnan(by_probability), by_factor, by_probability)
