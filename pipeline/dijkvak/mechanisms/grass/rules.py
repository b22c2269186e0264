"""The constants of grass covers, and the requirements that follow from them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from dijkvak.core.mechanism import Budget
from dijkvak.core.rules import Rules
from dijkvak.physics.overtopping.waves import ModelFactors


class Sod(NamedTuple):
    """The strength of one quality of sod (Tables 6.2, 6.3 and 6.6)."""

    resistance: Sequence[float]
    critical_velocity: float
    critical_discharge: Sequence[float]
    critical_discharge_sd: Sequence[float]


class StormRules(NamedTuple):
    """The shapes of the storms in each water system (6.5.5)."""

    tide_period: float
    peak_hours: float
    peak_drop: float
    deepest_storm: float
    band_depths: Sequence[float]
    band_hours: Sequence[float]
    table_hours: Sequence[float]
    table_levels: Sequence[float]
    systems: Mapping[str, tuple[str, float]]


class Budgets(NamedTuple):
    """The shares of the norm of the two mechanisms that have one."""

    gekb: Budget
    gebu: Budget


@dataclass(frozen=True)
class GrassRules:
    """The constants of a rule set. Their units and sources stand in configs/wbi2017/grass.toml."""

    failure_budget_gekb: float
    failure_budget_gebu: float
    length_effect_factor: float
    least_length_effect_gebu: float
    water_unit_weight: float
    most_subsidence: float
    frequent_return_period: float
    furthest_extrapolation: float
    full_return_period: float
    harmless_wave_height: float
    wave_height_classes: Sequence[float]
    clay_core_wave_height: float
    clay_core_freeboard: float
    steepest_outer_slope: float
    runup_velocity_coefficient: float
    critical_overload: float
    mean_period_ratio: float
    wave_samples: int
    level_step: float
    time_step: float
    overtopping_velocity_coefficient: float
    inner_slope_acceleration: float
    thinnest_clay_gekb: float
    steepest_thin_clay_gekb: float
    discharge_wave_classes: Sequence[float]
    harmless_discharge: float
    safe_slope: float
    safe_clay_slope: float
    safe_stiff_clay_slope: float
    cohesion_factor: float
    friction_factor: float
    model_factor: float
    washout_factor: float
    washout_thickness: float
    structured_depth: float
    sand_friction_angle: float
    permeability: float
    porosity: float
    infiltration_capacity: float
    overtopping_duration: float
    sods: Mapping[str, Sod]
    roughness: Mapping[str, float]
    design_factors: ModelFactors
    factor_means: ModelFactors
    factor_sds: ModelFactors
    storm: StormRules
    length_effects: Mapping[str, str]

    def budgets(self, trajectory_id: str | None, given: float = 0.0) -> Budgets:
        """Return the budgets on a trajectory (6.2 and Table C.1). A given N holds for both."""
        own = given if given > 0 else self.length_effect_factor
        name = (trajectory_id or "").strip().lower()
        listed = [float(n) for n, ids in self.length_effects.items() if name in ids.split()]
        factor = own or max(listed or map(float, self.length_effects))
        for_gebu = own or max(factor, self.least_length_effect_gebu)
        return Budgets(
            Budget(self.failure_budget_gekb, factor), Budget(self.failure_budget_gebu, for_gebu)
        )


def grass_rules(rules: Rules) -> GrassRules:
    """Return the constants of grass covers in a rule set."""
    tables = rules.tables
    constants = {
        **tables["grass"],
        **{name: ModelFactors(*values) for name, values in tables["overtopping"].items()},
        "sods": {name: Sod(**sod) for name, sod in tables["grass"]["sods"].items()},
        "storm": rules.constants("grass_storm", StormRules),
        "length_effects": tables["grass_length_effect"],
    }
    return GrassRules(**constants)
