"""What the local subsoil leaves in doubt, for every mechanism that takes soil."""

from collections.abc import Sequence

import numpy as np

from dijkvak.core.arrays import Bools, Ints, Table, objects
from dijkvak.core.local_soil import (
    CLOSED,
    HIGHEST_SAND_LEVEL,
    HINTERLAND,
    INNER_TOE,
    LOST_REACH,
    OUTER_TOE,
    SECOND_READING,
    UNSEEN,
    ZONES_OF,
    LocalSoil,
    Places,
    Weights,
)
from dijkvak.core.site import Site
from dijkvak.core.text import Text, joined
from dijkvak.core.verdict import NO_DATA, Ledger, names_in

INVESTIGATIONS = "investigations"  # in `missing`
BESIDE = {"outer_slope": OUTER_TOE, "inner_toe": INNER_TOE, "hinterland": HINTERLAND}
ABOVE_STATED = 0.5  # m of sand above highest_sand_level that deny it
LOST = Text(
    "{file} could not be read, and may show sand: mend it, or list it under `exclude`",
    "{file} is niet leesbaar en kan zand tonen: herstel het bestand, of noem het onder `exclude`",
)
SAND_IS_HIGHER = Text(
    "{name} shows sand above highest_sand_level: correct either",
    "{name} toont zand boven het hoogst mogelijke zandniveau (highest_sand_level): verbeter een "
    "van beide",
)
BETWEEN = Text("the gap lies between {0} and {1}", "het gaat om de strekking tussen {0} en {1}")
BEYOND = Text("the gap lies beyond {0}", "het gaat om de strekking voorbij {0}")
NO_DEEP_ONE = Text("no CPT or boring is deep enough", "geen sondering of boring is diep genoeg")
DOUBTED = Text("the doubt is that in {name}", "de twijfel betreft {name}")


def own_places(site: Site, places: Places, zones: Sequence[str]) -> Bools:
    """Return the places whose soil a mechanism with these `zones` computes with."""
    of_purposes = [zone for purpose in site.own.purposes for zone in ZONES_OF[purpose]]
    own = [BESIDE[zone] for zone in zones if BESIDE.get(zone) in of_purposes]
    return np.isin(places.zone, own or of_purposes)


def note_doubts(site: Site, local: LocalSoil, ledger: Ledger, zones: Sequence[str]) -> None:
    """Record the unknowns of the local subsoil, and withhold a pass beside a faulty file."""
    places, weights = local.on(site.cross_sections, site.trajectory.line)
    is_own = own_places(site, places, zones)
    for purpose in dict.fromkeys(site.own.purposes) if local.verticals else ():
        here, has_sos = np.isin(places.zone, ZONES_OF[purpose]), site.sos(purpose).astype(bool)
        is_open = here & (weights.miss_chance > 0) & ~has_sos[places.row]
        ledger.assume(np.unique(places.row[is_open]), UNSEEN)
        in_doubt = here & weights.share[:, local.has_second_reading].any(axis=1)
        ledger.assume(np.unique(places.row[in_doubt]), SECOND_READING)
        ledger.assume(np.unique(places.row[here & is_own & weights.is_closed]), CLOSED)
        _deny_highest_sand(site, local, places.take(is_open), weights.take(is_open), ledger)
    for lost in local.lost:
        apart = np.hypot(*(places.position - (lost.x, lost.y)).T)
        is_near = ~(apart > LOST_REACH + np.maximum(places.back, places.ahead))
        rows = np.unique(places.row[is_near])
        ledger.withhold_pass(rows, INVESTIGATIONS, LOST.filled(file=lost.file))


def _deny_highest_sand(
    site: Site, local: LocalSoil, places: Places, weights: Weights, ledger: Ledger
) -> None:
    """Withhold a pass where the nearest file shows sand between the ground and the stated level."""
    stated = site.attribute(HIGHEST_SAND_LEVEL)[places.row]
    for place in np.flatnonzero(np.isfinite(stated) & (places.step == 0)).tolist():
        vertical = local.verticals[weights.share[place].argmax()]
        column = vertical.columns[local.purposes[0]][0]
        tops = np.fmin(column.tops, places.ground_level[place])
        above = np.maximum(tops - np.maximum(column.bottoms, stated[place]), 0)
        if above[column.aquifer == 1].sum() > ABOVE_STATED:
            reason = SAND_IS_HIGHER.filled(name=vertical.id)
            ledger.contradict(places.row[place], HIGHEST_SAND_LEVEL, reason)


def most_doubted(local: LocalSoil, weights: Weights, among: Ints) -> str:
    """Return the id of the file with a second reading that weighs most at some places."""
    share = weights.share[among].max(axis=0) * local.has_second_reading
    return local.verticals[share.argmax()].id


def name_the_files(site: Site, local: LocalSoil, profiles: Table, zones: Sequence[str]) -> None:
    """Add to each reason that asks for a CPT or a boring where that is needed."""
    places, weights = local.on(site.cross_sections, site.trajectory.line)
    is_own, reasons = own_places(site, places, zones), objects(profiles["reason"])
    for row in np.flatnonzero(profiles["verdict"] == NO_DATA).tolist():
        missing, among = (
            names_in(profiles["missing"][row]),
            np.flatnonzero(is_own & (places.row == row)),
        )
        gaps = among[weights.miss_chance[among] > 0]
        if UNSEEN.name in missing and len(gaps):
            names = [local.verticals[one].id for one in weights.flanks[gaps[0]] if one >= 0]
            words = (NO_DEEP_ONE, BEYOND, BETWEEN)[len(names)]
            reasons[row] = joined(
                [reasons[row], Text(words.format(*names), words.nl.format(*names))]
            )
        if SECOND_READING.name in missing:
            name = most_doubted(local, weights, among)
            reasons[row] = joined([reasons[row], DOUBTED.filled(name=name)])
    profiles["reason"] = reasons
