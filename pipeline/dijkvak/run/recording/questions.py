"""What a run has assumed, and what it asks the user to find out."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from dijkvak.core.arrays import Table, from_rows
from dijkvak.core.assumptions import Assumption
from dijkvak.core.mechanism import Mechanism
from dijkvak.core.rules import Rules
from dijkvak.core.text import Text, dutch, joined
from dijkvak.core.verdict import NO_DATA, is_missing, names_in
from dijkvak.subjects import ATTRIBUTES

Span = tuple[str, float, float]  # a trajectory's id, and a start and an end in m
# These have several causes, of which the reason of one section tells only one.
OF_THE_TERRAIN = {
    "terrain": Text(
        "the terrain is absent or has a void: add rasters or surveyed profiles",
        "hoogtegegevens ontbreken: voeg rasters of ingemeten profielen toe",
    ),
    "dike_geometry": Text(
        "no dike shows, or a toe or crest is doubtful: check the cross-sections to review",
        "geef de teen- en kruinpunten aan, of merk de strekking aan als hoge grond",
    ),
}


def assumptions_of(
    mechanism: Mechanism, sections: Table, trajectory_id: str, rules: Rules
) -> Table:
    """Return the rows of the table `assumptions` for one mechanism on one trajectory.

    An unknown decides the grey sections that miss it. A prescribed value decides the fails that it
    could turn.
    """
    deciding = [
        names_in(missing if verdict == NO_DATA else None, depends_on)
        for verdict, missing, depends_on in zip(
            sections["verdict"], sections["missing"], sections["depends_on"], strict=True
        )
    ]
    used = (mechanism.assumptions[name] for name in sorted(names_in(*sections["assumed"])))
    return from_rows(
        [
            {
                "trajectory_id": trajectory_id,
                "mechanism": mechanism.code,
                "name": one.name,
                "kind": one.kind,
                "value": one.in_words(one.likely, rules),
                "worst": one.in_words(one.worst, rules),
                "best": one.in_words(one.best, rules),
                "source": one.source,
                "decides_m": float(
                    sections["length_m"][[one.name in names for names in deciding]].sum()
                ),
            }
            for one in used
        ]
    )


def asked_about(assumption: Assumption, rules: Rules) -> Text:
    """Return what an unknown is, with the values that are tried for it."""
    label, tried = assumption.field.label, assumption.tried(rules)
    return Text(f"{label} ({tried})", f"{label.nl} ({tried.nl})")


@dataclass
class Questions:
    """Gathers by the name of each missing input the sections that wait for it."""

    spans: dict[str, list[Span]] = field(default_factory=lambda: defaultdict(list))
    codes: dict[str, dict[str, None]] = field(default_factory=lambda: defaultdict(dict))
    words: dict[str, str] = field(default_factory=dict)

    def add(self, mechanism: Mechanism, sections: Table, trajectory_id: str, rules: Rules) -> None:
        """Add the grey sections of one mechanism on one trajectory."""
        for row in (sections["verdict"] == NO_DATA).nonzero()[0]:
            span = trajectory_id, sections["start_m"][row], sections["end_m"][row]
            assumed = names_in(sections["assumed"][row])
            for name in (missing := sorted(names_in(sections["missing"][row]))):
                self.spans[name].append(span)
                self.codes[name][mechanism.code] = None
                if name in assumed and (one := mechanism.assumptions[name]).kind == "unknown":
                    self.words[name] = asked_about(one, rules)
                else:
                    self.words.setdefault(name, _about(name, sections["reason"][row], missing))

    def rows(self) -> list[Mapping[str, object]]:
        """Return the rows of the table `questions`, first the one that would settle most."""
        lengths = {name: covered_length(spans) for name, spans in self.spans.items()}
        return [
            {
                "name": name,
                "mechanisms": ", ".join(self.codes[name]),
                "decides_m": lengths[name],
                "question": self.words[name],
            }
            for name in sorted(lengths, key=lambda name: (-round(lengths[name]), name))
        ]


def covered_length(spans: Iterable[Span]) -> float:
    """Return the length in m of some spans, in which a metre that several have counts once.

    >>> covered_length([("a", 0, 100), ("a", 50, 120), ("b", 0, 10)])
    130.0
    """
    total, reached = 0.0, dict[str, float]()
    for trajectory_id, start, end in sorted(spans):
        start = max(start, reached.get(trajectory_id, 0.0))
        reached[trajectory_id] = max(start, end)
        total += reached[trajectory_id] - start
    return total


def _about(name: str, reason: str, missing: Iterable[str]) -> str:
    """Return the parts of a reason that name an input, or all of it if it names none of them.

    >>> _about("dike_type", "sod_quality is missing", ["dike_type", "sod_quality"])
    'dike_type is missing'
    """
    if name in OF_THE_TERRAIN:
        return OF_THE_TERRAIN[name]
    if name not in reason and name in ATTRIBUTES and any(other in reason for other in missing):
        return is_missing(ATTRIBUTES[name])
    parts = reason.split("; "), dutch(reason).split("; ")
    own = [Text(en, nl) for en, nl in zip(*parts, strict=False) if name in en]
    return joined(own) if own and len(parts[0]) == len(parts[1]) else reason
