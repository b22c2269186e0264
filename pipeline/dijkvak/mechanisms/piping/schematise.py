"""From a site to its piping sums: one for each cross-section, scenario, exit point and aquifer."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Bools, Floats, Ints, Table, objects, take
from dijkvak.core.cross_sections import Point
from dijkvak.core.fields import Field
from dijkvak.core.loads import FrequencyLine, LoadCurve
from dijkvak.core.local_figures import figures_of
from dijkvak.core.local_soil import INNER_TOE
from dijkvak.core.site import Site
from dijkvak.core.soil import AQUIFER, D70, PERMEABILITY, UNIT_WEIGHT, SoilColumn
from dijkvak.core.text import Text
from dijkvak.core.verdict import NOT_APPLICABLE, SIMPLE, Ledger
from dijkvak.mechanisms.piping import assumptions as a
from dijkvak.mechanisms.piping import fields as f
from dijkvak.mechanisms.piping import subsoil
from dijkvak.mechanisms.piping.entry import Entry, Surroundings
from dijkvak.mechanisms.piping.evaluate import Sums
from dijkvak.mechanisms.piping.exits import Batch, Exits, exits_in_batches
from dijkvak.mechanisms.piping.formulas import ExitPoint, Spreads
from dijkvak.mechanisms.piping.inputs import METHOD, SAFE_RATIOS, SafeRatios
from dijkvak.mechanisms.piping.relief import relieved
from dijkvak.mechanisms.piping.rules import PipingRules, budget, is_sensitive, piping_rules
from dijkvak.mechanisms.piping.statements import (
    decide_by_statement,
    near_boil,
    warn_of_passes_at_boils,
)
from dijkvak.mechanisms.piping.strata import Strata
from dijkvak.mechanisms.piping.subsoil import Aquifer
from dijkvak.mechanisms.stability.fields import AQUIFER_HEAD, DAILY_HEAD
from dijkvak.mechanisms.stability.schematisation import doubt_levels

SHORT_SEARCH = 20.0  # m behind the inner toe; most ditches along a dike lie within this
NO_VARIATION = FrequencyLine(np.array([2.0]), np.zeros(1))  # a line of one point is a fixed level

NO_AQUIFER = Text("no scenario has an aquifer", "geen scenario heeft een watervoerende laag")
OVERFLOWS = Text(
    "the crest lies below the water level at the norm, which piping does not judge",
    "de kruin ligt lager dan de waterstand bij de norm; daarover oordeelt piping niet",
)
WEIGHTLESS = Text(
    "give cover_unit_weight", "volumegewicht van de deklaag onbekend: vul cover_unit_weight in"
)
CUT_SHORT = Text(
    f"exit points were sought over less than {SHORT_SEARCH:g} m behind the toe: raise `inside`",
    f"uittredepunten zijn over minder dan {SHORT_SEARCH:g} m achter de teen gezocht: verhoog "
    "`inside`",
)


class Gap(NamedTuple):
    """Something that some cross-sections need to know of the soil, and that the user left out."""

    rows: Ints
    field: Field
    reason: str
    built_in: bool = False  # a built-in value took its place, as an unknown


@dataclass(frozen=True, eq=False)
class Cases(Sums):
    """The sums of a site, with where each comes from and what is needed to judge them."""

    exit: Exits
    entry: Entry
    group: Ints  # shared by the sums of one place and scenario, of which the weakest counts
    place: Ints  # behind the dike; without CPTs and borings a cross-section has only one
    soil_profile: np.ndarray  # the id of the scenario's column
    weight: Floats  # the probability of the scenario
    aquifer_top_level: Floats  # m NAP
    limit_potential: Floats  # m NAP, of an exit further inland that relieves this one; else NaN
    path_is_known: Bools  # the seepage length rests on no built-in permeability
    lines_for_check: tuple[FrequencyLine, ...] = ()  # for a probabilistic test beside the other
    gaps: tuple[Gap, ...] = ()
    rows_at_boil: tuple[int, ...] = ()
    required_probability: float = np.nan  # 1/year
    safe_ratios: SafeRatios = ()  # the user's table of the simple test
    fraction_is_assumed: bool = False  # it is not known how much of the trajectory is sensitive
    is_likely: bool = True  # no unknown is being tried, so these are the results that are shown

    def of_rows(self, wanted: Bools) -> "Cases":
        """Return the sums of some cross-sections, without a copy if that is all of them."""
        among = wanted[self.exit.row]
        return self if among.all() else self.take(np.flatnonzero(among))


def schematise(site: Site, ledger: Ledger) -> Cases | None:
    """Return the sums of the cross-sections that need them, and decide the others."""
    rules = piping_rules(site.rules)
    decide_by_statement(site, ledger)
    at_boil = near_boil(site)
    water_level = _require_inputs(site, ledger)
    doubt_levels(site, water_level, (DAILY_HEAD, AQUIFER_HEAD), ledger)
    required = budget(site.trajectory, site.rules).required_probability(site.trajectory.norm)

    builder, parts = _Builder(site, water_level, rules, ledger), []
    for batch in exits_in_batches(site, rules.thinnest_aquifer, ledger):
        parts += builder.cases_of(batch)
    shortest, foreland = np.full((2, len(site)), np.nan)
    has_sums = np.zeros(len(site), bool)
    for part in parts:
        np.fmax.at(foreland, part.exit.row, part.entry.foreland_width)
        np.fmin.at(shortest, part.exit.row, part.mean.seepage_length)
        has_sums[part.exit.row] = True
    if parts:
        ledger.assume(ledger.undecided & builder.lacks_spreads, a.SPREADS)
    _decide_without_aquifer(~has_sums, builder.gaps, ledger)
    ledger.record(
        water_level=water_level,
        search_offset=site.cross_sections.reach,
        toe_level=site.cross_sections.point_level[:, Point.INNER_TOE],
        shortest_path=shortest,
        counted_foreland=foreland,
        required_probability=required,
        segment_id=site.segment_ids("piping"),
    )
    if site.local and not ledger.is_trial:
        ledger.record(median_cover=_median_cover(site))
    ledger.record((ledger.steps == SIMPLE) | (ledger.verdicts == NOT_APPLICABLE), probability=0.0)
    if not ledger.undecided.any():
        warn_of_passes_at_boils(at_boil, ledger)
        return None
    cases = Cases.join(parts)
    return replace(
        cases.of_rows(ledger.undecided),
        gaps=tuple(builder.gaps),
        rows_at_boil=tuple(np.flatnonzero(at_boil).tolist()),
        required_probability=required,
        safe_ratios=site.given(SAFE_RATIOS),
        fraction_is_assumed=is_sensitive(site.trajectory.id) is None,
        is_likely=not site.reading,
    )


def worst_place(row: Ints, place: Ints, share: Floats, count: int) -> tuple[Floats, Ints]:
    """Return for `count` cross-sections the highest sum of the shares at one place, and that place.

    >>> total, place = worst_place(np.array([0, 0, 0]), np.array([0, 1, 1]), np.ones(3), 2)
    >>> total.tolist(), place.tolist()
    ([2.0, 0.0], [1, 0])
    """
    places = place.max(initial=0) + 1
    index, size = row * places + place, count * places
    totals = np.where(np.bincount(index, None, size) > 0, np.bincount(index, share, size), -1.0)
    totals = totals.reshape(count, places)
    return np.maximum(totals.max(axis=1), 0), totals.argmax(axis=1)


def _median_cover(site: Site) -> Floats:
    """Return the median cover in m at each inner toe of a site with a local subsoil."""
    places, found = site.local_scenarios("piping")
    at_toe = places.zone == INNER_TOE
    found = found._replace(weight=found.weight[at_toe])
    return figures_of(found, places.ground_level[at_toe]).cover_thickness


def _require_inputs(site: Site, ledger: Ledger) -> Floats:
    """Give `no_data` where a main input is absent, and return the water level at the norm."""
    cross_sections = site.cross_sections
    site.require_dike(ledger)
    site.require_soil(ledger, "piping")
    water_level = site.require_water_level(ledger)
    site.draw_water(ledger, water_level)
    ledger.warn(ledger.undecided & (cross_sections.crest_level < water_level), OVERFLOWS)
    hinterland = cross_sections.offset[-1] - cross_sections.point_offset[:, Point.INNER_TOE]
    ledger.warn(ledger.undecided & (hinterland < SHORT_SEARCH), CUT_SHORT)
    return water_level


def _decide_without_aquifer(without: Bools, gaps: list[Gap], ledger: Ledger) -> None:
    """There is no piping without an aquifer, unless the soil profile may have missed one."""
    for gap in gaps:
        if gap.field is AQUIFER:
            ledger.withhold_pass(gap.rows, gap.field, gap.reason)
            ledger.lack(gap.rows[without[gap.rows]], gap.field, gap.reason)
    ledger.decide(without, NOT_APPLICABLE, NO_AQUIFER, SIMPLE)


class _Builder:
    """Makes the sums of one site batch by batch, and gathers what the soil leaves open."""

    def __init__(self, site: Site, water_level: Floats, rules: PipingRules, ledger: Ledger) -> None:
        self._site, self._water_level, self._rules = site, water_level, rules
        self._surroundings = Surroundings(site, water_level, rules, ledger)
        self._measured = _Measured(site, rules.thinnest_aquifer)
        stated = {spread.name: site.attribute(spread) for spread in f.SPREADS}
        self._spreads = {n: np.where(np.isnan(x), getattr(rules, n), x) for n, x in stated.items()}
        self._line, self._frequency_lines = _frequency_lines(site)
        self._is_probabilistic, self._ledger = site.given(METHOD) == "probabilistic", ledger
        self.lacks_spreads = np.isnan(list(stated.values())).any(axis=0)
        self.gaps: list[Gap] = []

    def cases_of(self, batch: Batch) -> list[Cases]:
        """Return the sums of some scenarios: a part for their first aquifers, and so on."""
        strata, parts = batch.strata, []
        found = subsoil.presence(strata, batch.exits.ground_level, self._rules.thinnest_aquifer)
        gaps = [*self._without_aquifer(batch, strata, found.sum(axis=0) > 0)]
        for number, present in enumerate(found):
            if len(among := np.flatnonzero(present)):
                own = batch if present.all() else batch.take(among)
                parts.append(self._cases(own, strata.take(among), number, gaps))
        self.gaps += [gap for _, gap in sorted(gaps, key=lambda pair: pair[0])]
        return parts

    def _cases(
        self, batch: Batch, strata: Strata, number: int, gaps: list[tuple[int, Gap]]
    ) -> Cases:
        """Return the sums of exits above their aquifer of this number, and add to the gaps."""
        exits, rows, rules = batch.exits, batch.exits.row, self._rules
        aquifer = subsoil.aquifer_under(
            strata, exits.ground_level, number, np.ones(len(rows), bool)
        )
        measured = self._measured.of_aquifer(strata, number, rows)
        aquifer = _as_measured(aquifer, exits, measured)
        entry = self._surroundings.entry_of(exits, strata, aquifer)
        effective = _effective_cover(aquifer, exits)
        weight = _cover_weight(strata, aquifer, exits, effective, measured, rules)
        lacking = _lacking_layers(strata, aquifer, measured)
        gaps += _gaps(strata, rows, aquifer, weight.mean, lacking)

        too_coarse = aquifer.d70 > rules.valid_d70[1] * (1 + 1e-9)
        self._ledger.assume(np.unique(rows[too_coarse]), a.COARSEST_SAND)

        spreads = take(self._spreads, rows)
        undamped = np.isnan(entry.response_factor)  # then it is exactly 1 (7.2.16)
        spreads[f.RESPONSE_FACTOR_SD.name][undamped] = 0.0
        permeability_cv = strata.layers(_given_or, f.PERMEABILITY_CV, rules.permeability_cv)
        scenario = np.array([one.number for one in batch.laid])[batch.scenario]
        places = batch.laid[0].weight.shape[1]
        cases = Cases(
            water_level=self._water_level[rows],
            polder_head=entry.polder_head,
            mean=ExitPoint(
                exit_water_level=exits.water_level,
                response_factor=np.where(
                    undamped, self._site.assumed(a.RESPONSE_FACTOR), entry.response_factor
                ),
                cover_thickness=aquifer.cover_thickness,
                effective_cover_thickness=effective,
                cover_unit_weight=weight.mean,
                seepage_length=entry.seepage_length,
                aquifer_thickness=aquifer.thickness,
                permeability=aquifer.permeability,
                d70=np.where(too_coarse, rules.valid_d70[1], aquifer.d70),
            ),
            spread=Spreads(
                **spreads,
                cover_unit_weight_sd=weight.sd,
                cover_unit_weight_shift=weight.shift,
                permeability_cv=np.where(aquifer.body > 0, permeability_cv, 0).max(axis=1),
                d70_cv=strata.at(aquifer.top_layer, _given_or, f.D70_CV, rules.d70_cv),
            ),
            line=self._line[rows],
            frequency_lines=self._frequency_lines if self._is_probabilistic else (),
            lines_for_check=() if self._is_probabilistic else self._frequency_lines,
            norm=self._site.trajectory.norm,
            exit=exits,
            entry=entry,
            group=(scenario * places + batch.place) * len(self._site) + rows,
            place=batch.place,
            soil_profile=objects(one.id for one in strata.columns)[batch.scenario],
            weight=batch.weight,
            aquifer_top_level=aquifer.top_level,
            path_is_known=~(entry.is_leaky & lacking[PERMEABILITY].any(axis=1)),
            limit_potential=np.full(len(rows), np.nan),
        )
        is_sure = exits.is_sure & ~lacking[UNIT_WEIGHT].any(axis=1)
        cases, limit = relieved(cases, batch.scenario * len(self._site) + rows, is_sure, rules)
        return replace(cases, limit_potential=limit)

    def _without_aquifer(
        self, batch: Batch, strata: Strata, has_aquifer: Bools
    ) -> Iterator[tuple[int, Gap]]:
        """Yield by scenario where it lacks an aquifer that was measured, or that could lift it."""
        for index, (_, column, rows, _) in enumerate(batch.laid):
            if len(unmatched := self._measured.contradicted(column, rows)):
                yield index, Gap(unmatched, AQUIFER, _no_aquifer_in(column))
        if has_aquifer.all():
            return
        pairs = batch.scenario * len(self._site) + batch.exits.row
        bare = np.flatnonzero(~np.isin(pairs, pairs[has_aquifer]))
        exits, strata = batch.exits.take(bare), strata.take(bare)
        head = self._water_level[exits.row] - exits.water_level
        constants = self._rules.water_unit_weight, self._rules.critical_heave_gradient
        lifts = subsoil.may_lift(strata, exits.ground_level, head, *constants)
        for index, _, short in _by_layer(strata, exits.row, lifts[:, None]):
            yield index, Gap(short, AQUIFER, _ends_in_cover(strata.columns[index]))


class _Measured:
    """Values that were measured along the dike, which replace those of the soil scenarios.

    They describe the first aquifer under the inner toe, and its cover.
    """

    def __init__(self, site: Site, thinnest_aquifer: float) -> None:
        self._toe = site.cross_sections.point_level[:, Point.INNER_TOE]
        self._values = {field.name: site.attribute(field) for field in f.MEASURED}
        self._values["aquifer_top_level"] = self._toe - self._values.pop("cover_thickness")
        shown = [self._values[name] for name in ("aquifer_top_level", "aquifer_thickness")]
        self._has_aquifer = np.isfinite(np.fmax(*shown))
        self._values = {name: x for name, x in self._values.items() if np.isfinite(x).any()}
        self._thinnest = thinnest_aquifer

    def of_aquifer(self, strata: Strata, number: int, rows: Ints) -> Table:
        """Return by name the values for the aquifer of this number, or NaN."""
        if not self._values:
            return {}
        is_first = self._present(strata, rows).argmax(axis=0) == number
        return {name: np.where(is_first, x, np.nan) for name, x in take(self._values, rows).items()}

    def contradicted(self, column: SoilColumn, rows: Ints) -> Ints:
        """Return those of the rows at which an aquifer was measured that the column lacks."""
        if not len(rows := rows[self._has_aquifer[rows]]):
            return rows
        return rows[self._present(Strata.of(column, len(rows)), rows).sum(axis=0) == 0]

    def _present(self, strata: Strata, rows: Ints) -> Bools:
        return subsoil.presence(strata, self._toe[rows], self._thinnest)


def _as_measured(aquifer: Aquifer, exits: Exits, measured: Table) -> Aquifer:
    """Return an aquifer with the measured values in place of the scenario's."""
    if not measured:
        return aquifer

    def either(name: str, own: Floats) -> Floats:
        return np.where(np.isnan(measured.get(name, np.nan)), own, measured.get(name, np.nan))

    # A ditch of unknown depth leaves no cover, wherever the aquifer begins.
    cut_through = exits.cuts_cover & (aquifer.cover_thickness == 0)
    top = np.minimum(either("aquifer_top_level", aquifer.top_level), exits.ground_level)
    top = np.where(cut_through, aquifer.top_level, top)
    return replace(
        aquifer,
        top_level=top,
        cover_thickness=exits.ground_level - top,
        thickness=either(f.AQUIFER_THICKNESS.name, aquifer.thickness),
        permeability=either(PERMEABILITY.name, aquifer.permeability),
        d70=either(D70.name, aquifer.d70),
    )


