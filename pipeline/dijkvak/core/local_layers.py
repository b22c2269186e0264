"""The fields of the layers that show the local subsoil."""

from dijkvak.core import quantities as q
from dijkvak.core.fields import (
    Field,
    flag,
    level_field,
    nested,
    number,
    sentence,
    whole_number,
    word,
)
from dijkvak.core.soil import AQUIFER, D70, PERMEABILITY, UNIT_WEIGHT

FIGURES = "core.local_figures.figures_of"
INVESTIGATION_ID = word("investigation_id", "CPT or boring", "Sondering of boring")
KIND = word("kind", "Kind", "Soort")
ZONE = word("zone", "Zone", "Zone")
PLACE_ID = word("place_id", "Place", "Plaats")
SCENARIO_ID = word("scenario_id", "Scenario", "Scenario")
GROUND_LEVEL = level_field("ground_level", "Ground level", "Maaiveld")
END_LEVEL = level_field("end_level", "End level", "Einddiepte")
AQUIFER_TOP = level_field("aquifer_top", "Top of the aquifer", "Bovenkant watervoerend pakket")
COVER_THICKNESS = number("cover_thickness", "Cover thickness", "Deklaagdikte", "m")

LOCAL_LAYERS: dict[str, tuple[Field, ...]] = {
    "investigations": (
        INVESTIGATION_ID,
        word("file", "File", "Bestand"),
        KIND,
        q.TRAJECTORY_ID,
        q.CHAINAGE,
        q.OFFSET,
        ZONE,
        GROUND_LEVEL,
        END_LEVEL,
        AQUIFER_TOP,
        level_field("aquifer_base", "Base of the aquifer, if reached", "Onderkant, indien bereikt"),
        COVER_THICKNESS,
        flag("used", "Used", "Gebruikt"),
        flag("deep", "Deep enough to close a gap", "Diep genoeg om zand uit te sluiten"),
        flag("second_reading", "Has a second reading", "Heeft een tweede interpretatie"),
        flag("corrected", "Read by the engineer", "Met eigen interpretatie"),
        sentence("reason", "Why it is not used", "Reden van weglaten"),
        nested(
            "layers", "Layers (top, bottom, soil, aquifer)", "Lagen (boven, onder, grond, zand)"
        ),
        nested(
            "cone_resistance", "Cone resistance per 0.1 m, MPa", "Conusweerstand per 0,1 m, MPa"
        ),
        nested("friction_ratio", "Friction ratio per 0.1 m, %", "Wrijvingsgetal per 0,1 m, %"),
    ),
    "local_soil": (
        PLACE_ID,
        q.PROFILE_ID,
        q.TRAJECTORY_ID,
        q.CHAINAGE,
        ZONE,
        number(
            "behind_toe_m", "Distance behind the inner toe", "Afstand achter de binnenteen", "m"
        ),
        GROUND_LEVEL,
        number(
            "miss_chance",
            "Chance that the CPTs missed this soil",
            "Kans dat de sonderingen deze grond misten",
            formula="core.local_soil.miss_chance",
        ),
        AQUIFER_TOP.qualified("median", "mediaan").but(formula=FIGURES),
        AQUIFER_TOP.qualified("5 % bound", "5%-grens").but(
            name="aquifer_top_high", formula=FIGURES
        ),
        COVER_THICKNESS.qualified("median", "mediaan").but(formula=FIGURES),
        COVER_THICKNESS.qualified("5 % bound", "5%-grens").but(
            name="cover_thickness_low", formula=FIGURES
        ),
    ),
    "local_scenarios": (
        PLACE_ID,
        SCENARIO_ID,
        word("source", "Source", "Bron"),
        q.SCENARIO_WEIGHT.but(name="probability", formula="core.local_soil.LocalSoil.scenarios"),
    ),
    "local_layers": (
        SCENARIO_ID,
        q.TRAJECTORY_ID,
        q.SOIL_PROFILE_ID,
        level_field("top_level", "Top", "Bovenkant"),
        level_field("bottom_level", "Bottom", "Onderkant"),
        word("soil_name", "Soil", "Grondsoort"),
        word("lithology", "Lithology", "Lithologie"),
        AQUIFER,
        UNIT_WEIGHT,
        PERMEABILITY,
        D70,
        word("built_in", "Built in, and not given", "Ingebouwd, en niet opgegeven"),
    ),
    "investigation_advice": (
        whole_number("rank", "Rank", "Volgorde"),
        KIND,
        q.TRAJECTORY_ID,
        q.CHAINAGE,
        ZONE,
        END_LEVEL,
        number("decides_m", "Length that it can decide", "Lengte die het kan beslissen", "m"),
        sentence("reason", "Why", "Toelichting"),
    ),
}
