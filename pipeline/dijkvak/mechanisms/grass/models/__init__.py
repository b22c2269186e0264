"""The calculator models of overtopping and grass covers."""

from dijkvak.mechanisms.grass.models import inner, outer, overload, storms, waves

MODELS = (*waves.MODELS, storms.STORM_COURSE, *outer.MODELS, *overload.MODELS, *inner.MODELS)