def _effective_cover(aquifer: Aquifer, exits: Exits) -> Floats:
    """Return the cover in m that resists uplift: more in a narrow ditch, and none if pierced."""
    effective = np.where(exits.pierced, 0.0, aquifer.cover_thickness)
    wet = np.flatnonzero(exits.ditch.astype(bool) & (effective > 0))
    bottoms, tops = exits.ground_level[wet].tolist(), aquifer.top_level[wet].tolist()
    for index, ditch, bottom, top in zip(wet, exits.ditch[wet], bottoms, tops, strict=True):
        near, _, _, far = ditch.level.tolist()
        levels = [near, bottom, bottom, far]
        effective[index] = subsoil.effective_cover(ditch.offset.tolist(), levels, top)[0]
    return effective


class _Weight(NamedTuple):
    """The shifted lognormal unit weight of a cover, in kN/m3."""

    mean: Floats
    sd: Floats
    shift: Floats


def _cover_weight(
    strata: Strata,
    aquifer: Aquifer,
    exits: Exits,
    effective: Floats,
    measured: Table,
    rules: PipingRules,
) -> _Weight:
    """Return the weight of the cover: as measured, or else the mean over its layers."""
    weight = strata.layers(SoilColumn.indicative, UNIT_WEIGHT)
    # The banks of a narrow ditch count as cover, but with no more than their own weight.
    banks = subsoil.thickness_between(strata, aquifer.top_level + effective, exits.ground_level)
    lighter = subsoil.weighted_mean(aquifer.cover + banks, weight) < aquifer.cover_unit_weight
    cover = aquifer.cover + banks * lighter[:, None]
    of_layers = _Weight(
        weight,
        strata.layers(_weight_sd, rules.cover_unit_weight_cv),
        strata.layers(_given_or, f.UNIT_WEIGHT_SHIFT, rules.cover_unit_weight_shift),
    )
    weighed = measured.get(f.COVER_UNIT_WEIGHT.name, np.nan)
    as_weighed = weighed, rules.cover_unit_weight_cv * weighed, rules.cover_unit_weight_shift
    return _Weight(
        *(
            np.where(np.isnan(weighed), subsoil.weighted_mean(cover, layers), own)
            for layers, own in zip(of_layers, as_weighed, strict=True)
        )
    )


