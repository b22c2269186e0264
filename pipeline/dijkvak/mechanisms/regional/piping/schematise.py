"""From a site to its regional piping sums, at the same exit points as under the WBI."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from dijkvak.core.arrays import Bools, Columns, Floats, Ints, Objects
from dijkvak.core.cross_sections import Point
from dijkvak.core.fields import Field
from dijkvak.core.site import Site
from dijkvak.core.soil import D70, DEFAULT_BOTTOM_LEVEL, PERMEABILITY, UNIT_WEIGHT, SoilColumn
from dijkvak.core.text import Text
from dijkvak.core.verdict import NOT_APPLICABLE, PASS, Ledger
from dijkvak.mechanisms.piping.exits import SHORTEST_PATH, Exits, exits_by_scenario
from dijkvak.mechanisms.piping.fields import D70_CV, PERMEABILITY_CV
from dijkvak.mechanisms.piping.rules import WBI
from dijkvak.mechanisms.piping.statements import near_boil, warn_of_passes_at_boils
from dijkvak.mechanisms.piping.subsoil import aquifers, thickness_between
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional import short_circuit
from dijkvak.mechanisms.regional.load import require_load
from dijkvak.mechanisms.regional.piping import assumptions as a
from dijkvak.mechanisms.regional.piping import evaluate
from dijkvak.mechanisms.regional.piping.evaluate import Sums
from dijkvak.mechanisms.regional.rules import SeepageRules
from dijkvak.mechanisms.stability.fields import AQUIFER_HEAD, DAILY_HEAD
from dijkvak.mechanisms.stability.schematisation import doubt_levels
from dijkvak.physics.reliability import HIGH, LOW, lognormal_value

NO_AQUIFER = Text("there is no aquifer", "er is geen watervoerende laag")
HEAD_AT_BOIL = Text(
    "aquifer_head is not used where a sand boil was seen: the head is taken at the test level",
    "bij een zandmeevoerende wel is de stijghoogte gelijkgesteld aan het toetspeil; de "
    "opgegeven waarde (aquifer_head) is niet gebruikt",
)
TIGHT = Text("a hydraulic short circuit is ruled out", "hydraulische kortsluiting is uitgesloten")


@dataclass(frozen=True, eq=False)
class Paths(Columns):
    """The ways from the outer water to some exits, before the soil under them is known."""

    water_level: Floats  # m NAP
    aquifer_head: Floats  # m NAP
    short_circuit_possible: Bools
    schematisation_factor: Floats
    exit_ground_level: Floats  # m NAP
    exit_water_level: Floats  # m NAP
    seepage_length: Floats  # m
    pierced: Bools  # the cover has a hole already, so its weight holds nothing down


@dataclass(frozen=True, eq=False)
class Cases(Sums):
    """The sums of a site, with where each comes from."""

    exit: Exits
    soil_profile: Objects  # the id of the scenario's column
    rows_at_boil: tuple[int, ...] = ()


def schematise(site: Site, ledger: Ledger, open_up_to: Floats | None = None) -> Cases | None:
    """Return the sums of the cross-sections that need them, and decide the others.

    With `open_up_to`, the outer water has free entry to the aquifer up to that offset of each
    cross-section, as it has in the pit of a fallen tree.
    """
    rules = evaluate.seepage_rules(site.rules)
    site.require_dike(ledger)
    water_level, head = require_load(site, ledger), site.attribute(AQUIFER_HEAD)
    doubt_levels(site, water_level, (DAILY_HEAD, AQUIFER_HEAD), ledger)
    is_denied = ledger.undecided & near_boil(site) & (head < water_level)
    ledger.warn(is_denied, HEAD_AT_BOIL)
    head[is_denied] = water_level[is_denied]
    ledger.assume(ledger.undecided & np.isnan(head), a.HEAD)
    ledger.assume(ledger.undecided, a.ENTRY_POINT)
    toe = site.cross_sections.point_level[:, Point.INNER_TOE]
    head = np.where(np.isnan(head), toe if site.tries(a.HEAD, "best") else water_level, head)
    entry = site.cross_sections.point_offset[:, Point.OUTER_TOE]
    if open_up_to is not None:
        entry, head = np.fmax(entry, open_up_to), np.maximum(head, water_level)
    possible = short_circuit.is_possible(site, "piping", ledger)
    factor = site.attribute_or(a.SCHEMATISATION_FACTOR, ledger)
    segment_ids = site.segment_ids("piping")
    ledger.record(
        water_level=water_level,
        aquifer_head=head,
        entry_offset=entry,
        short_circuit_possible=possible,
        schematisation_factor=factor,
        segment_id=segment_ids,
    )
    ledger.decide(~possible & ~segment_ids.astype(bool), PASS, TIGHT, by="no_short_circuit")
    site.require_soil(ledger, "piping")
    site.draw_water(ledger, water_level, f.TEST_LEVEL.label)

    parts = []
    for scenario in exits_by_scenario(site, WBI.thinnest_aquifer, ledger):
        column, exits, rows = scenario.column, scenario.exits, scenario.exits.row
        length = np.minimum(exits.to_outer_toe, exits.offset - entry[rows])
        paths = Paths(
            water_level=water_level[rows],
            aquifer_head=head[rows],
            short_circuit_possible=possible[rows],
            schematisation_factor=factor[rows],
            exit_ground_level=exits.ground_level,
            exit_water_level=exits.water_level,
            seepage_length=np.maximum(length, SHORTEST_PATH),
            pierced=exits.pierced,
        )
        in_sand = column.aquifer == 1
        if np.isnan(column.given(PERMEABILITY_CV) + column.given(D70_CV))[in_sand].any():
            ledger.assume(scenario.rows, a.SPREADS)
        ledger.lack(np.unique(rows[too_shallow(column, paths, rules)]), "soil", _deeper(column))
        for index, sums in sums_on(column, paths, site.trajectory.ipo_class, rules):
            profile = np.full(len(index), column.id, object)
            parts.append(Cases(**vars(sums), exit=exits.take(index), soil_profile=profile))
    cases = Cases.join(parts) if parts else None
    without = np.setdiff1d(np.arange(len(site)), cases.exit.row if cases else [])
    ledger.decide(without, NOT_APPLICABLE, NO_AQUIFER, by="no_aquifer")
    if cases is None:
        warn_of_passes_at_boils(near_boil(site), ledger)
        return None
    return replace(cases, rows_at_boil=tuple(np.flatnonzero(near_boil(site)).tolist()))


def sums_on(
    column: SoilColumn, paths: Paths, ipo_class: str | None, rules: SeepageRules
) -> Iterator[tuple[Ints, Sums]]:
    """Yield for each aquifer of a column the paths that lie above it, and their sums.

    Built-in soil values are not used.
    """
    for found in aquifers(column, paths.exit_ground_level, WBI.thinnest_aquifer):
        if not len(index := np.flatnonzero(found.present)):
            continue
        aquifer, above = found.take(index), paths.take(index)
        body = aquifer.body > 0
        spread = np.where(body, _spread(column, PERMEABILITY_CV), 0).max(axis=1)
        permeability = aquifer.permeability * lognormal_value(1.0, spread, HIGH)
        unknown = (body & np.isnan(column.given(PERMEABILITY))).any(axis=1)
        d70 = np.minimum(column.given(D70), WBI.valid_d70[1])  # as under the WBI (7.2.6)
        d70 = d70 * lognormal_value(1.0, _spread(column, D70_CV), LOW)
        sums = Sums(
            water_level=above.water_level,
            aquifer_head=above.aquifer_head,
            exit_water_level=above.exit_water_level,
            seepage_length=above.seepage_length,
            cover_thickness=aquifer.cover_thickness,
            cover_weight=_cover_weight(column, aquifer.cover, above),
            aquifer_top_level=aquifer.top_level,
            aquifer_thickness=aquifer.thickness,
            permeability=np.where(unknown, np.nan, permeability),
            d70=d70[aquifer.top_layer],
            short_circuit_possible=above.short_circuit_possible,
            schematisation_factor=above.schematisation_factor,
            required_factor=evaluate.required_factor(ipo_class, aquifer.cover_thickness, rules),
        )
        yield index, sums


def too_shallow(column: SoilColumn, paths: Paths, rules: SeepageRules) -> Bools:
    """Return where the column ends without an aquifer, and one right under it might not pass."""
    ground = paths.exit_ground_level
    cover = thickness_between(column, ground, np.full(len(ground), column.bottom))
    weight = _cover_weight(column, cover, paths)
    holds = evaluate.uplift_factor(weight, paths.aquifer_head, column.bottom) > rules.uplift_factor
    head = paths.water_level - paths.exit_water_level
    at_risk = paths.short_circuit_possible & ~holds
    at_risk &= paths.seepage_length <= rules.creep_factor * head
    for aquifer in aquifers(column, ground, WBI.thinnest_aquifer):
        at_risk &= ~aquifer.present
    return (ground <= column.bottom) | (at_risk & (column.bottom > DEFAULT_BOTTOM_LEVEL))


def _cover_weight(column: SoilColumn, cover: Floats, paths: Paths) -> Floats:
    """Return the stress in kPa under (p, k) m of each layer, with the water that stands on them."""
    depth = np.maximum(paths.exit_water_level - paths.exit_ground_level, 0)
    soil = np.where(cover > 0, cover * column.given(UNIT_WEIGHT), 0).sum(axis=1)
    # A hole in the cover is full of water, and that is all that presses on the aquifer there.
    return evaluate.WATER * depth + np.where(
        paths.pierced, evaluate.WATER * cover.sum(axis=1), soil
    )


def _spread(column: SoilColumn, variation: Field) -> Floats:
    """Return the spread per layer. A value without one is taken to be characteristic already."""
    return np.nan_to_num(column.given(variation))


def _deeper(column: SoilColumn) -> Text:
    return Text(
        f"soil profile {column.id} does not reach deep enough",
        f"bodemprofiel {column.id} reikt niet diep genoeg",
    )
