"""A sum as an engineer writes it down: what is given, each formula, and the comparison.

A formula is written once, as arithmetic in Python's notation. The same text is printed, printed
with its numbers, and evaluated, so what a reader sees is what was computed. Each outcome that the
result also holds is compared with it.
"""

import ast
import functools
import math
import operator
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from statistics import NormalDist
from typing import NamedTuple

from dijkvak.core.fields import Field
from dijkvak.core.inputs import Record
from dijkvak.core.parsed import Parsed
from dijkvak.core.text import Text
from dijkvak.physics.reliability import HIGH, LOW, lognormal_value

SYMBOL = re.compile(r"(?<![\w.])[^\W\d]\w*")
AGREES_WITHIN = 0.005  # relative; a stored slope is rounded to a tenth of a millimetre
OPERATORS: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
}
FUNCTIONS: dict[str, Callable[..., float]] = {  # angles are in degrees
    "min": min,
    "max": max,
    "ln": lambda x: math.log(x) if x else -math.inf,
    "exp": math.exp,
    "sqrt": math.sqrt,
    "tanh": math.tanh,
    "sin": lambda angle: math.sin(math.radians(angle)),
    "cos": lambda angle: math.cos(math.radians(angle)),
    "tan": lambda angle: math.tan(math.radians(angle)),
    "arctan": lambda ratio: math.degrees(math.atan(ratio)),
    "Φ": lambda index: math.erfc(-index / math.sqrt(2)) / 2,
    "Φinv": NormalDist().inv_cdf,
    "LN5": lambda mean, sd: float(lognormal_value(mean, sd, LOW)),
    "LN95": lambda mean, sd: float(lognormal_value(mean, sd, HIGH)),
}


class Quantity(NamedTuple):
    """A value with its meaning. One without a symbol is in no formula."""

    symbol: str
    field: Field
    value: Parsed


class Step(NamedTuple):
    outcome: Quantity
    formula: str
    stored: float | None = None  # what the result holds, only if that is something else


class Check(NamedTuple):
    """Two quantities, with the sign that truly stands between them."""

    found: Quantity
    sign: str
    required: Quantity


class Listing(NamedTuple):
    """A table. Its rows hold the values by the names of its columns."""

    title: Text
    columns: Sequence[Field]
    rows: Sequence[Record]
    totals: Sequence[str] = ()  # the columns that are added up


class Heading(NamedTuple):
    text: Text


class Note(NamedTuple):
    text: Text


@dataclass
class Worksheet:
    """Collects a sum on one stored row.

    A step that lacks a value is left out, and its stored outcome is then listed as given. So a
    result from before some field existed still gives as much of its sum as it can.
    """

    row: Record
    fields: Mapping[str, Field]
    known: dict[str, Quantity] = field(default_factory=dict)  # by symbol
    given: list[Quantity] = field(default_factory=list)
    constants: list[Quantity] = field(default_factory=list)
    lines: list[Heading | Step | Check | Listing | Note] = field(default_factory=list)

    def __getitem__(self, symbol: str) -> float:
        """Return the value of a symbol, or NaN."""
        return self.known[symbol].value if symbol in self.known else math.nan

    @property
    def steps(self) -> list[Step]:
        return [line for line in self.lines if isinstance(line, Step)]

    def take(self, **names: str) -> None:
        """Give symbols the values of stored fields."""
        for symbol, name in names.items():
            if name in self.fields:
                self.give(symbol, self.row.get(name), self.fields[name])

    def give(self, symbol: str, value: float | None, meaning: Field) -> None:
        if self.define(symbol, value, meaning):
            self.given.append(self.known[symbol])

    def constant(self, symbol: str, value: float, meaning: Field) -> None:
        """Give a symbol a value of the rule set. A chapter lists these once."""
        if self.define(symbol, value, meaning):
            self.constants.append(self.known[symbol])

    def define(self, symbol: str, value: float | None, meaning: Field) -> bool:
        """Give a symbol a value that stands elsewhere on the page. Return whether there is one."""
        if value is None or math.isnan(value):
            return False
        self.known[symbol] = Quantity(symbol, meaning, float(value))
        return True

    def step(self, equation: str, meaning: str | Field, stored: float | None = None) -> None:
        """Work out `symbol = formula`. Its meaning may be the name of the field that stores it."""
        symbol, formula = equation.split(" = ")
        if isinstance(meaning, str):
            stored, meaning = self.row.get(meaning), self.fields[meaning]
        if math.isnan(value := self._evaluated(formula)):
            self.give(symbol, stored, meaning)
            return
        agrees = stored is None or math.isclose(value, stored, rel_tol=AGREES_WITHIN, abs_tol=1e-30)
        agrees = agrees or (meaning.unit != "1/year" and abs(value - (stored or 0)) < 1e-9)
        outcome = Quantity(symbol, meaning, value)
        self.lines.append(Step(outcome, formula, None if agrees else stored))
        self.define(symbol, value if stored is None else stored, meaning)

    def check(self, found: str, required: str) -> None:
        """Set one symbol against another."""
        if found in self.known and required in self.known:
            one, other = self.known[found], self.known[required]
            sign = "<" if one.value < other.value else ">" if one.value > other.value else "="
            self.lines.append(Check(one, sign, other))

    def heading(self, en: str, nl: str) -> None:
        self.lines.append(Heading(Text(en, nl)))

    def note(self, en: str, nl: str, **values: object) -> None:
        self.lines.append(Note(Text(en, nl).filled(**values)))

    def listing(self, table: Listing) -> None:
        """Add a table, without the columns that are empty."""
        used = [c for c in table.columns if any(_is_filled(row.get(c.name)) for row in table.rows)]
        if used:
            self.lines.append(table._replace(columns=used))

    def _evaluated(self, formula: str) -> float:
        """Return the value of a formula; NaN if it lacks a symbol, or is outside its domain."""
        try:
            return self._value_of(_parsed(formula))
        except (KeyError, ArithmeticError, ValueError):
            return math.nan

    def _value_of(self, node: ast.expr) -> float:
        """Do arithmetic, and nothing else: a formula may hold constants from a result's file."""
        match node:
            case ast.Constant(value=int() | float() as number):
                return float(number)
            case ast.Name(id="π"):
                return math.pi
            case ast.Name(id=symbol):
                return self.known[symbol].value
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return -self._value_of(operand)
            case ast.BinOp(left=left, op=sign, right=right) if type(sign) in OPERATORS:
                return OPERATORS[type(sign)](self._value_of(left), self._value_of(right))
            case ast.Call(func=ast.Name(id=name), args=arguments) if name in FUNCTIONS:
                return FUNCTIONS[name](*map(self._value_of, arguments))
        raise SyntaxError(f"{ast.unparse(node)} is no arithmetic")


def _is_filled(value: object) -> bool:
    return not math.isnan(value) if isinstance(value, float) else value not in (None, "")


@functools.cache
def _parsed(formula: str) -> ast.expr:
    return ast.parse(formula, mode="eval").body
