"""The list of mechanisms, and all that follows from their declarations."""

from dijkvak.assembly import boi_models, wbi_models
from dijkvak.core.fields import Field
from dijkvak.core.inputs import Key
from dijkvak.core.layers import MECHANISM_LAYERS
from dijkvak.core.mechanism import Mechanism
from dijkvak.core.model import Model
from dijkvak.hrd_model import HRD
from dijkvak.mechanisms.flow_slide.mechanism import FLOW_SLIDE
from dijkvak.mechanisms.grass.gabu import GABU
from dijkvak.mechanisms.grass.gebu.mechanism import GEBU
from dijkvak.mechanisms.grass.gekb.mechanism import GEKB
from dijkvak.mechanisms.grass.inner.mechanism import GABI, STMI
from dijkvak.mechanisms.liner.mechanism import LINER
from dijkvak.mechanisms.piping.mechanism import PIPING
from dijkvak.mechanisms.regional.height.mechanism import HEIGHT
from dijkvak.mechanisms.regional.observations.mechanism import OBSERVATIONS
from dijkvak.mechanisms.regional.piping import mechanism as regional_piping
from dijkvak.mechanisms.regional.stability import mechanism as regional_stability
from dijkvak.mechanisms.regional.trees.mechanism import TREES
from dijkvak.mechanisms.stability.mechanism import INWARD_STABILITY, OUTWARD_STABILITY

# In the order in which they are shown. A QGIS model stores its choice of mechanisms by position,
# so a new code goes at the end.
LISTED = (
    PIPING,
    GEBU,
    GABU,
    GEKB,
    GABI,
    STMI,
    FLOW_SLIDE,
    LINER,
    INWARD_STABILITY,
    OUTWARD_STABILITY,
    HEIGHT,
    regional_piping.PIPING,
    regional_stability.INWARD_STABILITY,
    regional_stability.OUTWARD_STABILITY,
    TREES,
    OBSERVATIONS,
)

MECHANISMS: list[Mechanism] = []
MODELS: dict[str, Model] = {m.name: m for m in (*wbi_models.MODELS, *boi_models.MODELS)}
KEYS: dict[str, Key] = {}  # of the project file, by dotted name
ATTRIBUTES: dict[str, Field] = {}
SOIL_PARAMETERS: dict[str, Field] = {}


def add(mechanism: Mechanism) -> None:
    """Make a mechanism known, with its inputs, its layers and its calculator models."""
    MECHANISMS.append(mechanism)
    MODELS.update((model.name, model) for model in mechanism.models)
    KEYS.update((key.name, key) for key in mechanism.taken.of(Key))
    MECHANISM_LAYERS.setdefault(mechanism.rules, {}).update(mechanism.layers)
    _merge(ATTRIBUTES, mechanism.taken.attributes)
    _merge(SOIL_PARAMETERS, mechanism.taken.soil_parameters)


def users_of(key: Key) -> list[str]:
    """Return the codes of the mechanisms that take a key of the project file."""
    return list(dict.fromkeys(m.code for m in MECHANISMS if key.name in _key_names(m)))


def _key_names(mechanism: Mechanism) -> set[str]:
    return {key.name for key in mechanism.taken.of(Key)}


def _merge(known: dict[str, Field], more: dict[str, Field]) -> None:
    """Add fields to the known ones. A name keeps its first meaning, and only gains spellings."""
    for name, field in more.items():
        first = known.get(name, field)
        aliases = {**first.aliases, **field.aliases}
        known[name] = first.but(required=False, default=None, aliases=aliases)


for listed in LISTED:
    add(listed)
MODELS[HRD.name] = HRD
