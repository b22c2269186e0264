"""A comparison of two runs in sentences."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

from dijkvak.core.codes import code_words
from dijkvak.core.text import Text, figure, joined, some
from dijkvak.core.verdict import names_in
from dijkvak.results.compare import SAME, TWO_SECTIONS, Comparison, change_labels, figures_of
from dijkvak.results.stored import Row

LONGEST_VALUE = 40  # characters of a setting
NOT_ASSESSED = Text("not assessed", "niet beoordeeld")
NOT_SET = Text("not set", "niet ingevuld")
NO_VERDICT_CHANGED = Text("No verdict has changed.", "Geen enkel oordeel is veranderd.")
VERDICT = Text(
    "{length:,.0f} m from '{old}' to '{new}'", "{length:,.0f} m van '{old}' naar '{new}'"
)
OWN_VERDICT = Text("{words} (own verdict)", "{words} (eigen oordeel)")
SHIFTS = {
    "weaker": Text("{length:,.0f} m less safe", "{length:,.0f} m ongunstiger"),
    "stronger": Text("{length:,.0f} m safer", "{length:,.0f} m gunstiger"),
    "other_section": Text(
        "{length:,.0f} m hardly changed, but in a section with other figures",
        "{length:,.0f} m vrijwel ongewijzigd, maar in een vak met een andere uitkomst",
    ),
    "other_category": Text(
        "{length:,.0f} m in another category", "{length:,.0f} m in een andere categorie"
    ),
}
SAME_VERDICT = Text("{words}, with the same verdict", "{words}, bij gelijk oordeel")
MOST = Text(
    "{words}; most at {start:.0f}-{end:.0f} m", "{words}; het meest op {start:.0f}-{end:.0f} m"
)
CAUSED = Text("{words}. Cause: {causes}", "{words}. Oorzaak: {causes}")
AS_BEFORE = Text(
    "the cross-sections that both runs have give about the same",
    "de dwarsprofielen die in beide berekeningen voorkomen geven vrijwel hetzelfde",
)
PROBABILITY = Text(
    "probability from {old:odds} to {new:odds} per year",
    "faalkans van {old:odds} naar {new:odds} per jaar",
)
AT_LEAST = Text(
    "probability of what has a verdict from {old:odds} to {new:odds} per year",
    "voorlopige faalkans van {old:odds} naar {new:odds} per jaar",
)
FACTOR = Text(
    "factor from {old:.2f} to {new:.2f}", "veiligheidsfactor van {old:.2f} naar {new:.2f}"
)
CATEGORY = Text("category from {old} to {new}", "categorie van {old} naar {new}")
AT_BEST = Text("category at best from {old} to {new}", "voorlopige categorie van {old} naar {new}")
TRAJECTORY = Text("Trajectory {name}", "Dijktraject {name}")
SETTING = Text("Setting {key}: from {old} to {new}", "Instelling {key}: van {old} naar {new}")
VERSION = Text(
    "Version of dijkvak: from {old} to {new}", "Versie van dijkvak: van {old} naar {new}"
)
FILES = {  # by whether the old and the new run have read them
    (True, True): Text("Input that has changed", "Gewijzigde invoer"),
    (False, True): Text("New input", "Nieuwe invoer"),
    (True, False): Text("Input that is no longer used", "Vervallen invoer"),
}


def in_words(comparison: Comparison) -> Iterator[str]:
    """Yield the lines that tell what has changed, and then what differs in the input."""
    if not comparison.changes:
        yield NO_VERDICT_CHANGED
    stretches: dict[tuple[str, str], list[Row]] = defaultdict(list)
    for row in comparison.stretches:
        stretches[row["trajectory_id"], row["mechanism"]].append(row)
    for name, totals in groupby(comparison.totals, lambda row: row["trajectory_id"]):
        whole, *mechanisms = totals
        lines = [
            Text("  {title}: {words}", "  {title}: {words}").filled(
                title=comparison.titles[row["mechanism"]], words=words
            )
            for row in mechanisms
            for words in _of_mechanism(stretches[name, row["mechanism"]])
        ]
        if (total := _of_total(whole)) or lines:
            yield joined([TRAJECTORY.filled(name=name), total], ": ")
            yield from lines
    yield from _of_differences(comparison.differences)


def _of_total(row: Row) -> Text:
    def told(name: str, words: Text) -> str:
        old, new = row[f"old_{name}"], row[f"new_{name}"]
        if "probability" in name:
            is_told = None not in (old, new) and figure(old, "odds") != figure(new, "odds")
            return words.filled(old=old, new=new) if is_told else ""
        old, new = (code_words(name, x) if x else Text("none", "geen") for x in (old, new))
        return words.filled(old=old, new=new) if old != new else ""

    return joined(
        [
            told("category", CATEGORY) or told("interim_category", AT_BEST),
            told("probability", PROBABILITY) or told("interim_probability", AT_LEAST),
        ]
    )


def _of_mechanism(stretches: list[Row]) -> Iterator[Text]:
    """Yield a sentence for each kind of change, with the length that it has."""
    order = list(change_labels())
    kinds = defaultdict[tuple[str, tuple[str | None, ...], bool, str | None], list[Row]](list)
    for row in sorted(stretches, key=lambda row: order.index(row["change"])):
        is_own = bool(row["new_motivation"])
        pair = () if row["change"] in SHIFTS else (row["old_verdict"], row["new_verdict"])
        if row["change"] != SAME:
            kinds[row["change"], pair, is_own, row["cause"]].append(row)
    for (change, verdicts, is_own, cause), rows in kinds.items():
        length = sum(row["length_m"] for row in rows)
        if verdicts:
            old, new = (code_words("verdict", x) if x else NOT_ASSESSED for x in verdicts)
            words = VERDICT.filled(length=length, old=old, new=new)
        else:
            words = SAME_VERDICT.filled(words=SHIFTS[change].filled(length=length))
        words = OWN_VERDICT.filled(words=words) if is_own else words
        words = _with_largest(words, rows) if change in ("weaker", "stronger") else words
        causes = joined([cause_in_words(cause), "" if cause == TWO_SECTIONS else AS_BEFORE])
        yield CAUSED.filled(words=words, causes=causes) if cause else words


def cause_in_words(cause: str | None) -> Text:
    return joined((code_words("cause", one) for one in sorted(names_in(cause))), ", ")


def _with_largest(words: Text, rows: list[Row]) -> Text:
    """Return the words with the place and the figures of the largest change."""
    for name, figures in (("probability", PROBABILITY), ("factor", FACTOR)):
        pairs = [(pair, row) for row in rows if (pair := figures_of(row, name))]
        if pairs := [(pair, row) for pair, row in pairs if 0 < max(pair) != min(pair)]:
            (old, new), row = min(pairs, key=lambda one: min(one[0]) / max(one[0]))
            place = MOST.filled(words=words, start=row["start_m"], end=row["end_m"])
            return joined([place, figures.filled(old=old, new=new)], ": ")
    return words


def _of_differences(differences: list[Row]) -> Iterator[Text]:
    files = defaultdict[tuple[bool, bool], list[str]](list)
    for row in differences:
        old, new = row["old_value"], row["new_value"]
        if row["kind"] == "input":
            files[old is not None, new is not None].append(row["key"])
        else:
            words = VERSION if row["kind"] == "program" else SETTING
            yield words.filled(key=row["key"], old=_value(old), new=_value(new))
    for kind, names in files.items():
        yield joined([FILES[kind], some(names, 10)], ": ")


def _value(value: object) -> object:
    if isinstance(value, bool):
        return Text("yes", "ja") if value else Text("no", "nee")
    if isinstance(value, str) and len(value) > LONGEST_VALUE:
        return f"...{value[-LONGEST_VALUE:]}"
    return (
        NOT_SET if value is None else figure(value, ".10g") if isinstance(value, float) else value
    )
