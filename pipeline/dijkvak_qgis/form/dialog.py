"""The form's window: it opens a project, saves it and runs it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING

from qgis.core import Qgis, QgsProcessingContext, QgsProcessingException, QgsProject
from qgis.gui import QgsMessageBar
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import (
    QApplication,
    QDialog,
    QFileDialog,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QMenu,
    QMessageBox,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from ..algorithms.base import GEOPACKAGE, Values
from ..algorithms.calls import project_of
from ..algorithms.copies import FOLDER_ENDING
from ..algorithms.entries import answers
from ..algorithms.sources import written
from ..catalogue import catalogue
from ..engine.requests import ask
from ..language import language, refusal, say
from . import recent
from .editor import Editor, Invalid, Surroundings, busy
from .pages import Pages
from .running import ERROR, Runner
from .wording import Wording

if TYPE_CHECKING:
    from ..algorithms.forms import Assessment

PROJECTS = "dijkvak (*.toml)"
SIZE = (1000, 660)  # leaves room for the title and the task bar on a screen of 1366 by 768


class ProjectForm(QDialog):
    """The methods in camel case are those that Processing and scripts call on its own dialog."""

    algorithmFinished = pyqtSignal(bool, object)
    _was_closed = False

    def __init__(self, algorithm: Assessment, parent: QWidget | None = None) -> None:
        super().__init__(parent and parent.window())
        for earlier in self.parent().findChildren(ProjectForm) if parent else ():
            if earlier._was_closed and earlier.isHidden():  # kept till now for its `results`
                earlier.deleteLater()
        self.algorithm = algorithm
        self.project: Path | None = None
        self._results: Values = {}
        self._is_assessing = self._is_touched = False
        self._context = QgsProcessingContext()  # it owns the layers that a script gives by file
        self._context.setProject(QgsProject.instance())
        self.around = Surroundings(self.warn)
        self.pages = Pages(catalogue()["project"], self.around)
        self.pages.changed.connect(self._touch)
        self.runner = Runner(Wording(catalogue()["project"]), self)
        self.runner.finished.connect(self._finish)
        self.pages.add_page(say("Log", "Logboek"), self.runner.log)
        self._lay_out()
        self.new()
        last = recent.current(QgsProject.instance())
        if (
            last
            and self.open_project(*last)
            and algorithm.rules not in (None, self.around.rules or algorithm.rules)
        ):
            self.new()

    # The project

    def new(self) -> None:
        self._show(None, {}, None)
        self.pages.enter({"language": language(), "rules": self.algorithm.rules})
        self._is_touched = False

    def open_project(self, project: Path, output: Path | None = None) -> bool:
        with self._saying_why_not(), busy():
            settings = ask(project=project)["settings"]
            self._show(project, settings, output or recent.result_of(project))
            return True
        return False

    def save(self, project: Path | None = None) -> bool:
        """Write what was changed. A new project needs a place, which is asked if not given."""
        with self._saying_why_not():
            settings = self.pages.settings()
            project = self.project or project or self._ask_place()
            if project is None:
                return False
            if self.project is None and project.exists():
                raise refusal(
                    f"{project} exists already. Open that project, or choose another name.",
                    f"{project} bestaat al. Open dat project, of kies een andere naam.",
                )
            with busy():
                inputs = project.with_name(project.stem + FOLDER_ENDING)
                after = written(settings, project.parent, inputs, [])
                after = after if self.project else {"version": 1, **after}
                change = {"before": self.pages.loaded, "after": after}
                saved = ask(project=project, change=change)["settings"]
                output = self._output(project)
                self._show(project, saved, output)
            recent.remember(project, output, QgsProject.instance())
            return True
        return False

    def editor(self, key: str) -> Editor:
        return self.pages.editor(key)

    def warn(self, text: str) -> None:
        self._say(text, Qgis.MessageLevel.Warning, seconds=0)

    def _show(self, project: Path | None, settings: Values, output: Path | None) -> None:
        self.project, self.around.folder = project, project and project.parent
        self.pages.load(settings)
        self.place.setText(str(project or ""))
        self.output.setText(str(output or ""))
        self.messages.clearWidgets()
        self._is_touched = False

    def _output(self, project: Path) -> Path:
        typed = self.output.text().strip().strip('"')
        output = project.parent / typed if typed else recent.result_of(project)
        return output if output.suffix.lower() == ".gpkg" else Path(f"{output}.gpkg")

    def _save_and_say_so(self) -> None:
        if self.save():
            self._say(say("Saved.", "Opgeslagen."), Qgis.MessageLevel.Success)

    def _touch(self) -> None:
        self._is_touched = True

    def _may_leave(self) -> bool:
        """Asks what to do with changes that are not saved."""
        with suppress(Invalid):
            if not self._is_touched or self.pages.settings() == self.pages.loaded:
                return True
        question = say("Save the changes to the project?", "De wijzigingen in het project opslaan?")
        box = QMessageBox(QMessageBox.Icon.Question, self.windowTitle(), question, parent=self)
        roles = QMessageBox.ButtonRole
        save = box.addButton(say("Save", "Opslaan"), roles.AcceptRole)
        discard = box.addButton(say("Don't save", "Niet opslaan"), roles.DestructiveRole)
        box.addButton(say("Cancel", "Annuleren"), roles.RejectRole)
        box.exec()
        self._is_touched = box.clickedButton() is not discard
        return self.save() if box.clickedButton() is save else not self._is_touched

    @contextmanager
    def _saying_why_not(self) -> Iterator[None]:
        try:
            yield
        except (QgsProcessingException, OSError) as error:
            self.warn(str(error))
            self.runner.say(str(error), ERROR)
            if isinstance(error, Invalid):
                self.pages.go_to(error.editor)

    # Running

    def _start(self, algorithm: str) -> None:
        self.clearLog()
        self._results, self._is_assessing = {}, algorithm == "run_project"
        with self._saying_why_not():
            for editor in self.pages.lacking():
                raise Invalid(editor, say("fill this in.", "vul dit in."))
            if self.save():
                parameters = {"PROJECT": str(self.project), "OUTPUT": self.output.text()}
                self.pages.go_to(self.runner.log)
                self.runner.start(algorithm, parameters)
                self._enable()

    def _finish(self, succeeded: bool) -> None:
        self._enable()
        if not succeeded:
            self.warn(
                say("Not finished. The log says why.", "Niet voltooid. Het logboek zegt waarom.")
            )
        elif self._is_assessing and self.project:
            self._results = self.algorithm.outputs(self.project, Path(self.output.text()))
            done = say("The result is on the map.", "Het resultaat staat op de kaart.")
            self._say(done, Qgis.MessageLevel.Success)
        self.algorithmFinished.emit(succeeded, self._results)

    def _enable(self) -> None:
        for widget in self._idle_only:
            widget.setEnabled(not self.runner.is_running)
        self._cancel.setEnabled(self.runner.is_running)

    def _say(self, text: str, level: Qgis.MessageLevel, seconds: int = 5) -> None:
        """With 0 seconds the message stays."""
        self.messages.clearWidgets()
        self.messages.pushMessage("", escape(text, quote=False), level, seconds)

    # The window

    def _lay_out(self) -> None:
        self.setWindowTitle(self.algorithm.displayName())
        self.messages, self.place, self.output = QgsMessageBar(), QLineEdit(), QLineEdit()
        self.place.setReadOnly(True)
        self.place.setPlaceholderText(say("New; not saved yet", "Nieuw; nog niet opgeslagen"))
        self.output.setPlaceholderText(say("Beside the project file", "Naast het projectbestand"))
        opener = _button("Open", "Openen")
        opener.setMenu(QMenu(opener))
        opener.menu().aboutToShow.connect(partial(self._list_projects, opener.menu()))
        self._run = _button("Run", "Berekenen", partial(self._start, "run_project"))
        self._cancel = _button("Cancel", "Afbreken", self.runner.cancel)
        actions = [
            _button("Save", "Opslaan", self._save_and_say_so),
            _button("Check input", "Invoer controleren", partial(self._start, "check_input")),
            self._run,
            _button("Close", "Sluiten", self.close),
        ]
        above = QWidget()
        grid = QGridLayout(above)
        grid.setContentsMargins(0, 0, 0, 0)
        for row, widgets in enumerate(
            (
                (QLabel("Project"), self.place, opener, _button("New", "Nieuw", self._start_anew)),
                (
                    QLabel(say("Result", "Resultaat")),
                    self.output,
                    _button("Choose…", "Kiezen…", self._ask_output),
                ),
            )
        ):
            for column, widget in enumerate(widgets):
                grid.addWidget(widget, row, column)
        below = QHBoxLayout()
        for widget in (self.runner.progress, self._cancel, *actions):
            below.addWidget(widget)
        layout = QVBoxLayout(self)
        layout.addWidget(above)
        layout.addWidget(self.messages)
        layout.addWidget(self.pages, 1)
        layout.addLayout(below)
        self._idle_only = [above, *actions, *self.pages.editors.values()]
        self._enable()
        screen = QApplication.primaryScreen().availableGeometry()
        self.resize(min(SIZE[0], screen.width()), min(SIZE[1], screen.height() - 40))

    def _list_projects(self, menu: QMenu) -> None:
        menu.clear()
        menu.addAction(say("Project file…", "Projectbestand…"), partial(self._open_another, None))
        menu.addSeparator()
        for project in recent.recent():
            menu.addAction(str(project).replace("&", "&&"), partial(self._open_another, project))

    def _open_another(self, project: Path | None) -> None:
        name = project or QFileDialog.getOpenFileName(self, "", self._start_folder(), PROJECTS)[0]
        if name and self._may_leave() and self.open_project(Path(name)):
            recent.remember(Path(name), Path(self.output.text()), QgsProject.instance())

    def _start_anew(self) -> None:
        if self._may_leave():
            self.new()

    def _ask_place(self) -> Path | None:
        title = say("Save the project", "Project opslaan")
        start = str(Path(self._start_folder(), "project.toml"))
        quiet = QFileDialog.Option.DontConfirmOverwrite  # an existing project is never replaced
        name = QFileDialog.getSaveFileName(self, title, start, PROJECTS, options=quiet)[0]
        return Path(name if name.lower().endswith(".toml") else f"{name}.toml") if name else None

    def _ask_output(self) -> None:
        start = self.output.text() or self._start_folder()
        if name := QFileDialog.getSaveFileName(self, "", start, GEOPACKAGE)[0]:
            self.output.setText(name)

    def _start_folder(self) -> str:
        return str(self.around.folder or QgsProject.instance().homePath())

    def reject(self) -> None:
        if self.runner.is_running:
            self.warn(
                say("Wait for the run, or cancel it.", "Wacht op de berekening, of breek die af.")
            )
        elif self._may_leave():
            self._was_closed = True
            super().reject()

    # As a dialog of Processing

    def setParameters(self, parameters: Values) -> None:
        """Fills in the parameters of a script, over the project of its result."""
        if not parameters:
            return
        with self._saying_why_not():
            output = self.algorithm.path(parameters, "OUTPUT", self._context)
            project = output and (project_of(output) or output.with_name("project.toml"))
            self.new()
            if project and project.is_file():
                if not self.open_project(project, output):
                    return
            elif project:
                self._show(project, {}, output)
                self.pages.enter({"language": language()})
            entries = [replace(entry, required=False) for entry in self.algorithm.entries()]
            given = answers(entries, self.algorithm, parameters, self._context)
            self.pages.enter(
                given | ({"rules": self.algorithm.rules} if self.algorithm.rules else {})
            )
            self._is_touched = False

    def showWidget(self) -> None:
        self.show()

    def runButton(self) -> QPushButton:
        return self._run

    def cancelButton(self) -> QPushButton:
        return self._cancel

    def clearLog(self) -> None:
        self.runner.log.clear()

    def results(self) -> Values:
        return self._results

    def wasExecuted(self) -> bool:
        return bool(self._results)


def _button(en: str, nl: str, slot: Callable[[], object] | None = None) -> QPushButton:
    button = QPushButton(say(en, nl))
    button.setAutoDefault(False)  # Enter in a text box starts nothing
    if slot:
        button.clicked.connect(lambda: slot())
    return button
