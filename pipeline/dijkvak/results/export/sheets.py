"""The sheets of a workbook that are for people: one language, with units and sensible digits."""

from collections.abc import Iterable, Iterator, Sequence

from dijkvak.core.codes import code_words, words_of
from dijkvak.core.fields import Field, number, word
from dijkvak.core.outputs import SPAN
from dijkvak.core.text import LONGEST_ODDS, Text, joined, translated
from dijkvak.core.verdict import names_in
from dijkvak.mechanisms.regional.observations.matrix import named
from dijkvak.mechanisms.regional.rules import RULES
from dijkvak.results.export.notes import sentence_in
from dijkvak.results.report.wording import cited
from dijkvak.results.stored import Result, Row
from dijkvak.results.titles import mechanism_titles
from dijkvak.run.recording.vocabulary import input_labels
from dijkvak.writers.tables import Sheet

BEFORE = {
    "trajectories": Text("Grade", "Veiligheidsoordeel"),
    "trajectory_results": Text("Per mechanism", "Per mechanisme"),
    "sections": Text("General sections", "Vakindeling"),
}
AFTER = {
    "judgements": Text("Own verdicts", "Eigen oordelen"),
    "reviews": Text("Checked stretches", "Nagekeken strekkingen"),
    "questions": Text("To find out", "Vervolgonderzoek"),
    "assumptions": Text("Assumed values", "Uitgangspunten"),
    "soil_layers": Text("Soil scenarios", "Ondergrondscenario's"),
    "soil_parameters": Text("Soil parameters", "Grondparameters"),
    "findings": Text("Remarks", "Bevindingen"),
}
SECTIONS = Text("sections", "vakken")
# By the end of a layer's name, what a mechanism has more of than sections.
OF_GOVERNING = {
    "scenarios": Text("scenarios", "scenario's"),
    "interfaces": Text("interfaces", "grensvlakken"),
}
OBJECTS = {"trees": Text("trees", "bomen"), "points": Text("list", "lijst")}
SHORT_NAMES = {
    "liner": Text("Liner", "Afdichting"),
    "observations": Text("Observations", "Waarnemingen"),
}
FIRST = (
    *("section_id", "trajectory_id", "start_m", "end_m", "length_m", "start_post", "end_post"),
    "general_sections",
    *("verdict", "reason", "motivation", "judged_by", "category"),
    *("probability", "required_probability", "factor", "required_factor"),
)
WITH_PERIOD = ("probability", "required_probability", "signal_norm", "lower_limit_norm")
INPUT_LISTS = ("assumed", "missing", "depends_on", "name", "parameter")
MECHANISM_LISTS = ("mechanisms", "not_assessed")
SIGN_LISTS = ("code", "failure_signs", "weakness_indicators")
CONTRIBUTION = number(
    "contribution", "Weight times probability", "Bijdrage aan de faalkans", "1/year"
)
GENERAL = word("general_sections", "General sections", "Algemene vakken")
SMALL_UNITS = ("1/year", "m/s", "m3/s/m")
SCIENTIFIC = "0.00E+00"


def sheets_for_people(result: Result) -> Iterator[Sheet]:
    """Yield the grade, each mechanism's sections and scenarios, and what these rest on."""
    tables = [
        *(_whole(result, layer, title) for layer, title in BEFORE.items()),
        *(table for code in mechanism_titles(result) for table in _of_mechanism(result, code)),
        *(_whole(result, layer, title) for layer, title in AFTER.items()),
    ]
    words = _Words(result)
    for title, fields, rows in tables:
        if rows:
            headings, formats, values = zip(*words.columns(fields, rows), strict=True)
            yield Sheet(words.said(title), headings, list(zip(*values, strict=True)), formats)


def _fields(result: Result, *layers: str) -> list[Field]:
    """Return the fields of some layers. Of a name that several have, the first counts."""
    fields: dict[str, Field] = {}
    for layer in filter(result.declared.__contains__, layers):
        fields |= {x.name: x for x in result.declared[layer].columns if x.name not in fields}
    return list(fields.values())


def _whole(result: Result, layer: str, title: str) -> tuple[str, list[Field], list[Row]]:
    return title, _fields(result, layer), result.rows(layer)


