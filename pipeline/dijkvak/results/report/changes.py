"""What has changed since an earlier result."""

from dataclasses import dataclass, replace

from dijkvak.core.text import Text
from dijkvak.results.compare import SAME, change_labels, compared, figures_of
from dijkvak.results.comparison_words import cause_in_words, in_words
from dijkvak.results.stored import Result, Row

MOST_STRETCHES = 500
FIGURES = ("probability", "factor")


@dataclass(frozen=True)
class Changes:
    name: str  # of the earlier result's file
    created: str
    sentences: list[str]
    totals: list[Row]
    stretches: list[Row]  # those that changed; where not all fit, changes of verdict go first
    left_out: int
    differences: list[Row]
    labels: dict[str, Text]


def changes_since(old: Result, name: str, new: Result) -> Changes:
    """Return the changes. A stretch gets its old and new `probability` and `factor` as pairs."""
    found = compared(old, new)
    changed = [row for row in found.stretches if row["change"] != SAME]
    first = sorted(changed, key=lambda row: row["old_verdict"] == row["new_verdict"])
    kept = set(map(id, first[:MOST_STRETCHES]))
    return Changes(
        name,
        old.info.get("created", ""),
        list(in_words(replace(found, differences=[]))),
        found.totals,
        [_shown(row) for row in changed if id(row) in kept],
        len(changed) - len(kept),
        found.differences,
        change_labels(),
    )


def _shown(stretch: Row) -> Row:
    pairs = {name: _pair(stretch, name) for name in FIGURES}
    return stretch | pairs | {"cause": cause_in_words(stretch["cause"])}


def _pair(stretch: Row, name: str) -> tuple[float | None, float | None]:
    return figures_of(stretch, name) or (stretch.get(f"old_{name}"), stretch.get(f"new_{name}"))
