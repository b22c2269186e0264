"""From a site to what its inspection has seen, at single points and along the dike."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.arrays import Floats
from dijkvak.core.inputs import Record
from dijkvak.core.rules import Rules
from dijkvak.core.site import Site
from dijkvak.core.text import Text
from dijkvak.core.verdict import Ledger
from dijkvak.mechanisms.piping.fields import SAND_BOIL_SEEN
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional import inputs
from dijkvak.mechanisms.regional.observations.matrix import Inspection, Meaning, meaning_of
from dijkvak.mechanisms.regional.placing import Places, placed
from dijkvak.mechanisms.regional.rules import regional_rules
from dijkvak.mechanisms.stability.fields import TRAFFIC_LOAD

DEFAULT_LOAD = "daily"  # it proves nothing
MAINTENANCE = 5.0  # kPa of light vehicles; a higher traffic_load says that there is traffic
UNMAPPED_BOIL = Text(
    "sand_boil_seen says that there is a sign of failure: put it on the map of observations",
    "er is een zandmeevoerende wel opgegeven (sand_boil_seen): neem die op in de kaartlaag "
    "met waarnemingen",
)
NO_LAYER = Text(
    "no inspection: give [regional.observations], or leave observations out of mechanisms",
    "inspectiegegevens ontbreken: geef een kaartlaag met waarnemingen op "
    "([regional.observations]), of zet dit toetsspoor uit",
)


@dataclass(frozen=True)
class InspectedDike:
    """The dike at one cross-section, apart from the points that the inspector has marked."""

    defence_type: str | None
    load_seen: str
    inspections: tuple[Inspection, ...]  # for each track of a dike, with nothing seen
    computed: Mapping[str, str]  # the verdict of each computed mechanism, by its code


@dataclass(frozen=True)
class Observation:
    """One point that the inspector has marked."""

    meaning: Meaning
    load_seen: str
    inspections: tuple[Inspection, ...]  # for each track that it speaks of


@dataclass(frozen=True, eq=False)
class Cases:
    """The inspection of a site. Going over it gives the inspections of all its tracks."""

    dike: list[InspectedDike]  # for each cross-section
    observations: list[Observation]
    place: Places  # of each observation
    ground_level: Floats  # m NAP at each; NaN where its cross-section shows no ground there

    def __iter__(self) -> Iterator[Inspection]:
        for dike in self.dike:
            yield from dike.inspections
        for observation in self.observations:
            yield from observation.inspections


def schematise(site: Site, ledger: Ledger) -> Cases | None:
    """Return what was seen on a site, or give `no_data` where the project has no inspection."""
    if (points := site.given(inputs.OBSERVATIONS)) is None:
        ledger.lack(True, inputs.OBSERVATIONS.name, NO_LAYER)
        return None
    ledger.contradict(site.attribute(SAND_BOIL_SEEN).astype(bool), SAND_BOIL_SEEN, UNMAPPED_BOIL)
    dike, place = _inspected_dike(site), placed(site, points, inputs.OBSERVATION_ID)
    observations = [
        _observation(values, dike[row].load_seen, site.rules)
        for values, row in zip(place.values, place.row, strict=True)
    ]
    x, z = site.cross_sections.offset, site.cross_sections.level
    ground = [
        np.interp(offset, x, z[row], left=np.nan, right=np.nan)
        for offset, row in zip(place.offset, place.row, strict=True)
    ]
    return Cases(dike, observations, place, np.array(ground))


def _inspected_dike(site: Site) -> list[InspectedDike]:
    """Return for each cross-section the load under which it was seen, and what was computed."""
    tracks = regional_rules(site.rules).tracks
    of_dike = [name for name, track in tracks.items() if track.object_type == "dike"]
    loads = [load or DEFAULT_LOAD for load in site.attribute(f.LOAD_SEEN)]
    traffic, kinds = f.switch(site, f.TRAFFIC_LOAD_APPLIES), site.attribute(q.DEFENCE_TYPE)
    traffic |= site.attribute(TRAFFIC_LOAD) > MAINTENANCE
    return [
        InspectedDike(
            defence_type=kinds[row],
            load_seen=load,
            inspections=tuple(Inspection(one, frozenset(), load, traffic[row]) for one in of_dike),
            computed={code: one.profiles["verdict"][row] for code, one in site.earlier.items()},
        )
        for row, load in enumerate(loads)
    ]


def _observation(point: Record, load_on_dike: str, rules: Rules) -> Observation:
    """Return one row of the map as an observation. Its own `load_seen` goes before the dike's."""
    meaning, load = meaning_of(point, rules), point[f.LOAD_SEEN.name] or load_on_dike
    codes = frozenset([meaning.code] if meaning.code else [])
    unchanged = point[f.STRENGTH_UNCHANGED.name]
    inspections = (Inspection(x, codes, load, strength_unchanged=unchanged) for x in meaning.tracks)
    return Observation(meaning, load, tuple(inspections))
