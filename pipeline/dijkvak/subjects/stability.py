"""Slope stability."""

from dijkvak.mechanisms.stability.assess import INWARD_STABILITY, OUTWARD_STABILITY
from dijkvak.mechanisms.stability.models import PHREATIC_LINE, STABILITY_PROBABILITY
from dijkvak.mechanisms.stability.slope_model import STABILITY
from dijkvak.subjects.subject import Subject

SUBJECT = Subject(
    "stability",
    (INWARD_STABILITY, OUTWARD_STABILITY),
    (STABILITY, PHREATIC_LINE, STABILITY_PROBABILITY),
)
