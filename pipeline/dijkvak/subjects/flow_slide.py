"""Flow slides."""

from dijkvak.mechanisms.flow_slide.models import MODELS
from dijkvak.subjects.subject import Subject

SUBJECT = Subject("flow_slide", (), MODELS)
