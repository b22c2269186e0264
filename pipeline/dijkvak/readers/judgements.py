"""The engineer's own verdicts and reviews, from lines on the map or from a table."""

import hashlib
import json
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

import numpy as np

from dijkvak.core import outputs
from dijkvak.core import quantities as q
from dijkvak.core.errors import Problems, at, refuse_many
from dijkvak.core.judgements import ACCEPTED, ALL, NO_DITCH, Judgement, Review, Row
from dijkvak.core.text import Text, dutch
from dijkvak.core.trajectory import Trajectory
from dijkvak.core.verdict import FAIL, NOT_APPLICABLE, PASS, TAILORED, VERDICTS
from dijkvak.readers.maps.vector import LayerSettings
from dijkvak.readers.stretches import StretchRow, read_stretches

SOUND = {PASS, NOT_APPLICABLE}
# The categories of WBI 2017 and the classes of the BOI that go with each verdict.
CATEGORIES = {
    PASS: ("Iv", "IIv", "IIIv", "+III", "+II", "+I", "0", "-I"),
    FAIL: ("IIIv", "IVv", "Vv", "VIv", "+III", "+II", "+I", "0", "-I", "-II", "-III"),
    TAILORED: ("VIIv",),
}
OTHER_WORDS = {
    PASS: ("passes", "voldoende"),
    FAIL: ("fails", "onvoldoende"),
    NOT_APPLICABLE: ("niet relevant",),
}
DAY_FIRST = re.compile(r"(\d\d?)[-.](\d\d?)[-.](\d{4})")  # with slashes, the month may come first

VERDICT = q.VERDICT.but(
    required=True,
    aliases={"oordeel": 1},
    choices={
        code: (str(words), words.nl, *OTHER_WORDS.get(code, ())) for code, words in VERDICTS.items()
    },
)
MOTIVATION = outputs.MOTIVATION.but(
    required=True, aliases={"motivatie": 1, "motivering": 1, "onderbouwing": 1}
)
PROBABILITY = q.PROBABILITY.but(at_least=0, thousands=True, aliases={"faalkans": 1})
CATEGORY = q.CATEGORY.but(
    aliases={"categorie": 1, "duidingsklasse": 1},
    choices={name: () for names in CATEGORIES.values() for name in names},
)
AUTHOR = outputs.AUTHOR.but(aliases={"auteur": 1, "naam": 1, "door": 1, "beoordelaar": 1})
DATE = outputs.DATE.but(aliases={"datum": 1})
STATEMENT = outputs.STATEMENT.but(
    default=ACCEPTED, choices={ACCEPTED: ("akkoord",), NO_DITCH: ("geen sloot",)}
)
MECHANISM = outputs.MECHANISM.but(
    aliases={"mechanisme": 1, "faalmechanisme": 1, "toetsspoor": 1, "spoor": 1}
)
JUDGEMENT_FIELDS = (MECHANISM.needed(), VERDICT, MOTIVATION, PROBABILITY, CATEGORY, AUTHOR, DATE)
REVIEW_FIELDS = (AUTHOR.needed(), DATE, STATEMENT)


def read_judgements(
    settings: LayerSettings,
    mechanisms: Mapping[str, Sequence[str]],
    trajectories: Sequence[Trajectory],
    problems: Problems,
) -> dict[str, list[Judgement]]:
    """Return the judgements by trajectory. `mechanisms` holds each code with its other names."""
    choices = {code: tuple(names) for code, names in mechanisms.items()} | {ALL: ("alle",)}
    fields = (JUDGEMENT_FIELDS[0].but(choices=choices), *JUDGEMENT_FIELDS[1:])
    found: dict[str, list[Judgement]] = defaultdict(list)
    faults = []
    for row in read_stretches(settings, fields, trajectories, problems):
        judgements = list(_judgements(row))
        faults += [at(row.place, fault) for fault in _contradictions(row, judgements)]
        found[row.trajectory.id] += judgements
    for trajectory_id, judgements in found.items():
        judgements.sort(key=lambda one: (one.start, one.mechanism))
        faults += _overlaps(judgements, trajectory_id)
    refuse_many(list(faults))
    return found


def read_reviews(
    settings: LayerSettings, trajectories: Sequence[Trajectory], problems: Problems
) -> dict[str, list[Review]]:
    """Return the reviews by trajectory. They may overlap, since two people may check one place."""
    found: dict[str, list[Review]] = defaultdict(list)
    for row in read_stretches(settings, REVIEW_FIELDS, trajectories, problems):
        found[row.trajectory.id] += [
            Review(start, end, *_signature(row, number), row.record["statement"])
            for number, (start, end) in enumerate(row.spans)
        ]
    return {name: sorted(reviews, key=lambda one: one.start) for name, reviews in found.items()}


