"""Piping."""

from dijkvak.mechanisms.piping.assess import PIPING
from dijkvak.mechanisms.piping.models import MODELS
from dijkvak.subjects.subject import Subject

SUBJECT = Subject("piping", (PIPING,), MODELS)
