"""The calculator models of overtopping and grass covers."""

from dijkvak.mechanisms.grass.models import inner, outer, waves

MODELS = (*waves.MODELS, *outer.MODELS, *inner.MODELS)
