"""What the form calls the keys of the project file that no mechanism declares."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from dijkvak.core.parsed import Parsed
from dijkvak.core.text import Text


@dataclass(frozen=True)
class Label:
    """The words for a key, and what the form can't tell from its type."""

    text: Text
    unit: str = ""
    hint: Text | None = None
    facts: Mapping[str, Parsed] = field(default_factory=dict)  # these replace the derived ones


def _label(en: str, nl: str, unit: str = "", hint: Text | None = None, **facts: object) -> Label:
    return Label(Text(en, nl), unit, hint, facts)


# The pages of the form in their order, each with its keys. Any other table gets a page of its own.
PAGES = {
    Text("Dike and terrain", "Dijk en terrein"): ("trajectories", "terrain"),
    Text("Assessment", "Beoordeling"): ("rules", "mechanisms", "norm", "assembly", "language"),
    Text("Subsoil", "Ondergrond"): ("soil", "investigations"),
    Text("Hydraulic loads", "Belastingen"): ("loads",),
    Text("Attributes", "Kenmerken"): ("attributes",),
    Text("Default values", "Standaardwaarden"): ("defaults",),
    Text("Cross-sections", "Dwarsprofielen"): ("profiles", "points"),
    Text("Sections", "Vakken"): ("sections", "posts"),
}
LAST_PAGES = {
    Text("Own verdicts", "Eigen oordelen"): ("judgements", "reviews"),
    Text("Report", "Rapport"): ("report",),
    Text("AHN download", "AHN-download"): ("ahn",),
}

# `holds` says which layers of the map are offered for a file: the shapes of vector layers, `table`
# for those without geometry, or `raster`. With `other`, a choice may also be a word of one's own.
# A key that `is_twin` says the same as another, and is shown only where a file has it.
LINES, POINTS = ["lines"], ["points"]
STRETCHES = ["lines", "polygons", "table"]
ANY_LAYER = ["points", "lines", "polygons", "table"]
SURFACES = Text(
    "Rasters, folders of rasters, or tables of surveyed profiles. The first with a value wins.",
    "Rasters, mappen met rasters, of tabellen met ingemeten profielen. De eerste met een waarde "
    "geldt.",
)
OUTLINES = Text(
    "Polygons, such as those of the BGT. They tell what a void in the terrain is.",
    "Vlakken, zoals die van de BGT. Daaruit blijkt waarom hoogtegegevens ontbreken.",
)

