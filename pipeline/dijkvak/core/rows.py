"""Checks across the fields of one calculator row."""

import inspect
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from dijkvak.core.arrays import Floats, Table
from dijkvak.core.errors import refusal, refuse_many
from dijkvak.core.model import Row
from dijkvak.core.parsed import Parsed
from dijkvak.core.text import Text

Picked = TypeVar("Picked")


def absent(row: Row, *names: str) -> list[str]:
    """Return those of the names whose value is None or NaN."""
    return [name for name in names if _is_absent(getattr(row, name))]


def given_or(value: Parsed, default: Parsed = np.nan) -> Parsed:
    return default if _is_absent(value) else value


def _is_absent(value: object) -> bool:
    return value is None or (isinstance(value, float) and value != value)


def needed(row: Row, *names: str) -> list[Parsed]:
    """Return the values of optional fields that this row can't do without, or refuse it."""
    empty = absent(row, *names)
    refuse_many([Text(f"{n} is empty. Fill it in.", f"{n} is leeg. Vul het in.") for n in empty])
    return [getattr(row, name) for name in names]


def picked(kind: Callable[..., Picked], row: Row) -> Picked:
    """Return a dataclass or named tuple, filled from the row's fields of the same names."""
    names = inspect.signature(kind).parameters
    return kind(**{name: value for name, value in vars(row).items() if name in names})


def as_table(row: Row) -> Table:
    """Return the single values as one row of arrays, with NaN for what is absent."""
    return {
        name: np.array([given_or(value)], object if isinstance(value, str) else None)
        for name, value in vars(row).items()
        if np.ndim(value) == 0
    }


def as_long_as(row: Row, name: str, count: int, other: str) -> Floats:
    """Return a list that must have `count` values, to go with `other`. It may have empty places."""
    values = np.array(getattr(row, name), float, ndmin=1)
    if len(values) != count:
        raise refusal(
            f"{name} has {len(values)} values, but must have {count} to go with {other}.",
            f"{name} heeft {len(values)} waarden, maar moet er {count} hebben, passend bij "
            f"{other}.",
        )
    return values


def filled(row: Row, *names: str) -> list[Floats]:
    """Return lists that must be equally long, and may have no empty place."""
    count = np.size(needed(row, *names)[0])
    lists = [as_long_as(row, name, count, names[0]) for name in names]
    for name, values in zip(names, lists, strict=True):
        if not count or np.isnan(values).any():
            raise refusal(
                f"{name} has an empty place. Fill it in.",
                f"in {name} ontbreekt een waarde. Vul die in.",
            )
    return lists


def spread_over(row: Row, name: str, count: int, other: str) -> Floats:
    """Return a list of `count` values, for which one may stand; all NaN if it is absent."""
    if getattr(row, name) is None:
        return np.full(count, np.nan)
    values = filled(row, name)[0]
    return values.repeat(count) if len(values) == 1 else as_long_as(row, name, count, other)


def rising(row: Row, name: str, least: int) -> Floats:
    values = filled(row, name)[0]
    if len(values) < least or (np.diff(values) <= 0).any():
        raise refusal(
            f"{name} must be a rising list of at least {least}.",
            f"{name} moet een oplopende reeks van minstens {least} waarden zijn.",
        )
    return values
