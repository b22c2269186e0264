"""The verdict on piping for each cross-section.

Two things may be unknown: the bottom of a ditch, and what Sellmeijer's rule is worth outside its
range of d70. A pass must hold on the worst reading of both, and a fail on the best.
"""

from collections.abc import Mapping

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import (
    Floats,
    Ints,
    Table,
    highest_per_group,
    objects,
    repeated,
    stacked,
    take,
)
from dijkvak.core.cross_sections import Point
from dijkvak.core.mechanism import Divider, Mechanism
from dijkvak.core.site import Site
from dijkvak.core.soil import SoilColumn
from dijkvak.core.text import Text, some
from dijkvak.core.verdict import FAIL, NOT_APPLICABLE, PASS, TAILORED, Assessment, Ledger
from dijkvak.mechanisms.piping import fields as f
from dijkvak.mechanisms.piping.exits import dry_ground, exits_on, wet_exits
from dijkvak.mechanisms.piping.rules import PipingRules, budget, is_sensitive, piping_rules
from dijkvak.mechanisms.piping.scenario import NEEDED, sums
from dijkvak.physics.reliability import failure_probability

SPREADS = (f.EXIT_WATER_LEVEL_SD, f.COVER_THICKNESS_SD, f.AQUIFER_THICKNESS_SD, f.SEEPAGE_LENGTH_CV)
PARTS = ("uplift", "heave", "sellmeijer")
HOLDS = (
    Text("the cover does not lift", "de deklaag barst niet op"),
    Text("no heave through the cover", "geen heave door de deklaag"),
    Text("the seepage path is long enough", "de kwelweg is lang genoeg"),
)
FAILS = Text(
    "uplift, heave and backward erosion are too likely",
    "opbarsten, heave en terugschrijdende erosie zijn te waarschijnlijk",
)
OUT_OF_RANGE = Text(
    "d70 is outside the range of Sellmeijer's rule",
    "d70 ligt buiten het bereik van de regel van Sellmeijer",
)
UNKNOWN_DITCH = Text(
    "it depends on the bottom of a ditch: give ditch_depth or ditch_bottom_level",
    "het hangt af van een slootbodem: geef ditch_depth of ditch_bottom_level",
)
UNKNOWN_VOID = Text(
    "it depends on a void in the terrain behind the dike: add terrain or bathymetry",
    "het hangt af van een gat in het terrein achter de dijk: voeg terrein of bodemhoogte toe",
)


