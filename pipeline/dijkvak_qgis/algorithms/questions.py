"""What the forms ask, and where each answer goes in the project file."""

from __future__ import annotations

from ..parsed import Document
from . import entries as e

LINE = e.Layer("LINES", ("Dike lines", "Dijklijnen"), "trajectories", kinds=e.LINES, required=True)
TERRAIN = e.Rasters(
    "TERRAIN",
    ("Terrain (AHN ground model)", "Terrein (AHN-maaiveld)"),
    "terrain.paths",
    required=True,
)
WATER_SIDE = e.Choice(
    "WATER_SIDE",
    ("Water side, along the line's direction", "Waterzijde, in de richting van de lijn"),
    "trajectories.water_side",
    options={
        "auto": ("Find it", "Automatisch"),
        "left": ("Left", "Links"),
        "right": ("Right", "Rechts"),
    },
)
BATHYMETRY = e.Rasters(
    "BATHYMETRY", ("Bathymetry", "Bodemhoogte onder water"), "terrain.bathymetry", advanced=True
)
PROFILES = (
    e.Number(
        "SPACING",
        ("Distance between cross-sections [m]", "Afstand tussen dwarsprofielen [m]"),
        "profiles.spacing",
    ),
    e.Number(
        "OUTSIDE",
        ("Length on the water side [m]", "Lengte aan de waterzijde [m]"),
        "profiles.outside",
        advanced=True,
    ),
    e.Number(
        "INSIDE",
        ("Length on the land side [m]", "Lengte aan de landzijde [m]"),
        "profiles.inside",
        advanced=True,
    ),
    e.Layers(
        "POINTS",
        ("Your own toe and crest lines or points", "Eigen teen- en kruinlijnen of punten"),
        "points",
        advanced=True,
    ),
)
SECTIONS = (
    e.Number(
        "DETAIL",
        ("Detail (2 is finer than 1)", "Detail (2 is fijner dan 1)"),
        "sections.detail",
    ),
    e.Number(
        "MIN_LENGTH",
        ("Shortest section [m]", "Kortste vak [m]"),
        "sections.min_length",
        advanced=True,
    ),
    e.Number(
        "MAX_LENGTH",
        ("Longest section [m]", "Langste vak [m]"),
        "sections.max_length",
        advanced=True,
    ),
    e.Layer("DIVISION", ("Your own sections", "Eigen vakindeling"), "sections", advanced=True),
    e.Choice(
        "DIVISION_MODE",
        ("Your own sections are", "De eigen vakindeling is"),
        "sections.mode",
        options={
            "replace": ("The whole division", "De hele indeling"),
            "add": ("Extra boundaries", "Een aanvulling met grenzen"),
        },
        advanced=True,
    ),
)
ATTRIBUTES = e.Layers(
    "ATTRIBUTES",
    ("Layers with attributes", "Lagen met kenmerken"),
    "attributes",
)
SOIL = (
    e.Layer("SOIL_SEGMENTS", ("Soil: segments", "Ondergrond: segmenten"), "soil.segments"),
    e.File("SOIL_SCENARIOS", ("Soil: scenarios", "Ondergrond: scenario's"), "soil.scenarios"),
    e.File("SOIL_PROFILES", ("Soil: profiles", "Ondergrond: bodemprofielen"), "soil.profiles"),
    e.Files("SOIL_PARAMETERS", ("Soil: parameters", "Ondergrond: parameters"), "soil.parameters"),
    e.File(
        "SOIL_DATABASE",
        (
            "Soil: a D-Soil Model file, in place of the four",
            "Ondergrond: D-Soil Model-bestand, in plaats van de vier",
        ),
        "soil.database",
    ),
)
LOADS = (
    e.File(
        "LOADS",
        ("Hydraulic loads: an HRD or a table", "Hydraulische belastingen: HRD of tabel"),
        "loads.path",
    ),
    e.File(
        "LOADS_FOLDER",
        ("Hydraulic loads, as a folder", "Hydraulische belastingen, als map"),
        "loads.path",
        folder=True,
        advanced=True,
    ),
    e.File(
        "LOAD_STATISTICS",
        ("Statistics of an HRD, if not beside it", "Statistiek van een HRD, indien elders"),
        "loads.statistics",
        advanced=True,
    ),
    e.Files(
        "LOAD_LOCATIONS",
        ("Locations of the loads in that folder", "Locaties van de belastingen in die map"),
        "loads.locations",
        advanced=True,
    ),
)
NORMS = (
    e.Choice(
        "NORM",
        ("Test against", "Toetsen aan"),
        "norm",
        options={
            "lower_limit": ("Lower limit", "Ondergrens"),
            "signal": ("Signal value", "Signaleringswaarde"),
        },
    ),
    e.Number(
        "LOWER_LIMIT_NORM",
        ("Lower limit, if the lines have none [years]", "Ondergrens, als de lijn die mist [jaar]"),
        "defaults.lower_limit_norm",
    ),
    e.Number(
        "SIGNAL_NORM",
        (
            "Signal value, if the lines have none [years]",
            "Signaleringswaarde, als de lijn die mist [jaar]",
        ),
        "defaults.signal_norm",
    ),
    e.Choice(
        "ASSEMBLY",
        ("Assembly", "Assemblage"),
        "assembly",
        options={"wbi2017": ("WBI 2017", "WBI 2017"), "boi": ("BOI", "BOI")},
        advanced=True,
    ),
)
IPO_CLASS = e.Choice(
    "IPO_CLASS",
    ("IPO class, if the lines have none", "IPO-klasse, als de lijn die mist"),
    "defaults.ipo_class",
    options={"": ("From the lines", "Uit de lijnen")}
    | {name: (name, name) for name in ("I", "II", "III", "IV", "V")},
)
DEFAULTS = e.NamedValues(
    "DEFAULTS",
    (
        "Values where no layer gives one, each on a line: polder_level = 1.2",
        "Waarden waar geen laag die geeft, elk op een regel: polder_level = 1.2",
    ),
    "defaults",
    advanced=True,
)


def of_mechanisms(declared: Document) -> e.Entry:
    """Return the entry for an input that mechanisms declare, as the catalogue describes it."""
    key, kind, default = declared["name"], declared["kind"], declared.get("default")
    unit = f" [{declared['unit']}]" if declared.get("unit") else ""
    users = ", ".join(declared["used_by"]).upper()
    label = tuple(f"{declared['label'][language]}{unit} ({users})" for language in ("en", "nl"))
    entry: Document = {
        "name": key.replace(".", "_").upper(),
        "label": label,
        "key": key,
        "advanced": True,
        "default": default,
    }
    if kind == "map":
        return e.Map(**entry, kinds=tuple(e.SHAPES[shape] for shape in declared["shapes"]))
    if declared.get("choices"):
        words = sorted(declared["choices"], key=lambda word: word != default)
        labels = {word: tuple(declared["choice_labels"][word].values()) for word in words}
        return e.Choice(**entry, options=labels)
    if kind in ("number", "integer"):
        return e.Number(**entry, minimum=declared["minimum"], whole=kind == "integer")
    return {"file": e.File, "flag": e.Flag}.get(kind, e.Text)(**entry)
