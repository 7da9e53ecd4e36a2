"""Draw the gallery's pictures into resources/gallery: all, or those named. It needs a display."""

import sys
import threading

from PySide6.QtCore import QRectF, Qt

from desktop_app.core.document import Document
from desktop_app.core.registry import ui_of
from desktop_app.core.theme import theme
from desktop_app.runs.watched_run import Snapshot
from desktop_app.startup import Application
from desktop_app.views.world.overlay import MARGIN
from desktop_app.widgets.gallery import THUMBNAIL
from desktop_app.worlds import catalogue  # noqa: F401 - it registers the views
from desktop_app.worlds.building.watched import FIRST_EXPOSURE
from sim import Scenario, Simulation, run
from sim.resources import resource_path
from sim.scenario.derived import has_disease
from sim.scenario.presets import gallery_presets
from sim.worlds.building.derived import is_building
from sim.worlds.building.results.answer import run_to_watch
from sim.worlds.building.results.ensemble import outbreaks_of

_DRAWN_AT = 2


def telling_step(scenario: Scenario) -> int:
    """When two in five of all cases have occurred."""
    simulation = Simulation(scenario)
    simulation.advance()
    if scenario.world.kind == "swarm" or not has_disease(scenario):
        return simulation.step // 3
    cases = simulation.curves()["ever_infected"]
    return int((cases >= cases[0] + 0.4 * (cases[-1] - cases[0])).argmax())


def telling_snapshot(scenario: Scenario) -> Snapshot:
    """Of a building, a bad run soon after it has been brought in."""
    never = threading.Event()
    if is_building(scenario):
        runs = outbreaks_of(run(scenario))
        assert runs is not None
        watched = ui_of(scenario).watched(scenario, run_to_watch(runs, bad=True))
        watched.go_to(FIRST_EXPOSURE, never)
        watched.go_to(watched.step + 15, never)
    else:
        watched = ui_of(scenario).watched(scenario)
        watched.go_to(telling_step(scenario), never)
    return watched.snapshot()


def main() -> None:
    application = Application([])
    size = THUMBNAIL * _DRAWN_AT
    resource_path("gallery").mkdir(exist_ok=True)
    for name, scenario in gallery_presets().items():
        if name not in (sys.argv[1:] or [name]):
            continue
        view = ui_of(scenario).view(Document(scenario))
        view.resize(size.width() + 2 * MARGIN, size.height())
        view.show_snapshot(telling_snapshot(scenario))
        view.resize(view.width(), round(view.height() + size.height() - view.stage.height()))
        view.show()
        for mode in ("light", "dark"):
            theme().choose(mode)
            application.processEvents()
            stage = QRectF(view.stage).adjusted(-4, -4, 4, 4).toRect()
            picture = view.grabFramebuffer().copy(stage)
            picture = picture.scaled(size, mode=Qt.TransformationMode.SmoothTransformation)
            picture.save(str(resource_path("gallery", f"{name}-{mode}.jpg")), quality=80)
        view.close()


if __name__ == "__main__":
    main()
