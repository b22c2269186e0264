"""The tabs beside the drawing: the verdict with its numbers, the scenarios and the loads."""

from __future__ import annotations

from html import escape
from textwrap import fill

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QTableWidget, QTableWidgetItem, QTabWidget, QTextBrowser

from ..language import say
from ..own_work.work import Work
from ..result_file import Row
from .data import CrossSection, Result
from .frequency import FrequencyLine
from .numbers import cells_of, numbers
from .wording import shown

FIRST = ("soilprofile_id", "weight", "verdict", "probability", "factor")  # columns of a table
HEADING_WIDTH = 14  # characters on a line
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class Panel(QTabWidget):
    def __init__(self) -> None:
        super().__init__(documentMode=True)
        self.numbers, self.rows, self.loads = QTextBrowser(), QTableWidget(), FrequencyLine()
        self.numbers.setOpenLinks(False)
        shade = self.palette().alternateBase().color().name()  # also right in a dark theme
        self.numbers.document().setDefaultStyleSheet(f".shaded {{background-color: {shade}}}")
        self.rows.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.rows.setAlternatingRowColors(True)
        self.rows.verticalHeader().hide()
        self.addTab(self.numbers, say("Verdict", "Oordeel"))
        self.addTab(self.rows, say("Scenarios", "Scenario's"))
        self.addTab(self.loads, say("Loads", "Belastingen"))

    def display(self, result: Result, cross_section: CrossSection, work: Work) -> None:
        scrolled = self.numbers.verticalScrollBar().value()
        self.numbers.setHtml(numbers(result, cross_section, work))
        self.numbers.verticalScrollBar().setValue(scrolled)
        table, rows = _further_rows(result, cross_section)
        outcome = cross_section.outcomes.get(cross_section.mechanism, {})
        self._fill(result, table, rows, outcome.get("soilprofile_id"))
        is_other = rows and not table.endswith("_scenarios")
        self.setTabText(
            1, say("Details", "Details") if is_other else say("Scenarios", "Scenario's")
        )
        self.setTabToolTip(1, escape(result.tables.get(table, "")))
        self.loads.display(result, cross_section)

    def empty(self) -> None:
        self.numbers.clear()
        self.rows.setColumnCount(0)
        self.loads.display(None, None)

    def _fill(self, result: Result, table: str, rows: list[Row], governing: str | None) -> None:
        cells = [cells_of(result, table, row) for row in rows]
        for row, own in zip(rows, cells):
            if verdict := row.get("verdict"):
                own["verdict"] = say("Verdict", "Oordeel"), shown(result, table, "verdict", verdict)
        headings = {name: heading for own in cells for name, (heading, _) in own.items()}
        names = sorted(headings, key=lambda x: FIRST.index(x) if x in FIRST else len(FIRST))
        self.rows.clear()
        self.rows.setRowCount(len(rows))
        self.rows.setColumnCount(len(names))
        self.rows.setHorizontalHeaderLabels(
            [fill(headings[name], HEADING_WIDTH, break_long_words=False) for name in names]
        )
        for index, (row, own) in enumerate(zip(rows, cells)):
            for column, name in enumerate(names):
                item = QTableWidgetItem(own[name][1] if name in own else "")
                if isinstance(row.get(name), float):
                    item.setTextAlignment(RIGHT)
                font = item.font()
                font.setBold(bool(governing) and row.get("soilprofile_id") == governing)
                item.setFont(font)
                self.rows.setItem(index, column, item)
        self.rows.resizeColumnsToContents()
        self.rows.resizeRowsToContents()


def _further_rows(result: Result, cross_section: CrossSection) -> tuple[str, list[Row]]:
    """Return the mechanism's scenarios here, or else the table of its own that says most."""
    code, profile_id = cross_section.mechanism, cross_section.row["profile_id"]
    tables = {
        table: result.rows(table, profile_id=profile_id)
        for table in result.tables
        if code and table.startswith(f"{code}_") and table != f"{code}_profiles"
    }

    def worth(table: str) -> tuple[bool, int]:
        cells = sum(len(cells_of(result, table, row)) for row in tables[table])
        return table.endswith("_scenarios"), cells

    best = max(tables, key=worth, default="")
    return best, tables.get(best, [])
