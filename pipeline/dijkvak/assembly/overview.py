"""The first view of a trajectory: the worst verdict, without the mechanisms that have no input."""

from collections.abc import Mapping

import numpy as np

from dijkvak.assembly.methods import is_judged
from dijkvak.assembly.trajectory import combined
from dijkvak.core.arrays import Table, repeated, row_count
from dijkvak.core.text import Text
from dijkvak.core.verdict import NO_DATA, NOT_APPLICABLE, names_in

OF_THE_TERRAIN = {"terrain", "dike_geometry"}  # what every mechanism lacks alike
UNKNOWN = Text(
    "none of the assessed mechanisms applies, and the others have no input",
    "geen van de beoordeelde mechanismen is van toepassing, en de andere hebben geen invoer",
)


def not_assessed(sections: Mapping[str, Table]) -> list[str]:
    """Return the mechanisms of which nothing at all could be computed, for want of their input."""
    return [code for code, table in sections.items() if _has_no_input(table)]


def _has_no_input(table: Table) -> bool:
    if "missing" not in table:  # it has only the user's verdicts
        return False
    is_open = ~is_judged(table) & (table["verdict"] != NOT_APPLICABLE)
    is_blank = (table["verdict"] == NO_DATA) & ~table["likely_verdict"].astype(bool)
    lacks = names_in(*table["missing"][is_open]) - OF_THE_TERRAIN
    return bool(lacks and is_blank[is_open].all())


def overview(sections: Mapping[str, Table], left_out: list[str]) -> Table:
    """Return the stretches with their worst verdict, of which the `left_out` give only judgements.

    Where nothing else has a verdict, a stretch stays `no_data`.
    """
    counted = dict(sections)
    for code in left_out if len(left_out) < len(sections) else ():
        table = counted.pop(code)
        if (judged := is_judged(table)).any():
            names = ("verdict", "likely_verdict", "computed_verdict")
            counted[code] = table | {x: np.where(judged, table[x], NOT_APPLICABLE) for x in names}
    stretches = combined(counted)
    if left_out:  # what does not apply to the others says nothing about these
        is_unknown = (stretches["verdict"] == NOT_APPLICABLE) & ~stretches["judged"].astype(bool)
        for name, value in {"verdict": NO_DATA, "likely_verdict": None, "reason": UNKNOWN}.items():
            stretches[name][is_unknown] = repeated(value, is_unknown.sum())
    return stretches | {"not_assessed": repeated(", ".join(left_out), row_count(stretches))}
