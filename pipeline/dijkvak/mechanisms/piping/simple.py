"""The simple test (piping-wbi2017, 2.2.1). It never rejects a dike."""

import numpy as np

from dijkvak.core.arrays import Bools, Floats, Table
from dijkvak.core.site import Site
from dijkvak.core.text import Text
from dijkvak.core.verdict import NOT_APPLICABLE, PASS, SIMPLE, Ledger
from dijkvak.mechanisms.piping import fields as f

SAND = Text("a sand dike on sand has no piping", "bij een zanddijk op zand speelt geen piping")
TIME = Text(
    "simple test: the tide falls before a pipe can form",
    "eenvoudige toets: het getij valt voordat een pipe kan ontstaan",
)
GEOMETRY = Text(
    "simple test: the dimensions are safe", "eenvoudige toets: de afmetingen zijn veilig"
)


def decide_by_statement(site: Site, ledger: Ledger) -> None:
    """Relevance and time, which only the user can tell."""
    site.exclude_other_defences(ledger, dune=NOT_APPLICABLE)
    ledger.decide(site.attribute(f.SAND_DIKE_ON_SAND).astype(bool), NOT_APPLICABLE, SAND, SIMPLE)
    ledger.decide(site.attribute(f.PASSES_TIME_TEST).astype(bool), PASS, TIME, SIMPLE)


def decide_by_geometry(sums: Table, table: Floats, ledger: Ledger) -> None:
    """Every exit point in every scenario must have safe dimensions."""
    safe = sums["path_is_known"] & has_safe_dimensions(
        table,
        cover_thickness=sums["cover_thickness"],
        seepage_length=sums["seepage_length"],
        head=sums["water_level"] - sums["exit_water_level"],
    )
    ledger.decide(np.setdiff1d(sums["row"], sums["row"][~safe]), PASS, GEOMETRY, SIMPLE)


def has_safe_dimensions(
    table: Floats, *, cover_thickness: Floats, seepage_length: Floats, head: Floats
) -> Bools:
    """Whether L / dH exceeds the ratio of the last row whose cover is there. All in m (2.2.1)."""
    row = np.searchsorted(table[:, 0], cover_thickness + 1e-9) - 1
    return (row >= 0) & (seepage_length > table[row, 1] * head)
