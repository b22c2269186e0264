"""What to find out first."""

from collections import defaultdict
from itertools import groupby
from typing import NamedTuple

from dijkvak.core.verdict import names_in
from dijkvak.results.stored import Row


class Priority(NamedTuple):
    length: float  # m of dike; a metre on which several mechanisms wait counts once
    name: str
    missing: bool  # otherwise a default stands in for it
    mechanisms: list[str]


def priorities(unsound: list[tuple[str, Row]]) -> list[Priority]:
    """Only sections that don't pass count: a pass on safe defaults hangs on none of them."""
    waiting: dict[tuple[str, bool], list[tuple[str, Row]]] = defaultdict(list)
    for code, row in unsound:
        missing, assumed = names_in(row["missing"]), names_in(row["assumed"])
        for name in missing | assumed:
            waiting[name, name in missing].append((code, row))
    ranked = [
        Priority(
            _covered([row for _, row in rows]),
            name,
            missing,
            list(dict.fromkeys(code for code, _ in rows)),
        )
        for (name, missing), rows in waiting.items()
    ]
    return sorted(ranked, key=lambda item: (-round(item.length), not item.missing, item.name))


def to_review(cross_sections: list[Row]) -> list[Row]:
    """Runs of neighbouring cross-sections with the same remark."""
    runs = (
        list(rows) for remark, rows in groupby(cross_sections, lambda row: row["review"]) if remark
    )
    return [rows[0] | {"until_m": rows[-1]["chainage_m"], "count": len(rows)} for rows in runs]


def _covered(sections: list[Row]) -> float:
    total, reached = 0.0, dict[str, float]()
    for row in sorted(sections, key=lambda row: row["start_m"]):
        start = max(row["start_m"], reached.get(row["trajectory_id"], 0.0))
        reached[row["trajectory_id"]] = max(start, row["end_m"])
        total += reached[row["trajectory_id"]] - start
    return total
