"""UNPORTED: lets a mechanism that has no three steps yet run under the new contract."""

from dataclasses import dataclass, replace
from typing import Any

from dijkvak.core import mechanism as new
from dijkvak.core.fields import Field
from dijkvak.core.inputs import NORM, WATER_LEVELS, WHOLE_LENGTH, LoadColumn, Soil
from dijkvak.core.layers import _looks
from dijkvak.core.text import Text


def Divider(name: str, label: Text, unit: str, step: float) -> Any:
    return new.Divider(Field(name, label, unit), step)


@dataclass(frozen=True, eq=False, kw_only=True)
class Unported(new.Mechanism):
    old_assess: Any
    old_layers: Any
    own_of: Any = None

    @property
    def layers(self) -> Any:
        return self.old_layers

    def assess(self, site: Any, own: Any = None) -> Any:
        own = self.own_of(site) if self.own_of else site.inputs.get(f"own:{self.code}")
        mine = tuple(self.taken.dividing_attributes.values())
        return self.old_assess(replace(site, readable=None, own_attributes=mine), own)

    def require_declared(self, results: Any) -> None:
        pass


@dataclass(frozen=True)
class _Conclude:
    old: Any

    def __call__(self, section: Any) -> Any:
        return self.old(
            section.governing, section.cross_sections, section.trajectory, section.rules
        )


@dataclass(frozen=True)
class _Survey:
    old: Any
    name: str

    def __call__(self, site: Any) -> Any:
        places, own = self.old(replace(site, readable=None), site.inputs[self.name])
        return places, {self.name: own}


def _field(name: str, en: str, nl: str, kind: Any) -> Field:
    if kind in ("text", "words", "flag", "integer", "json"):
        return Field(name, Text(en, nl), kind=kind)
    return Field(name, Text(en, nl), kind)


def Mechanism(code: str, rules: str, assess: Any, **old: Any) -> Any:
    takes = [*old.pop("attributes", ()), *old.pop("takes", ())]
    takes += [NORM, WATER_LEVELS, WHOLE_LENGTH] if old.pop("needs_loads", False) else []
    parameters = old.pop("soil_parameters", ())
    takes += [Soil(old.pop("soil"), parameters)] if "soil" in old else []
    if getattr(old.pop("lacks", None), "__name__", "") == "lacking_waves":
        waves = new.q.WAVE_HEIGHT.needed(), new.q.WAVE_PERIOD.needed(), new.q.WAVE_DIRECTION
        takes += map(LoadColumn, waves)
    prefix = f"{rules}/" if f"{rules}/{code}" in _looks() else ""
    tables = {
        name.removeprefix(prefix): table
        for name, table in _looks().items()
        if name.partition("_")[0] == prefix + code
    }
    common = new.Mechanism(
        code=code, source="", takes=(), schematise=assess, evaluate=assess, judge=assess, gives=()
    ).layers
    layers = {
        name: new._merged(
            common.get(name, () if name == "vlzv_lines" else new.outputs.PLACE),
            tuple(_field(key, *value) for key, value in table["fields"].items()),
        )
        for name, table in tables.items()
    }
    if "conclude" in old:
        old["conclude"] = _Conclude(old["conclude"])
    if "survey" in old:
        old["survey"] = _Survey(old["survey"], f"own:{code}")
    old["breaks"] = tuple(divider.field for divider in old.get("breaks", ()))
    return Unported(
        code=code,
        rules=rules,
        source=tables[code]["source"],
        limits=Text(*tables[code].get("limits", ("", ""))),
        remedy=tuple(f for f in layers[code] if f.name in tables[code].get("remedy", ())),
        takes=tuple(takes),
        schematise=assess,
        evaluate=assess,
        judge=assess,
        gives=(),
        old_assess=assess,
        old_layers=layers,
        **old,
    )
