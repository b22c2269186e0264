"""What to find out first."""

from collections import defaultdict
from itertools import groupby
from typing import NamedTuple

from dijkvak.core.verdict import FAIL, names_in
from dijkvak.results.stored import Row
from dijkvak.run.recording.questions import covered_length


class Priority(NamedTuple):
    length: float  # m of dike; a metre on which several mechanisms wait counts once
    name: str
    missing: bool  # otherwise a default stands in for it
    mechanisms: list[str]


def priorities(unsound: list[tuple[str, Row]]) -> list[Priority]:
    """Return what the sections that don't pass miss or depend on, the longest first.

    A fail stands whatever else its section misses.
    """
    waiting: dict[tuple[str, bool], list[tuple[str, Row]]] = defaultdict(list)
    for code, row in unsound:
        missing = set() if row["verdict"] == FAIL else names_in(row["missing"])
        assumed = names_in(row.get("depends_on", row["assumed"]))
        for name in missing | assumed:
            waiting[name, name in missing].append((code, row))
    ranked = [
        Priority(
            covered_length((row["trajectory_id"], row["start_m"], row["end_m"]) for _, row in rows),
            name,
            missing,
            list(dict.fromkeys(code for code, _ in rows)),
        )
        for (name, missing), rows in waiting.items()
    ]
    return sorted(ranked, key=lambda item: (-round(item.length), not item.missing, item.name))


def to_review(cross_sections: list[Row]) -> list[Row]:
    """Runs of neighbouring cross-sections with the same remark, on which a verdict waits."""

    def asked(row: Row) -> str:
        return row.get("review_decides", True) and row["review"]  # older results don't tell

    runs = (list(rows) for remark, rows in groupby(cross_sections, asked) if remark)
    return [rows[0] | {"until_m": rows[-1]["chainage_m"], "count": len(rows)} for rows in runs]
