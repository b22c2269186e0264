"""The quantities of grass covers that users give as attributes.

Each has the name of the calculator field that it feeds, with `grass_` in front where that name
would be ambiguous along a dike.
"""

from typing import Any

from dijkvak.core.fields import Field, level_field
from dijkvak.core.text import Text


def number(name: str, en: str, nl: str, unit: str = "", **options: Any) -> Field:
    """A quantity that can't be negative."""
    return Field(
        name, Text(en, nl), unit, **({} if "above" in options else {"at_least": 0}) | options
    )


def flag(name: str, en: str, nl: str, *aliases: str) -> Field:
    return Field(name, Text(en, nl), kind="flag", aliases=dict.fromkeys(aliases, 1))


SOD_QUALITY = Field(
    "sod_quality",
    Text("Sod quality", "Zodekwaliteit"),
    kind="text",
    choices={
        "closed": ("gesloten", "gesloten zode", "gesloten graszode"),
        "open": ("open zode", "open graszode"),
        "fragmentary": ("fragmentarisch", "fragmentarische zode", "fragmentarische graszode"),
    },
    aliases=dict.fromkeys(
        ("zodekwaliteit", "graskwaliteit", "kwaliteit_graszode", "zodekwal", "graszode", "zode"), 1
    ),
)
DIKE_TYPE = Field(
    "dike_type",
    Text("Dike type", "Dijkopbouw"),
    kind="text",
    choices={
        "clay": ("klei", "kleidijk", "kleikade", "kleikern"),
        "clay_on_sand": (
            "klei op zand",
            "zandkern",
            "zandkern met kleibekleding",
            "zanddijk met kleibekleding",
        ),
        "sand": ("zand", "zanddijk", "zandkade", "gras op zand"),
        "peat": ("veen", "veendijk", "veenkade"),
    },
    aliases=dict.fromkeys(("dijktype", "dijkopbouw", "type_dijk", "opbouw"), 1),
)
CLAY_THICKNESS = number(
    "clay_thickness",
    "Thickness of the clay cover, with the sod",
    "Dikte van de kleilaag, met de zode",
    "m",
    at_most=15,
    aliases=dict.fromkeys(("kleidikte", "kleilaagdikte", "dikte_kleilaag", "dikte_klei"), 1),
    hint=Text("Write 80 cm as 0.8.", "Schrijf 80 cm als 0,8."),
)
SUBSIDENCE = number(
    "subsidence",
    "Subsidence of the crest until the end of the period",
    "Kruindaling tot de peildatum",
    "m",
    at_most=3,
    aliases=dict.fromkeys(("kruindaling", "bodemdaling", "zetting"), 1),
    hint=Text("Write 10 cm as 0.1.", "Schrijf 10 cm als 0,1."),
)
CLAY_CORE_LEVEL = level_field(
    "clay_core_level",
    "Top of the clay core",
    "Bovenkant van de kleikern",
    aliases={"hoogte_kleikern": 1, "kleikernhoogte": 1},
)
