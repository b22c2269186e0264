"""Checks across the fields of one calculator row."""

from dataclasses import fields
from typing import Any, TypeVar

import numpy as np

from dijkvak.core.arrays import Floats
from dijkvak.core.errors import InputError, refuse_many
from dijkvak.core.model import Row
from dijkvak.core.text import Text

Picked = TypeVar("Picked")


def picked(kind: type[Picked], row: Row) -> Picked:
    """A dataclass from the row's fields of the same names."""
    names = {field.name for field in fields(kind)}  # type: ignore[arg-type]
    return kind(**{name: value for name, value in vars(row).items() if name in names})


def needed(row: Row, *names: str) -> list[Any]:
    """Optional fields that this row can't do without."""
    absent = [name for name in names if getattr(row, name) is None]
    refuse_many([Text(f"{n} is empty. Fill it in.", f"{n} is leeg. Vul het in.") for n in absent])
    return [getattr(row, name) for name in names]


def as_long_as(row: Row, name: str, count: int, other: str) -> Floats:
    values = np.array(getattr(row, name), float, ndmin=1)
    if len(values) != count:
        raise InputError(
            Text(
                f"{name} has {len(values)} values, but {other} has {count}.",
                f"{name} heeft {len(values)} waarden, maar {other} heeft er {count}.",
            )
        )
    return values


def filled(row: Row, *names: str) -> list[Floats]:
    """Equally long lists without an empty place."""
    count = np.size(getattr(row, names[0]))
    lists = [as_long_as(row, name, count, names[0]) for name in names]
    for name, values in zip(names, lists, strict=True):
        if not count or np.isnan(values).any():
            raise InputError(Text(f"{name} has an empty place.", f"{name} heeft een lege plek."))
    return lists


def listed(row: Row, name: str, count: int, other: str) -> Floats:
    """A list of `count` values, for which one value may stand."""
    values = filled(row, name)[0]
    return values.repeat(count) if len(values) == 1 else as_long_as(row, name, count, other)
