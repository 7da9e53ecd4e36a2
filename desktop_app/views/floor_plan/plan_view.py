"""A world with a floor plan, from above."""

from PySide6.QtCore import QEvent, QLineF, QPointF, Signal
from PySide6.QtGui import QPainter

from desktop_app.core.document import Document, noun_of
from desktop_app.runs.watched_run import Snapshot
from desktop_app.views.floor_plan.editor import PlanEditor, selected_shape
from desktop_app.views.floor_plan.names import show_name_on_hover
from desktop_app.views.floor_plan.painter import PlanPainter, size_in_words
from desktop_app.views.hover import tip_asked
from desktop_app.views.world.flat_view import FlatView
from desktop_app.views.world.tools import SET_SCALE, Drag
from sim.scenario.geometry import PLAN_LISTS
from sim.scenario.parameters.units import converted
from sim.scenario.sections.plan import Box
from sim.scenario.settings import parameter_in
from sim.scenario.typed import preferred_unit


class PlanView(FlatView):
    measured = Signal(float)
    """The length of the line that was dragged to set the picture's scale."""

    def __init__(
        self, document: Document, name: str = "The facility", editor: type[PlanEditor] = PlanEditor
    ) -> None:
        super().__init__(document, name)
        self.editor = editor(document, self.camera, lambda: self._gesture)
        self._line: QLineF | None = None
        """In the world, while a tool draws one that is no wall."""

    def event(self, event: QEvent) -> bool:
        if asked := tip_asked(event):
            show_name_on_hover(self, asked, self.camera, self.document.scenario)
            return True
        return super().event(event)

    def _scale(self) -> tuple[float, str]:
        scenario = self.document.scenario
        own = parameter_in(scenario, "world.width").unit
        unit = preferred_unit(scenario, own)
        return self.camera.scale * (1 if unit == own else converted(1, unit, own)), unit

    def _draw_line(self, pixel: QPointF) -> Drag:
        start = self.camera.to_world(pixel)
        self._line = line = QLineF(start, start)

        def stretch(pixel: QPointF) -> None:
            line.setP2(self.camera.to_world(pixel))
            self.update()

        return stretch

    def _let_tool_go(self, pixel: QPointF) -> None:
        line, self._line = self._line, None
        if self.tool == SET_SCALE and line is not None and line.length():
            self.tool_used.emit()
            self.measured.emit(line.length())

    def _place(self, pixel: QPointF) -> Drag:
        if self.tool == SET_SCALE:
            return self._draw_line(pixel)
        if self.tool in PLAN_LISTS:
            return self.editor.draw(self.tool, pixel)

        def put(pixel: QPointF) -> None:
            self._edit({"population.seed_position": self._point_at(pixel)})

        put(pixel)
        return put

    def _item_at(self, pixel: QPointF) -> tuple[str, Drag] | None:
        return self.editor.item_at(pixel)

    def _area_at(self, pixel: QPointF) -> str:
        return self.editor.area_at(pixel)

    def _is_drawing(self) -> bool:
        return self.tool in PLAN_LISTS or selected_shape(self.document) is not None

    def _grid(self) -> float:
        return self.editor.grid if self._is_drawing() and self.editor.snapping else 0

    def _on_the_floor(self) -> tuple[object, ...]:
        scenario = self.document.scenario
        picture = scenario.picture if scenario.picture.data else None
        drawing = scenario.drawing if scenario.drawing.walls else None
        lists = (scenario[key] for key in PLAN_LISTS)
        return *super()._on_the_floor(), self._grid(), picture, drawing, *lists

    def _paint_floor(self, painter: QPainter) -> None:
        plan = PlanPainter(painter, self.camera, self.document.scenario)
        plan.picture()
        plan.drawing()
        plan.grid(self._grid())
        plan.areas()
        super()._paint_floor(painter)
        plan.walls()
        self._paint_names(plan)

    def _paint_names(self, plan: PlanPainter) -> None:
        plan.names()

    def _draw_world(self, snapshot: Snapshot) -> list[str]:
        notes = super()._draw_world(snapshot)
        if self._is_drawing() and (shape := selected_shape(self.document)):
            noun = noun_of(self.document.selection.partition(".")[0]).capitalize()
            pixels, unit = self._scale()
            return [f"{noun}: {size_in_words(shape, self.camera.scale / pixels)} {unit}"]
        return notes

    def _paint_marks(self, painter: QPainter, snapshot: Snapshot) -> None:
        super()._paint_marks(painter, snapshot)
        plan = PlanPainter(painter, self.camera, self.document.scenario)
        if self._line is not None:
            plan.sketch([(each.x(), each.y()) for each in (self._line.p1(), self._line.p2())])
        if shape := selected_shape(self.document):
            handles = [] if self.tool and isinstance(shape, Box) else self.editor.handles()
            plan.selection(shape, [point for point, _ in handles])
