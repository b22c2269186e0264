"""Slope stability."""

from dijkvak.mechanisms.stability.assess import INWARD_STABILITY, OUTWARD_STABILITY
from dijkvak.mechanisms.stability.models.slope import STABILITY
from dijkvak.mechanisms.stability.models.wbi import PHREATIC_LINE, STABILITY_PROBABILITY
from dijkvak.subjects.subject import Subject

SUBJECT = Subject(
    "stability",
    (INWARD_STABILITY, OUTWARD_STABILITY),
    (STABILITY, PHREATIC_LINE, STABILITY_PROBABILITY),
)
