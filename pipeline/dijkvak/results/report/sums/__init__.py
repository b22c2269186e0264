"""The sum behind the verdict of a section, for each mechanism."""

from collections.abc import Callable

from dijkvak.results.report.sums import (
    flow_slide,
    grass,
    liner,
    overtopping,
    piping,
    regional,
    stability,
)
from dijkvak.results.report.sums.case import Case
from dijkvak.results.report.worksheet import Worksheet

SUMS: dict[str, dict[str, Callable[[Worksheet, Case], None]]] = {
    "wbi2017": {
        "stph": piping.primary,
        "stbi": stability.primary,
        "stbu": stability.primary,
        "gekb": overtopping.gekb,
        "gebu": grass.gebu,
        "gabu": grass.gabu,
        "gabi": grass.inner_slope,
        "stmi": grass.inner_slope,
        "vlzv": flow_slide.vlzv,
        "liner": liner.liner,
    },
    "regional": {
        "ht": regional.height,
        "stph": piping.regional,
        "stbi": stability.regional,
        "stbu": stability.regional,
        "nwobo": regional.trees,
        "observations": regional.observations,
    },
}
HOW_TO_READ = {
    "stph": piping.HOW_TO_READ,
    "stbi": stability.HOW_TO_READ,
    "stbu": stability.HOW_TO_READ,
    "gekb": overtopping.HOW_TO_READ,
}


def sum_of(case: Case) -> Worksheet:
    """Return the sum of a section. That of a mechanism without one here is empty."""
    sheet = Worksheet(case.profile, case.result.fields(f"{case.code}_profiles"))
    if write := SUMS[case.rules.name].get(case.code):
        write(sheet, case)
    return sheet
