"""Erosion of crest and inner slope (GEKB): its declaration, and its reading of a site."""

import functools
from collections.abc import Sequence

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Floats, Ints, Objects, objects
from dijkvak.core.cross_sections import Point
from dijkvak.core.inputs import Attribute
from dijkvak.core.mechanism import Budget, Divider, Mechanism, Section
from dijkvak.core.rules import Rules
from dijkvak.core.site import Site
from dijkvak.core.steps import Steps
from dijkvak.core.text import Text, joined
from dijkvak.core.trajectory import Trajectory
from dijkvak.core.verdict import DETAILED, FAIL, NOT_APPLICABLE, Ledger
from dijkvak.mechanisms.grass import cover, loads, outer_slope
from dijkvak.mechanisms.grass import fields as f
from dijkvak.mechanisms.grass.assumptions import OF_THE_OUTER_SLOPE
from dijkvak.mechanisms.grass.gekb import fields as g
from dijkvak.mechanisms.grass.gekb.cases import Cases, critical_discharge, evaluate
from dijkvak.mechanisms.grass.gekb.judge import judge
from dijkvak.mechanisms.grass.inputs import CREST_CURVES, DRAWN_SLOPES, NamedLine, lines_named
from dijkvak.mechanisms.grass.models import overload, waves
from dijkvak.mechanisms.grass.reasons import deciding
from dijkvak.mechanisms.grass.rules import grass_rules

LEAST_WAVE_SHARE = 0.6  # of the table's wave height; an illustration point has somewhat lower waves
LOWER_THAN_LOADS = Text(
    "class_wave_height is far lower than the waves of the loads: correct either",
    "class_wave_height is veel lager dan de golven in de belastingen: verbeter een van beide",
)
WATER_OVER_CREST = Text(
    "the water at the norm stands above the crest (NAP {water:+.2f} m against {crest:+.2f} m); if "
    "something else holds it, give defence_type",
    "het water bij de norm staat boven de kruin (NAP {water:+.2f} m tegen {crest:+.2f} m); geef "
    "defence_type op als iets anders het keert",
)
WOULD_PASS = Text(
    "a crest at NAP {level:+.2f} m would pass", "een kruin op NAP {level:+.2f} m zou voldoen"
)


def budget(trajectory: Trajectory, rules: Rules) -> Budget:
    """Return GEKB's share of the norm (6.2 and Table C.1)."""
    return grass_rules(rules).budgets(trajectory.id).gekb


def schematise(site: Site, ledger: Ledger) -> Cases:
    """Return the crest of each cross-section, with its outer profile, its loads and its sod."""
    rules, cross_sections, norm = grass_rules(site.rules), site.cross_sections, site.trajectory.norm
    required = budget(site.trajectory, site.rules).required_probability(norm)
    rows = _rows_with_a_dike(site, required, ledger)
    cover.doubt_roughness(site, ledger)
    lines = loads.lines_at(site, rows)
    load = loads.carried_on(lines, required)

    inner_sod = site.attribute(f.INNER_SOD_QUALITY)
    sod = np.where(inner_sod.astype(bool), inner_sod, site.attribute(f.SOD_QUALITY))[rows]
    stated_height = site.attribute(f.CLASS_WAVE_HEIGHT)[rows]
    wave_height = np.where(np.isnan(stated_height), load.wave_height, stated_height)
    is_denied = stated_height < LEAST_WAVE_SHARE * load.wave_height
    ledger.contradict(rows[is_denied], f.CLASS_WAVE_HEIGHT, LOWER_THAN_LOADS)
    mean, sd = critical_discharge(sod, wave_height, rules)
    clay_thickness = cover.inner_clay_thickness(site)
    cover.doubt_clay_dike(site, clay_thickness, ledger)
    dike_type = cover.under_the_sod(site.attribute(f.DIKE_TYPE), clay_thickness)
    inner_slopes = cover.inner_slopes(site)[rows]

    locations, stated_curve = objects(c.id for c in site.load_curves[rows]), site.attribute(f.FFQ)
    curve_names = np.where(stated_curve[rows].astype(bool), stated_curve[rows], locations)
    curves, has_files = site.given(CREST_CURVES) or (), site.given(DRAWN_SLOPES) is not None
    return Cases(
        slopes=outer_slope.outer_slopes(site, rows),
        lines=lines,
        load_at_norm=loads.within_table(lines, norm),
        load_at_requirement=load,
        required_probability=required,
        sod_quality=sod,
        class_wave_height=wave_height,
        critical_discharge=mean,
        critical_discharge_sd=sd,
        dike_type=dike_type[rows],
        clay_thickness=clay_thickness[rows],
        inner_slope_cotangent=np.array([slope.cotangent() for slope in inner_slopes], float),
        row=rows,
        location_id=locations,
        crest_edges=cross_sections.point_offset[rows][:, [Point.OUTER_CREST, Point.INNER_CREST]],
        inner_slope_has_void=np.array([slope.has_void for slope in inner_slopes], bool),
        hydra_crest_level=_hydra_crest_levels(curve_names, curves, required),
        has_crest_curves=bool(curves),
        has_unused_profiles=has_files and f.PRFL.name not in site.attributes,
        hbn_discharge=site.loads.hbn_discharge,
        is_likely=not site.reading,
    )


