"""Numbers, codes, sentences and formulas as the report prints them, in one language."""

import math
import re
from collections.abc import Mapping

from markupsafe import Markup, escape

from dijkvak.core.codes import code_words
from dijkvak.core.fields import Field
from dijkvak.core.inputs import Key, Record
from dijkvak.core.judgements import NOT_COMPUTED
from dijkvak.core.text import Text, figure, translated
from dijkvak.results.report.worksheet import FUNCTIONS, SYMBOL, Quantity
from dijkvak.results.stored import Result, Row
from dijkvak.run.recording.vocabulary import input_labels

DOCUMENTS = {  # by the short name under which a source cites them
    "piping-wbi2017": "Schematiseringshandleiding piping",
    "grass-wbi2017": "Schematiseringshandleiding grasbekleding",
    "flow-slide-wti2017": "Toetsschema zettingsvloeiing",
    "liner-ebgeo-memo": "EBGEO-memo",
    "regional-stowa2015-appendices": "STOWA 2015-15",
}
IN_CITATIONS = {"Table": "tabel", "table": "tabel", "App.": "bijlage", "appendix": "bijlage"}
IN_CITATIONS |= {"appendices": "bijlagen", "and": "en", "chapter": "hoofdstuk"}
OPERATORS = {"**": "^", " * ": " · ", "-": "−", "sqrt": "√", "Φinv": "Φ⁻¹"}
INDEXED = re.compile(r"(?<!\w)([^\W\d_][^\W_]{0,2}′?)_(\w+)")
KEY = re.compile(
    r'(`[^`]+`|\[[a-z_.]+\]|\b[a-z_]+ = "\w+")'  # what is written as in the project file
    r"|(?<![\w.-])([a-z][a-z0-9_]*(?:\.[a-z_]+)?)(?![\w-]|\.\w)( ontbreekt)?"
)
ALWAYS_TYPED = {"signal_norm", "lower_limit_norm", "trajectory_length", "ipo_class", "water_side"}
ALWAYS_TYPED |= {"aquifer", "bathymetry", "terrain", "soil", "loads"}
ALSO_DUTCH = {
    "norm",
    "water",
    "d70",
    "d50",
    "d15",
    "interface",
    "drainage",
    "parameters",
}  # so they need not be keys


def cited(source: str, language: str) -> str:
    """Return a citation in one language, with the full name of its document.

    >>> cited("piping-wbi2017, Table 2.2", "nl")
    'Schematiseringshandleiding piping, tabel 2.2'
    """
    said = translated(source, language)
    if language == "nl" and not isinstance(source, Text) and not said.endswith("."):
        said = " ".join(IN_CITATIONS.get(word, word) for word in said.split(" "))
    for short, name in DOCUMENTS.items():
        said = said.replace(short, name)
    return said


