"""The steps of the simple test that rest on the user's word, and the sand boils that were seen.

A statement that the other input contradicts gets a finding, and decides nothing.
"""

import re

import numpy as np

from dijkvak.core.arrays import Bools, objects
from dijkvak.core.cross_sections import Point
from dijkvak.core.inputs import Attribute, Taken
from dijkvak.core.site import Site
from dijkvak.core.text import Text
from dijkvak.core.verdict import NOT_APPLICABLE, PASS, SIMPLE, Ledger
from dijkvak.mechanisms.grass.fields import DIKE_TYPE, TIDE_AMPLITUDE, WATER_SYSTEM
from dijkvak.mechanisms.piping import fields as f
from dijkvak.mechanisms.piping.inputs import EXIT_POINTS
from dijkvak.mechanisms.piping.rules import is_sensitive
from dijkvak.mechanisms.regional.inputs import OBSERVATIONS
from dijkvak.mechanisms.regional.observations.matrix import meaning_of
from dijkvak.mechanisms.stability.fields import DIKE_MATERIAL
from dijkvak.mechanisms.stability.fields import DIKE_TYPE as BODY_ON_SUBSOIL

BOIL_REACH = 50.0  # m along the dike, each way
ROOF_DEPTH = 2.0  # m under the toe; a cohesive layer that begins higher may be the roof of a pipe
ON_A_LAKE = re.compile(r"([7-9]|1[01]|13[ab]|4[56])-\d+|6-[12]|12-2|13-[6-9]|44-2")  # trajectories
WITHOUT_TIDE = ("upper_rivers", "ijsselmeer", "markermeer", "border_lakes")

OF_BOILS: tuple[Taken, ...] = (f.SAND_BOIL_SEEN, EXIT_POINTS, OBSERVATIONS.optional())
TAKES: tuple[Taken, ...] = (
    f.SAND_DIKE_ON_SAND,
    f.PASSES_TIME_TEST,
    *OF_BOILS,
    *(
        Attribute(one, ends_section=False)
        for one in (DIKE_TYPE, BODY_ON_SUBSOIL, DIKE_MATERIAL, WATER_SYSTEM, TIDE_AMPLITUDE)
    ),
)

SAND = Text("a sand dike on sand has no piping", "bij een zanddijk op zand speelt geen piping")
TIME = Text(
    "simple test: the tide falls before a pipe can form",
    "eenvoudige toets: het getij valt voordat een pipe kan ontstaan",
)
NOT_ALL_SAND = Text(
    "sand_dike_on_sand is not used: the dike's type, the soil or a sand boil shows a cohesive "
    "layer in or right under the dike",
    "sand_dike_on_sand is niet gebruikt: de dijkopbouw, de ondergrond of een wel toont een "
    "cohesieve laag in of direct onder de dijk",
)
NO_TIDE = Text(
    "passes_time_test is not used: it only holds on tidal water",
    "passes_time_test is niet gebruikt: die geldt alleen bij getijwater",
)
AT_A_BOIL = Text(
    "passes_time_test is not used: it does not hold where a sand boil was seen",
    "passes_time_test is niet gebruikt: die geldt niet waar een zandmeevoerende wel is gezien",
)
PASS_AT_BOIL = Text(
    "piping is ruled out or passes where a sand boil was seen: check the soil and the heads",
    "piping is uitgesloten of voldoet waar een zandmeevoerende wel is gezien: controleer de "
    "ondergrond en de stijghoogtes",
)


def decide_by_statement(site: Site, ledger: Ledger) -> None:
    """Take the steps on relevance and on time (piping-wbi2017, 2.2.1, 5.2, 6.3.2 and 6.3.5)."""
    site.exclude_other_defences(ledger, dune=NOT_APPLICABLE)
    stated = site.attribute(f.SAND_DIKE_ON_SAND).astype(bool) & ledger.undecided
    if stated.any():
        contradicted = stated & (_shows_cohesive_soil(site, stated) | near_boil(site))
        ledger.warn(contradicted, NOT_ALL_SAND)
        ledger.decide(stated & ~contradicted, NOT_APPLICABLE, SAND, SIMPLE)
    stated = site.attribute(f.PASSES_TIME_TEST).astype(bool) & ledger.undecided
    if stated.any():
        no_tide, at_boil = _has_no_tide(site), near_boil(site)
        ledger.warn(stated & no_tide, NO_TIDE)
        ledger.warn(stated & at_boil, AT_A_BOIL)
        ledger.decide(stated & ~no_tide & ~at_boil, PASS, TIME, SIMPLE)


def near_boil(site: Site) -> Bools:
    """Return where a sand boil was seen: as stated, by inspection, or as a pierced exit."""
    seen = site.attribute(f.SAND_BOIL_SEEN).astype(bool)
    places = [np.empty(0)]
    if points := site.given(EXIT_POINTS):
        places.append(points.chainage[points.column(f.PIERCED.name).astype(bool)])
    if points := site.given(OBSERVATIONS):
        codes = objects(meaning_of(row, site.rules).code for row in points.values)
        places.append(points.chainage[codes == "sand_boil"])
    apart = np.abs(site.cross_sections.chainage[:, None] - np.concatenate(places))
    return seen | (apart <= BOIL_REACH).any(axis=1)


def warn_of_passes_at_boils(at_boil: Bools, ledger: Ledger) -> None:
    """Add a finding where the verdict so far is sound, though a boil was seen (6.3.2)."""
    ledger.warn(at_boil & np.isin(ledger.verdicts, [PASS, NOT_APPLICABLE]), PASS_AT_BOIL)


def _shows_cohesive_soil(site: Site, among: Bools) -> Bools:
    """Return where the dike is not of sand, or cover was measured or is in a scenario."""
    shows = np.isin(site.attribute(DIKE_TYPE), ["clay", "peat"])
    shows |= np.isin(
        site.attribute(BODY_ON_SUBSOIL), ["clay_on_clay", "clay_on_sand", "sand_on_clay"]
    )
    for cover in (f.COVER_THICKNESS, f.HINTERLAND_COVER_THICKNESS):
        shows |= site.attribute(cover) > 0
    toe, bodies = site.cross_sections.point_level[:, Point.INNER_TOE], site.attribute(DIKE_MATERIAL)
    for segment, rows in site.by_segment("piping", among):
        materials = (segment.material(name or "") for name in bodies[rows])
        shows[rows] |= [body is not None and body.aquifer[0] == 0 for body in materials]
    for column, rows in site.by_column("piping", among):
        is_near = np.append(np.inf, column.tops[1:]) > toe[rows, None] - ROOF_DEPTH
        shows[rows] |= (is_near & (column.aquifer != 1)).any(axis=1)
    return shows


def _has_no_tide(site: Site) -> Bools:
    """Return where the water is a lake or an upper river, by its name or by the trajectory's."""
    no_tide = np.isin(site.attribute(WATER_SYSTEM), WITHOUT_TIDE)
    name = site.trajectory.id.lower()
    is_inland = bool(is_sensitive(name) or ON_A_LAKE.fullmatch(name))
    return no_tide | (site.attribute(TIDE_AMPLITUDE) == 0) | is_inland
