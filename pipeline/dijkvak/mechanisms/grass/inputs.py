"""The keys under `[grass]`: drawn outer profiles, crest level curves, and an unconfirmed rule."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from dijkvak.core.arrays import objects
from dijkvak.core.errors import InputError
from dijkvak.core.fields import flag
from dijkvak.core.inputs import Along, Attribute, Files, Prepared, Setting
from dijkvak.core.loads import FrequencyLine
from dijkvak.core.steps import Steps
from dijkvak.core.text import Text, joined, some, suggestion
from dijkvak.mechanisms.grass.fields import PRFL
from dijkvak.physics.overtopping.profile import OuterProfile


@dataclass(frozen=True, eq=False)
class DrawnSlope:
    """The outer slope of one profile file."""

    file_name: str
    profile: OuterProfile  # a valid one
    crest_level: float  # m NAP
    has_wall: bool
    is_repaired: bool


@dataclass(frozen=True, eq=False)
class NamedLine:
    """A frequency line from a file, with the names by which a project can refer to it."""

    names: frozenset[str]  # of the file and of its folders, in lower case
    line: FrequencyLine


def lines_named(name: str, lines: Sequence[NamedLine]) -> list[FrequencyLine]:
    """Return the lines that have every part of a name, which may hold folders."""
    wanted = set(_parts_of(name))
    return [one.line for one in lines if wanted <= one.names]


def drawn_slopes(along: Along) -> Steps | None:
    """Return the DrawnSlope that the attribute `prfl` names at each place, or None without files.

    A stretch gets only the steps within it, so a changed file leaves the others in the cache.
    """
    slopes = along.given(PROFILE_FILES) or {}
    named = along.attributes.get(PRFL.name, Steps.constant(None))
    found = {name: slopes.get(_parts_of(name)[-1]) for name in named.values if name}
    if unknown := [name for name, slope in found.items() if slope is None]:
        problem = Text(
            f"prfl is {some(unknown)}, but `profiles` under [grass] has no file of that name, "
            "nor a single one with that ID. Add the file there, or correct the name.",
            f"prfl is {some(unknown)}, maar `profiles` onder [grass] heeft geen bestand met "
            "die naam, en ook niet precies één met dat ID. Voeg het bestand toe, of verbeter "
            "de naam.",
        )
        raise InputError(joined([problem, suggestion(unknown[0], slopes)], " "))
    return replace(named, values=objects(map(found.get, named.values))) if slopes else None


def _parts_of(path: str) -> list[str]:
    """Return the folders and the file in a name, as they are compared."""
    return re.split(r"[\\/]+", path.strip().strip("\\/").casefold())


# By each name that a file goes by, in lower case.
PROFILE_FILES: Files[Mapping[str, DrawnSlope] | None] = Files(
    "grass.profiles", Text("Outer profiles (.prfl)", "Buitenprofielen (.prfl)"), "prfl"
)
DRAWN_SLOPES = Prepared(
    "grass.drawn_slopes", (PROFILE_FILES, Attribute(PRFL, ends_section=False)), drawn_slopes
)
# Each gives the crest level in m NAP that keeps the overtopping under some discharge.
CREST_CURVES: Files[tuple[NamedLine, ...] | None] = Files(
    "grass.crest_curves",
    Text("Crest level curves (ffq.txt)", "Frequentielijnen van het HBN (ffq.txt)"),
    "ffq",
)
ALLOW_UNCONFIRMED = Setting.under(
    "grass",
    flag(
        "allow_unconfirmed",
        "Allow the unconfirmed clay core rule",
        "Sta de onbevestigde kleikernregel toe",
        default=False,
    ),
)