def _given_or(column: SoilColumn, parameter: Field, default: Floats | float) -> Floats:
    given = column.given(parameter)
    return np.where(np.isnan(given), default, given)


def _weight_sd(column: SoilColumn, variation: float) -> Floats:
    return _given_or(column, f.UNIT_WEIGHT_SD, variation * column.indicative(UNIT_WEIGHT))


def _is_lacking(column: SoilColumn, parameter: Field) -> Bools:
    return np.isnan(column.given(parameter))


def _lacking_layers(strata: Strata, aquifer: Aquifer, measured: Table) -> dict[Field, Bools]:
    """Return, by parameter, the (sums, layers) at which a sum needs a value that was not given."""
    is_top = strata.between(aquifer.top_layer, aquifer.top_layer + 1)
    needs = {  # the layers that a parameter is needed of, and the attribute that can replace it
        UNIT_WEIGHT: (aquifer.cover > 0, f.COVER_UNIT_WEIGHT),
        PERMEABILITY: (aquifer.body > 0, PERMEABILITY),
        D70: (is_top, D70),
    }
    return {
        parameter: layers
        & strata.layers(_is_lacking, parameter)
        & np.isnan(measured.get(attribute.name, np.nan)).reshape(-1, 1)
        for parameter, (layers, attribute) in needs.items()
    }


