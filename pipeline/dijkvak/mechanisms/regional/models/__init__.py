"""The calculator models of regional dikes."""

from dijkvak.mechanisms.regional.models import objects, residual, stability, water

MODELS = (*stability.MODELS, *residual.MODELS, *water.MODELS, *objects.MODELS)
