"""Between one row of the calculator and the formulas, which take arrays."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from dijkvak.core.arrays import Floats, Table
from dijkvak.core.errors import InputError
from dijkvak.core.model import Row
from dijkvak.core.rules import built_in_rules
from dijkvak.core.text import Text
from dijkvak.mechanisms.regional.rules import regional_rules
from dijkvak.mechanisms.regional.steps import Step, holding

RULES = regional_rules(built_in_rules("regional"))
STOWA = "STOWA 2015-15, appendix "


def known(value: float | None, otherwise: float = np.nan) -> float:
    return otherwise if value is None else value


def as_table(row: Row) -> Table:
    """One row of arrays, with NaN for what is absent."""
    return {
        name: np.array([known(value)], object if isinstance(value, str) else None)
        for name, value in vars(row).items()
        if np.ndim(value) == 0
    }


def as_results(table: Table) -> dict[str, Any]:
    return {name: column[0] for name, column in table.items()}


def decided(steps: Sequence[Step]) -> dict[str, Any]:
    step = holding(steps)
    return {"verdict": step.verdict, "reason": step.reason, "decided_by": step.name}


def refusal(en: str, nl: str) -> InputError:
    return InputError(Text(en, nl))


def lists(row: Row, *names: str) -> list[Floats]:
    """Lists that belong together: all there, equally long and without a gap."""
    values = [np.atleast_1d(known(getattr(row, name))) for name in names]
    if len({len(v) for v in values}) > 1 or not len(values[0]) or np.isnan(values).any():
        raise refusal(
            f"{' and '.join(names)} must be filled in, with equally many values and no gaps.",
            f"{' en '.join(names)} moeten zijn ingevuld, met evenveel waarden en zonder gaten.",
        )
    return values


def require(row: Row, *names: str) -> None:
    if absent := ", ".join(name for name in names if getattr(row, name) is None):
        raise refusal(f"this case needs {absent}.", f"dit geval vraagt {absent}.")
