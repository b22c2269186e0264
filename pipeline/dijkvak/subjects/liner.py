"""Liner systems."""

from dijkvak.mechanisms.liner.models import MODELS
from dijkvak.subjects.subject import Subject

SUBJECT = Subject("liner", (), MODELS)
