"""The observation matrices: App. 7 for dikes, and App. 8 for structures.

A track is one way of failing, and one row of a matrix. It lists the codes of what can be seen.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from dijkvak.core.errors import InputError, refusal
from dijkvak.core.inputs import Record
from dijkvak.core.rules import Rules
from dijkvak.core.text import Text, joined, simplified, suggestion
from dijkvak.core.verdict import FAIL, NO_DATA, PASS, TAILORED, Outcome
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional.rules import RULES, RegionalRules, regional_rules

NOTHING_SEEN = ("", "none", "geen")

OBSERVED = Text("observed", "waargenomen")
WITHSTOOD = Text(
    "no sign of failure under a load that counts",
    "geen faalsignaal waargenomen bij een voldoende hoge belasting",
)
NOT_LOADED = Text(
    "not inspected under a load that proves anything (load_seen)",
    "niet geïnspecteerd bij een voldoende hoge belasting (load_seen)",
)
NO_PROOF = Text(
    "observation cannot prove this", "dit faalspoor is niet op waarnemingen goed te keuren"
)
UNDER_TRAFFIC = Text(
    "with traffic, only the design load proves stability (load_seen)",
    "bij verkeersbelasting is de stabiliteit alleen aangetoond door een inspectie onder "
    "maatgevende omstandigheden (load_seen)",
)
MAY_HAVE_AGED = Text(
    "the strength may have changed since (strength_unchanged)",
    "de sterkte kan sinds de inspectie zijn afgenomen (strength_unchanged)",
)


class Meaning(NamedTuple):
    """What one row of an inspection's map says."""

    code: str | None  # None where nothing was seen
    object_type: str  # dike or structure
    tracks: tuple[str, ...]  # those that it speaks of


@dataclass(frozen=True)
class Inspection:
    """The input of a matrix: what was seen of one track, and under which load."""

    track: str
    codes: frozenset[str]
    load_seen: str
    traffic_load_applies: bool = True
    strength_unchanged: bool = False


@dataclass(frozen=True)
class Signs:
    """The codes of an inspection, by what they mean for its track."""

    fail: frozenset[str]
    tailored: frozenset[str]
    weakness: frozenset[str]

    @property
    def of_failure(self) -> frozenset[str]:
        return self.fail | self.tailored


def code_of(word: str, rules: RegionalRules) -> str:
    """Return the code that an inspector means, from the code itself or its Dutch name."""
    for code, name in rules.signs.items():
        if simplified(word) in (simplified(code), simplified(name)):
            return code
    unknown = Text(
        f"'{word}' is not a known observation code.", f"'{word}' is geen bekende waarnemingscode."
    )
    listed = Text(
        "The manual lists the codes under Observations.",
        "De codes staan in de handleiding, in docs/mechanisms/observations.md.",
    )
    known = [*rules.signs, *rules.signs.values()]
    raise InputError(joined([unknown, suggestion(word, known) or listed], " "))


def named(codes: Collection[str], rules: RegionalRules) -> Text:
    """Return the codes in words for people."""
    return joined((Text(code.replace("_", " "), rules.signs[code]) for code in sorted(codes)), ", ")


def meaning_of(point: Record, rule_set: Rules) -> Meaning:
    """Return what a row of an inspection's map means, or raise InputError if it makes no sense.

    A code that can be seen on both is of the dike, unless the row says that it is of a structure.
    Primary piping reads the map too, with the built-in codes.
    """
    rules = regional_rules(rule_set) if rule_set.name == "regional" else RULES
    seen, stated_track = point["code"] or "", point["track"]
    if stated_track:
        any_track = f.TRACK.but(choices=dict.fromkeys(rules.tracks, ()))
        stated_track = any_track.checked_word(stated_track)
    code = None if simplified(seen) in NOTHING_SEEN else code_of(seen, rules)
    with_code = {name: track for name, track in rules.tracks.items() if code in track.codes}
    possible = [rules.tracks[stated_track]] if stated_track else with_code.values()
    kind = point["object_type"] or min((track.object_type for track in possible), default="dike")
    tracks = tuple(name for name, track in with_code.items() if track.object_type == kind)
    if code and not tracks:
        raise refusal(
            f"{code} is no observation on a {kind}. Check code and object_type.",
            f"{code} is geen waarneming bij object_type {kind}. Controleer code en object_type.",
        )
    if code is None and kind == "structure" and not stated_track:
        raise refusal(
            "a structure without a sign needs the track for which it was inspected.",
            "vul bij een kunstwerk zonder faalsignaal in op welk faalspoor is "
            "geïnspecteerd (track).",
        )
    return Meaning(code, kind, tracks or ((stated_track,) if stated_track else ()))


def evaluate(inspections: Iterable[Inspection], rules: Rules) -> Mapping[Inspection, Signs]:
    """Return for each inspection the signs that its track's row of the matrix finds in it.

    A boil that carries sand means piping, and says nothing of overtopping (App. 7):

    >>> from dijkvak.core.rules import built_in_rules
    >>> boil = frozenset({"sand_boil"})
    >>> both = [Inspection(track, boil, "daily") for track in ("piping", "overtopping")]
    >>> [sorted(signs.fail) for signs in evaluate(both, built_in_rules("regional")).values()]
    [['sand_boil'], []]
    """
    tracks = regional_rules(rules).tracks
    return {
        one: Signs(
            fail=one.codes.intersection(tracks[one.track].fail),
            tailored=one.codes.intersection(tracks[one.track].tailored),
            weakness=one.codes.intersection(tracks[one.track].weak),
        )
        for one in dict.fromkeys(inspections)
    }


def decide(inspection: Inspection, signs: Signs, rules: RegionalRules) -> Outcome:
    """Return the verdict on one track: from its signs, or else from the load that it withstood."""
    for verdict, codes in ((FAIL, signs.fail), (TAILORED, signs.tailored)):
        if codes:
            return Outcome(verdict, joined([OBSERVED, named(codes, rules)], ": "))
    track, load = rules.tracks[inspection.track], inspection.load_seen
    if not track.proved_by:
        return Outcome(NO_DATA, NO_PROOF)
    if load not in track.proved_by:
        return Outcome.lacking({f.LOAD_SEEN.name: NOT_LOADED})
    if load != "design" and track.traffic and inspection.traffic_load_applies:
        return Outcome.lacking({f.LOAD_SEEN.name: UNDER_TRAFFIC})
    if track.object_type == "structure" and not inspection.strength_unchanged:
        return Outcome.lacking({f.STRENGTH_UNCHANGED.name: MAY_HAVE_AGED})
    return Outcome(PASS, WITHSTOOD)
