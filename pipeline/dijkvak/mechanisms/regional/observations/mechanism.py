"""The inspection of a regional dike: what it takes and gives, and its calculator model."""

from dijkvak.core import outputs
from dijkvak.core import quantities as q
from dijkvak.core.fields import Field, word
from dijkvak.core.mechanism import Mechanism
from dijkvak.core.model import Answer, Model, Row
from dijkvak.core.rules import built_in_rules
from dijkvak.core.text import Text
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional import inputs
from dijkvak.mechanisms.regional.observations.judge import for_section, judge
from dijkvak.mechanisms.regional.observations.matrix import Inspection, code_of, decide, evaluate
from dijkvak.mechanisms.regional.observations.schematise import DEFAULT_LOAD, schematise
from dijkvak.mechanisms.regional.rules import RULES, STOWA
from dijkvak.mechanisms.regional.trees.mechanism import TREES


def _computed(function: str, field: Field) -> Field:
    """Return a field as the result of a function of this package."""
    formula = f"mechanisms.regional.observations.{function}"
    return field.but(source=STOWA + "7 and 8", formula=formula)


DECISION = (_computed("matrix.decide", q.VERDICT), _computed("matrix.decide", q.REASON))
SIGNS = (
    _computed("matrix.evaluate", word("failure_signs", "Signs of failure", "Faalsignalen")),
    _computed(
        "matrix.evaluate", word("weakness_indicators", "Signs of weakness", "Zwakte-indicatoren")
    ),
)
CIRCUMSTANCES = (
    _computed("judge.judge", word("computed_verdict", "Computed verdict", "Berekend oordeel")),
    f.LOAD_SEEN,
)
OF_EACH_POINT = (
    *outputs.PLACE,
    *CIRCUMSTANCES,
    inputs.OBSERVATION_ID,
    _computed("matrix.meaning_of", inputs.CODE),
    _computed("matrix.meaning_of", f.OBJECT_TYPE),
    _computed("judge.judge", word("kind", "Kind of sign", "Soort signaal")),
    _computed("matrix.meaning_of", word("tracks", "Failure tracks", "Faalsporen")),
    _computed("judge.judge", word("mechanisms", "Mechanisms", "Mechanismen")),
    *DECISION,
)


def _calculate(row: Row) -> Answer:
    """Return the signs that one track finds among the observed codes, and its verdict."""
    codes = frozenset(code_of(code, RULES) for code in row.observations or () if code)
    inspection = Inspection(
        row.track, codes, row.load_seen, row.traffic_load_applies, row.strength_unchanged
    )
    signs = evaluate([inspection], built_in_rules("regional"))[inspection]
    outcome, track = decide(inspection, signs, RULES), RULES.tracks[row.track]
    return {
        "object_type": track.object_type,
        "mechanism": track.mechanism,
        "failure_signs": sorted(signs.of_failure),
        "weakness_indicators": sorted(signs.weakness),
        "verdict": outcome.verdict,
        "reason": outcome.reason,
    }


MODEL = Model(
    "regional-observation",
    Text("Verdict from inspection", "Oordeel uit waarnemingen"),
    STOWA + "7 and 8",
    (
        f.TRACK.but(choices=dict.fromkeys(RULES.tracks, ())).needed(),
        word("observations", "Observed codes", "Waargenomen codes").listed(),
        f.LOAD_SEEN.but(default=DEFAULT_LOAD),
        f.TRAFFIC_LOAD_APPLIES,
        f.STRENGTH_UNCHANGED,
    ),
    (f.OBJECT_TYPE, outputs.MECHANISM, *(field.listed() for field in SIGNS), *DECISION),
    _calculate,
)

OBSERVATIONS: Mechanism = Mechanism(
    code="observations",
    rules="regional",
    source=Text("STOWA 2015-15, appendices 7 and 8", "STOWA 2015-15, bijlagen 7 en 8"),
    limits=Text(
        "The matrices support the manager's judgement, and stand beside the computed verdicts. "
        "What counts as a load near the design load is the manager's choice.",
        "De waarnemingsmatrices ondersteunen het beheerdersoordeel en vervangen de "
        "berekende oordelen niet. De beheerder bepaalt welke belasting als bijna "
        "maatgevend geldt.",
    ),
    takes=(inputs.OBSERVATIONS, f.LOAD_SEEN.needed(), f.TRAFFIC_LOAD_APPLIES),
    after=(*TREES.after, TREES),
    schematise=schematise,
    evaluate=evaluate,
    judge=judge,
    gives=(*DECISION, *CIRCUMSTANCES, *SIGNS),
    gives_per_section=(*CIRCUMSTANCES, *SIGNS),
    further_layers={"observations_points": OF_EACH_POINT},
    models=(MODEL,),
    conclude=for_section,
    row_by_row=False,
    needs_water_side=False,
)
