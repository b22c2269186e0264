"""One algorithm per calculator model, made from the model's own declaration."""

from __future__ import annotations

import json
import math
import re
import tempfile
import textwrap
from html import escape
from pathlib import Path

from qgis.core import (
    QgsExpression,
    QgsExpressionContext,
    QgsFeature,
    QgsField,
    QgsFields,
    QgsProcessing,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputNumber,
    QgsProcessingParameterExpression,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
)
from qgis.PyQt.QtCore import QVariant

from ..engine.process import BAD_INPUT, require_success, run
from ..engine.python import find_engine
from ..language import language, refusal, say
from ..main_thread import on_main_thread
from ..result_layers import require_saved, source_of
from .base import Algorithm, Values
from .entries import features_of, layer_behind

SHAPEFILE_NAME_LENGTH = 10
LABEL_WIDTH = 44  # letters; QGIS does not wrap a label that is wider than its dialog
TYPES = {"number": QVariant.Double, "flag": QVariant.Bool}  # any other kind is text
ERROR: Values = {
    "name": "error",
    "kind": "text",
    "unit": "",
    "label": {"en": "Error", "nl": "Fout"},
}
ABOUT = (
    "Adds the results to each row of a layer or table. An input that is left empty comes from the "
    "column of the name below. Otherwise choose a column, or type a number, a word between single "
    "quotes or an expression. A row that is invalid gets the reason in the column 'error'.",
    "Voegt de resultaten toe aan elke rij van een laag of tabel. Invoer die leeg blijft komt uit "
    "de kolom met de naam hieronder. Kies anders een kolom, of typ een getal, een woord tussen "
    "enkele aanhalingstekens of een expressie. Een ongeldige rij krijgt de reden in de kolom "
    "'error'.",
)


