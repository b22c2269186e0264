"""UNPORTED: regional dikes."""

from dijkvak.mechanisms.regional.height.mechanism import HEIGHT
from dijkvak.mechanisms.regional.observations.mechanism import OBSERVATIONS
from dijkvak.mechanisms.regional.piping.mechanism import PIPING
from dijkvak.mechanisms.regional.stability.mechanism import INWARD_STABILITY, OUTWARD_STABILITY
from dijkvak.mechanisms.regional.trees.mechanism import TREES
from dijkvak.subjects.subject import Subject

MECHANISMS = (HEIGHT, PIPING, INWARD_STABILITY, OUTWARD_STABILITY, TREES, OBSERVATIONS)
SUBJECT = Subject("regional", MECHANISMS)