def _gaps(
    strata: Strata, rows: Ints, aquifer: Aquifer, weight: Floats, lacking: dict[Field, Bools]
) -> Iterator[tuple[int, Gap]]:
    """Yield by column a gap for each soil and parameter that the sums of these rows lack."""
    # A cover was measured where the scenario has none to take the weight from.
    weightless = (
        np.isnan(weight) & (aquifer.cover_thickness > 0) & ~lacking[UNIT_WEIGHT].any(axis=1)
    )
    for index, _, own in _by_layer(strata, rows, weightless[:, None]):
        yield index, Gap(own, f.COVER_UNIT_WEIGHT, WEIGHTLESS)
    for field, lacks in lacking.items():
        for index, layer, own in _by_layer(strata, rows, lacks):
            column = strata.columns[index]
            name = column.names[layer]
            reason = Text(f"give {field.name} of {name}", f"vul {field.name} in voor {name}")
            yield index, Gap(own, field, reason, column.is_built_in(field)[layer])


def _by_layer(strata: Strata, rows: Ints, where: Bools) -> Iterator[tuple[int, int, Ints]]:
    """Yield the column, the layer and the rows wherever something holds in (sums, layers)."""
    if not where.any():
        return
    layer, point = np.nonzero(where.T)
    found = np.zeros((len(strata.columns), where.shape[1], rows.max() + 1), bool)
    found[strata.which[point], layer, rows[point]] = True
    for column, number in np.argwhere(found.any(axis=2)).tolist():
        yield column, number, np.flatnonzero(found[column, number])


