"""The constants of the regional rules. Units and sources stand in configs/regional."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from dijkvak.core.quantities import IPO_CLASS
from dijkvak.core.rules import Rules, built_in_rules
from dijkvak.core.text import Text

STOWA = "STOWA 2015-15, appendix "
ROUNDING = 1e-9  # a value that equals its limit on paper meets it

Pairs = Mapping[str, Sequence[float]]


def of_class(values: Sequence[float], ipo_class: str | None) -> float:
    """Return the one of five values that goes with an IPO class, or NaN without a class."""
    return values[list(IPO_CLASS.choices).index(ipo_class)] if ipo_class else float("nan")


@dataclass(frozen=True)
class Classes:
    """What follows from the IPO class, with a value for each of the five."""

    return_period: Sequence[float]
    damage_factor: Sequence[float]
    wind_speed: Sequence[float]


@dataclass(frozen=True)
class FactorRules:
    """The partial factors that make up the required factor of safety (App. 1, 2 and 10)."""

    breach_share: float
    stability_share: float
    lowest_damage_factor: float
    outward_reduction: float
    schematisation_factor: float
    largest_difference: float
    band_probability: Sequence[float]
    reliability_boezem: Sequence[float]
    reliability_other: Sequence[float]
    model: Pairs
    model_cssm: Mapping[str, float]


@dataclass(frozen=True)
class StrengthRules:
    """The material factors that turn characteristic strengths into design ones (App. 1 and 10)."""

    boezem: Pairs
    sharpened: Pairs
    sharpened_cv: Pairs
    other: Pairs
    cssm_friction: float
    cssm_strength_ratio: float
    cssm_pre_overburden_pressure: float
    cssm_drained_thickness: float


@dataclass(frozen=True)
class ResidualRules:
    """The constants of the crest width that is left after a slide (App. 3 and 4)."""

    required_width: float
    settlement_ratio: float
    strength_per_height: float
    least_friction_angle: float
    scarp: Mapping[str, float]
    highest_discharge: float


@dataclass(frozen=True)
class SlopeRules:
    """The defaults for the traffic and the phreatic line in a stability calculation."""

    traffic_load: float
    traffic_width: float
    under_surface: float


@dataclass(frozen=True)
class HeightRules:
    """The limits and the defaults of the height test (App. 5)."""

    crest_width: float
    minimum_freeboard: float
    most_subsidence: float
    longest_period: float
    allowed_discharge: float
    highest_discharge: float
    minimum_roughness_factor: float
    significant_wave_load: float
    water_depth: float
    outer_slope_cotangent: float


@dataclass(frozen=True)
class SeepageRules:
    """The criteria of piping (App. 6), and what Sellmeijer's rule must reach."""

    uplift_factor: float
    creep_factor: float
    schematisation_factor: float
    submerged_grain_unit_weight: float
    thick_cover: float
    required_thin_cover: Sequence[float]
    required_thick_cover: Sequence[float]


@dataclass(frozen=True)
class TreeRules:
    """The loads of a tree, the size of its pit, and the limits of the simple tests (App. 6)."""

    wind_speed: float
    drag_coefficient: float
    turbulence_intensity: float
    wood_unit_weight: float
    crown_share: float
    spread_angle: float
    height: Sequence[float]
    trunk_diameter: Sequence[float]
    root_diameter: Sequence[float]
    pit_width: float
    pit_depth: float
    lowest_retaining_height: float
    gentlest_inner_slope: float
    clearance: float
    toe_clearance: float
    wide_foreland: float
    wide_dike: float
    sealing_clay: float
    heavy_clay: float
    root_depth: float


@dataclass(frozen=True)
class Track:
    """One way of failing, as a row of an observation matrix (App. 7 and 8)."""

    object_type: str
    mechanism: str
    proved_by: Sequence[str]
    fail: Sequence[str] = ()
    tailored: Sequence[str] = ()
    weak: Sequence[str] = ()
    traffic: bool = False

    @property
    def codes(self) -> set[str]:
        return {*self.fail, *self.tailored, *self.weak}


@dataclass(frozen=True)
class RegionalRules:
    """All constants of the rule set, by subject."""

    classes: Classes
    factors: FactorRules
    strength: StrengthRules
    residual: ResidualRules
    slopes: SlopeRules
    height: HeightRules
    piping: SeepageRules
    trees: TreeRules
    tracks: Mapping[str, Track]
    signs: Mapping[str, str]  # the Dutch name of each observation code


def regional_rules(rules: Rules) -> RegionalRules:
    """Return the tables of a regional rule set as typed constants."""
    return RegionalRules(
        rules.constants("classes", Classes),
        rules.constants("factors", FactorRules),
        rules.constants("strength", StrengthRules),
        rules.constants("residual_width", ResidualRules),
        rules.constants("slopes", SlopeRules),
        rules.constants("height", HeightRules),
        rules.constants("piping", SeepageRules),
        rules.constants("trees", TreeRules),
        {name: Track(**track) for name, track in rules.tables["tracks"].items()},
        rules.tables["signs"],
    )


RULES = regional_rules(built_in_rules("regional"))  # for the calculator


def appendix(number: int) -> Text:
    """Return one appendix of the standard as a source."""
    return Text(f"{STOWA}{number}", f"STOWA 2015-15, bijlage {number}")