def assess(site: Site, own: object) -> Assessment:
    rules, ledger = piping_rules(site.rules), site.ledger()
    site.require_dike(ledger)
    site.require_soil(ledger, "piping")
    given = _given(site, site.require_water_level(ledger), rules, ledger)
    required = budget(site.trajectory, site.rules).required_probability(site.trajectory.norm)
    scenarios = _scenarios(site, given, rules, ledger)
    details: Table = {
        "water_level": given["water_level"],
        "entry_offset": given["entry_offset"],
        "search_offset": site.cross_sections.reach,
        "required_probability": np.full(len(site), required),
        "segment_id": objects(segment and segment.id for segment in site.segments("piping")),
    }
    site.draw_water(ledger, given["water_level"])
    no_aquifer = ~np.isin(np.arange(len(site)), scenarios.get("row", ()))
    ledger.decide(
        no_aquifer,
        NOT_APPLICABLE,
        Text("no scenario has an aquifer", "geen scenario heeft een watervoerende laag"),
    )
    if not scenarios:
        return ledger.close(0.0, **details)

    def total(reading: str) -> Floats:
        rows = take(scenarios, scenarios["reading"] == reading)
        return np.bincount(rows["row"], rows["weight"] * rows["probability"], len(site))

    worst, likely, best = total("worst"), total("likely"), total("best")
    reading = np.select([worst <= required, best > required], ["worst", "best"], "likely")
    shown = take(scenarios, scenarios["reading"] == reading[scenarios["row"]])
    governing = _governing(shown, len(site))
    indices = np.array([governing[f"reliability_index_{part}"] for part in PARTS])
    indices[2, ~rules.covers(governing["d70"])] = -np.inf
    strongest = indices.argmax(axis=0)

    ledger.decide(worst <= required, PASS, objects(HOLDS)[strongest])
    ledger.decide(best > required, FAIL, FAILS)
    ledger.decide(likely > required, TAILORED, OUT_OF_RANGE)
    open_question = ledger.undecided & (worst > required)
    depth_known = np.isfinite(site.attribute(q.DITCH_DEPTH)) | np.isfinite(
        site.attribute(q.DITCH_BOTTOM_LEVEL)
    )
    has_ditch = np.array(
        [any(d.bounded for d in ditches) for ditches in site.cross_sections.ditches]
    )
    ledger.lack(open_question & has_ditch & ~depth_known, q.DITCH_DEPTH, UNKNOWN_DITCH)
    ledger.lack(open_question & ledger.undecided, "terrain", UNKNOWN_VOID)

    ledger.add("stph_scenarios", shown["row"], **shown)
    found = np.flatnonzero(np.isfinite(governing["exit_offset"]))
    exit_label = Text("Governing exit point", "Maatgevend uittredepunt")
    ledger.draw(
        found,
        "point",
        exit_label,
        governing["exit_offset"][found, None],
        governing["exit_ground_level"][found, None],
    )
    factor = np.choose(strongest, [governing[f"factor_{part}"] for part in PARTS])
    probability = np.bincount(shown["row"], shown["weight"] * shown["probability"], len(site))
    del governing["probability"]
    return ledger.close(np.minimum(probability, 1), factor, **details, **governing)


def _given(
    site: Site, water_level: Floats, rules: PipingRules, ledger: Ledger
) -> dict[str, Floats]:
    """What holds for a whole cross-section."""
    ledger.assume(ledger.undecided, "entry_point")
    ledger.assume(
        ledger.undecided & (is_sensitive(site.trajectory.id) is None), "sensitive_fraction"
    )
    given = {
        "water_level": water_level,
        "entry_offset": site.cross_sections.point_offset[:, Point.OUTER_TOE],
        "response_factor": site.attribute_or(f.RESPONSE_FACTOR, 1.0, ledger),
    }
    for spread in (*SPREADS, f.RESPONSE_FACTOR_SD):
        values = site.attribute(spread)
        given[spread.name] = np.where(np.isnan(values), getattr(rules, spread.name), values)
        ledger.assume(ledger.undecided & np.isnan(values), "spreads")
    given["response_factor_sd"] *= np.isfinite(
        site.attribute(f.RESPONSE_FACTOR)
    )  # 1 is exact (7.2.16)
    return given


def _scenarios(
    site: Site, given: Mapping[str, Floats], rules: PipingRules, ledger: Ledger
) -> Table:
    """The governing exit of each cross-section, scenario and reading."""
    sections = site.cross_sections
    dry = dry_ground(sections)
    ditch_values = [
        site.attribute(a) for a in (q.POLDER_LEVEL, q.DITCH_DEPTH, q.DITCH_BOTTOM_LEVEL)
    ]
    tables = []
    for segment, rows in site.by_segment("piping", ledger.undecided):
        wet = [
            e
            for row in rows
            for e in wet_exits(row, sections.ditches[row], *(v[row] for v in ditch_values))
        ]
        ledger.assume([e.row for e in wet if np.isnan(ditch_values[0][e.row])], q.POLDER_LEVEL)
        for scenario in segment.scenarios:
            column = scenario.column
            exits = exits_on(column, rows, sections.offset, dry[rows], wet, rules.thinnest_aquifer)
            ledger.lack(np.setdiff1d(rows, exits.row), "terrain", UNKNOWN_VOID)
            _check_column(column, rows, exits.row[exits.ground <= column.bottom], ledger)
            if table := sums(column, exits, wet, given, site.trajectory.norm, rules):
                _note_lacking_parameters(column, table, ledger)
                best = _readings(table, len(site), rules)
                count = len(best["row"])
                tables.append(
                    best
                    | {
                        "soilprofile_id": repeated(column.id, count),
                        "weight": np.full(count, scenario.weight),
                    }
                )
    return stacked(tables)


