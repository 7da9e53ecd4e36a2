"""Which measure should I take?"""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtWidgets import QProgressBar, QStackedWidget

from desktop_app.core.theme import Action
from desktop_app.widgets.form.page import FormCard
from desktop_app.widgets.layout import Card, row, text_button
from desktop_app.widgets.notices import WarningList
from desktop_app.widgets.parts import label, show_or_hide
from desktop_app.workspaces.base import Services, Workspace, stacked
from desktop_app.worlds.building.form.disease_fields import update_action
from desktop_app.worlds.building.measures.adviser import Adviser
from desktop_app.worlds.building.measures.ranking_table import RankingTable
from desktop_app.worlds.building.measures.shopping_page import ShoppingPage
from desktop_app.worlds.building.measures.taking import REPORTS, offer_to_take
from sim import Advice, InputError
from sim.worlds.building.derived import is_building
from sim.worlds.building.measures import advice_words as words
from sim.worlds.building.measures import tables
from sim.worlds.building.measures.charts import advice_figure
from sim.worlds.building.measures.outcome import Outcome
from sim.worlds.building.measures.report import write_advice_report
from sim.worlds.building.measures.suggestions import adding_the_usual

_NO_MEASURES = (
    "Would masks do more than air cleaners? Try a list of measures that suits this building. You "
    "can then change them, price them and add your own."
)
_ANY_CHANGE = (
    "Anything that you can change can be a measure, such as a later lunch or a partition.\n\n"
    "1. In Simulate, choose Compare and pin the scenario.\n2. Make the change.\n"
    "3. Press “Keep as a measure”."
)
_PARTS = "The aim", "Measures", "Products", "Money"


