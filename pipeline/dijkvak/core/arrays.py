"""Array types, and tables as equally long named arrays."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

# These names are for the reader: numpy's own hints lose the dtype too often to check it.
Floats: TypeAlias = NDArray[Any]
Ints: TypeAlias = NDArray[Any]
Bools: TypeAlias = NDArray[Any]
Objects: TypeAlias = NDArray[Any]
Numbers: TypeAlias = Any  # a float or an array of them: whatever broadcasts
Table: TypeAlias = dict[str, NDArray[Any]]  # results on their way to a layer, by field name


def objects(items: Iterable[Any]) -> Objects:
    """A flat array of the items as they are; `np.array` would unpack or convert them."""
    return np.fromiter(items, dtype=object)


def repeated(item: Any, count: int) -> Objects:
    return objects(item for _ in range(count))


def row_count(table: Table) -> int:
    return len(next(iter(table.values()), ()))


def take(table: Table, rows: Any) -> Table:
    return {name: column[rows] for name, column in table.items()}


def from_rows(rows: Sequence[Mapping[str, Any]]) -> Table:
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: objects(row.get(name) for row in rows) for name in names}


def stacked(tables: Iterable[Table]) -> Table:
    """The rows of all tables. A column that a table lacks is NaN or None there."""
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


def _blank(example: NDArray[Any], count: int) -> NDArray[Any]:
    if not count:
        return example[:0]
    shape = (count, *example.shape[1:])
    return np.full(shape, np.nan if example.dtype.kind == "f" else None)


def runs(mask: Bools) -> list[tuple[int, int]]:
    """Start and stop index of each unbroken run of True."""
    padded = np.zeros(len(mask) + 2, bool)
    padded[1:-1] = mask
    edges = (padded[1:] != padded[:-1]).nonzero()[0].tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def highest_per_group(group: Ints, value: Floats, count: int) -> Ints:
    """Per group up to `count`, the index of its highest value, or -1. NaN counts as highest."""
    order = np.lexsort((-np.where(np.isnan(value), np.inf, value), group))
    found, first = np.unique(group[order], return_index=True)
    index = np.full(count, -1)
    index[found] = order[first]
    return index
