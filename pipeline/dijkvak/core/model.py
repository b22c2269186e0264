"""A calculator model: one formula with its declared fields."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from types import SimpleNamespace
from typing import TypeAlias

from dijkvak.core.fields import Field
from dijkvak.core.text import Text

# The validated inputs of one row as attributes. An absent one is its default, or else None.
# A list of numbers is an array, with NaN for an empty place.
Row: TypeAlias = SimpleNamespace
Answer: TypeAlias = Mapping[str, object]  # the results of one row, by the names of their fields


@dataclass(frozen=True)
class Model:
    name: str
    title: Text
    source: str  # the standard and its section
    inputs: tuple[Field, ...]
    results: tuple[Field, ...]
    # It returns only declared results. For inputs that conflict it raises InputError.
    compute: Callable[[Row], Answer]