class Wording:
    def __init__(self, result: Result, language: str) -> None:
        self.language, self._rules = language, result.rules.name
        given = (one for method in result.methods.values() for one in method.gives)
        self._labels = {one.name: one.label for one in given if "_" in one.name}
        self._labels |= input_labels(self._rules)
        self._mechanisms = {*result.methods, *NOT_COMPUTED}
        self._typed = set(ALWAYS_TYPED)  # the names that a user writes in a file
        for takes in (method.taken for method in result.methods.values()):
            self._typed |= {*takes.attributes, *takes.soil_parameters, *takes.load_columns}
            self._typed |= {name for key in takes.of(Key) for name in (key.key, key.name)}

    def t(self, en: str, nl: str) -> str:
        return nl if self.language == "nl" else en

    def say(self, text: str) -> str:
        return translated(text, self.language)

    def code(self, field: str, code: str | None) -> str:
        return self.say(code_words(field, code, self._rules)) if code else ""

    def title(self, mechanism: str | None) -> str:
        return self.code("mechanism", mechanism)

    def abbreviation(self, mechanism: str | None) -> str:
        """Return STPH for stph, and the title of a mechanism that has no abbreviation."""
        title = self.title(mechanism)
        return found[1] if (found := re.search(r"\(([A-Z]{2,}[a-z]*)[,)]", title)) else title

    def input(self, name: str) -> Markup:
        """Return the label of an input, or else the name under which the user gives it."""
        label = self._labels.get(name)
        return escape(self.say(label)) if label else Markup("<code>{}</code>").format(name)

    def question(self, name: str, row: Record) -> Markup:
        """Return what a row of `questions` asks of an input, whose label stands beside it."""
        text = self.t(row.get("question") or "missing", row.get("question_nl") or "ontbreekt")
        if (label := self.say(self._labels.get(name, ""))) and text.startswith(f"{label} ("):
            text = text[len(label) + 2 :].removesuffix(")")
        if name in self._typed and name not in text:
            text += self.t(f"; give `{name}`", f"; vul `{name}` in")
        return self.sentence(text)

    def stored(self, row: Record, name: str, first_part: bool = False) -> Markup:
        """Return a sentence that a result holds in both languages."""
        text = (self.language == "nl" and row.get(f"{name}_nl")) or row.get(name) or ""
        return self.sentence(text.partition("; ")[0] if first_part else text)

    def note(self, text: str) -> Markup:
        """Return a sentence of the report's own, which may hold symbols and commands."""
        return Markup(re.sub("`([^`]+)`", r"<code>\1</code>", str(self.indexed(text))))

    def date(self, text: object) -> str:
        """Return 2027-01-02 as 2-1-2027 in Dutch. Any other text stays as it is."""
        found = re.fullmatch(r"(\d{4})-(\d\d)-(\d\d)", written := str(text or ""))
        return self.t(written, f"{int(found[3])}-{int(found[2])}-{found[1]}") if found else written

    def sentence(self, text: str | None) -> Markup:
        """Return words of the program, with the keys that the user must type marked as such."""
        text, parts, end = self.say(text or ""), [], 0
        for found in KEY.finditer(text):
            parts += [text[end : found.start()], self._key(*found.groups("")) or found[0]]
            end = found.end()
        return Markup().join([*parts, text[end:]])

    def _key(self, quoted: str, name: str, is_missing: str) -> str:
        typed = Markup("<code>{}</code>").format(quoted.strip("`") or name)
        is_dutch = self.language == "nl"
        if quoted:
            return typed
        if name in self._mechanisms and (is_dutch or self.abbreviation(name)[:2].isupper()):
            return self.abbreviation(name) + is_missing
        if name in ALSO_DUTCH or not (is_dutch or "_" in name):
            return ""
        label = self.say(self._labels.get(name, ""))
        label = label[:1].lower() + label[1:]
        if name not in self._typed:
            return label and label + is_missing
        if label and is_missing:
            return Markup("{} ({}){}").format(label, typed, is_missing)
        return typed + is_missing

    def source(self, text: str | None) -> Markup:
        return self.sentence(cited(text or "", self.language))

    def figure(self, value: float | None, spec: str) -> str:
        if value is None or math.isnan(value):
            return ""
        written = self.say(figure(value, spec)) if math.isfinite(value) else str(value)
        return written.replace("inf", "∞").replace("-", "−")

    def odds(self, probability: float | None) -> str:
        return self.figure(probability, "odds")

    def factor(self, factor: float | None) -> str:
        return self.figure(factor, ".2f" if abs(factor or 0) < 1000 else ".0e")

    def metres(self, length: float | None) -> str:
        return self.figure(length, ",.0f")

    def span(self, row: Row) -> str:
        return f"{self.metres(row['start_m'])}–{self.metres(row['end_m'])}"

    def number(self, value: float | None, unit: str = "") -> str:
        """Return four digits, or millimetres: enough to redo a sum, and no thousands marks."""
        if value is None or not math.isfinite(value):
            return self.figure(value, "g")
        if value == 0:
            return "0"
        if unit == "m NAP" or 1000 <= abs(value) < 1e7:
            return self.figure(round(value, 3 if unit == "m NAP" else 0) + 0.0, ".10g")
        if not 1e-3 <= abs(value) < 1e7:
            return re.sub(r"[.,]?0+·", "·", self.figure(value, ".3e"))
        return self.figure(value, ".4g")

    def unit(self, field: Field) -> str:
        unit = (
            self.say(field.unit_in_words)
            .replace("m3", "m³")
            .replace("m2", "m²")
            .replace("s2", "s²")
        )
        return re.sub("^1/", "per ", unit.replace("graden", "°").replace("degrees", "°"))

    def value(self, field: Field, row: Record) -> str:
        """Return what a row holds in a field, without its unit."""
        value = row.get(field.name)
        if value is None:
            return ""
        if field.kind == "words":
            return self.stored(row, field.name)
        if field.kind == "flag":
            return self.t("yes", "ja") if value else self.t("no", "nee")
        if isinstance(value, str):
            return self.say(value) if isinstance(value, Text) else self.code(field.name, value)
        return self.number(value, field.unit)

    def amount(self, quantity: Quantity) -> str:
        """Return a value with its unit. A probability is also given as odds."""
        field, value = quantity.field, quantity.value
        if field.kind != "number" and not quantity.symbol:
            return self.value(field, value if isinstance(value, dict) else {field.name: value})
        written = f"{self.number(value, field.unit)} {self.unit(field)}".strip().replace(" °", "°")
        is_odds = field.unit == "1/year" and self.odds(value).startswith("1/")
        return f"{written} ({self.odds(value)})" if is_odds else written

    def indexed(self, text: str) -> Markup:
        """Return a label or a symbol, in which x_a has the index a."""
        return Markup(
            INDEXED.sub(
                lambda m: f"{m[1]}<sub>{m[2].replace('_', ',')}</sub>", escape(self.say(text))
            )
        )

    def formula(self, formula: str) -> Markup:
        return self.indexed(self._typeset(formula))

    def filled(self, formula: str, known: Mapping[str, Quantity]) -> str:
        """Return a formula with the numbers in place of its symbols."""

        def number(found: re.Match[str]) -> str:
            if found[0] in FUNCTIONS or found[0] not in known:
                return found[0]
            written = self.number(known[found[0]].value, known[found[0]].field.unit)
            around = (
                found.string[found.start() - 1 : found.start()],
                found.string[found.end() :][:1],
            )
            is_alone = around[0] in "(" and around[1] in ");,"
            return f"({written})" if re.search("[−·]", written) and not is_alone else written

        return SYMBOL.sub(number, self._typeset(formula))

    def _typeset(self, formula: str) -> str:
        formula = re.sub(
            r"\d[\d.]*e-\d+", lambda found: f"{float(found[0]):.10f}".rstrip("0"), formula
        )
        for written, printed in OPERATORS.items():
            formula = formula.replace(written, printed)
        return formula.replace(",", ";").replace(".", ",") if self.language == "nl" else formula
