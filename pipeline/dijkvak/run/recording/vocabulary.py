"""The words for the codes and names in a result, so that the plugin can show them unaided."""

import functools
import json
from collections.abc import Sequence

from dijkvak.core.codes import words_of
from dijkvak.core.fields import Field
from dijkvak.core.inputs import Key, LoadColumn, Property
from dijkvak.core.layers import Layer, layers
from dijkvak.core.soil import AQUIFER
from dijkvak.core.text import Text, translated
from dijkvak.readers.judgements import CATEGORIES
from dijkvak.run.project import Project
from dijkvak.subjects import MECHANISMS

# What a mechanism may lack, beside the inputs that it declares.
LACKED = {
    "terrain": Text("Terrain levels", "Hoogtegegevens"),
    "bathymetry": Text("Bed levels", "Bodemhoogtes"),
    "dike_geometry": Text("Toe and crest points", "Teen- en kruinpunten"),
    "soil": Text("Subsoil", "Ondergrond"),
    "loads": Text("Hydraulic loads", "Hydraulische belastingen"),
    "norm": Text("Norm", "Norm"),
    "top_layer": Text("Soil above the soil profile", "Grond boven het bodemprofiel"),
    "slip_plane": Text("A valid slip plane", "Een geldig glijvlak"),
    "convergence": Text("A calculation that converges", "Een berekening die convergeert"),
    "stability": Text("Slope stability", "Macrostabiliteit"),
    "cpts": Text("Cone penetration tests", "Sonderingen"),
    "investigations": Text("CPTs and borings", "Sonderingen en boringen"),
    AQUIFER.name: Text("Which soils are aquifers", "Welke lagen watervoerend zijn"),
}


@functools.cache
def input_labels(rules: str) -> dict[str, Text]:
    """Return the label of every name that `assumed`, `missing` and `depends_on` can hold."""
    labels = dict(LACKED)
    for mechanism in (one for one in MECHANISMS if one.rules == rules):
        takes = mechanism.taken
        fields: list[Field] = [*takes.attributes.values(), *takes.soil_parameters.values()]
        fields += [one.field for one in takes.of(LoadColumn)]
        fields += [one.field for one in takes.of(Property)]
        fields += [one.field for one in mechanism.assumptions.values()]
        labels |= {name: key.label for key in takes.of(Key) for name in (key.key, key.name)}
        labels |= {one.name: one.label for one in fields}
    return labels


def facts_for_the_plugin(project: Project, listed: Sequence[Layer]) -> dict[str, str]:
    """Return the facts of `run_info` from which the plugin builds its legend and its viewer."""
    rules, language, declared = project.rules.name, project.language, layers(project.rules.name)
    names = {column.name for layer in listed for column in layer.columns if column.kind == "text"}
    words = {name: words_of(name, rules) for name in sorted(names)} | {"names": input_labels(rules)}
    is_boi = project.settings.assembly == "boi"
    facts = {
        "layers": [
            {
                "name": layer.name,
                "title": translated(layer.title, language),
                "group": layer.group,
                "visible": layer.visible,
            }
            for layer in listed
        ],
        "vocabulary": {
            name: {code: translated(text, language) for code, text in own.items()}
            for name, own in words.items()
            if own
        },
        "judgeable": {
            code: translated(declared[code].title, language) for code in project.judgeable
        },
        "categories": {
            verdict: [name for name in categories if name.endswith("v") != is_boi]
            for verdict, categories in CATEGORIES.items()
        },
        "soil_purposes": {one.code: one.taken.purposes for one in project.mechanisms},
    }
    return {name: json.dumps(fact, ensure_ascii=False) for name, fact in facts.items()}
