"""The observation matrices (App. 7 for dikes, App. 8 for structures)."""

from collections.abc import Collection

from dijkvak.core.errors import InputError
from dijkvak.core.text import Text, joined, simplified, suggestion
from dijkvak.core.verdict import FAIL, NO_DATA, PASS, TAILORED
from dijkvak.mechanisms.regional.rules import RegionalRules, Track

WITHSTOOD = Text(
    "no sign of failure under a load that counts", "geen faalsignaal bij een belasting die meetelt"
)
NOT_LOADED = Text(
    "not inspected under a load that proves anything (load_seen)",
    "niet geïnspecteerd bij een belasting die iets bewijst (load_seen)",
)
NO_PROOF = Text("observation cannot prove this", "dit is met waarneming niet te bewijzen")
UNDER_TRAFFIC = Text(
    "with traffic, only the design load proves stability (load_seen)",
    "met verkeer bewijst alleen de maatgevende belasting de stabiliteit (load_seen)",
)
MAY_HAVE_AGED = Text(
    "the strength may have changed since (strength_unchanged)",
    "de sterkte kan sindsdien zijn veranderd (strength_unchanged)",
)


def code_of(word: str, rules: RegionalRules) -> str:
    """The code that an inspector means, from the code itself or its Dutch name."""
    for code, name in rules.signs.items():
        if simplified(word) in (simplified(code), simplified(name)):
            return code
    unknown = Text(
        f"'{word}' is not a known observation code.", f"'{word}' is geen bekende waarnemingscode."
    )
    listed = Text(
        "The manual lists the codes under Observations.",
        "De handleiding noemt de codes onder Observations.",
    )
    known = [*rules.signs, *rules.signs.values()]
    raise InputError(joined([unknown, suggestion(word, known) or listed], " "))


def named(codes: Collection[str], rules: RegionalRules) -> Text:
    return joined((Text(code.replace("_", " "), rules.signs[code]) for code in sorted(codes)), ", ")


def judged(
    track: Track,
    codes: Collection[str],
    rules: RegionalRules,
    *,
    load_seen: str,
    traffic: bool,
    strength_unchanged: bool,
) -> tuple[str, Text]:
    """The verdict on one track, and its reason."""
    for verdict, signs in ((FAIL, track.fail), (TAILORED, track.tailored)):
        if seen := set(codes).intersection(signs):
            return verdict, joined([Text("observed", "waargenomen"), named(seen, rules)], ": ")
    if load_seen not in track.proved_by:
        return NO_DATA, NOT_LOADED if track.proved_by else NO_PROOF
    if load_seen != "design" and track.traffic and traffic:
        return NO_DATA, UNDER_TRAFFIC
    if track.object_type == "structure" and not strength_unchanged:
        return NO_DATA, MAY_HAVE_AGED
    return PASS, WITHSTOOD
