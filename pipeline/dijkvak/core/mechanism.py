"""The contract of a failure mechanism: what it takes, what it gives, and its three steps."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Generic, Literal, TypeVar

import numpy as np

from dijkvak.core import coarse, design, doubts, local_doubts, outputs
from dijkvak.core import quantities as q
from dijkvak.core.arrays import Bools, Floats, Objects, Table
from dijkvak.core.assumptions import Assumption, Reading
from dijkvak.core.errors import ContractError
from dijkvak.core.fields import Field
from dijkvak.core.inputs import Taken, Takes
from dijkvak.core.local_soil import CLOSED, SECOND_READING, UNSEEN
from dijkvak.core.model import Model
from dijkvak.core.proof import Aim, Proof, without_unproved
from dijkvak.core.rules import Rules
from dijkvak.core.site import Site
from dijkvak.core.trajectory import Trajectory
from dijkvak.core.verdict import NOT_APPLICABLE, Assessment, Ledger, names_in

Cases = TypeVar("Cases")
Results = TypeVar("Results")
# The parts of a cross-section. `inner_toe` is the ground near that toe, with its ditch.
Zone = Literal["outer_slope", "crest", "inner_slope", "inner_toe", "hinterland"]


@dataclass(frozen=True)
class Divider:
    """A result on whose changes sections are divided."""

    field: Field
    step: float  # in the field's unit: the change that an engineer would call clear
    is_cause: bool = True  # False for an outcome, which can't explain why a verdict changes


@dataclass(frozen=True)
class Budget:
    """A mechanism's share of the norm on one trajectory."""

    share: float  # omega
    length_effect: float  # N
    section_effect: float = 0.0  # 1/m: a section's own factor is 1 + this times its length

    def required_probability(self, norm: float) -> float:
        """Return the probability per year that one cross-section may have."""
        return self.share * norm / self.length_effect


@dataclass(frozen=True)
class Section:
    """One section of a mechanism's division, as `Mechanism.conclude` gets it."""

    governing: Mapping[str, Any]  # its start, end and length, and its worst cross-section's results
    cross_sections: Table  # the results of all of its cross-sections
    trajectory: Trajectory
    rules: Rules


