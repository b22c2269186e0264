"""Array types, and tables as equally long named arrays."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cache
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

# These names are for the reader: numpy's own hints lose the dtype too often to check it.
Floats: TypeAlias = NDArray[Any]
Ints: TypeAlias = NDArray[Any]
Bools: TypeAlias = NDArray[Any]
Objects: TypeAlias = NDArray[Any]
Numbers: TypeAlias = Any  # a float or an array of them: whatever broadcasts
Selection: TypeAlias = Bools | Ints | slice | list[int] | int  # some rows of an array
Table: TypeAlias = dict[str, NDArray[Any]]  # results on their way to a layer, by field name


@dataclass(frozen=True, eq=False)
class Columns:
    """The base of a dataclass that holds many things as equally long arrays, a row for each.

    A field may itself be `Columns`, or a named tuple of arrays. Any other field holds for all rows
    together.
    """

    def __len__(self) -> int:
        return len(next(x for x in self._all().values() if isinstance(x, np.ndarray)))

    def take(self, rows: Selection) -> Self:
        """Return the rows that a mask, a slice or row numbers select."""
        return type(self)(**{name: _taken(x, rows) for name, x in self._all().items()})

    @classmethod
    def join(cls, parts: Sequence[Self]) -> Self:
        """Return the rows of all parts, of which there must be at least one."""
        names = parts[0]._all()
        return type(parts[0])(**{n: _joined([getattr(p, n) for p in parts]) for n in names})

    def table(self) -> Table:
        """Return its own arrays by the names of their fields."""
        return {name: x for name, x in self._all().items() if isinstance(x, np.ndarray)}

    def _all(self) -> dict[str, object]:
        kind: type = type(self)
        return {name: getattr(self, name) for name in _field_names(kind)}


@cache
def _field_names(kind: type) -> list[str]:
    return [field.name for field in fields(kind)]


def _taken(column: object, rows: Selection) -> object:
    if isinstance(column, np.ndarray):
        return column[rows]
    if isinstance(column, tuple) and hasattr(column, "_make"):  # a named one
        return column._make(_taken(one, rows) for one in column)
    return column.take(rows) if isinstance(column, Columns) else column


def _joined(parts: Sequence[Any]) -> object:
    first = parts[0]
    if isinstance(first, np.ndarray):
        return np.concatenate(parts)
    if isinstance(first, tuple) and hasattr(first, "_make"):
        return first._make(map(_joined, zip(*parts, strict=True)))
    return first.join(parts) if isinstance(first, Columns) else first


def objects(items: Iterable[object]) -> Objects:
    """Return a flat array of the items as they are; `np.array` would unpack or convert them."""
    return np.fromiter(items, dtype=object)


def repeated(item: object, count: int) -> Objects:
    return objects([item]).repeat(count)


def row_count(table: Table) -> int:
    return len(next(iter(table.values()), ()))


def take(table: Table, rows: Selection) -> Table:
    return {name: column[rows] for name, column in table.items()}


def from_rows(rows: Sequence[Mapping[str, object]]) -> Table:
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: objects(row.get(name) for row in rows) for name in names}


def stacked(tables: Iterable[Table]) -> Table:
    """Return the rows of all tables. A column that a table lacks is NaN or None there."""
    tables = list(tables)
    examples = {name: column for table in tables for name, column in table.items()}
    return {
        name: np.concatenate(
            [
                table[name] if name in table else _blank(example, row_count(table))
                for table in tables
            ]
        )
        for name, example in examples.items()
    }


def _blank(example: np.ndarray, count: int) -> np.ndarray:
    if not count:
        return example[:0]
    shape = (count, *example.shape[1:])
    return np.full(shape, np.nan if example.dtype.kind == "f" else None)


def runs(mask: Bools) -> list[tuple[int, int]]:
    """Return the start and stop index of each unbroken run of True.

    >>> runs(np.array([True, True, False, True]))
    [(0, 2), (3, 4)]
    """
    padded = np.zeros(len(mask) + 2, bool)
    padded[1:-1] = mask
    edges = (padded[1:] != padded[:-1]).nonzero()[0].tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def highest_per_group(group: Ints, value: Floats, count: int) -> Ints:
    """Return per group up to `count` the index of its highest value, or -1. NaN is the highest."""
    order = np.lexsort((-np.where(np.isnan(value), np.inf, value), group))
    found, first = np.unique(group[order], return_index=True)
    index = np.full(count, -1)
    index[found] = order[first]
    return index


def weakest_per_group(group: Ints, weakness: Floats) -> Ints:
    """Return the index of the weakest member of each group that has any, by rising group."""
    found = highest_per_group(group, weakness, group.max(initial=-1) + 1)
    return found[found >= 0]
