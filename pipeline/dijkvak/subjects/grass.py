"""Grass covers."""

from dijkvak.mechanisms.grass.models import MODELS
from dijkvak.subjects.subject import Subject

SUBJECT = Subject("grass", (), MODELS)