def _of_mechanism(result: Result, code: str) -> Iterator[tuple[str, list[Field], list[Row]]]:
    """Yield its sections with their governing cross-sections, and the scenarios of those."""
    name, sections = SHORT_NAMES.get(code, code.upper()), result.rows(code)
    fields = [x for x in _fields(result, code, f"{code}_profiles") if x.name != "profile_id"]
    fields.append(GENERAL)
    fields.sort(key=lambda x: FIRST.index(x.name) if x.name in FIRST else len(FIRST))
    rows = [result.one(f"{code}_profiles", profile_id=x["governing_profile"]) | x for x in sections]
    rows = [row | {GENERAL.name: result.general_sections(row)} for row in rows]
    yield joined([name, SECTIONS], " "), fields, rows
    for kind, title in OF_GOVERNING.items():
        rows = [
            row | {"section_id": section["section_id"], CONTRIBUTION.name: _contribution(row)}
            for section in sections
            for row in result.rows(f"{code}_{kind}", profile_id=section["governing_profile"])
        ]
        fields = [SPAN[0], *_fields(result, f"{code}_{kind}"), CONTRIBUTION]
        front = (
            "section_id",
            "profile_id",
            "soilprofile_id",
            "weight",
            "probability",
            "contribution",
        )
        fields.sort(key=lambda x: front.index(x.name) if x.name in front else len(front))
        yield joined([name, title], " "), fields, rows
    for kind, title in OBJECTS.items():
        yield _whole(result, f"{code}_{kind}", joined([name, title], " "))


def _contribution(scenario: Row) -> float | None:
    weight, probability = scenario.get("weight"), scenario.get("probability")
    return None if weight is None or probability is None else weight * probability


class _Words:
    """Turns stored values into what a person reads."""

    def __init__(self, result: Result) -> None:
        self._language, self._rules = result.info["language"], result.info.get("rules", "wbi2017")
        self._methods, self._inputs = result.methods, input_labels(self._rules)

    def said(self, text: str) -> str:
        return translated(text, self._language)

    def columns(
        self, fields: Iterable[Field], rows: Sequence[Row]
    ) -> Iterator[tuple[str, str, Sequence[object]]]:
        """Yield the heading, number format and values of each column that is not empty."""
        for field in fields:
            values = [row.get(field.name) for row in rows]
            if field.kind == "json" or all(value in (None, "") for value in values):
                continue
            heading = self.said(field.heading)
            if field.kind not in ("number", "integer"):
                yield (
                    heading,
                    "General",
                    [self.said(self._text(field, row)) or None for row in rows],
                )
                continue
            yield heading, *_rounded(field, values)
            if field.name in WITH_PERIOD and field.unit == "1/year":
                period = Text(f"{field.label}: 1 in ... years", f"{field.label.nl}: 1 op ... jaar")
                periods = [_period(x) if x and x >= LONGEST_ODDS else None for x in values]
                yield self.said(period), "#,##0", periods

    def _text(self, field: Field, row: Row) -> str:
        name, value = field.name, row.get(field.name)
        if value is None or field.kind == "words":
            return sentence_in(row, name)
        if field.kind == "flag":
            return Text("yes", "ja") if value else Text("no", "nee")
        if name in INPUT_LISTS:
            return joined(self._inputs.get(one, one) for one in value.split(", "))
        if name in MECHANISM_LISTS:
            return joined(code_words("mechanism", one, self._rules) for one in value.split(", "))
        if name in SIGN_LISTS:
            return named(names_in(value) & RULES.signs.keys(), RULES) or value
        if name == "source" and (method := self._methods.get(row.get("mechanism", ""))):
            declared = method.assumptions.get(row["name"])
            source = declared.source if declared and declared.source == value else value
            return cited(source, self._language)
        return (
            joined((code_words(name, one, self._rules) for one in value.split(", ")), ", ")
            if words_of(name)
            else value
        )


def _period(probability: float) -> float:
    return float(f"{1 / probability:.3g}")


def _rounded(field: Field, values: list[float | None]) -> tuple[str, list[float | None]]:
    """Return a number format, and the values with the digits that it shows.

    >>> _rounded(number("level", "", "", "m NAP"), [1.23456, None])
    ('0.00', [1.23, None])
    >>> _rounded(number("d70", "", "", "m"), [0.000212345])
    ('0.00E+00', [0.000212])
    """
    known = [value for value in values if value is not None]
    largest = max(map(abs, known))
    if field.unit in SMALL_UNITS or 0 < largest < 0.01:
        return SCIENTIFIC, [value and float(f"{value:.2e}") for value in values]
    # A factor gets a third decimal, as it may differ from its requirement in that alone.
    decimals = 1 if field.name.endswith("_m") or field.unit == "degrees" else 2 if field.unit else 3
    is_whole = decimals == 1 and all(round(value, 1) == round(value) for value in known)
    if is_whole or field.kind == "integer" or (decimals > 1 and min(map(abs, known)) >= 1000):
        decimals = 0
    return f"{0:.{decimals}f}", [value and round(value, decimals) for value in values]
