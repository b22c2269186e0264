"""All subjects, in the order in which their mechanisms are assessed and shown."""

from collections.abc import Iterable

from dijkvak.core.fields import Field
from dijkvak.core.quantities import ADMINISTRATIVE
from dijkvak.subjects import assembly, flow_slide, grass, liner, piping, regional, stability

SUBJECTS = (
    piping.SUBJECT,
    grass.SUBJECT,
    flow_slide.SUBJECT,
    liner.SUBJECT,
    stability.SUBJECT,
    regional.SUBJECT,
    assembly.SUBJECT,
)


def _by_name(fields: Iterable[Field]) -> dict[str, Field]:
    """One name has one meaning; only its other spellings may differ between mechanisms."""
    known: dict[str, Field] = {}
    for field in fields:
        first = known.get(field.name, field)
        aliases = {**first.aliases, **field.aliases}
        known[field.name] = first.but(required=False, default=None, aliases=aliases)
    return known


MECHANISMS = tuple(mechanism for subject in SUBJECTS for mechanism in subject.mechanisms)
MODELS = {model.name: model for subject in SUBJECTS for model in subject.models}
ATTRIBUTES = _by_name([*ADMINISTRATIVE, *(f for m in MECHANISMS for f in m.attributes)])
SOIL_PARAMETERS = _by_name(f for m in MECHANISMS for f in m.soil_parameters)