def _check_column(column: SoilColumn, rows: Ints, below_column: Ints, ledger: Ledger) -> None:
    if unknown := some(
        name for name, flag in zip(column.names, column.aquifer, strict=True) if np.isnan(flag)
    ):
        ledger.lack(
            rows,
            "aquifer",
            Text(f"say whether {unknown} is an aquifer", f"geef aan of {unknown} watervoerend is"),
        )
    ledger.lack(
        np.unique(below_column),
        "soil",
        Text(
            f"soil profile {column.id} ends above the ground",
            f"bodemprofiel {column.id} eindigt boven het maaiveld",
        ),
    )


def _note_lacking_parameters(column: SoilColumn, table: Table, ledger: Ledger) -> None:
    """A built-in value gives an indication; with no value at all there is no sum."""
    for field in NEEDED:
        lacks = table.pop(f"lacks_{field.name}")
        for layer in np.flatnonzero(lacks.any(axis=0)):
            rows, name = np.unique(table["row"][lacks[:, layer]]), column.names[layer]
            note = ledger.withhold_pass if column.is_built_in(field)[layer] else ledger.lack
            note(rows, field, Text(f"give {field.name} of {name}", f"geef {field.name} van {name}"))


def _readings(table: Table, count: int, rules: PipingRules) -> Table:
    """Per cross-section the weakest exit: of all, of the certain ones, and of those in range."""
    valid = rules.covers(table["d70"])
    uplift, heave, sellmeijer = (table[f"reliability_index_{part}"] for part in PARTS)
    index = np.maximum(np.maximum(uplift, heave), np.where(valid, sellmeijer, -np.inf))
    readings = []
    for reading, counts in (
        ("worst", valid | True),
        ("likely", table["certain"]),
        ("best", table["certain"] & valid),
    ):
        among = np.flatnonzero(counts)
        weakest = highest_per_group(table["row"][among], -index[among], count)
        chosen = among[weakest[weakest >= 0]]
        extra = {
            "reading": np.full(len(chosen), reading),
            "probability": failure_probability(index[chosen]),
        }
        readings.append(take(table, chosen) | extra)
    return stacked(readings)


def _governing(scenarios: Table, count: int) -> Table:
    """Per cross-section, the scenario that adds most to its probability."""
    index = highest_per_group(
        scenarios["row"], scenarios["weight"] * scenarios["probability"], count
    )
    return take(stacked([scenarios, {"row": np.array([-1])}]), index)


PIPING = Mechanism(
    "stph",
    "wbi2017",
    assess,
    needs_loads=True,
    soil="piping",
    soil_parameters=(
        *(field.needed() for field in NEEDED),
        f.UNIT_WEIGHT_SD,
        f.UNIT_WEIGHT_SHIFT,
        f.PERMEABILITY_CV,
        f.D70_CV,
    ),
    attributes=(
        q.POLDER_LEVEL,
        q.DITCH_DEPTH,
        q.DITCH_BOTTOM_LEVEL,
        f.RESPONSE_FACTOR,
        f.RESPONSE_FACTOR_SD,
        *SPREADS,
    ),
    dividers=(
        Divider("water_level", q.WATER_LEVEL.label, "m NAP", 0.2),
        Divider("seepage_length", f.SEEPAGE_LENGTH.label, "m", 25.0),
        Divider("cover_thickness", f.COVER_THICKNESS.label, "m", 0.75),
        Divider("exit_water_level", f.EXIT_WATER_LEVEL.label, "m NAP", 0.75),
    ),
    budget=budget,
)