# By dotted name. A key that means the same in every table stands here by its last name alone.
LABELS = {
    "path": _label("Layer or file", "Laag of bestand"),
    "paths": _label("Layers or files", "Lagen of bestanden"),
    "layer": _label("Layer in the file", "Laag in het bestand"),
    "columns": _label("Column names", "Kolomnamen"),
    "crs": _label("Coordinate system, if not the file's", "Coördinatenstelsel, indien afwijkend"),
    "nodata": _label(
        "Values that mean no data",
        "Waarden voor 'geen gegevens'",
        hint=Text(
            "Values or ranges, such as: -9999; 500 .. 9999",
            "Waarden of bereiken, zoals: -9999; 500 .. 9999",
        ),
        kind="ranges",
    ),
    "unit": _label(
        "Unit of the levels",
        "Eenheid van de hoogtes",
        hint=Text(
            "If empty: as the file says, or else metres.",
            "Indien leeg: zoals het bestand zegt, of anders meters.",
        ),
    ),
    "version": _label("Version of the file", "Versie van het bestand"),
    "rules": _label(
        "Rule set",
        "Regelset",
        hint=Text(
            "Or type the path of a rule set of your own.", "Of typ het pad van een eigen regelset."
        ),
        other=True,
    ),
    "mechanisms": _label(
        "Failure mechanisms",
        "Faalmechanismen",
        hint=Text("With none ticked, all are assessed.", "Zonder keuze worden alle beoordeeld."),
    ),
    "assembly": _label("Assembly", "Assemblage"),
    "norm": _label("Test against", "Toetsen aan"),
    "language": _label("Language of map and report", "Taal van kaart en rapport", default="nl"),
    "trajectories": _label(
        "Dike lines",
        "Dijklijnen",
        hint=Text(
            "If the lines have no norm or IPO class, give it under Default values.",
            "Hebben de lijnen geen norm of IPO-klasse, geef die dan onder Standaardwaarden.",
        ),
        holds=LINES,
    ),
    "trajectories.select": _label(
        "Only these trajectories",
        "Alleen deze trajecten",
        hint=Text("Names, such as: 43-1; 43-2", "Namen, zoals: 43-1; 43-2"),
    ),
    "trajectories.water_side": _label(
        "Water side, along the line",
        "Waterzijde, in de lijnrichting",
        hint=Text(
            "Or type the name of the column that gives it.",
            "Of typ de naam van de kolom waarin die staat.",
        ),
        other=True,
    ),
    "terrain": _label("Terrain", "Terrein"),
    "terrain.paths": _label("Ground level", "Maaiveld", hint=SURFACES, holds=["raster"]),
    "terrain.bathymetry": _label("Bed under water", "Bodem onder water", holds=["raster"]),
    "terrain.water": _label("Outlines of water", "Watervlakken", hint=OUTLINES, holds=["polygons"]),
    "terrain.buildings": _label("Buildings", "Panden", hint=OUTLINES, holds=["polygons"]),
    "ahn": _label("Service of Download AHN", "Dienst van AHN downloaden"),
    "ahn.url": _label("Address", "Adres"),
    "ahn.coverage": _label("Data set", "Dataset"),
    "ahn.timeout": _label("Longest wait for a tile", "Langste wachttijd per tegel", "s"),
    "ahn.retries": _label("New tries per tile", "Nieuwe pogingen per tegel"),
    "soil": _label(
        "Subsoil",
        "Ondergrond",
        hint=Text(
            "Give a D-Soil Model file, or else segments, scenarios and soil profiles.",
            "Geef een D-Soil Model-bestand, of anders segmenten, scenario's en bodemprofielen.",
        ),
    ),
    "soil.database": _label("D-Soil Model file", "D-Soil Model-bestand"),
    "soil.segments": _label("Segments", "Segmenten", holds=["lines", "polygons"]),
    "soil.scenarios": _label("Scenarios", "Scenario's", holds=["table"]),
    "soil.profiles": _label("Soil profiles", "Bodemprofielen", holds=["table"]),
    "soil.parameters": _label("Soil parameters", "Grondparameters", holds=["table"]),
    "soil.layer": _label(
        "Layer in the file of segments", "Laag in het segmentenbestand", is_twin=True
    ),
    "investigations": _label(
        "CPTs and borings",
        "Sonderingen en boringen",
        hint=Text(
            "Each is a scenario for the dike near it. The segments above are then optional.",
            "Elk is een scenario voor de dijk in de buurt. De segmenten hierboven zijn dan niet "
            "verplicht.",
        ),
    ),
    "investigations.paths": _label(
        "GEF or BRO XML: files, folders or ZIPs", "GEF of BRO-XML: bestanden, mappen of ZIP's"
    ),
    "investigations.reach": _label("Furthest from the line", "Grootste afstand tot de lijn", "m"),
    "investigations.body_length": _label(
        "Length of a soil body",
        "Lengte van een grondlichaam",
        "m",
        hint=Text(
            "Lower it where sand channels are narrow.", "Verlaag deze waar zandbanen smal zijn."
        ),
    ),
    "investigations.exclude": _label(
        "Files to leave out",
        "Weg te laten bestanden",
        hint=Text("Names, such as: S12.gef; S13.gef", "Namen, zoals: S12.gef; S13.gef"),
    ),
    "investigations.corrections": _label(
        "Own reading of the layers",
        "Eigen interpretatie van de lagen",
        hint=Text(
            "A table with investigation_id, top_level, bottom_level and soil_name.",
            "Een tabel met investigation_id, top_level, bottom_level en soil_name.",
        ),
        holds=["table"],
    ),
    "loads": _label(
        "Hydraulic loads",
        "Hydraulische belastingen",
        hint=Text(
            "HRD databases, or one table of water levels, or one folder of results of Hydra.",
            "HRD-databases, of één tabel met waterstanden, of één map met resultaten van Hydra.",
        ),
        holds=["table"],
    ),
    "loads.locations": _label(
        "Locations of Hydra's results",
        "Locaties van de Hydra-resultaten",
        holds=["points", "table"],
    ),
    "loads.path": _label("Databases, table or folder", "Databases, tabel of map"),
    "loads.waves": _label(
        "Waves at Hydra's locations", "Golven op de Hydra-locaties", holds=["table"]
    ),
    "loads.reach": _label("Reach of a location", "Bereik van een locatie", "m"),
    "loads.statistics": _label(
        "HRD: statistics (HLCD)",
        "HRD: statistiek (HLCD)",
        hint=Text(
            "If empty: hlcd.sqlite beside each HRD.", "Indien leeg: hlcd.sqlite naast elke HRD."
        ),
    ),
    "loads.closing_levels": _label(
        "HRD: closing levels (tidal Rhine)", "HRD: sluitpeilen (Benedenrijn)"
    ),
    "loads.allow_unconfirmed": _label(
        "HRD: let unconfirmed methods decide a pass",
        "HRD: sta goedkeuren op onbevestigde methoden toe",
    ),
    "loads.hbn_discharge": _label("HRD: HBN discharge", "HRD: HBN-debiet", "m3/s/m"),
    "attributes": _label(
        "Layers with attributes",
        "Lagen met kenmerken",
        hint=Text(
            "Such as the polder level or the sod. Each column holds where its feature lies. "
            "Under Columns you see which are recognised, and say what the others mean.",
            "Zoals het polderpeil of de graszode. Elke kolom geldt waar het object ligt. Onder "
            "Kolommen ziet u welke zijn herkend, en geeft u aan wat de andere betekenen.",
        ),
        holds=ANY_LAYER,
    ),
    "attributes.reach": _label("Reach of a feature", "Bereik van een object", "m"),
    "defaults": _label(
        "Default values",
        "Standaardwaarden",
        hint=Text(
            "These hold wherever no layer gives a value.",
            "Deze gelden waar geen laag een waarde geeft.",
        ),
        kind="defaults",
    ),
    "points": _label(
        "Own toe and crest lines or points",
        "Eigen teen- en kruinlijnen of punten",
        holds=["points", "lines", "table"],
    ),
    "points.kind": _label("Kind, if no column gives it", "Soort, als geen kolom die geeft"),
    "profiles": _label("Cross-sections", "Dwarsprofielen"),
    "profiles.spacing": _label("Distance between them", "Onderlinge afstand", "m"),
    "profiles.outside": _label("Length on the water side", "Lengte aan de waterzijde", "m"),
    "profiles.inside": _label("Length on the land side", "Lengte aan de landzijde", "m"),
    "profiles.learn": _label("Learn from corrected points", "Leer van gecorrigeerde punten"),
    "sections": _label("Division into sections", "Vakindeling", holds=STRETCHES),
    "sections.min_length": _label("Shortest section", "Kortste vak", "m"),
    "sections.max_length": _label("Longest section", "Langste vak", "m"),
    "sections.detail": _label("Detail (2 is finer than 1)", "Detail (2 is fijner dan 1)"),
    "sections.path": _label("Own division", "Eigen vakindeling"),
    "sections.mode": _label("The own division is", "De eigen vakindeling is"),
    "posts": _label("Dike posts", "Dijkpalen", holds=POINTS),
    "judgements": _label(
        "Own verdicts",
        "Eigen oordelen",
        hint=Text(
            "If empty: those that you give on the map, in judgements.gpkg.",
            "Indien leeg: de oordelen die u op de kaart geeft, in judgements.gpkg.",
        ),
        holds=STRETCHES,
    ),
    "reviews": _label(
        "Reviewed stretches",
        "Nagekeken strekkingen",
        hint=Text(
            "If empty: those that you accept in the viewer, in reviews.gpkg.",
            "Indien leeg: de strekkingen die u in de viewer accepteert, in reviews.gpkg.",
        ),
        holds=STRETCHES,
    ),
    "report": _label("Title block of the report", "Titelblok van het rapport"),
    "report.title": _label("Title", "Titel"),
    "report.author": _label("Author", "Opsteller"),
    "report.reviewer": _label("Reviewer", "Controleur"),
    "report.date": _label("Date", "Datum", kind="text"),
    "piping": _label("Piping", "Piping"),
    "grass": _label("Grass cover", "Grasbekleding"),
    "flow_slide": _label("Flow slides", "Zettingsvloeiing"),
    "flow_slide.surveys.date": _label(
        "Year or date",
        "Jaar of datum",
        hint=Text("Such as 2015 or 2015-06-30.", "Zoals 2015 of 2015-06-30."),
        kind="year",
    ),
    "liner": _label("Liner systems", "Afdichtingen"),
    "regional": _label("Surroundings and inspection", "Omgeving en inspectie"),
}