def _rows_with_a_dike(site: Site, required: float, ledger: Ledger) -> Ints:
    """Return the rows for which a sum is tried, and fail those that lie under the water.

    That takes neither toes nor waves. The probability is then that of water above the top.
    """
    cross_sections = site.cross_sections
    site.exclude_other_defences(ledger, dune=NOT_APPLICABLE)
    drawn = (site.given(DRAWN_SLOPES) or Steps.constant(None)).at(cross_sections.chainage)
    is_under = cross_sections.lies_under(site.water_level) & ledger.undecided & ~drawn.astype(bool)
    decide_each = deciding(ledger, np.arange(len(site)), DETAILED)
    levels = {"water": site.water_level, "crest": cross_sections.crest_level}
    decide_each(is_under & ~cross_sections.has_dike, FAIL, WATER_OVER_CREST, **levels)
    site.draw_water(ledger, cover.require_inputs(site, ledger))
    rows = np.flatnonzero(ledger.undecided)
    decide_each(is_under, FAIL, WATER_OVER_CREST, **levels)

    top, curves = cross_sections.crest_level[is_under], site.load_curves[is_under]
    exceeded = [c.line(q.WATER_LEVEL).exceeded(z) for c, z in zip(curves, top, strict=True)]
    ledger.record(
        is_under, probability=np.array(exceeded), required_probability=required, crest_level=top
    )
    methods = objects(
        curve and ("hrd" if curve.database else "table") for curve in site.load_curves
    )
    ledger.record(load_method=methods)
    return rows


def _hydra_crest_levels(names: Objects, curves: Sequence[NamedLine], probability: float) -> Floats:
    """Return the level in m NAP that the curves of each name require at a probability per year.

    Of several curves for one place, such as for 1 and 5 l/s/m, the highest counts.
    """

    @functools.cache
    def level(name: str) -> float:
        return np.max([line.at(1 / probability) for line in lines_named(name, curves)] or [np.nan])

    return np.array([level(name) for name in names], float)


def conclude(section: Section) -> dict[str, object]:
    """Return the crest level at which all of a section passes, and its least margin to Hydra-NL."""
    rows = section.cross_sections
    levels = rows["required_crest_level"][rows["verdict"] == FAIL]
    level = levels.max() if len(levels) else np.nan
    margin = np.fmin.reduce(rows["hydra_crest_margin"])
    found = {"required_crest_level": level, "hydra_crest_margin": margin}
    if section.governing["verdict"] != FAIL or np.isnan(level):
        return found
    rounded = np.ceil(level * 100 - 1e-6) / 100
    remedy = WOULD_PASS.filled(level=rounded)
    return found | {"reason": joined([section.governing["reason"], remedy])}


GEKB = Mechanism(
    code="gekb",
    source="Schematiseringshandleiding grasbekleding (WBI 2017), 4.5, 5.4, 6.7",
    limits=Text(
        "With an HRD the probability is integrated over all storms; no result of Riskeer was at "
        "hand to check it on. With a load table it is an estimate, which marginal values make too "
        "high, since the highest water and the highest waves need not coincide. A breakwater or a "
        "foreshore before the toe is left out.",
        "Met een HRD is de faalkans over alle stormen geïntegreerd; er was geen resultaat van "
        "Riskeer om haar aan te toetsen. Met een belastingtabel is zij een schatting, die met "
        "marginale waarden te hoog uitvalt, want het hoogste water en de hoogste golven hoeven "
        "niet samen te vallen. Een dam of voorland vóór de teen telt niet mee.",
    ),
    takes=(
        *(
            Attribute(of_the_cover, zones=("crest", "inner_slope"))
            for of_the_cover in (
                f.SOD_QUALITY.needed(),
                f.INNER_SOD_QUALITY,
                f.DIKE_TYPE.needed(),
                f.CLAY_THICKNESS,
                f.INNER_CLAY_THICKNESS,
            )
        ),
        Attribute(f.CLAY_CORE_LEVEL, ends_section=False),
        f.CLASS_WAVE_HEIGHT,
        f.FFQ,
        f.SUBSIDENCE,
        *outer_slope.OF_THE_PROFILE,
        *outer_slope.TAKES,
        *loads.TAKES,
        CREST_CURVES,
    ),
    assumes=OF_THE_OUTER_SLOPE,
    schematise=schematise,
    evaluate=evaluate,
    judge=judge,
    gives=g.OF_CROSS_SECTION,
    gives_per_section=g.OF_SECTION,
    remedy=(g.REQUIRED_CREST_LEVEL,),
    proved_remedy=(g.REQUIRED_CREST_LEVEL,),
    models=(*waves.MODELS, overload.LANDWARD),
    zones=("outer_slope", "crest"),
    helped_by="crest",
    dividers=(
        Divider(q.CREST_LEVEL, 0.25),
        Divider(g.BERM_WIDTH, 4.0),
        Divider(g.FACING, 30.0),
        Divider(
            g.WAVE_ANGLE.but(label=Text("Angle of the waves", "Hoek van golfinval"), unit="°"), 30.0
        ),
        Divider(f.CLASS_WAVE_HEIGHT.but(label=Text("Wave height", "Golfhoogte")), 0.3),
        Divider(q.INNER_SLOPE, 1.0),
    ),
    breaks=(g.CRITICAL_DISCHARGE.but(label=Text("Critical discharge", "Kritiek overslagdebiet")),),
    budget=budget,
    conclude=conclude,
)