@dataclass(frozen=True, eq=False, kw_only=True)
class Mechanism(Generic[Cases, Results]):
    """One failure mechanism under one rule set.

    Its three steps can be called apart. A question such as "what would it take to pass?" is
    answered by changing the site or the cases and evaluating again.

    - `schematise` turns a site into cases: the input of the formulas, as a typed value. It writes
      in the ledger what is missing and what it assumes, and returns None if that decides all.
    - `evaluate` applies the formulas to cases, and nothing else. The calculator calls it too.
    - `judge` takes the standard's decision steps in their order, and records the results.
    """

    code: str
    rules: str = "wbi2017"  # the rule set that it belongs to
    source: str  # the standard and its sections
    limits: str = ""  # what its method leaves out, for the report

    takes: tuple[Taken, ...]
    assumes: tuple[Assumption, ...] = ()  # those that are most worth asking for come first
    after: tuple["Mechanism", ...] = ()  # it gets their results, and may read their inputs

    schematise: Callable[[Site, Ledger], Cases | None]
    evaluate: Callable[[Cases, Rules], Results]
    judge: Callable[[Cases, Results, Rules, Ledger], None]

    gives: tuple[Field, ...]  # per cross-section, beside the fields that every mechanism has
    gives_per_section: tuple[Field, ...] = ()  # of the governing cross-section, or by `conclude`
    further_layers: Mapping[str, tuple[Field, ...]] = field(default_factory=dict)
    passes_on: tuple[Field, ...] = ()  # to `conclude` and to later mechanisms, but to no layer
    remedy: tuple[Field, ...] = ()  # the section's fields that say what it would take to pass
    proved_remedy: tuple[Field, ...] = ()  # results of a fail that come from the worst reading
    models: tuple[Model, ...] = ()  # of the calculator

    dividers: tuple[Divider, ...] = ()
    breaks: tuple[Field, ...] = ()  # results of which any change ends a section
    conclude: Callable[[Section], Mapping[str, object]] | None = None  # replaces a section's fields

    # With a budget the probability gives the category. Without one the result `category` does,
    # if the mechanism gives it, and otherwise the verdict.
    budget: Callable[[Trajectory, Rules], Budget] | None = None
    graded: bool = True  # it enters the trajectory's grade

    # Looks at a stretch before it is assessed. It returns the chainages at which it needs a
    # cross-section of its own, and by name the values of the `Surveyed` inputs that it takes.
    survey: Callable[[Site], tuple[Floats, Mapping[str, object]]] | None = None
    # The ground that bears on it. With `hinterland` it also gets the weak spots far inland.
    zones: tuple[Zone, ...] = ()
    # Where verdicts differ, more cross-sections are cut and assessed apart from the rest. A
    # mechanism that shares out objects over `Site.edges` says False, and gets them all at once.
    row_by_row: bool = True
    helped_by: Literal["berm", "crest"] | None = None  # the measure in soil that can make it pass
    heeds_structures: bool = False  # a screen, sheet pile or drain would change its sum
    needs_water_side: bool = True  # False if its verdicts are the same with the sides swapped

    def __post_init__(self) -> None:
        if self.row_by_row and not all(earlier.row_by_row for earlier in self.after):
            raise ContractError(f"{self.code} must set row_by_row=False, as one before it does.")
        if strays := [name for name in self.further_layers if not name.startswith(f"{self.code}_")]:
            raise ContractError(f"The names of {strays} must start with {self.code}_.")

    @cached_property
    def taken(self) -> Takes:
        """Its own inputs, with the attributes that every mechanism takes."""
        return Takes((*q.ADMINISTRATIVE, *self.takes, *design.TAKES))

    @cached_property
    def readable(self) -> Takes:
        """Its own inputs, and those of the mechanisms whose results it gets."""
        return Takes(tuple(one for m in in_order([self]) for one in m.taken.listed))

    @cached_property
    def assumptions(self) -> dict[str, Assumption]:
        """By name, its own assumptions and those that all have. Of two, the first is shown."""
        shared = doubts.assumptions_with(self.taken, self.needs_water_side)
        return {one.name: one for one in reversed((*self.assumes, *self._of_local_soil, *shared))}

    @cached_property
    def _of_local_soil(self) -> tuple[Assumption, ...]:
        """What a local subsoil leaves open. Only to piping is sand always worse than clay."""
        if not (purposes := self.taken.purposes):
            return ()
        either_way = () if "piping" in purposes else (SECOND_READING.worst,)
        return replace(SECOND_READING, between=either_way), UNSEEN, CLOSED

    @cached_property
    def layers(self) -> dict[str, tuple[Field, ...]]:
        """By the name of each of its layers, the fields that it holds."""
        return {
            self.code: _merged(outputs.OF_SECTION, self.gives_per_section),
            f"{self.code}_profiles": _merged(outputs.OF_CROSS_SECTION, self.gives),
            **self.further_layers,
        }

    def view_of(self, site: Site) -> Site:
        """Return the site with nothing but what this mechanism has declared.

        So its verdicts can't depend on which other mechanisms were selected.
        """
        earlier = {m.code: site.earlier.get(m.code) or m.assess(site) for m in self.after}
        return replace(site.limited_to(self.readable, self.taken), earlier=earlier, reading={})

    def assess(self, site: Site) -> Assessment:
        """Return the results of every cross-section of a site, with verdicts that are proved."""
        site = self.view_of(site)
        ledger = self.take_steps(site)
        likely = ledger.close()
        profiles = self._proof(site).of(likely.profiles)
        if site.local and self._of_local_soil:
            local_doubts.name_the_files(site, site.local, profiles, self.zones)
        layers = {name: without_unproved(one, profiles) for name, one in likely.layers.items()}
        layers |= ledger.repeats(profiles)
        self.require_declared(profiles)
        if unknown := sorted(names_in(*set(profiles["assumed"])) - self.assumptions.keys()):
            raise ContractError(f"{self.code} assumes what it does not declare: {unknown}.")
        for name, table in layers.items():
            self._require_declared_layer(name, table)
        return Assessment(profiles, layers)

    def verdicts(self, site: Site) -> Objects:
        """Return only the proved verdict of each cross-section, which takes less work."""
        site = self.view_of(site)
        likely = self.take_steps(site, is_trial=True).close().profiles
        return self._proof(site).verdicts(likely)

    def trial(self, site: Site) -> Assessment:
        """Return the likely results, with a pass only where it is proved. No fail is proved."""
        site = self.view_of(site)
        likely = self.take_steps(site, is_trial=True).close().profiles
        proved = {f"proved_{name}": likely[name].copy() for name in ("probability", "factor")}
        verdict = self._proof(site).verdicts(likely, ("worst",))
        return Assessment(likely | proved | {"verdict": verdict})

    def _proof(self, site: Site) -> Proof:
        def results_on(reading: Reading, wanted: Bools, aim: Aim) -> Table:
            tried = site.on(reading, is_question=aim == "question")
            return self.take_steps(tried, wanted, aim != "remedy").close().profiles

        remedies = [one.name for one in self.proved_remedy]
        local = self._of_local_soil if site.local else ()
        return Proof((*self.assumes, *local, coarse.CELLS), results_on, remedies)

    def take_steps(self, site: Site, wanted: Bools | None = None, is_trial: bool = False) -> Ledger:
        """Take the three steps on the site's own reading, for all rows or those wanted."""
        ledger = Ledger(site.cross_sections.chainage, is_trial)
        if wanted is not None:
            ledger.decide(np.logical_not(wanted), NOT_APPLICABLE, "")
        doubts.note_doubts(site, ledger, self.needs_water_side)
        site.doubt_loads(ledger)
        if site.local and self._of_local_soil:
            local_doubts.note_doubts(site, site.local, ledger, self.zones)
        if (cases := self.schematise(site, ledger)) is not None:
            self.judge(cases, self.evaluate(cases, site.rules), site.rules, ledger)
        if self.heeds_structures:
            doubts.refer_structures(site, ledger)
        design.show_design(site.cross_sections, ledger)
        return ledger

    def require_declared(self, results: Iterable[str]) -> None:
        """Raise ContractError if one of these names of results is not declared."""
        if unknown := sorted(set(results) - self._result_names):
            raise ContractError(f"{self.code} gives results that it does not declare: {unknown}.")

    def _require_declared_layer(self, name: str, table: Table) -> None:
        fields = self.layers.get(name) or outputs.SHARED_BY_MECHANISMS.get(name)
        if fields is None:
            raise ContractError(f"{self.code} fills a layer that it does not declare: {name}.")
        if unknown := sorted(
            table.keys() - {"chainage_m", "geometry", *(one.name for one in fields)}
        ):
            raise ContractError(f"{name} gets fields that it does not declare: {unknown}.")

    @cached_property
    def _result_names(self) -> set[str]:
        fields = (
            *outputs.OF_CROSS_SECTION,
            q.DECIDED_BY,
            *self.gives,
            *self.gives_per_section,
            *self.passes_on,
            *self.breaks,
            *(divider.field for divider in self.dividers),
        )
        return {one.name for one in fields}


def in_order(mechanisms: Sequence[Mechanism]) -> list[Mechanism]:
    """Return these mechanisms and all that they need, each after those whose results it gets."""
    ordered: dict[str, Mechanism] = {}
    for mechanism in mechanisms:
        for one in (*in_order(mechanism.after), mechanism):
            ordered.setdefault(one.code, one)
    return list(ordered.values())


def _merged(common: tuple[Field, ...], own: tuple[Field, ...]) -> tuple[Field, ...]:
    """A mechanism's own field takes the place of a common one of the same name."""
    return tuple({one.name: one for one in (*common, *own)}.values())
