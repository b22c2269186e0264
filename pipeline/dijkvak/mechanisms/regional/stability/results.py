"""The quantities that the regional stability test computes, for its layers and its calculator."""

from dijkvak.core import quantities as q
from dijkvak.core.fields import Field, level_field, not_negative, number, word
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional.rules import STOWA


def computed(field: Field, function: str, appendix: str) -> Field:
    """Return a field as the result of a function of this package, by an appendix of the rules."""
    return field.but(source=STOWA + appendix, formula=f"mechanisms.regional.stability.{function}")


def _of_slide(field: Field, function: str) -> Field:
    return computed(field, function, "3 and 4")


VERDICT = computed(q.VERDICT, "judge.outcome_of", "1, 3 and 4")
REASON = computed(q.REASON, "judge.outcome_of", "1, 3 and 4")
SITUATION = word(
    "situation",
    "Governing situation",
    "Maatgevende situatie",
    formula="mechanisms.regional.stability.evaluate.Stability.governing",
)

# The required factor
DAMAGE_FACTOR = computed(
    number("damage_factor", "Damage factor", "Schadefactor", at_least=0.5, at_most=2),
    "factors.damage_factor",
    "1",
)
MODEL_FACTOR = f.MODEL_FACTOR.but(
    source="Waternet's practice", formula="mechanisms.regional.stability.factors.model_factor"
)
SCHEMATISATION_FACTOR = computed(f.SCHEMATISATION_FACTOR, "factors.schematisation", "2")
REQUIRED_FACTOR = computed(q.REQUIRED_FACTOR, "factors.required_factor", "1")

# CSSM
FACTOR_CSSM = computed(
    number("factor_cssm", "Factor with CSSM (indicative)", "Factor met CSSM (indicatief)"),
    "evaluate.evaluate",
    "10",
)
REQUIRED_FACTOR_CSSM = computed(
    number("required_factor_cssm", "Required factor with CSSM", "Vereiste factor met CSSM"),
    "factors.required_factor",
    "10",
)
VERDICT_CSSM = computed(
    word("verdict_cssm", "Verdict with CSSM (indicative)", "Oordeel met CSSM (indicatief)"),
    "factors.judged",
    "10",
)

# The crest and the slide into it, as in `residual.Slide`
CREST_LEVEL = _of_slide(q.CREST_LEVEL.but(aliases={}), "slides.crest_of")
CREST_WIDTH = _of_slide(q.CREST_WIDTH.but(at_least=0), "slides.crest_of")
MINIMUM_CREST_LEVEL = _of_slide(
    level_field("minimum_crest_level", "Lowest allowed crest", "Minimale kruinhoogte"),
    "slides.crest_of",
)
OPPOSITE_SLOPE = _of_slide(
    not_negative("opposite_slope_cotangent", "Other slope, 1 in", "Tegenoverliggend talud 1:n"),
    "slides.crest_of",
)
SLIP_ENTRY_DISTANCE = _of_slide(
    number(
        "slip_entry_distance",
        "Norm circle, entry behind the crest line",
        "Normcirkel, intrede in de kruin",
        "m",
    ),
    "slides.aftermath",
)
SLIP_ENTRY_LEVEL = _of_slide(
    level_field(
        "slip_entry_level", "Norm circle, level of the entry", "Normcirkel, hoogte intredepunt"
    ),
    "slides.aftermath",
)
SLIP_EXIT_LEVEL = _of_slide(
    level_field(
        "slip_exit_level", "Norm circle, level of the exit", "Normcirkel, hoogte uittredepunt"
    ),
    "slides.aftermath",
)
SLIDE = (
    CREST_LEVEL,
    CREST_WIDTH,
    MINIMUM_CREST_LEVEL,
    OPPOSITE_SLOPE,
    SLIP_ENTRY_DISTANCE,
    SLIP_ENTRY_LEVEL,
    SLIP_EXIT_LEVEL,
)

# What the slide leaves, as in `residual.Residual`
RESIDUAL_WIDTH = _of_slide(
    not_negative("residual_width", "Residual width", "Restbreedte", "m"), "residual.residual"
)
CREST_LEFT = (
    *(
        _of_slide(field, "residual.residual")
        for field in (
            level_field("slid_level", "Level after the slide", "Hoogte na afschuiving"),
            not_negative(
                "primary_width", "Crest lost in the slide", "Kruinverlies door de afschuiving", "m"
            ),
            not_negative(
                "secondary_width",
                "Crest lost afterwards",
                "Kruinverlies door vervolgafschuiving",
                "m",
            ),
        )
    ),
    RESIDUAL_WIDTH,
)
