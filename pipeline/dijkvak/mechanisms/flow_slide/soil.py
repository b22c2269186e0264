"""The soil of a bank, per scenario: from the user's values, CPTs, the SOS, or cautious guesses."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from dijkvak.core import sos
from dijkvak.core.arrays import Floats, runs
from dijkvak.core.cpt import Cpt
from dijkvak.core.fields import Field
from dijkvak.core.soil import D70, Segment, SoilColumn
from dijkvak.mechanisms.flow_slide import fields as f
from dijkvak.mechanisms.flow_slide import state
from dijkvak.mechanisms.flow_slide.assumptions import FINER_THAN_DERIVED
from dijkvak.mechanisms.flow_slide.rules import SlideRules

FAR = 1000.0  # m; the top layer grows up to here, and unknown sand lies under the last
COHESIVE = {"clay", "organic_clay", "peat"}
SILT_WORD = re.compile(r"leem|loam|silt(?!y|ig)", re.IGNORECASE)
CPT_SLACK = 1.5  # m of the range that a test may miss, as where it is dug in by hand
UNKNOWN = SoilColumn("", np.array([0.0]), -FAR, ("",), np.array([np.nan]))
STATED = {  # what each attribute replaces in every scenario
    "state_parameter": ("state_parameter",),
    "cohesive_layers_factor": ("cohesive_layers_factor",),
    "d50": ("d50", "known_d50", "measured_d50"),
    "d15": ("known_d15", "measured_d15"),
}


class Span(NamedTuple):
    """The levels of a bank that its soil is judged between, in m NAP."""

    top: float
    edge: float
    unprotected: float
    bottom: float
    deepest: float  # half the fictitious height under the bottom


class BankScenario(NamedTuple):
    """One soil scenario as a bank meets it. Grain sizes are in m, and NaN where not known."""

    soilprofile_id: str
    weight: float
    contains_sand: bool
    channel_depth: float  # m of the bank that can flow
    state_parameter: float
    cohesive_layers_factor: float
    d50: float  # with a cautious guess for what is not known
    known_d50: float  # measured, or from d70
    known_d15: float
    measured_d50: float
    measured_d15: float


@dataclass(frozen=True)
class BankSoil:
    """The soil scenarios of one bank, and what they rest on."""

    scenarios: tuple[BankScenario, ...]
    assumed: frozenset[str]  # the names of the values for which some scenario has a guess
    cpts: tuple[str, ...] = ()  # the ids of the tests that count
    cpts_too_short: bool = False
    lacks_a_cpt: bool = False  # one that was made nearby could not be read

    def column(self, name: str) -> Floats:
        """Return one field of `BankScenario` for all scenarios."""
        return np.array([getattr(scenario, name) for scenario in self.scenarios], float)

    def finest(self, name: str) -> float | None:
        """Return the least of one grain size among the scenarios with sand, if any has it."""
        sizes = (getattr(scenario, name) for scenario in self.scenarios if scenario.contains_sand)
        return min((size for size in sizes if size > 0), default=None)


def is_cohesive(name: str, aquifer: float) -> bool:
    """Return whether a layer is clay or peat. Silt, loam and soil of an unknown name may flow."""
    if aquifer == 1:
        return False
    if unit := sos.sos_unit(name):
        return unit.lithology in COHESIVE
    may_flow = SILT_WORD.search(name) or sos.SAND_WORD.search(name)
    return bool(sos.COVER_WORD.search(name) and not may_flow)


def _mean(values: Floats, weights: Floats) -> float:
    """Return the weighted mean of the values that are known, or NaN."""
    known = np.isfinite(values)
    total = weights @ known
    return float(values[known] @ weights[known] / total) if total else np.nan


def _spans(cpt: Cpt, span: Span) -> bool:
    """Return whether a CPT has readings that are not void all the way from the edge down."""
    levels = cpt.ground_level - cpt.depth[np.isfinite(cpt.cone_resistance + cpt.sleeve_friction)]
    within = np.clip(np.append(span.edge, levels), span.deepest, span.edge)
    return bool(levels[-1] <= span.deepest and -np.diff(within).min() <= CPT_SLACK)


class _Layers:
    """The layers of one scenario, with all that does not depend on the bank."""

    def __init__(self, column: SoilColumn, rules: SlideRules) -> None:
        def given(parameter: Field) -> Floats:
            return np.append(column.given(parameter), np.nan)

        self.id, self.rules = column.id, rules
        self.edges = np.concatenate([[FAR], column.tops[1:], [column.bottom, -FAR]])
        self.cohesive = np.array([*map(is_cohesive, column.names, column.aquifer), False])
        self.sand_runs = runs(~self.cohesive)
        self.state, self.density = given(f.STATE_PARAMETER), given(f.RELATIVE_DENSITY)
        self.sizes = {"measured_d50": given(f.D50), "measured_d15": given(f.D15)}
        for name, ratio in (("d50", rules.d50_per_d70), ("d15", rules.d15_per_d70)):
            measured = self.sizes[f"measured_{name}"]
            self.sizes[f"known_{name}"] = np.where(np.isnan(measured), ratio * given(D70), measured)
        # A built-in d70 counts only where it is finer than the cautious guess.
        built_in = rules.d50_per_d70 * np.append(column.indicative(D70), np.nan)
        known = self.sizes["known_d50"]
        self.sizes["d50"] = np.where(np.isnan(known), np.fmin(built_in, rules.cautious_d50), known)

    def sand(self, top: float, bottom: float) -> Floats:
        """Return each layer's thickness between two levels, if it is part of thick enough sand."""
        thickness = -np.diff(np.minimum(np.maximum(self.edges, bottom), top)) * ~self.cohesive
        for first, stop in self.sand_runs:
            if thickness[first:stop].sum() <= self.rules.thinnest_sand_layer:
                thickness[first:stop] = 0
        return thickness

    def describe(
        self, span: Span, weight: float, density: float | None, assumed: set[str]
    ) -> BankScenario:
        """Return the scenario as a bank meets it, and add what is guessed to `assumed`."""
        rules, sand = self.rules, self.sand(span.top, span.deepest)
        in_bank = self.sand(span.edge, span.bottom)
        exposed = (
            self.sand(span.unprotected, span.bottom) if span.unprotected < span.edge else in_bank
        )
        exposed = exposed if exposed.any() else sand
        depth = np.maximum(span.top - np.maximum(self.edges[1:], span.deepest), 0.1)
        stress = state.USUAL_SAND.stresses(np.minimum(depth, 200), 0)[0]
        if density is None:
            psi = state.state_from_density(self.density, stress, state.USUAL_SAND)
            psi = np.where(np.isnan(self.state), psi, self.state)
        else:
            psi = state.state_from_density(density, stress, state.USUAL_SAND)
        if np.isnan(psi[sand > 0]).any():
            assumed.add("state_parameter")
        if np.isnan(self.sizes["measured_d50"][exposed > 0]).any():
            assumed.add("d50")
        psi = np.where(
            sand > 0, np.where(np.isnan(psi), rules.cautious_state_parameter, psi), np.nan
        )
        strata = state.Strata.of(self.edges, psi, self.cohesive, 0.0)
        # A bed of clay stops the slide at the underside of the sand (manual 6.2.2).
        foot = self.edges[np.flatnonzero(in_bank)[-1] + 1] if in_bank.any() else span.bottom
        few = rules.cohesive_layers_factors[1]  # a scenario leaves out the thin layers
        factor = max(strata.cohesive_layers_factor(span.top, span.deepest, rules), few)
        sizes = {name: _mean(values, exposed) for name, values in self.sizes.items()}
        if np.isnan(self.sizes["measured_d15"][exposed > 0]).any():  # one layer is not the bank
            sizes["measured_d15"] = np.nan
        return BankScenario(
            soilprofile_id=self.id,
            weight=weight,
            contains_sand=bool(sand.any()),
            channel_depth=span.edge - max(foot, span.bottom),
            state_parameter=strata.loosest(span.top, span.deepest, rules),
            cohesive_layers_factor=factor,
            **sizes,
        )


