"""The calculator models of regional dikes."""

from dijkvak.mechanisms.regional.models import objects, stability, water

MODELS = (*stability.MODELS, *water.MODELS, *objects.MODELS)
