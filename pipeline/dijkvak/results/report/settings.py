"""The settings of a run, each with its label."""

from typing import NamedTuple

from dijkvak.core.fields import Field
from dijkvak.core.inputs import Group, Setting
from dijkvak.core.text import Text
from dijkvak.results.report.wording import Wording
from dijkvak.results.stored import Result
from dijkvak.run.recording.vocabulary import input_labels

UNTOLD = ("version", "report", "language", "mechanisms")  # the report shows these by itself
# Of the keys and the tables that belong to no mechanism.
LABELS = {
    "rules": Text("Rule set", "Rekenregels"),
    "assembly": Text("Assembly", "Assemblage"),
    "norm": Text("Norm that is tested against", "Norm waaraan is getoetst"),
    "trajectories": Text("Dike line", "Referentielijn"),
    "trajectories.water_side": Text("Water side", "Waterzijde"),
    "terrain": Text("Terrain model", "Hoogtemodel"),
    "terrain.bathymetry": Text("Bed levels", "Bodemhoogte"),
    "terrain.water": Text("Outlines of water", "Watervlakken"),
    "terrain.buildings": Text("Buildings", "Panden"),
    "soil": Text("Subsoil", "Ondergrond"),
    "investigations": Text("CPTs and borings", "Sonderingen en boringen"),
    "investigations.reach": Text("Reach of a CPT or boring, m", "Bereik van grondonderzoek, m"),
    "investigations.body_length": Text(
        "Length of a soil body, m", "Lengte van een grondlichaam, m"
    ),
    "investigations.exclude": Text("Files that are left out", "Weggelaten grondonderzoek"),
    "investigations.corrections": Text(
        "Own reading of the layers", "Eigen interpretatie van de lagen"
    ),
    "loads": Text("Hydraulic loads", "Hydraulische belastingen"),
    "loads.reach": Text("Reach of a load location, m", "Bereik van een belastinglocatie, m"),
    "loads.hbn_discharge": Text("Discharge of the HBN, m³/s/m", "Debiet voor het HBN, m³/s/m"),
    "loads.allow_unconfirmed": Text(
        "Unconfirmed methods may decide a pass", "Goedkeuren op onbevestigde methoden toegestaan"
    ),
    "attributes": Text("Properties along the dike", "Kenmerken langs de dijk"),
    "points": Text("Characteristic points", "Karakteristieke punten"),
    "profiles": Text("Cross-sections", "Dwarsprofielen"),
    "profiles.spacing": Text(
        "Spacing of the cross-sections, m", "Afstand tussen de dwarsprofielen, m"
    ),
    "profiles.outside": Text("Length on the water side, m", "Profiellengte buitendijks, m"),
    "profiles.inside": Text("Length on the land side, m", "Profiellengte binnendijks, m"),
    "profiles.learn": Text("Learn from corrected points", "Leren van gecorrigeerde punten"),
    "sections": Text("Division into sections", "Vakindeling"),
    "sections.min_length": Text("Shortest section, m", "Minimale vaklengte, m"),
    "sections.max_length": Text("Longest section, m", "Maximale vaklengte, m"),
    "sections.detail": Text("Detail of the division", "Detail van de vakindeling"),
    "sections.mode": Text("An own division", "Een eigen vakindeling"),
    "posts": Text("Dike posts", "Dijkpalen"),
    "judgements": Text("Own verdicts", "Eigen oordelen"),
    "reviews": Text("Reviewed stretches", "Nagekeken strekkingen"),
}


class Stated(NamedTuple):
    key: str
    label: str
    value: str
    is_literal: bool  # a file name or another word just as the user typed it


def settings_of(result: Result, wording: Wording) -> list[Stated]:
    """Return the keys of the project file, without those of mechanisms of another rule set."""
    labels, fields = input_labels(result.rules.name) | LABELS, _fields(result)
    found = []
    for key, value in result.settings.items():
        parts = key.split(".")
        names = [".".join(parts[:n]) for n in range(len(parts), 0, -1)]
        field = fields.get(key)
        label = field.label if field else next((labels[n] for n in names if n in labels), "")
        label = label or labels.get(parts[-1], "") if parts[0] == "defaults" else label
        if parts[0] not in UNTOLD and (label or parts[0] == "defaults"):
            found.append(Stated(key, wording.say(label), *_in_words(key, value, field, wording)))
    return found


def _fields(result: Result) -> dict[str, Field]:
    fields: dict[str, Field] = {}
    for takes in (method.taken for method in result.methods.values()):
        fields |= {f"defaults.{name}": one for name, one in takes.attributes.items()}
        fields |= {one.name: one.field for one in takes.of(Setting)}
        for group in takes.of(Group):
            fields |= {
                f"{group.name}.{one.name}": one.qualified(
                    group.label.lower(), group.label.nl.lower()
                )
                for one in group.fields
            }
    return fields


def _in_words(key: str, value: object, field: Field | None, wording: Wording) -> tuple[str, bool]:
    if isinstance(value, bool):
        return wording.t("yes", "ja") if value else wording.t("no", "nee"), False
    if isinstance(value, int | float):
        return (
            f"{wording.figure(value, '.10g')} {wording.unit(field) if field else ''}".strip(),
            False,
        )
    words = wording.code(key, str(value))
    return words, words == str(value)
