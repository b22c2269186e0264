"""Regional dikes."""

from dijkvak.mechanisms.regional.models import MODELS
from dijkvak.subjects.subject import Subject

SUBJECT = Subject("regional", (), MODELS)
