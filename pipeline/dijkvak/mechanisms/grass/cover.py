"""The cover and the slope that it lies on, as all grass mechanisms read and describe them."""

from collections.abc import Callable

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Bools, Floats, Ints, Objects, objects
from dijkvak.core.cross_sections import CrossSections, Point
from dijkvak.core.doubts import doubt_waves
from dijkvak.core.mechanism import Section
from dijkvak.core.site import Site, once_per_site
from dijkvak.core.text import Text
from dijkvak.core.verdict import DETAILED, NOT_APPLICABLE, TAILORED, Ledger
from dijkvak.mechanisms.grass import fields as f
from dijkvak.mechanisms.grass.rules import grass_rules
from dijkvak.mechanisms.grass.slopes import Slope

FORELAND = 30.0  # m of dry ground in front of a toe that prove it to be the toe
BED_IN_FRONT = 5.0  # m of measured bed that do the same
SOD_DEPTH = 0.2  # m; the roots that give a sod its strength

ON_SAND = Text("the grass grows directly on sand", "het gras staat direct op zand")
ON_PEAT = Text("the grass grows directly on peat", "het gras staat direct op veen")
FRAGMENTARY = Text("the sod is fragmentary", "de zode is fragmentarisch")
CLAY_DIKE = Text("a clay dike", "een kleidijk")
NO_GRASS = Text("no grass in the loaded zone", "geen gras in de belaste zone")
TOO_STEEP = Text(
    "the outer slope of 1:{slope:.2f} is too steep for the model, whose limit is 1:{limit:g}",
    "het buitentalud van 1:{slope:.2f} is te steil voor het model, dat tot 1:{limit:g} geldt",
)
VOID = Text(
    "a void in the terrain hides part of the slope",
    "hoogtegegevens ontbreken op een deel van het talud",
)
NOT_ALL_CLAY = Text(
    "dike_type is clay, but clay_thickness is 0 or clay_core_level lies under the water: state "
    "clay_on_sand or sand, or correct those",
    "dike_type is klei, maar clay_thickness is 0 of clay_core_level ligt onder het water: geef "
    "clay_on_sand of sand op, of verbeter die",
)
ROUGHNESS_WITHIN = 0.15  # of the factor that the standard gives a type of revetment
TOO_ROUGH = Text(
    "roughness is far lower than that of revetment_type: correct either",
    "roughness is veel lager dan die van revetment_type: verbeter een van beide",
)
EXAMINED = Text("Grass that is examined", "Beoordeeld gras")


def require_inputs(site: Site, ledger: Ledger) -> Floats:
    """Set aside what is no dike or has no loads, and return the water level at the norm."""
    site.exclude_other_defences(ledger, dune=NOT_APPLICABLE)
    site.require_dike(ledger)
    if q.WAVE_PERIOD.name in site.own.load_columns:
        doubt_waves(ledger, *(site.load(one, site.norm) for one in (q.WAVE_HEIGHT, q.WAVE_PERIOD)))
    return site.require_water_level(ledger)


def build_up(dike_type: Objects, clay_thickness: Floats) -> tuple[Objects, Floats]:
    """Return the type of dike and its clay thickness in m, where no clay at all means bare sand."""
    bare = clay_thickness == 0
    return (
        np.where(bare & (dike_type == "clay_on_sand"), "sand", dike_type),
        np.where(bare, np.nan, clay_thickness),
    )


def under_the_sod(dike_type: Objects, clay_thickness: Floats) -> Objects:
    """Return the type of dike as erosion takes it, whose strengths are those of a sod on clay.

    A cover counts as clay if all of the sod is in it, and otherwise as what lies under it (6.5.1).
    """
    is_peat = dike_type == "peat"
    is_thin = (dike_type == "clay_on_sand") & (clay_thickness < SOD_DEPTH)
    dike_type = np.where(((clay_thickness == 0) | is_thin) & ~is_peat, "sand", dike_type)
    return np.where(is_peat & (clay_thickness >= SOD_DEPTH), "clay", dike_type)


def inner_clay_thickness(site: Site) -> Floats:
    """Return the clay in m on the inner slope, which may have a thickness of its own."""
    own = site.attribute(f.INNER_CLAY_THICKNESS)
    return np.where(np.isnan(own), site.attribute(f.CLAY_THICKNESS), own)


def doubt_clay_dike(site: Site, clay_thickness: Floats, ledger: Ledger) -> None:
    """Withhold a pass from a clay dike that has no clay, or a core that ends under the water."""
    denied = (clay_thickness == 0) | (site.attribute(f.CLAY_CORE_LEVEL) < site.water_level)
    ledger.contradict(
        ledger.undecided & (site.attribute(f.DIKE_TYPE) == "clay") & denied,
        f.DIKE_TYPE,
        NOT_ALL_CLAY,
    )


