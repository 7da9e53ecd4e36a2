"""A study's figure, with the choice of view and result."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QPushButton

from desktop_app.core.document import Document
from desktop_app.core.theme import Action
from desktop_app.core.worker import Job, TaskRunner
from desktop_app.views.charts.chart_view import ChartView
from desktop_app.widgets.layout import Card, Tabs, row
from desktop_app.widgets.notices import WarningList, outdated
from desktop_app.widgets.parts import DropDown, label
from sim.charts.chart import Chart
from sim.charts.study.catalogue import study_chart, study_views
from sim.charts.study.results import place_in_chart
from sim.charts.study.views import SHOW_A_RESULT, STUDY_VIEW_HELP, StudyView
from sim.export.study_folder import warnings_on
from sim.registry import outputs_of
from sim.studies.sweeps.laws import Range, law_of
from sim.studies.sweeps.study import (
    Study,
    main_result,
    seeks_a_law,
    study_quantities,
    with_real_times,
)

_CLICK_PIXELS = 12
_NOTHING_YET = "Choose a parameter and its values on the left, and press Run."


class StudyFigures(Card):
    point_clicked = Signal(int)
    choice_changed = Signal()

    def __init__(self, document: Document, export_button: QPushButton) -> None:
        super().__init__()
        self._document = document
        self._warnings: Sequence[str] = ()
        document.changed.connect(lambda: self._warn(self._warnings))
        self.study: Study | None = None
        self.within: Range | None = None
        """The range of the fit, if the user has chosen one."""
        self.views = Tabs(self, {view.value: STUDY_VIEW_HELP[view] for view in StudyView})
        for action in self.views.actions():
            action.setVisible(False)
        self.results, self._hint = DropDown("Result"), label(role="muted")
        self.results.setMinimumWidth(170)
        self.results.hide()
        tip = "Fit where the law seems to hold"
        self.automatic_range = Action(
            self, "&Automatic range", lambda: self._fit_within(None), tip=tip
        )
        self.automatic_range.setVisible(False)
        self.chart_view = ChartView()
        self.chart_view.show_chart(Chart("", "", why_empty=_NOTHING_YET))
        self.column.add(row(*self.views.buttons, None, export_button, spacing=2))
        self.column.add(row(self.results, None, self._hint), (self.chart_view, 1))
        self.warning = WarningList(4)
        self.column.add(self.warning)
        self.drawer = TaskRunner(self)  # a ranking takes too long for the window's thread
        self.views.triggered.connect(self._redraw)
        self.results.activated.connect(self._redraw)
        self.chart_view.range_dragged.connect(lambda *ends: self._fit_within(ends))
        self.chart_view.clicked.connect(self._find_point)

    @property
    def view(self) -> StudyView:
        return StudyView(self.views.chosen)

    @property
    def quantity(self) -> str:
        return str(self.results.currentData())

    def show_study(self, study: Study) -> None:
        if not self.study or study.design != self.study.design:
            views, self.within = study_views(study), None
            for view, action in zip(StudyView, self.views.actions(), strict=True):
                action.setVisible(view in views)
                action.setChecked(view is views[0])
                plain = view is StudyView.LAW and not outputs_of(study.scenario).rests_on_the_fit
                action.setIconText("Result" if plain else view.value)
            offered = study_quantities(study.scenario)
            self.results.fill({each.key: f"{each.label} {each.symbol}" for each in offered})
            self.results.show_value(main_result(study.scenario))
        self.study = with_real_times(study)
        self._redraw()

    def _fit_within(self, ends: Range | None) -> None:
        self.within = ends
        self._redraw()

    def _redraw(self) -> None:
        if self.study is None:
            return
        self.results.setVisible(self.view in SHOW_A_RESULT)
        self.automatic_range.setVisible(self.within is not None)
        spots = self.view in (StudyView.LAW, StudyView.HEAT_MAP)
        self._hint.setText("Click a point to open it in Simulate" if spots else "")
        self.drawer.cancel()
        self.drawer.submit(partial(self._draw, self.study, self.view, self.quantity, self.within))
        self.choice_changed.emit()

    def _draw(
        self, study: Study, view: StudyView, quantity: str, within: Range | None, job: Job
    ) -> None:
        has_a_law = view is StudyView.LAW and seeks_a_law(study, quantity)
        law = law_of(study, quantity, within) if has_a_law else None
        chart = study_chart(study, view, quantity, within)
        job.send(self.chart_view.show_chart, chart)
        job.send(self._warn, warnings_on(study, quantity))
        # A little wider than the points, so that a click on one does not catch an end.
        ends = within
        if law and not within:
            ratio, margin = (law.high / law.low) ** 0.025, 0.025 * (law.high - law.low)
            ends = (law.low / ratio, law.high * ratio if chart.log_x else law.high + margin)
        job.send(self.chart_view.show_range, ends if has_a_law else None)

    def _warn(self, warnings: Sequence[str]) -> None:
        self._warnings = warnings
        stale = outdated(self.study.scenario, self._document.scenario) if self.study else []
        self.warning.show_warnings([*stale, *warnings])

    def _find_point(self, x: float, y: float) -> None:
        if not self.study or self.view not in (StudyView.LAW, StudyView.HEAT_MAP):
            return
        pixel = self.chart_view.pixel_of(x, y)
        for point in self.study.points:
            if place := place_in_chart(self.study, self.view, point, self.quantity):
                near = (self.chart_view.pixel_of(*place) - pixel).manhattanLength() <= _CLICK_PIXELS
                if place == (round(x), round(y)) if self.view is StudyView.HEAT_MAP else near:
                    self.point_clicked.emit(point.place)
                    return