class Calculator(Algorithm):
    branch = "calculators"

    def __init__(self, model: Values) -> None:
        super().__init__()
        self.model = model
        self.key = "calc_" + model["name"].replace("-", "_")
        self.title = (model["title"]["en"], model["title"]["nl"])

    def createInstance(self) -> Calculator:
        return Calculator(self.model)

    def tags(self) -> list[str]:
        return self.model["name"].split("-")

    def shortHelpString(self) -> str:
        def listed(title: str, fields: list[Values]) -> str:
            items = (f"<li><b>{f['name']}</b>: {escape(_explained(f))}</li>" for f in fields)
            return f"<h3>{title}</h3><ul>{''.join(items)}</ul>"

        return (
            f"{say(*ABOUT)}\n{say('Source', 'Bron')}: {escape(self.model['source'])}\n"
            + listed(say("Input", "Invoer"), self.model["inputs"])
            + listed(say("Results", "Resultaten"), self.model["results"])
        )

    def initAlgorithm(self, config: Values | None = None) -> None:
        tables = [QgsProcessing.SourceType.TypeVector]
        label = say("Layer or table", "Laag of tabel")
        self.add(QgsProcessingParameterFeatureSource("INPUT", label, tables))
        for field in self.model["inputs"]:
            name, label = field["name"], textwrap.fill(_label(field), LABEL_WIDTH)
            parameter = QgsProcessingParameterExpression(name, label, None, "INPUT", True)
            parameter.setHelp(say(f"If empty: the column {name}", f"Indien leeg: de kolom {name}"))
            self.add(parameter, advanced=not field["required"])
        self.add(QgsProcessingParameterFeatureSink("OUTPUT", say("Result", "Resultaat"), tables[0]))
        self.addOutput(QgsProcessingOutputNumber("INVALID", say("Invalid rows", "Ongeldige rijen")))

    def carry_out(
        self, parameters: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Values:
        source = self.parameterAsSource(parameters, "INPUT", context)
        if source is None:
            raise QgsProcessingException(self.invalidSourceError(parameters, "INPUT"))
        layer = layer_behind(self, parameters, "INPUT", context)
        on_main_thread(lambda: require_saved(layer))
        features = features_of(self, parameters, "INPUT", context)
        names = source.fields().names()
        scope = self.createExpressionContext(parameters, context, source)
        expressions = self._expressions(parameters, context, names)
        replaced = {_simplified(name) for name in expressions}
        own = [name for name in names if _simplified(name) not in replaced]
        rows = [
            {name: _plain(feature[name]) for name in own} | _evaluated(expressions, feature, scope)
            for feature in features
        ]
        if file := layer is not None and source_of(layer)[0]:
            rows = [self._with_whole_paths(row, file.parent) for row in rows]
        results = self._calculated(rows, feedback) if rows else []

        added = [*self.model["results"], ERROR]
        kept = [name for name in names if name.lower() not in {field["name"] for field in added}]
        fields = QgsFields()
        for name in kept:
            fields.append(source.fields().field(name))
        for field in added:
            fields.append(QgsField(field["name"], TYPES.get(field["kind"], QVariant.String)))
        sink, destination = self.parameterAsSink(
            parameters, "OUTPUT", context, fields, source.wkbType(), source.sourceCrs()
        )
        for feature, result in zip(features, results):
            row = QgsFeature(fields)
            row.setGeometry(feature.geometry())
            row.setAttributes(
                [feature[name] for name in kept] + [_cell(result, field) for field in added]
            )
            if not sink.addFeature(row):
                raise QgsProcessingException(f"{destination}: {sink.lastError()}")
        return {"OUTPUT": destination, "INVALID": sum(bool(r.get("error")) for r in results)}

    def _expressions(
        self, parameters: Values, context: QgsProcessingContext, columns: list[str]
    ) -> dict[str, QgsExpression]:
        """Those of the form, and one for each column whose name a shapefile has cut short."""
        names = [field["name"] for field in self.model["inputs"]]
        texts = {
            name: self.parameterAsExpression(parameters, name, context).strip() for name in names
        }
        if all(len(column) <= SHAPEFILE_NAME_LENGTH for column in columns):
            for column in columns:
                meant = [n for n in names if n[:SHAPEFILE_NAME_LENGTH] == column.lower()]
                open_ones = [name for name in meant if not texts[name]]
                if column.lower() in names or not open_ones:
                    continue
                if len(meant) == 1:
                    texts[meant[0]] = QgsExpression.quotedColumnRef(column)
                elif open_ones == meant:
                    raise refusal(
                        f"The column {column} may be any of {', '.join(meant)}. Choose their "
                        "columns on the form.",
                        f"De kolom {column} kan elk van {', '.join(meant)} zijn. Kies hun "
                        "kolommen op het formulier.",
                    )
        return {
            name: QgsExpression(QgsExpression.quotedColumnRef(text) if text in columns else text)
            for name, text in texts.items()
            if text
        }

    def _with_whole_paths(self, row: Values, folder: Path) -> Values:
        """A row names files from its table's folder, and the engine gets it in another."""
        files = set(map(_simplified, self.model["files"]))
        return {
            name: str(folder / str(cell)) if cell and _simplified(name) in files else cell
            for name, cell in row.items()
        }

    def _calculated(self, rows: list[Values], feedback: QgsProcessingFeedback) -> list[Values]:
        with tempfile.TemporaryDirectory() as scratch:
            table, output = Path(scratch, "input.json"), Path(scratch, "output.json")
            table.write_text(json.dumps(rows), encoding="utf-8")
            command = ["calc", self.model["name"], str(table), "-o", str(output)]
            outcome = run([*find_engine(), *command], feedback)
            results = json.loads(output.read_text(encoding="utf-8")) if output.exists() else []
        outcome.error = outcome.error.replace(table.name, say("input", "invoer"))
        if outcome.status == BAD_INPUT and not all(result.get("error") for result in results):
            feedback.pushWarning(outcome.error)
        else:
            require_success(outcome)
        return results


def _evaluated(
    expressions: dict[str, QgsExpression], feature: QgsFeature, scope: QgsExpressionContext
) -> Values:
    scope.setFeature(feature)
    values = {}
    for name, expression in expressions.items():
        values[name] = _plain(expression.evaluate(scope))
        if expression.hasParserError() or expression.hasEvalError():
            text = expression.expression()
            raise refusal(
                f"{name} is {text}, which can't be evaluated. Choose a column, or type a number "
                "with a decimal point or a word between single quotes.",
                f"{name} is {text}, en dat is niet uit te rekenen. Kies een kolom, of typ een "
                "getal met een decimale punt of een woord tussen enkele aanhalingstekens.",
            )
    return values


def _plain(value: object) -> object:
    """As JSON can hold it."""
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if value is None or isinstance(value, QVariant):
        return None
    if isinstance(value, float) and math.isfinite(value):
        return value
    return value if isinstance(value, (int, str)) else str(value)


def _cell(result: Values, field: Values) -> object:
    value = result.get(field["name"])
    if value is None or (result.get("error") and field is not ERROR):
        return None
    return value if field["kind"] in TYPES or isinstance(value, str) else json.dumps(value)


def _simplified(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())


def _label(field: Values) -> str:
    return field["label"][language()] + (f" [{field['unit']}]" if field["unit"] else "")


def _explained(field: Values) -> str:
    default = field["default"]
    parts = (
        _label(field),
        field["limits"],
        ", ".join(field["choices"]),
        say("required", "verplicht") if field["required"] else "",
        "" if default is None else say(f"by default {default}", f"standaard {default}"),
    )
    return "; ".join(filter(None, parts))