def doubt_roughness(site: Site, ledger: Ledger) -> None:
    """Withhold a pass that rests on a slope far rougher than its stated revetment is."""
    ledger.contradict(ledger.undecided & is_too_rough(site), f.ROUGHNESS, TOO_ROUGH)


@once_per_site
def is_too_rough(site: Site) -> Bools:
    """Return where the stated roughness factor is far lower than that of the stated revetment."""
    by_type = grass_rules(site.rules).roughness
    usual = np.array([by_type.get(kind, np.nan) for kind in site.attribute(f.REVETMENT_TYPE)])
    return site.attribute(f.ROUGHNESS) < usual - ROUGHNESS_WITHIN


def exclude_weak_sods(dike_type: Objects, sod_quality: Objects, ledger: Ledger, rows: Ints) -> None:
    """Set aside all but a closed or open sod on clay, which the erosion models need (6.5.1)."""
    ledger.decide(rows[dike_type == "sand"], TAILORED, ON_SAND, DETAILED)
    ledger.decide(rows[dike_type == "peat"], TAILORED, ON_PEAT, DETAILED)
    ledger.decide(rows[sod_quality == "fragmentary"], TAILORED, FRAGMENTARY, DETAILED)


def lowest_grass(site: Site) -> Floats:
    """Return the level in m NAP at which the grass on the outer slope may begin.

    That is the top of the hard revetment, or else the toe, as low as that may lie.
    """
    toe = site.cross_sections.point_level[:, Point.OUTER_TOE]
    toe = np.where(sees_toe(site), toe, np.fmin(toe, lowest_water(site)))
    toe = np.fmin(toe, site.attribute(f.OUTER_TOE_LEVEL))
    return np.fmax(toe, site.attribute(f.GRASS_LOWER_LEVEL))


@once_per_site
def lowest_water(site: Site) -> Floats:
    """Return the lowest water level in the loads of each cross-section, in m NAP."""
    lowest = {
        curve: curve.line(q.WATER_LEVEL).value.min(initial=np.inf) if curve else np.inf
        for curve in set(site.load_curves)
    }
    return np.array([lowest[curve] for curve in site.load_curves], float)


@once_per_site
def sees_toe(site: Site) -> Bools:
    """Return where the outer toe is the real one, and not just where the survey met the water.

    Before a real toe lies a level, measured bed, or ground that is dry at every frequent level.
    """
    cross_sections = site.cross_sections
    ahead = cross_sections.point_offset[:, [Point.OUTER_TOE]] - cross_sections.offset
    foreland, near = (ahead > 0) & (ahead <= FORELAND), (ahead > 0) & (ahead <= BED_IN_FRONT)
    toe = cross_sections.point_level[:, [Point.OUTER_TOE]]
    is_level = (cross_sections.level > toe - 1).all(axis=1, where=foreland)
    is_bed = cross_sections.shows_bed.all(axis=1, where=near)
    is_dry = (cross_sections.level >= lowest_water(site)[:, None]).all(axis=1, where=foreland)
    return np.where(foreland.any(axis=1), (is_bed & is_level) | is_dry, False)


@once_per_site
def inner_slopes(site: Site) -> Objects:
    """Return the inner Slope of each cross-section, or None where it shows no dike."""
    return _per_dike(site, Slope.inner)


@once_per_site
def outer_faces(site: Site) -> Objects:
    """Return the outer Slope of each cross-section, or None where it shows no dike."""
    return _per_dike(site, Slope.outer)


def _per_dike(site: Site, slope_of: Callable[[CrossSections, int], Slope]) -> Objects:
    rows = enumerate(site.cross_sections.has_dike)
    return objects(slope_of(site.cross_sections, row) if shows else None for row, shows in rows)


def assume_each(ledger: Ledger, rows: Ints, assumed: Objects) -> None:
    """Record for each row the names of its own defaults."""
    for name in set().union(*assumed):
        ledger.assume(rows[[name in names for names in assumed]], name)


def draw_examined(ledger: Ledger, rows: Ints, slopes: Objects, low: Floats, high: Floats) -> None:
    """Draw the part of each outer Slope that lies between two levels in m NAP."""
    zones = list(map(Slope.zone, slopes, low, high))
    ledger.draw(rows, "line", EXAMINED, (x for x, _ in zones), (z for _, z in zones))


def furthest_test(section: Section) -> dict[str, object]:
    """Let a section rest on the simple test, with its better category, only if all of it does."""
    results = section.cross_sections
    alike = results["decided_by"][results["verdict"] == section.governing["verdict"]]
    return {"decided_by": DETAILED} if DETAILED in alike.tolist() else {}
