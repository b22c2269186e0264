"""What a mechanism takes for a value that the user did not give.

A mechanism lists these under `assumes`. `core.proof` judges on them, and the table `assumptions`,
the questions of a run and the reference page follow from the same list.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias, TypedDict, Unpack

from dijkvak.core.fields import Field
from dijkvak.core.rules import Rules
from dijkvak.core.text import Text, dutch, figure

# By the key of an assumption, the value that is tried in place of its likely one.
Reading: TypeAlias = Mapping[str, "StandIn"]


class Constant(NamedTuple):
    """A value that stands in the rule set, where a user may have changed it."""

    table: str
    name: str


StandIn: TypeAlias = float | bool | str | Constant


@dataclass(frozen=True, eq=False)
class Assumption:
    """The values that stand in for one input.

    A value is a number, a flag, a choice of the field or a `Constant`. Where no such value can say
    it, it is a `Text`, and the mechanism asks whether that one is being tried.
    """

    field: Field
    kind: Literal["prescribed", "unknown"]
    worst: Any  # these three are a StandIn, of which the mechanism knows the kind
    likely: Any
    best: Any
    source: str  # the standard and its section, or the reason for these values
    measure: str = ""  # what the numbers are, if they are not values of the field itself
    between: tuple[StandIn, ...] = ()  # further values to try, where the effect may go either way
    advice: str = ""  # what to give, if the field's name does not say that
    is_rare: bool = False  # only some input raises it, so it is not asked for before a run

    @property
    def name(self) -> str:
        return self.field.name

    @property
    def key(self) -> str:
        """What tells it apart from another assumption on the same field, also in a worker."""
        return f"{self.name}: {self.source}"

    @property
    def question(self) -> str:
        """The reason of a verdict that hangs on it."""
        name, label = self.name, self.field.label
        return self.advice or Text(
            f"it depends on the {_in_sentence(label)}: give {name}",
            f"{_in_sentence(label.nl)} onbekend: vul een waarde in ({name})",
        )

    def on(self, reading: Reading, rules: Rules) -> Any:
        """Return its value on a reading."""
        return _looked_up(reading.get(self.key, self.likely), rules)

    def in_words(self, value: StandIn, rules: Rules, with_unit: bool = True) -> Text:
        """Return one of its values as a person reads it."""
        value = _looked_up(value, rules)
        if isinstance(value, str):
            return Text(value, dutch(value))
        if isinstance(value, bool):
            return Text("yes", "ja") if value else Text("no", "nee")
        unit = (self.measure or self.field.unit_in_words) if with_unit else ""
        return Text(f"{value:g} {unit}".strip(), f"{figure(value).nl} {dutch(unit)}".strip())

    def tried(self, rules: Rules) -> Text:
        """Return the three values of an unknown in words. A long unit stands after the last."""
        values = [_looked_up(one, rules) for one in (self.worst, self.likely, self.best)]
        last = max((n for n, x in enumerate(values) if not isinstance(x, str)), default=0)
        worst, likely, best = (
            self.in_words(x, rules, n == last or not self.measure) for n, x in enumerate(values)
        )
        return Text(
            f"worst: {worst}; likely: {likely}; best: {best}",
            f"ongunstig: {worst.nl}; verwacht: {likely.nl}; gunstig: {best.nl}",
        )


class Options(TypedDict, total=False):
    """What a declaration may add. `Assumption` explains each."""

    measure: str
    between: tuple[StandIn, ...]
    advice: str
    is_rare: bool


def unknown(
    field: Field,
    *,
    worst: StandIn,
    likely: StandIn,
    best: StandIn,
    source: str,
    **options: Unpack[Options],
) -> Assumption:
    """Declare a value that a pass must hold for at its worst, and a fail at its best."""
    return Assumption(field, "unknown", worst, likely, best, source, **options)


def prescribed(
    field: Field,
    value: StandIn,
    *,
    source: str,
    best: StandIn | None = None,
    **options: Unpack[Options],
) -> Assumption:
    """Declare a value that the standard prescribes, or that is the worst possible.

    A verdict on it stands. `best` is what a measurement might show, and is tried on each fail.
    """
    best = value if best is None else best
    return Assumption(field, "prescribed", value, value, best, source, **options)


def _looked_up(value: StandIn, rules: Rules) -> float | bool | str:
    return rules.tables[value.table][value.name] if isinstance(value, Constant) else value


def _in_sentence(label: str) -> str:
    return label[0].lower() + label[1:]
