"""The assembly has calculator models, and no mechanism."""

from dijkvak.assembly import boi_models, wbi_models
from dijkvak.subjects.subject import Subject

SUBJECT = Subject("assembly", models=(*wbi_models.MODELS, *boi_models.MODELS))
