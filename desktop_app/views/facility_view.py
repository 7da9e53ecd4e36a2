"""The facility from above."""

from PySide6.QtCore import QPointF

from desktop_app.document import Document
from desktop_app.views.flat_view import FlatView
from desktop_app.views.world_view import Drag


class FacilityView(FlatView):
    def __init__(self, document: Document) -> None:
        super().__init__(document, "The facility")

    def _place(self, pixel: QPointF) -> Drag:
        def put(pixel: QPointF) -> None:
            self._edit({"population.seed_position": self._point_at(pixel)})

        put(pixel)
        return put