# Properties of a trajectory that only one rule set uses.
ONLY_UNDER = {
    "signal_norm": ["wbi2017"],
    "lower_limit_norm": ["wbi2017"],
    "ipo_class": ["regional"],
}

# Columns whose field has no words of its own.
COLUMN_LABELS = {
    "cross_section_x": Text("X of the cross-section", "X van het dwarsprofiel"),
    "cross_section_y": Text("Y of the cross-section", "Y van het dwarsprofiel"),
}

# The words that a key can take. One that is not here goes by its first Dutch spelling.
CHOICES = {
    "wbi2017": Text("WBI 2017", "WBI 2017"),
    "regional": Text("Regional dikes (STOWA)", "Regionale keringen (STOWA)"),
    "boi": Text("BOI", "BOI"),
    "lower_limit": Text("Lower limit", "Ondergrens"),
    "signal": Text("Signal value", "Signaleringswaarde"),
    "nl": Text("Dutch", "Nederlands"),
    "en": Text("English", "Engels"),
    "auto": Text("Find it", "Automatisch"),
    "m": Text("Metres", "Meters"),
    "cm": Text("Centimetres", "Centimeters"),
    "mm": Text("Millimetres", "Millimeters"),
    "replace": Text("The whole division", "De hele indeling"),
    "add": Text("Extra boundaries", "Een aanvulling met grenzen"),
    "semi_probabilistic": Text("Semi-probabilistic", "Semi-probabilistisch"),
    "probabilistic": Text("Probabilistic", "Probabilistisch"),
    "analytic": Text("Analytic", "Analytisch"),
    "form": Text("FORM", "FORM"),
    "rankine": Text("Rankine", "Rankine"),
    "memo": Text("As in the EBGEO memo", "Volgens het EBGEO-memo"),
    "none": Text("None", "Geen"),
    "smooth": Text("None, or smooth", "Geen, of glad"),
    "bishop": Text("Bishop", "Bishop"),
    "uplift_van": Text("Uplift-Van", "LiftVan"),
    "spencer": Text("Spencer", "Spencer"),
    "ijsselmeer": Text("IJsselmeer", "IJsselmeer"),
    "markermeer": Text("Markermeer", "Markermeer"),
    "north_sea": Text("North Sea", "Noordzee"),
    "wadden_sea": Text("Wadden Sea", "Waddenzee"),
    "western_scheldt": Text("Western Scheldt", "Westerschelde"),
    "eastern_scheldt": Text("Eastern Scheldt", "Oosterschelde"),
    "lower_rivers_1_2": Text("Lower rivers, areas 1 and 2", "Benedenrivieren, deelgebied 1 en 2"),
    "lower_rivers_3_5": Text("Lower rivers, areas 3 to 5", "Benedenrivieren, deelgebied 3 t/m 5"),
}