class MeasuresWorkspace(Workspace):
    def __init__(self, services: Services) -> None:
        super().__init__(services)
        self.adviser, self._in_front = Adviser(self, services.workers), False
        self._shown: object = None
        self._make_actions()
        self.candidates = FormCard(
            self.document, _PARTS, is_building, self.add_usual, self.any_change
        )
        self.answer, self.status = label(role="answer", wrap=True), label(role="muted")
        self.as_it_is, self.notes = label(wrap=True), label(wrap=True)
        self.budget = ShoppingPage(self.document)
        self.budget.budget_changed.connect(self._follow)
        self.budget.step_changed.connect(self._show_words)
        self.budget.set_chosen.connect(self._take)
        self.ranking, self.warning = RankingTable("The ranked measures"), WarningList(3)
        self.ranking.clicked.connect(self._open_measure)
        self._progress = QProgressBar(textVisible=False, maximum=100)
        self._progress.setFixedWidth(120)
        last = row(self._progress, self.status, self.cancel, self.resume, None, spacing=8)
        last.add(text_button(self.update_disease, "link"))
        last.add(text_button(self.report, "primary"), self.export_menu.make_button())
        top = Card(self.as_it_is, self.answer, self.notes, (self.ranking, 1), self.warning, last)
        lower = Card((self.budget, 1))
        for card in (top, lower):
            card.share_height_evenly()
        self._results, self._stack = stacked((top, 3), (lower, 2)), QStackedWidget()
        self._stack.addWidget(self._results)
        self._stack.addWidget(self._empty_card())
        self.lay_out((self.candidates, 335, 0), (self._stack, 1000, 1))
        self.menu_entries = {"Run": [self.try_usual, self.cancel, self.resume]}
        self._offer_exports()
        self.adviser.changed.connect(self._refresh)
        self.document.changed.connect(self._follow)

    def _make_actions(self) -> None:
        self.try_usual = Action(self, "&Try the usual measures")
        self.add_usual = Action(self, "Add the usual measures", icon="playlist-plus")
        self.any_change = Action(self, "Any other change…", icon="help-circle-outline")
        self.cancel = Action(self, "&Cancel", lambda: self.adviser.end(), icon="stop")
        self.update_disease = update_action(self, self.document)
        self.resume = Action(self, "&Go on", self._follow, icon="play")
        tip = "As PDF or HTML, once the ranking is there"
        self.report = Action(
            self, "Save a report…", lambda: self._save_report(self._as_shown()), tip=tip
        )
        for action in (self.try_usual, self.add_usual):
            action.triggered.connect(self._add_usual)
        self.any_change.triggered.connect(
            lambda: self.services.dialogs.inform("Any change as a measure", _ANY_CHANGE)
        )

    def _empty_card(self) -> Card:
        invitation = label(_NO_MEASURES, "muted", wrap=True)
        invitation.setAlignment(Qt.AlignmentFlag.AlignCenter)
        invitation.setFixedWidth(460)
        start = text_button(self.try_usual, "primary")
        return Card(None, row(None, invitation, None), row(None, start, None), None)

    def start(self) -> None:
        self._in_front = True
        self._follow()

    def rest(self) -> None:
        self._in_front = False
        self.adviser.end()

    def _follow(self) -> None:
        if not (self._in_front and is_building(scenario := self.document.scenario)):
            return
        self.candidates.refresh()
        self._stack.setCurrentIndex(not scenario.measures)
        self._shown = None  # the plan may have changed
        self.adviser.follow(scenario if scenario.measures else None, self.budget.budget)

    def _refresh(self) -> None:
        adviser, advice = self.adviser, self.adviser.advice
        done = "Stopped."
        if advice and adviser.finished():
            done = f"Up to {advice.ranking.runs:,} runs of each. “=” marks a tie."
        self.status.setText(adviser.doing if adviser.running else done)
        self._progress.setVisible(adviser.running)
        self._progress.setRange(0, adviser.total)
        self._progress.setValue(adviser.done)
        self.cancel.setVisible(adviser.running)
        self.resume.setVisible(
            bool(adviser.scenario) and not (adviser.running or adviser.finished())
        )
        self.report.setEnabled(adviser.ranked() is not None)
        for part in (self.as_it_is, self.answer, self.notes, self.ranking):
            part.setEnabled(adviser.fresh)
        self.warning.show_warnings(
            [adviser.problem] if adviser.problem else advice.warnings if advice else ()
        )
        if advice is None:
            self.answer.setText("Working it out…" if adviser.running else "")
        if (state := (advice, adviser.fresh, adviser.running)) != self._shown:
            self._shown = state
            self._show_advice(advice)

    def _show_advice(self, advice: Advice | None) -> None:
        self.ranking.show_advice(advice)
        self.budget.show_advice(advice if self.adviser.fresh else None, self.adviser.running)
        self._show_words()

    def _show_words(self) -> None:
        """What there is to avert is in plain type, so that what to do stands out."""
        as_it_is = notes = ""
        if advice := self.adviser.advice:
            scenario, ranking, best = advice.scenario, advice.ranking, self.budget.chosen
            as_it_is, notes = words.baseline_in_words(scenario, ranking.baseline), advice.notes
            if best:  # then the list is the answer
                notes = words.best_set_notes(scenario, best)
                self.answer.setText(words.best_set_in_words(scenario, best))
            else:
                self.answer.setText(words.leader_in_words(scenario, ranking))
        show_or_hide(self.as_it_is, as_it_is)
        show_or_hide(self.notes, notes)

    def _as_shown(self) -> Advice | None:
        """The advice, once it is ranked, with the list that is selected."""
        advice = self.adviser.ranked()
        return replace(advice, best=self.budget.chosen) if advice and advice.best else advice

    def _add_usual(self) -> None:
        try:
            changes = adding_the_usual(scenario := self.document.scenario)
            self.document.edit(changes, text="adding the usual measures")
            is_new = self.document.scenario != scenario
            self.services.announce("" if is_new else "The usual measures are all in the list.")
        except InputError as error:
            self.services.dialogs.complain("The measures cannot be added.", error.brief)

    def _open_measure(self, index: QModelIndex) -> None:
        outcome = self.ranking.outcome_at(index.row())
        if outcome.measures and self.adviser.fresh:
            place = self.document.scenario.measures.index(outcome.measures[0])
            self.document.select(f"measures.{place + 1}")

    def _take(self, outcome: Outcome) -> None:
        if outcome.measures and offer_to_take(self.services, outcome):
            self.budget.spend()

    def _save_report(self, advice: Advice | None) -> None:
        assert advice is not None
        write = partial(write_advice_report, advice)
        self.services.exports.file(
            "Save a report", REPORTS, f"{advice.scenario.name} measures", write
        )

    def _offer_exports(self) -> None:
        menu, adviser = self.export_menu, self.adviser

        def listed() -> Advice | None:
            return advice if (advice := self._as_shown()) and advice.best else None

        def everything(advice: Advice) -> None:
            self.services.exports.folder(
                tables.files_of(advice), lambda to, _: tables.write_advice(advice, to)
            )

        menu.offer_table("&Ranking", adviser.ranked, tables.measures_table)
        menu.offer_table("&Shopping list", listed, tables.shopping_table)
        menu.addSeparator()
        menu.offer_plot(lambda: advice_figure(advice) if (advice := adviser.ranked()) else None)
        menu.offer_window()
        menu.offer("Repor&t as PDF or HTML…", self._as_shown, self._save_report)
        menu.offer("&All results and the scenario into a folder…", self._as_shown, everything)