def _ends_in_cover(column: SoilColumn) -> Text:
    return Text(
        "soil profile {name} ends at {bottom:g} m NAP without an aquifer, and sand "
        "under it could lift it: continue it further down",
        "bodemprofiel {name} eindigt op {bottom:g} m NAP zonder watervoerende laag; met zand "
        "eronder kan de deklaag opbarsten: verleng het profiel",
    ).filled(name=column.id, bottom=column.bottom)


def _no_aquifer_in(column: SoilColumn) -> Text:
    return Text(
        f"an aquifer was measured, but soil profile {column.id} has none",
        f"er is een watervoerende laag gemeten, maar bodemprofiel {column.id} heeft er geen",
    )


def _frequency_lines(site: Site) -> tuple[Ints, tuple[FrequencyLine, ...]]:
    """Return the number of each cross-section's frequency line, and those lines."""
    curves = list(dict.fromkeys(site.load_curves))
    lines = tuple(_relative_to_norm(curve, site.trajectory.norm) for curve in curves)
    return np.array([curves.index(curve) for curve in site.load_curves]), lines


def _relative_to_norm(curve: LoadCurve | None, norm: float) -> FrequencyLine:
    """Return the water levels above that at the norm, without yearly ones and without dips."""
    if curve is None:
        return NO_VARIATION
    line = curve.line(q.WATER_LEVEL)
    if not (rare := line.return_period > 1).any():
        return NO_VARIATION
    levels = np.maximum.accumulate(line.value[rare])
    return FrequencyLine(line.return_period[rare], levels - line.at(1 / norm))
