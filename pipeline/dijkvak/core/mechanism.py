"""What the run needs to know of a failure mechanism."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from dijkvak.core.arrays import Bools, Floats, Table
from dijkvak.core.fields import Field
from dijkvak.core.rules import Rules
from dijkvak.core.site import Site
from dijkvak.core.soil import Purpose
from dijkvak.core.text import Text
from dijkvak.core.trajectory import Trajectory
from dijkvak.core.verdict import Assessment


@dataclass(frozen=True)
class Divider:
    """A result field on whose changes sections are divided."""

    name: str
    label: Text
    unit: str
    step: float  # the change that an engineer would call clear


@dataclass(frozen=True)
class Budget:
    """A mechanism's share of the norm on one trajectory."""

    share: float  # omega
    length_effect: float  # N
    section_effect: float = 0.0  # 1/m: a section's own factor is 1 + this times its length

    def required_probability(self, norm: float) -> float:
        return self.share * norm / self.length_effect


@dataclass(frozen=True)
class Mechanism:
    """`own`, in the functions below, is what the mechanism's subject read from the project."""

    code: str
    rules: str  # the rule set that it belongs to
    assess: Callable[[Site, Any], Assessment]  # (site, own)

    # Its inputs. A change in its soil segment or in one of its attributes ends a section.
    needs_loads: bool = False
    soil: Purpose | None = None
    soil_parameters: tuple[Field, ...] = ()
    attributes: tuple[Field, ...] = ()  # `check` reports where a `required` one is absent
    # For `check`, where an input has several sources: (where each attribute and "loads" is
    # absent, trajectory, own) to where each input is lacking.
    lacks: Callable[[Mapping[str, Bools], Trajectory, Any], Mapping[str, Any]] | None = None

    dividers: tuple[Divider, ...] = ()
    breaks: tuple[Divider, ...] = ()  # result fields of which any change ends a section

    # With a budget the probability gives the category. Without one the field `category` does,
    # if the mechanism fills it, and otherwise the verdict.
    budget: Callable[[Trajectory, Rules], Budget] | None = None
    graded: bool = True  # it enters the trajectory's grade

    # Looks at a stretch before it is assessed: (site, own) to the chainages that need a
    # cross-section of their own, and the `own` to assess with.
    survey: Callable[[Site, Any], tuple[Floats, Any]] | None = None
    # Where verdicts differ, more cross-sections are cut and assessed apart from the rest. A
    # mechanism that shares out objects over `Site.edges` says False, and gets them all at once.
    row_by_row: bool = True
    # A section takes the fields of its governing cross-section. This may replace some:
    # (the section, its cross-sections' results, trajectory, rules) to the new values.
    conclude: Callable[[Mapping[str, Any], Table, Trajectory, Rules], dict[str, Any]] | None = None
