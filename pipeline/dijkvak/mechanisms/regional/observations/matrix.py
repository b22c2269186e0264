"""The observation matrices (App. 7 for dikes, App. 8 for structures)."""

from collections.abc import Collection
from typing import NamedTuple

from dijkvak.core.errors import InputError
from dijkvak.core.text import Text, joined, simplified, suggestion
from dijkvak.core.verdict import FAIL, NO_DATA, PASS, TAILORED, Outcome
from dijkvak.mechanisms.regional.rules import RegionalRules, Track

OBSERVED = Text("observed", "waargenomen")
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


class Inspection(NamedTuple):
    load_seen: str
    traffic_load_applies: bool = True
    strength_unchanged: bool = False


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


def judged(track: Track, codes: Collection[str], seen: Inspection, rules: RegionalRules) -> Outcome:
    for verdict, signs in ((FAIL, track.fail), (TAILORED, track.tailored)):
        if found := set(codes).intersection(signs):
            return Outcome(verdict, joined([OBSERVED, named(found, rules)], ": "))
    if not track.proved_by:
        return Outcome(NO_DATA, NO_PROOF)
    if seen.load_seen not in track.proved_by:
        return Outcome.lacking({"load_seen": NOT_LOADED})
    if seen.load_seen != "design" and track.traffic and seen.traffic_load_applies:
        return Outcome.lacking({"load_seen": UNDER_TRAFFIC})
    if track.object_type == "structure" and not seen.strength_unchanged:
        return Outcome.lacking({"strength_unchanged": MAY_HAVE_AGED})
    return Outcome(PASS, WITHSTOOD)
