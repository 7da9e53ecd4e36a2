"""The planet with the Earth's countries, where it has them: their borders, colours and results."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Signal
from PySide6.QtGui import QMouseEvent, QPainter

from desktop_app.core.document import Document
from desktop_app.core.theme import theme
from desktop_app.runs.watched_run import Snapshot
from desktop_app.views.gl.opengl import Texture, rgb
from desktop_app.views.world.tools import Drag
from desktop_app.views.world.world_view import WorldView
from desktop_app.worlds.agents.tools import PICK_COUNTRIES
from desktop_app.worlds.agents.views import country_marks
from desktop_app.worlds.agents.views.globe_camera import degrees_of
from desktop_app.worlds.agents.views.globe_view import CREDIT, GlobeView
from sim import Frame, InputError
from sim.results.result import Result, shown_time
from sim.scenario.clock import time_unit_name
from sim.worlds.agents import earth
from sim.worlds.agents.by_country.colours import LAND, Shades, Shading, shades_of_run
from sim.worlds.agents.by_country.results import agent_in_words
from sim.worlds.agents.derived import by_country

_COAST_PIXELS = 3
_ZOOM_FOR_AGENTS = 5  # further out, there is a dot under nearly every click
_STRIPED, _OUTLINED = 1, 2
# A shadow must not pass for another value, and borders have to show on bright colours.
_FOR_SHADES = {"shadow": (0.88, 0.9, 0.93), "light": (1, 1, 1), "ink": (0.1, 0.12, 0.16)}


class EarthView(GlobeView):
    country_clicked = Signal(str)
    """Its code; empty for a click on the sea."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.shading: Shading | None = None
        """None to show the agents."""
        self.chosen = ""
        self.result: Result | None = None
        self._pointer: QPointF | None = None
        self._shades: Shades | None = None
        self._palette = b""
        self._textures: tuple[Texture, Texture] | None = None

    def take_over_from(self, other: WorldView) -> None:
        super().take_over_from(other)
        if isinstance(other, EarthView):
            self.shading, self.result = other.shading, other.result

    def turn_to(self, code: str) -> None:
        towns = earth.towns()
        own = np.flatnonzero(towns.countries == earth.country_numbers()[code])
        if own.size and (not self.flat or self.camera.zoom > 1):
            self.camera.latitude, self.camera.longitude = towns.places[own[0]].tolist()
        self.update()

    def code_at(self, pixel: QPointF | None) -> str:
        on_earth = self.document.scenario.world.surface == "earth"
        if pixel is None or not on_earth or (point := self.camera.to_globe(pixel)) is None:
            return ""
        number = earth.country_at(
            *degrees_of(point), math.degrees(_COAST_PIXELS / self.camera.radius)
        )
        return "" if number is None else earth.countries()[number].code

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        self._point_at(event.position() if self._pressed is None else None)

    def leaveEvent(self, _event: QEvent) -> None:
        self._point_at(None)

    def _point_at(self, pixel: QPointF | None) -> None:
        before, self._pointer = self._hovered, pixel
        if before or self._hovered:
            self.update()

    @property
    def _hovered(self) -> str:
        wanted = by_country(self.document.scenario) or self.tool == PICK_COUNTRIES
        return self.code_at(self._pointer) if wanted else ""

    def _is_aimed_at(self) -> bool:
        return bool(super()._is_aimed_at() or self._hovered or self.chosen)

    def _click(self, pixel: QPointF) -> None:
        code, scenario = self.code_at(pixel), self.document.scenario
        if self.tool == PICK_COUNTRIES:
            self._toggle(code)
        elif not by_country(scenario):
            super()._click(pixel)
        else:
            self.country_clicked.emit(code)
            if self.camera.zoom >= _ZOOM_FOR_AGENTS and not self.shading:
                super()._click(pixel)

    def _place(self, pixel: QPointF) -> Drag | None:
        scenario = self.document.scenario
        if self.tool != "outbreaks" or not by_country(scenario) or len(scenario.outbreaks) != 1:
            return super()._place(pixel)
        # A pandemic starts in one place, so the tool moves that. The form can add more.
        self._move("outbreaks.1", pixel)
        self.document.select("outbreaks.1")
        return partial(self._resize, "outbreaks.1")

    def _toggle(self, code: str) -> None:
        key = self.document.pointed_key
        try:
            listed = self.document.scenario[key]
            others = [each for each in listed if each != code]
            self._edit({key: others if code in (*listed, "") else [*others, code]})
        except InputError as error:
            self._refuse(error)

    def _outlined(self) -> list[str]:
        """The chosen country, and those of the policy that is being worked on."""
        scenario, selection = self.document.scenario, self.document.selection
        codes = scenario[f"{selection}.countries"] if selection.startswith("policies.") else ()
        if self.tool == PICK_COUNTRIES and self.document.pointed_key.startswith("population."):
            codes = scenario.population.countries
        return [*codes, *filter(None, [self.chosen])]

    def _time_scale(self, snapshot: Snapshot) -> tuple[float, str]:
        step = snapshot.scenario.run.time_step
        if self.result:
            return shown_time(self.result)
        return (step, time_unit_name(snapshot.scenario, step))

    def _draw_world(self, snapshot: Snapshot) -> list[str]:
        tallies, self._shades = snapshot.curves.by_country, None
        if tallies and self.shading:
            whole = self.result.runs[0].by_country if self.result else None
            self._shades = shades_of_run(
                self.shading, tallies, whole or tallies, *self._time_scale(snapshot)
            )
        notes = super()._draw_world(snapshot)
        return [each for each in notes if each != CREDIT or not tallies]

    def _shows_agents(self) -> bool:
        return not self._shades

    def _note(self, snapshot: Snapshot) -> list[str]:
        return [] if self._shades else super()._note(snapshot)

    def _dots(self, frame: Frame) -> Frame:
        if self._shades:
            return replace(frame, positions=frame.positions[:0], states=frame.states[:0])
        return super()._dots(frame)

    def _countries(self, snapshot: Snapshot) -> dict[str, Any]:
        if snapshot.scenario.world.surface != "earth":
            return super()._countries(snapshot)
        if not self._textures:
            self._textures = Texture(), Texture()
            self._textures[0].upload(earth.country_map())
        palette, shades = np.zeros((256, 4), np.uint8), self._shades
        palette[:, :3] = np.round(255 * np.array(rgb(theme().colour(LAND))))
        if shades:
            palette[: shades.values.size, :3] = np.round(255 * shades.palette(theme().dark))
            palette[: shades.values.size, 3] = _STRIPED * shades.too_few
        palette[[earth.country_numbers()[code] for code in self._outlined()], 3] |= _OUTLINED
        if palette.tobytes() != self._palette:  # an upload waits for all drawing to end
            self._palette = palette.tobytes()
            self._textures[1].upload(palette.view(np.uint32).T.copy())
        return {
            "has_countries": True,
            "country_map": self._textures[0],
            "palette": self._textures[1],
            "accent": rgb(theme().tones.accent),
            "stripe_pixels": 5 * self.pixel_ratio,
            **(_FOR_SHADES if shades else {}),
        }

    def _paint_marks(self, painter: QPainter, snapshot: Snapshot) -> None:
        if tallies := snapshot.curves.by_country:
            every = self.shading is Shading.ARRIVAL
            traced = earth.country_numbers().get(self._hovered or self.chosen)
            country_marks.paint_arcs(painter, self.camera, tallies, traced, every=every)
        super()._paint_marks(painter, snapshot)
        if tallies:
            stripes = ". Striped: too few" if self._shades and self._shades.too_few.any() else ""
            lines = agent_in_words(snapshot.scenario) + stripes, CREDIT
            country_marks.paint_small_print(painter, self.stage, lines)
        if (code := self._hovered) and self._pointer is not None:
            country_marks.paint_card(
                painter, self.stage, self._pointer, code, None if self.tool else self.result
            )

    def _paint_key(self, painter: QPainter, strip: QRectF) -> None:
        if self._shades:
            country_marks.paint_key(painter, strip, self._shades)