class Subsoil:
    """Gives banks their soil, and keeps what it has worked out of each scenario, CPT and bank."""

    def __init__(self, rules: SlideRules) -> None:
        self.rules = rules
        self._layers: dict[SoilColumn, _Layers] = {}
        self._strata: dict[tuple[Cpt, float], state.Strata] = {}
        self._banks: dict[Hashable, BankSoil] = {}

    def of_bank(
        self, span: Span, segment: Segment | None, cpts: Sequence[Cpt], given: f.Given
    ) -> BankSoil:
        """Return the soil of a bank. Attributes go before CPTs, and those before the scenarios."""
        key = span, segment and segment.scenarios, *cpts, given
        if key not in self._banks:
            self._banks[key] = self._soil(span, segment, cpts, given)
        return self._banks[key]

    def _soil(
        self, span: Span, segment: Segment | None, cpts: Sequence[Cpt], given: f.Given
    ) -> BankSoil:
        scenarios, assumed = [], {"cohesive_layers_factor"}
        columns = [(s.column, s.weight) for s in segment.scenarios] if segment else [(UNKNOWN, 1.0)]
        for column, weight in columns:
            if column not in self._layers:
                self._layers[column] = _Layers(column, self.rules)
            layers = self._layers[column]
            scenarios.append(layers.describe(span, weight, given.relative_density, assumed))
        if segment is None:
            many = max(self.rules.cohesive_layers_factors)
            scenarios = [one._replace(cohesive_layers_factor=many) for one in scenarios]
        soil = BankSoil(tuple(scenarios), frozenset(assumed))
        sound = [cpt for cpt in cpts if len(cpt.depth)]
        soil = _as_stated(self._measured(soil, span, sound, given.low_water_level), given)
        return replace(soil, lacks_a_cpt=len(sound) < len(cpts))

    def _measured(
        self, soil: BankSoil, span: Span, cpts: Sequence[Cpt], low_water: float
    ) -> BankSoil:
        """Return the soil as CPTs show it. Unless one spans the range, they only make it worse."""
        rules, states, factors, covered, used = self.rules, [], [], [], []
        for cpt in cpts:
            # Low groundwater gives the highest stress, and so the loosest reading.
            if (key := (cpt, low_water)) not in self._strata:
                self._strata[key] = state.cpt_strata(cpt, low_water, state.USUAL_SAND, rules)
            strata = self._strata[key]
            if np.isnan(loosest := strata.loosest(span.top, span.deepest, rules)):
                continue
            covered += [loosest] if _spans(cpt, span) else []
            states.append(loosest)
            factors.append(strata.cohesive_layers_factor(span.top, span.deepest, rules))
            used.append(cpt.id)
        if not states:
            return soil
        psi = max(
            state.characteristic_state(values, rules) for values in (states, covered) if values
        )
        assumed = set(soil.assumed)
        if covered:
            assumed -= {"state_parameter", "cohesive_layers_factor"}
        scenarios = []
        for one in soil.scenarios:
            if not one.contains_sand:  # the tests found what the scenario lacks
                one = one._replace(contains_sand=True, d50=rules.cautious_d50)
                assumed.add("d50")
            looser = psi if covered else float(np.fmax(psi, one.state_parameter))
            factor = max(factors) if covered else max(*factors, one.cohesive_layers_factor)
            scenarios.append(one._replace(state_parameter=looser, cohesive_layers_factor=factor))
        return BankSoil(tuple(scenarios), frozenset(assumed), tuple(used), not covered)


