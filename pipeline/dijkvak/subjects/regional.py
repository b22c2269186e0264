"""UNPORTED: regional dikes."""

from dijkvak.mechanisms.regional.height import models as height_models
from dijkvak.mechanisms.regional.height.assess import HEIGHT
from dijkvak.mechanisms.regional.observations import models as observation_models
from dijkvak.mechanisms.regional.observations.assess import OBSERVATIONS
from dijkvak.mechanisms.regional.piping.mechanism import PIPING
from dijkvak.mechanisms.regional.stability import factor_models, residual_model
from dijkvak.mechanisms.regional.stability.assess import INWARD_STABILITY, OUTWARD_STABILITY
from dijkvak.mechanisms.regional.trees import models as tree_models
from dijkvak.mechanisms.regional.trees.assess import TREES
from dijkvak.subjects.subject import Subject

MECHANISMS = (HEIGHT, PIPING, INWARD_STABILITY, OUTWARD_STABILITY, TREES, OBSERVATIONS)
MODELS = (
    *factor_models.MODELS,
    *residual_model.MODELS,
    *height_models.MODELS,
    *tree_models.MODELS,
    *observation_models.MODELS,
)
SUBJECT = Subject("regional", MECHANISMS, MODELS)