def _judgements(row: StretchRow) -> Iterator[Judgement]:
    """Yield a row's judgement. If it is in several pieces, they share its probability."""
    record, length = row.record, sum(end - start for start, end in row.spans)
    probability = np.nan if record["probability"] is None else record["probability"]
    probability = 1 / probability if probability > 1 else probability  # as with a norm
    for number, (start, end) in enumerate(row.spans):
        yield Judgement(
            start,
            end,
            *_signature(row, number),
            record["mechanism"],
            record["verdict"],
            record["motivation"],
            probability * ((end - start) / length),
            record["category"],
        )


def _signature(row: StretchRow, span: int) -> tuple[str | None, str | None, Row]:
    """Return the author, the date and the origin of one of a row's spans."""
    date = row.record["date"] and _as_iso(row.record["date"])
    said = json.dumps([row.trajectory.id, span, row.record | {"date": date}], sort_keys=True)
    return (
        row.record["author"],
        date,
        Row(row.place, hashlib.sha256(said.encode()).hexdigest()[:16]),
    )


def _as_iso(date: str) -> str:
    """Return a date in one form, since a spreadsheet rewrites it whenever it saves the file.

    >>> _as_iso("2-1-2027"), _as_iso("2027/01/02 00:00:00"), _as_iso("1/2/2027")
    ('2027-01-02', '2027-01-02', '1/2/2027')
    """
    if match := DAY_FIRST.match(date):
        day, month, year = map(int, match.groups())
        date = f"{year}-{month:02d}-{day:02d}{date[match.end() :]}"
    date = re.sub(r"^(\d{4})/(\d\d)/", r"\1-\2-", date)
    return re.sub(r"[ T]00:00(:00)?$", "", date)


def _contradictions(row: StretchRow, judgements: Sequence[Judgement]) -> Iterator[Text]:
    """Yield what one row states that can't all be true."""
    first, probability = judgements[0], sum(one.probability for one in judgements)
    verdict, norm = VERDICTS[first.verdict], row.trajectory.norm
    if first.category and first.category not in CATEGORIES.get(first.verdict, ()):
        yield Text(
            f"category {first.category} does not go with the verdict '{verdict}'. Correct either.",
            f"categorie {first.category} past niet bij het oordeel '{verdict.nl}'. Verbeter een "
            "van beide.",
        )
    if probability > 0 and first.mechanism == ALL:
        yield Text(
            "a probability holds for one mechanism. Name it, or leave the probability empty.",
            "een faalkans geldt voor één mechanisme. Noem dat, of laat de faalkans leeg.",
        )
    elif probability > 0 and first.verdict not in CATEGORIES:
        yield Text(
            f"a probability does not go with the verdict '{verdict}'. Leave it empty.",
            f"een faalkans past niet bij het oordeel '{verdict.nl}'. Laat die leeg.",
        )
    elif probability > norm and first.verdict == PASS:
        yield Text(
            "a stretch can't pass with a probability of {p:odds} per year, as the norm of the "
            "whole trajectory is {norm:odds}. Correct the verdict or the probability.",
            "een strekking kan niet voldoen met een faalkans van {p:odds} per jaar, want de norm "
            "van het hele traject is {norm:odds}. Verbeter het oordeel of de faalkans.",
        ).filled(p=probability, norm=norm)


def _overlaps(judgements: Sequence[Judgement], trajectory_id: str) -> Iterator[Text]:
    """Yield where two judgements clash. One for all mechanisms may lie under one that agrees."""
    for first, second in combinations(judgements, 2):
        start, end = second.start, min(first.end, second.end)
        mechanisms, verdicts = {first.mechanism, second.mechanism}, {first.verdict, second.verdict}
        agree = len(verdicts) == 1 or verdicts <= SOUND
        if start >= end or (len(mechanisms) == 2 and (ALL not in mechanisms or agree)):
            continue
        one, other = first.row.place, second.row.place
        code = min(mechanisms - {ALL}, default=ALL)
        en, nl = (
            ("overlap", "overlappen")
            if agree
            else ("overlap and contradict each other", "overlappen en spreken elkaar tegen")
        )
        yield Text(
            f"{one} and {other} {en}: both judge {code} from {start:.0f} to {end:.0f} m of "
            f"{trajectory_id}. Shorten or remove one.",
            f"{dutch(one)} en {dutch(other)} {nl}: beide beoordelen {code.upper()} van {start:.0f} "
            f"tot {end:.0f} m van {trajectory_id}. Kort er een in, of verwijder er een.",
        )
