"""The models that go from means and spreads to a probability."""

from typing import Any

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Floats
from dijkvak.core.errors import refusal
from dijkvak.core.fields import (
    Field,
    flag,
    level_field,
    not_negative,
    number,
    positive,
)
from dijkvak.core.mechanism import Budget
from dijkvak.core.model import Model, Row
from dijkvak.core.text import Text
from dijkvak.core.verdict import FAIL, PASS, TAILORED
from dijkvak.mechanisms.piping import fields as f
from dijkvak.mechanisms.piping import form, formulas
from dijkvak.mechanisms.piping.formulas import Factors, prefixed
from dijkvak.mechanisms.piping.models.common import (
    FACTORS,
    MEANS,
    SPREADS,
    WBI,
    per_part,
    uncertain_exit_point,
)
from dijkvak.mechanisms.piping.semiprob import design_values, reliability_indices
from dijkvak.physics.reliability import failure_probability, parallel_alpha, parallel_index


def _semiprob(row: Row) -> dict[str, Any]:
    mean, spreads = uncertain_exit_point(row)
    design, norm = design_values(mean, spreads), q.as_probability(row.norm)
    if norm == 1:
        raise refusal("norm can't be 1.", "norm kan niet 1 zijn.")
    factors = formulas.safety_factors(row.water_level, design, WBI)
    indices = reliability_indices(factors, norm, WBI)
    probabilities = failure_probability(np.array(indices))
    results = {
        **prefixed("design", design),
        **prefixed("factor", factors),
        **prefixed("reliability_index", indices),
        **prefixed("probability", Factors(*probabilities)),
        "reliability_index": np.max(indices),
        "probability": probabilities.min(),
    }
    if row.trajectory_length is None:
        return results
    effect = 1 + row.sensitive_fraction * row.trajectory_length / row.independent_length
    required = Budget(row.failure_budget, effect).required_probability(norm)
    valid = WBI.covers(row.d70)
    holds = probabilities[: 3 if valid else 2].min() <= required
    return results | {
        "length_effect_factor": effect,
        "required_probability": required,
        "verdict": PASS if holds else FAIL if valid else TAILORED,
    }


def _form(row: Row) -> dict[str, Any]:
    found = form.design_points(
        *uncertain_exit_point(row),
        WBI,
        water_level=np.zeros(1),
        lines=form.frequency_lines([_frequency_line(row)]),
        line=np.zeros(1, int),
    )
    index = parallel_index(*found)[0]
    return {
        **prefixed("reliability_index", Factors(*found.indices[0])),
        "reliability_index": index,
        "probability": failure_probability(index),
        "converged": not np.isnan(found.indices).any(),
        "influence_coefficients": dict(zip(form.VARIABLES, parallel_alpha(*found)[0], strict=True)),
    }


def _frequency_line(row: Row) -> tuple[Floats, Floats]:
    levels, probabilities = row.water_levels, row.exceedance_probabilities
    fixed = row.water_level is not None
    if fixed and levels is None and probabilities is None:
        return np.array([row.water_level]), np.array([0.5])
    if fixed or levels is None or probabilities is None:
        raise refusal(
            "give either water_level, or both water_levels and exceedance_probabilities.",
            "geef water_level, of anders zowel water_levels als exceedance_probabilities.",
        )
    rising = (np.diff(levels) > 0).all() and (np.diff(probabilities, prepend=1, append=0) < 0).all()
    if not (rising and len(levels) == len(probabilities) > 1):
        raise refusal(
            "water_levels must rise and exceedance_probabilities fall, between 1 and 0, with "
            "as many values each and at least two.",
            "water_levels moet stijgen en exceedance_probabilities dalen, tussen 1 en 0, met "
            "evenveel waarden en ten minste twee.",
        )
    return levels, probabilities


SEMIPROB = Model(
    "piping-semiprob",
    Text(
        "Piping, semi-probabilistic, from mean values",
        "Piping, semi-probabilistisch, uit gemiddelden",
    ),
    "piping-wbi2017, Table 2.2 and 7.2.17",
    (
        q.WATER_LEVEL.needed(),
        q.NORM.needed(),
        *MEANS,
        *SPREADS,
        q.TRAJECTORY_LENGTH,
        not_negative(
            "sensitive_fraction",
            "Sensitive fraction a",
            "Gevoelige fractie a",
            default=WBI.sensitive_fraction_high,
            at_most=1,
        ),
        q.INDEPENDENT_LENGTH.but(default=WBI.independent_length),
        positive(
            "failure_budget",
            "Failure budget",
            "Faalkansruimte",
            default=WBI.failure_budget,
            at_most=1,
        ),
    ),
    (
        *(
            number(
                f"design_{m.name}", f"{m.label}, design value", f"{m.label.nl}, rekenwaarde", m.unit
            )
            for m in MEANS
        ),
        *FACTORS,
        *per_part("reliability_index", "Reliability index", "Betrouwbaarheidsindex"),
        *per_part("probability", "Probability", "Kans", "1/year"),
        q.RELIABILITY_INDEX,
        q.PROBABILITY,
        q.LENGTH_EFFECT_FACTOR,
        q.REQUIRED_PROBABILITY,
        q.VERDICT,
    ),
    _semiprob,
)

FORM = Model(
    "piping-form",
    Text("Piping, fully probabilistic", "Piping, volledig probabilistisch"),
    "piping-wbi2017, 2.2.2 and C.1, with the variables of Riskeer",
    (
        q.WATER_LEVEL,
        level_field(
            "water_levels",
            "Levels of the frequency line",
            "Waterstanden van de frequentielijn",
            kind="numbers",
        ),
        positive(
            "exceedance_probabilities",
            "Their exceedance probabilities",
            "Hun overschrijdingskansen",
            "1/year",
            kind="numbers",
            at_most=1,
        ),
        *(mean for mean in MEANS if mean is not f.EFFECTIVE_COVER_THICKNESS),
        *SPREADS,
    ),
    (
        *per_part("reliability_index", "Reliability index", "Betrouwbaarheidsindex"),
        q.RELIABILITY_INDEX,
        q.PROBABILITY,
        flag("converged", "FORM converged", "FORM is geconvergeerd"),
        Field(
            "influence_coefficients",
            Text("Influence coefficients", "Invloedscoëfficiënten"),
            kind="json",
        ),
    ),
    _form,
)