def with_finest_sand(soil: BankSoil, d50: float) -> BankSoil:
    """Return the soil as if each d50 that was not measured proved as fine as it may be, in m."""

    def finest(one: BankScenario) -> BankScenario:
        if one.measured_d50 > 0:  # some layers were measured, and `d50` has a guess for the others
            size = min(one.measured_d50, one.d50)
        else:
            size = FINER_THAN_DERIVED * one.known_d50 if one.known_d50 > 0 else d50
        return one._replace(d50=float(np.fmin(size, one.d50)), known_d50=size, measured_d50=size)

    return replace(soil, scenarios=tuple(map(finest, soil.scenarios)))


def with_grading(soil: BankSoil, ratio: float) -> BankSoil:
    """Return the soil as if each d15 that was not measured proved this share of its d50."""

    def graded(one: BankScenario) -> BankScenario:
        size = one.measured_d15 if one.measured_d15 > 0 else ratio * one.known_d50
        size = float(np.fmin(size, one.known_d15))
        return one._replace(known_d15=size, measured_d15=size)

    return replace(soil, scenarios=tuple(map(graded, soil.scenarios)))


def _as_stated(soil: BankSoil, given: f.Given) -> BankSoil:
    """Return the soil with the user's attributes in every scenario."""
    stated = {name: value for name in STATED if (value := getattr(given, name)) is not None}
    if not stated:
        return soil
    changes = {field: value for name, value in stated.items() for field in STATED[name]}
    scenarios = tuple(one._replace(**changes) for one in soil.scenarios)
    return replace(soil, scenarios=scenarios, assumed=soil.assumed.difference(stated))
