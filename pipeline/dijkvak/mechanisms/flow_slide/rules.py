"""The constants of flow slides."""

from collections.abc import Sequence
from dataclasses import dataclass

from dijkvak.core.rules import Rules, built_in_rules


@dataclass(frozen=True)
class SlideRules:
    """Units and sources stand in configs/wbi2017/flow_slide.toml."""

    assessment_period: float
    margin_per_depth: float
    signal_slopes: Sequence[float]
    deep_channel: float
    assessment_height_ratio: float
    revetment_slope: float
    steep_slope: float
    interval_height: float
    liquefaction_slope: float
    breaching_slopes: Sequence[float]
    finest_d50: float
    finest_d15: float
    highest_ground_acceleration: float
    reference_frequency: float
    reference_depth: float
    reference_slope: float
    reference_state_parameter: float
    reference_d50: float
    reference_migration_rate: float
    lowest_migration_rate: float
    influence_depth_ratio: float
    loosest_thickness: float
    cohesive_layer_thickness: Sequence[float]
    cohesive_layers_factors: Sequence[float]
    runout_slope: Sequence[float]
    scarp_slope: Sequence[float]
    fixed_scarp_slope: float
    scarp_height_ratio: Sequence[float]
    area_ratio: Sequence[float]
    bank_slope_cv: float
    index_correction: float
    required_per_km: float
    shortest_section: float
    direct_failure_budget: float
    direct_sensitive_fraction: float
    direct_failure_given_slide: float
    thinnest_sand_layer: float
    thinnest_sand_in_cpt: float
    state_parameter_sd: float
    cautious_state_parameter: float
    cautious_d50: float
    d50_per_d70: float
    d15_per_d70: float
    influence_zone_width: float
    influence_zone_per_height: float

    def influence_zone(self, dike_height: float) -> float:
        """Return the width in m of the influence zone, for where the user gives none."""
        return max(self.influence_zone_width, self.influence_zone_per_height * dike_height)


def slide_rules(rules: Rules) -> SlideRules:
    return rules.constants("flow_slide", SlideRules)


WBI = slide_rules(built_in_rules("wbi2017"))  # for the calculator, which has no project
