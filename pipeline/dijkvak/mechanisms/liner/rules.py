"""The constants of liner systems."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dijkvak.core.arrays import Numbers
from dijkvak.core.rules import Rules

LOAD_CASES = (1, 2, 3)  # lasting, temporary, accidental
PARTIAL_FACTORS = tuple(
    f"partial_factor_{on}" for on in ("permanent", "variable", "friction", "adhesion")
)


@dataclass(frozen=True)
class LinerRules:
    """The table `liner` of a rule set. Units and sources are in configs/wbi2017/liner.toml."""

    partial_factor_permanent: Sequence[float]
    partial_factor_variable: Sequence[float]
    partial_factor_friction: Sequence[float]
    partial_factor_adhesion: Sequence[float]
    required_factor: float
    water_unit_weight: float
    water_fill_ratio: float
    load_spread_angle: float
    dynamic_factor: Sequence[float]

    def partial_factors(self, load_case: Numbers) -> dict[str, Numbers]:
        """Return by name the four partial factors of load case 1, 2 or 3."""
        return {name: np.take(getattr(self, name), load_case - 1) for name in PARTIAL_FACTORS}


def liner_rules(rules: Rules) -> LinerRules:
    """Return the constants of liner systems in a rule set."""
    return rules.constants("liner", LinerRules)
