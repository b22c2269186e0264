"""UNPORTED: the declared inputs in the shape that regional stability expects."""

from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

from dijkvak.mechanisms.regional import inputs
from dijkvak.mechanisms.regional.fields import OBJECT_KIND
from dijkvak.mechanisms.regional.inputs import SLIDE_REACH  # noqa: F401


@dataclass(frozen=True)
class Own:
    options: Any
    objects: Any = None


def own_of(site: Any) -> Own:
    derive = site.inputs.get(inputs.DERIVE_SCHEMATISATION_FACTOR.name)
    options = SimpleNamespace(derive_schematisation_factor=derive)
    if (points := site.inputs.get(inputs.OBJECT_OUTLINES.name)) is None:
        return Own(options)
    place = {"chainage_m": points.chainage, "offset_m": points.offset}
    return Own(options, place | {OBJECT_KIND.name: points.column(OBJECT_KIND.name)})
