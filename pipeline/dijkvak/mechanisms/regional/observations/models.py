"""The calculator model of the observation matrices."""

from typing import Any

from dijkvak.core import quantities as q
from dijkvak.core.fields import word
from dijkvak.core.model import Model, Row
from dijkvak.core.text import Text
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional.observations import matrix
from dijkvak.mechanisms.regional.rules import RULES, STOWA


def _observation(row: Row) -> dict[str, Any]:
    track = RULES.tracks[row.track]
    codes = {matrix.code_of(code, RULES) for code in row.observations or () if code}
    seen = matrix.Inspection(row.load_seen, row.traffic_load_applies, row.strength_unchanged)
    return matrix.judged(track, codes, seen, RULES).results() | {
        "object_type": track.object_type,
        "mechanism": track.mechanism,
        "failure_signs": sorted(codes.intersection([*track.fail, *track.tailored])),
        "weakness_indicators": sorted(codes.intersection(track.weak)),
    }


OBSERVATION = Model(
    "regional-observation",
    Text("Verdict from inspection", "Oordeel uit waarnemingen"),
    STOWA + "7 and 8",
    (
        f.TRACK.but(choices=dict.fromkeys(RULES.tracks, ())).needed(),
        word("observations", "Observed codes", "Waargenomen codes").listed(),
        f.LOAD_SEEN.but(default="daily"),
        f.TRAFFIC_LOAD_APPLIES,
        f.STRENGTH_UNCHANGED,
    ),
    (
        f.OBJECT_TYPE,
        word("mechanism", "Mechanism", "Mechanisme"),
        word("failure_signs", "Signs of failure", "Faalsignalen").listed(),
        word("weakness_indicators", "Signs of weakness", "Zwakte-indicatoren").listed(),
        q.VERDICT,
        q.REASON,
    ),
    _observation,
)
MODELS = (OBSERVATION,)
