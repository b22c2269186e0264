"""The viewer's second toolbar: a stretch, and all that the engineer can decide about it."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

from qgis.core import QgsApplication, QgsProcessingException, QgsProject, QgsSettings
from qgis.PyQt.QtCore import QSize, Qt
from qgis.PyQt.QtWidgets import (
    QAction,
    QLabel,
    QLineEdit,
    QMenu,
    QMessageBox,
    QSpinBox,
    QToolBar,
    QToolButton,
)

from ..language import refusal, say
from ..own_work.division_layer import show_division
from ..own_work.doubts import shows_dike
from ..own_work.stretches import Stretch
from ..own_work.work import ALL, GENERAL, NO_DITCH, Work
from .data import CrossSection, Result
from .judgement_dialog import JudgementDialog

if TYPE_CHECKING:
    from .dock import Viewer

AUTHOR = "dijkvak/author"
Step = Callable[[Result, CrossSection, Work], None]


class Deciding(QToolBar):
    def __init__(self, viewer: Viewer) -> None:
        super().__init__(iconSize=QSize(16, 16))
        self.viewer = viewer
        self.keys: dict[str, QAction] = {}
        self.dialog: JudgementDialog | None = None
        self._trajectory = Stretch("", 0, 0)
        self.start, self.end = (QSpinBox(suffix=" m", keyboardTracking=False) for _ in range(2))
        for label, box in ((say("From", "Van"), self.start), (say("to", "tot"), self.end)):
            box.setToolTip(
                say(
                    "The stretch that the buttons act on. Lengthen it with Shift and an arrow key, "
                    "or with Shift and a click on the map.",
                    "De strekking waarvoor de knoppen gelden. Verleng die met Shift en een "
                    "pijltoets, of met Shift en een klik op de kaart.",
                )
            )
            box.valueChanged.connect(viewer.mark_stretch)
            self.addWidget(QLabel(label, margin=4))
            self.addWidget(box)
        self._add_actions()
        known = QgsSettings().value(AUTHOR, QgsApplication.userFullName())
        self.author = QLineEdit(
            known, placeholderText=say("Your name", "Uw naam"), maximumWidth=150
        )
        self.author.setToolTip(say("Your work is signed with this.", "Uw werk krijgt deze naam."))
        self.addSeparator()
        self.addWidget(self.author)

    def _add_actions(self) -> None:
        for key, step, title, tip in (
            (
                "A",
                self._accept,
                say("Accept", "Akkoord"),
                say("The points on this stretch are right", "De punten op deze strekking kloppen"),
            ),
            (
                "U",
                self._accept_up_to_here,
                say("Accept up to here", "Akkoord tot hier"),
                say(
                    "Accept all from the last accepted stretch to the end of this one",
                    "Akkoord vanaf de vorige nagekeken strekking tot het eind van deze",
                ),
            ),
            (
                "O",
                self._take_other_place,
                say("Other place", "Andere plek"),
                say(
                    "Move the doubtful points of this cross-section to their other place",
                    "Verplaats de onzekere punten van dit dwarsprofiel naar hun andere plek",
                ),
            ),
            (
                "D",
                self._no_ditch,
                say("No ditch", "Geen sloot"),
                say(
                    "The hollow behind the dike on this stretch is dry ground",
                    "De laagte achter de dijk op deze strekking is droog maaiveld",
                ),
            ),
            (
                "H",
                self._high_ground,
                say("High ground", "Hoge grond"),
                say(
                    "No mechanism applies on this stretch",
                    "Op deze strekking is geen enkel mechanisme van toepassing",
                ),
            ),
            (
                "V",
                self._ask_verdict,
                say("Own verdict…", "Eigen oordeel…"),
                say(
                    "Overrule a verdict, or judge a mechanism that dijkvak does not compute",
                    "Vervang een oordeel, of beoordeel een mechanisme dat dijkvak niet berekent",
                ),
            ),
        ):
            self.keys[key] = self._action(self, title, step)
            self.keys[key].setToolTip(f"{tip} ({key})")
        menu = QMenu(self)
        self.division_actions = [
            self._action(menu, title, step)
            for title, step in (
                (
                    say("Make this stretch one section", "Maak van deze strekking één vak"),
                    self._one_section,
                ),
                (
                    say("Copy to an editable layer", "Kopieer naar een bewerkbare laag"),
                    self._copy_division,
                ),
                (say("Back to automatic", "Terug naar automatisch"), self._drop_division),
            )
        ]
        button = QToolButton(text=say("Division", "Vakindeling"))
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        button.setMenu(menu)
        self.addWidget(button)

    def _action(self, holder: QToolBar | QMenu, title: str, step: Step) -> QAction:
        action = holder.addAction(title)
        action.triggered.connect(lambda: self.carry_out(step))
        return action

    def carry_out(self, step: Step) -> None:
        """Take a step on what the viewer shows, and say why if it is refused."""
        viewer = self.viewer
        try:
            if viewer.result and viewer.cross_section and viewer.work:
                step(viewer.result, viewer.cross_section, viewer.work)
        except QgsProcessingException as error:
            viewer.iface.messageBar().pushWarning("dijkvak", str(error))
        viewer.refresh()

    @property
    def stretch(self) -> Stretch:
        start, end = sorted((self.start.value(), self.end.value()))
        return self._trajectory._replace(start=start, end=min(end, self._trajectory.end))

    def choose(self, stretch: Stretch, trajectory: Stretch) -> None:
        self._trajectory = trajectory
        end = math.ceil(stretch.end) if stretch.end > trajectory.end - 1 else round(stretch.end)
        for box, value in ((self.start, round(stretch.start)), (self.end, end)):
            box.setMaximum(math.ceil(trajectory.end))
            box.setValue(value)

    def enable(self, cross_section: CrossSection | None) -> None:
        self.setEnabled(cross_section is not None)
        if cross_section:
            self.keys["O"].setEnabled(bool(cross_section.other_reading))
            for key in "HV":
                self.keys[key].setEnabled(bool(cross_section.outcomes))

    def _signature(self) -> str:
        if not (name := self.author.text().strip()):
            self.author.setFocus()
            raise refusal("Fill in your name first.", "Vul eerst uw naam in.")
        QgsSettings().setValue(AUTHOR, name)
        return name

    def _chosen(self) -> Stretch:
        if self.stretch.end - self.stretch.start < 1:
            raise refusal(
                "Choose a stretch of at least 1 m.", "Kies een strekking van minstens 1 m."
            )
        return self.stretch

    def _confirmed(self, en: str, nl: str) -> bool:
        return QMessageBox.question(self, "dijkvak", say(en, nl)) == QMessageBox.StandardButton.Yes

    def _accept(self, result: Result, cross_section: CrossSection, work: Work) -> None:
        self._accept_on(self._chosen(), cross_section, work)

    def _accept_up_to_here(self, result: Result, cross_section: CrossSection, work: Work) -> None:
        self._accept_on(work.up_to(self._chosen()), cross_section, work)

    def _accept_on(self, stretch: Stretch, cross_section: CrossSection, work: Work) -> None:
        author, was_in_doubt = self._signature(), work.doubt_at(cross_section.row)
        unseen = sum(
            any(map(stretch.holds, doubt.places))
            and not any(doubt.stretch.holds(place) for place in self.viewer.seen)
            for doubt in work.doubts
        )
        span = f"{stretch.start:.0f}–{stretch.end:.0f} m"
        if not unseen or self._confirmed(
            f"Stretches to review on {span} that you have not opened: {unseen}. Accept them too?",
            f"Na te kijken strekkingen op {span} die u niet hebt geopend: {unseen}. Ook akkoord?",
        ):
            work.review(stretch, author)
            if was_in_doubt:
                self.viewer.next_to_review()

    def _take_other_place(self, result: Result, cross_section: CrossSection, work: Work) -> None:
        self.viewer.move_points(cross_section.other_reading)

    def _no_ditch(self, result: Result, cross_section: CrossSection, work: Work) -> None:
        work.review(self._chosen(), self._signature(), NO_DITCH)

    def _high_ground(self, result: Result, cross_section: CrossSection, work: Work) -> None:
        stretch, author = self._chosen(), self._signature()
        inside = work.places_on(stretch._replace(start=stretch.start + 1, end=stretch.end - 1))
        low = [x for x in inside if shows_dike(x) or result.lies_under_water(x["profile_id"])]
        if (low or work.replaced_by(stretch, [ALL], "not_applicable")) and not self._confirmed(
            "On this stretch the terrain shows a dike, or ground under the water level at the "
            "norm, or there is an own verdict already. Call it high ground all the same?",
            "Op deze strekking toont het terrein een dijk of maaiveld onder de waterstand bij de "
            "norm, of er is al een eigen oordeel. Toch als hoge grond aanmerken?",
        ):
            return
        was_in_doubt = work.doubt_at(cross_section.row)
        motivation = result.say(
            "High ground: no dike retains the water here.",
            "Hoge grond: hier keert geen dijk het water.",
        )
        work.judge(stretch, [ALL], author, verdict="not_applicable", motivation=motivation)
        if was_in_doubt:
            self.viewer.next_to_review()

    def _ask_verdict(self, result: Result, cross_section: CrossSection, work: Work) -> None:
        stretch, author, code = self._chosen(), self._signature(), cross_section.mechanism
        row = result.section_at(code, cross_section.row)
        section = stretch._replace(start=row["start_m"], end=row["end_m"])
        dialog = self.dialog = JudgementDialog(self, result, work, stretch, section, code)

        def store(result: Result, cross_section: CrossSection, work: Work) -> None:
            if dialog.stretch is None:
                work.judge_the_rest(dialog.trajectory_id, dialog.codes, author, **dialog.said)
            else:
                work.judge(dialog.stretch, dialog.codes, author, **dialog.said)

        dialog.accepted.connect(lambda: self.carry_out(store))
        dialog.setWindowModality(Qt.WindowModality.ApplicationModal)
        dialog.show()

    def _one_section(self, result: Result, cross_section: CrossSection, work: Work) -> None:
        work.make_section(self._chosen(), cross_section.mechanism or GENERAL)
        self._copy_division(result, cross_section, work)

    def _copy_division(self, result: Result, cross_section: CrossSection, work: Work) -> None:
        code = cross_section.mechanism or GENERAL
        work.copy_division(code)
        title = f"{result.say('Own division', 'Eigen vakindeling')}: {result.title(code)}"
        show_division(QgsProject.instance(), work.files["divisions"].path, code, title)

    def _drop_division(self, result: Result, cross_section: CrossSection, work: Work) -> None:
        code = cross_section.mechanism or GENERAL
        if work.own_sections(code) and self._confirmed(
            f"Remove your own division for {result.title(code)}?",
            f"De eigen vakindeling voor {result.title(code)} verwijderen?",
        ):
            work.drop_division(code)
