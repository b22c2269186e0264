"""A calculator model: one formula with its declared fields."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any, TypeAlias

from dijkvak.core.fields import Field
from dijkvak.core.text import Text

# The validated inputs of one row as attributes. An absent one is its default, or else None.
# A list of numbers is an array, with NaN for an empty place.
Row: TypeAlias = SimpleNamespace


@dataclass(frozen=True)
class Model:
    name: str
    title: Text
    source: str  # the standard and its section
    inputs: tuple[Field, ...]
    results: tuple[Field, ...]
    # It returns results by name, and only declared ones. For inputs that conflict it raises
    # InputError.
    compute: Callable[[Row], Mapping[str, Any]]
