"""The planet as a lit globe, or as a flat map."""

import math
import time
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QHideEvent, QPainter, QPen, QShowEvent

from desktop_app.core.document import Document
from desktop_app.core.theme import theme
from desktop_app.runs.heat_map import Heat
from desktop_app.runs.watched_run import Snapshot
from desktop_app.views.gl.opengl import Layer, Texture, rgb
from desktop_app.views.world.tools import Drag
from desktop_app.views.world.trace_marks import Places
from desktop_app.views.world.world_view import WorldView
from desktop_app.worlds.agents.views.globe_camera import (
    GlobeCamera,
    MapCamera,
    degrees_between,
    degrees_of,
    unit_vector,
)
from sim import Frame, State
from sim.charts.colours import STATE_COLOURS, Colour
from sim.scenario.parameters.units import EARTH_RADIUS_KM
from sim.worlds.agents import earth
from sim.worlds.agents.by_country.colours import LAND
from sim.worlds.agents.derived import by_country
from sim.worlds.agents.keys.regions import Region

PLAIN, SEA = Colour("#F3F6FA", "#232C3A"), Colour("#D3E5F5", "#10233D")
HALO = Colour("#8FB8E3", "#3D7CC9")
_REGION_COLOURS = {
    "centres": STATE_COLOURS[State.SUSCEPTIBLE],
    "outbreaks": STATE_COLOURS[State.INFECTIOUS],
    "forbidden_zones": Colour("#49525F", "#B8C2D0"),
    "regions": STATE_COLOURS[State.VACCINATED],
}
_EMPHASIS = {State.INFECTIOUS: 1.45, State.IMMUNE: 0.8}
_DEGREES_PER_SECOND = 7
_SPIN_MILLISECONDS = 30
_GRIP_PIXELS = 9
_ALL_OVER = 0.3  # cases whose mean is nearer the planet's middle than this have no side
CREDIT = "Data: Natural Earth, GeoNames"


_MOVIE_DEGREES_PER_SECOND = 36


class GlobeView(WorldView):
    camera: GlobeCamera

    def __init__(self, document: Document) -> None:
        super().__init__(document, "The planet")
        self.camera = GlobeCamera()
        self._other_camera: GlobeCamera = MapCamera()
        self._drawn: tuple[Frame, bool, Frame] | None = None
        self.spinning = True
        self._spun = time.monotonic()
        self._spinner = QTimer(self, interval=_SPIN_MILLISECONDS)
        self._spinner.setTimerType(Qt.TimerType.PreciseTimer)
        self._spinner.timeout.connect(self._spin)

    @property
    def flat(self) -> bool:
        return isinstance(self.camera, MapCamera)

    def set_flat(self, flat: bool) -> None:
        if flat != self.flat:
            self.camera, self._other_camera = self._other_camera, self.camera
            self.camera.stage = self.stage
            self.update()

    def take_over_from(self, other: WorldView) -> None:
        self.set_flat(isinstance(other, GlobeView) and other.flat)
        super().take_over_from(other)

    def look_at_a_pole(self) -> None:
        """The north pole, or from there the south pole."""
        self.camera.latitude = -90 if self.camera.latitude == 90 else 90
        self.update()

    def face_the_outbreak(self) -> None:
        if not self.flat and (outbreaks := self.document.scenario.outbreaks):
            self.camera.longitude = outbreaks[0].longitude
            self.camera.latitude = min(max(outbreaks[0].latitude, -40), 40)
            self.update()

    @property
    def turns_by_itself(self) -> bool:
        return self.spinning and not self.flat

    def turn_for(self, frame: Frame, seconds: float) -> None:
        self.follow_the_cases(
            frame, _MOVIE_DEGREES_PER_SECOND * seconds / self.camera.zoom or math.inf
        )

    def follow_the_cases(self, frame: Frame, most_degrees: float) -> None:
        """Turn towards the side that has most of them."""
        cases = frame.positions[frame.states == State.INFECTIOUS]
        if len(cases) and np.linalg.norm(middle := cases.mean(axis=0)) > _ALL_OVER:
            (latitude, longitude), camera = degrees_of(middle.astype(float)), self.camera
            turns = np.array(
                [latitude - camera.latitude, (longitude - camera.longitude + 180) % 360 - 180]
            )
            north, east = (turns * min(most_degrees / max(np.hypot(*turns), 1e-9), 1)).tolist()
            camera.latitude, camera.longitude = camera.latitude + north, camera.longitude + east
        elif math.isfinite(most_degrees):
            self.camera.longitude -= most_degrees / 2

    def showEvent(self, _event: QShowEvent) -> None:
        self._spun = time.monotonic()
        self._spinner.start()

    def hideEvent(self, _event: QHideEvent) -> None:
        self._spinner.stop()

    def _spin(self) -> None:
        before, self._spun = self._spun, time.monotonic()
        if self.spinning and self.snapshot and not (self.flat or self._is_aimed_at()):
            self.camera.longitude -= _DEGREES_PER_SECOND * (self._spun - before) / self.camera.zoom
            self.update()

    def _is_aimed_at(self) -> bool:
        return bool(
            self.tool or self._pressed is not None or (self.snapshot and self.snapshot.inspection)
        )

    def _flattened(self, places: Places) -> Places:
        return self.camera.flattened(places)

    def _pan(self, pixels: QPointF) -> None:
        self.camera.turn(pixels)

    def _scale(self) -> tuple[float, str]:
        if self.snapshot and self.snapshot.scenario.world.surface == "earth":
            return self.camera.radius / EARTH_RADIUS_KM, "km"
        return self.camera.radius, "planet radii"

    def _regions(self) -> dict[str, Region]:
        scenario = self.document.scenario
        return {
            f"{key}.{number}": region
            for key in _REGION_COLOURS
            if scenario.uses(key)
            for number, region in enumerate(scenario[key], start=1)
        }

    def _rounded(self, degrees: float) -> float:
        return round(degrees, max(math.ceil(math.log10(math.radians(self.camera.radius))), 0))

    def _place(self, pixel: QPointF) -> Drag | None:
        point = self.camera.to_globe(pixel)
        if point is None:
            return None
        latitude, longitude = map(self._rounded, degrees_of(point))
        small = self.tool == "outbreaks" and by_country(self.document.scenario)
        radius = self._rounded(min(10 / max(self.camera.zoom, 1), 2 if small else 10))
        item = self._add(
            self.tool, {"latitude": latitude, "longitude": longitude, "radius": radius}
        )
        if self.tool == "regions" and (key := self.document.pointed_key).endswith(".region"):
            self._edit({key: self.document.scenario[f"{item}.name"]})
            self.document.select(key.rpartition(".")[0])
        return partial(self._resize, item)

    def _item_at(self, pixel: QPointF) -> tuple[str, Drag] | None:
        point = self.camera.to_globe(pixel)
        grip = math.degrees(_GRIP_PIXELS / self.camera.radius)
        for item, region in reversed(self._regions().items()) if point is not None else ():
            assert point is not None
            away = degrees_between(point, unit_vector(region.latitude, region.longitude))
            if away < grip:
                return item, partial(self._move, item)
            if abs(away - region.radius) < grip / 2:
                return item, partial(self._resize, item)
        return None

    def _move(self, item: str, pixel: QPointF) -> None:
        if (point := self.camera.to_globe(pixel)) is not None:
            latitude, longitude = map(self._rounded, degrees_of(point))
            self._edit({f"{item}.latitude": latitude, f"{item}.longitude": longitude})

    def _resize(self, item: str, pixel: QPointF) -> None:
        point, region = self.camera.to_globe(pixel), self._regions().get(item)
        if point is not None and region:
            away = degrees_between(point, unit_vector(region.latitude, region.longitude))
            self._edit({f"{item}.radius": max(self._rounded(away), 0.1)})

    def _prepare(self) -> None:
        self._globe = Layer("globe.vert", "globe.frag", instanced=True)
        self._region = Layer("globe.vert", "globe_region.frag", instanced=True)
        self._map = Layer("globe.vert", "globe_map.frag", instanced=True)
        self._heat_texture = Texture()
        self._heat_uploaded: Heat | None = None
        for single_square in (self._globe, self._region, self._map):
            single_square.upload(np.zeros((1, 2)))
        self._discs = Layer("globe_disc.vert", "disc.frag", instanced=True)
        self._land: Texture | None = None

    def _draw_world(self, snapshot: Snapshot) -> list[str]:
        camera, middle = self.camera, self.camera.middle
        projection = {
            "axes": camera.axes,
            "is_map": self.flat,
            "middle": (2 * middle.x() / self.width() - 1, 1 - 2 * middle.y() / self.height()),
            "to_clip": (2 * camera.radius / self.width(), 2 * camera.radius / self.height()),
            "pixel": 1 / (camera.radius * self.pixel_ratio),
        }
        self._draw_surface(snapshot, projection)
        if self.heat:
            self._draw_heat(self.heat, projection)
        self._draw_regions(projection)
        notes = self._draw_circles(snapshot, projection) if self.circles and not self.flat else []
        spacing = camera.radius * math.sqrt(4 * math.pi / max(len(snapshot.frame.states), 1))
        diameter = min(max(0.42 * spacing / max(camera.zoom, 1) ** 0.5, 1.4), 9)
        self._draw_agents(self._dots(snapshot.frame), camera.to_pixels, diameter, _EMPHASIS)
        return notes or ([CREDIT] if snapshot.scenario.world.surface == "earth" else [])

    def _dots(self, frame: Frame) -> Frame:
        if not (self._drawn and self._drawn[0] is frame and self._drawn[1] == self.flat):
            flattened = replace(frame, positions=self._flattened(frame.positions))
            self._drawn = frame, self.flat, flattened
        return self._drawn[2]

    def _box(self, radius: float, centre: tuple[float, float] = (0, 0)) -> tuple[float, ...]:
        """What a shader has to cover for a disc of the globe. On the map, that is all of it."""
        return (0, 0, math.pi, math.pi / 2) if self.flat else (*centre, radius, radius)

    def _countries(self, _snapshot: Snapshot) -> dict[str, Any]:
        """What the surface's shader needs to know of them."""
        return {"has_countries": False}

    def _draw_surface(self, snapshot: Snapshot, projection: dict[str, Any]) -> None:
        on_earth, colour = snapshot.scenario.world.surface == "earth", theme().colour
        if on_earth and self._land is None:
            self._land = Texture()
            self._land.upload(earth.land() * np.uint8(255))
        uniforms = {
            "shadow": (0.45, 0.48, 0.56) if theme().dark else (0.74, 0.81, 0.91),
            "ink": rgb(theme().tones.muted),
            "light": [1.15 if theme().dark else 1.02] * 3,
            **({"land_mask": self._land} if self._land else {}),
        }
        self._globe.draw(
            sea=rgb(colour(SEA if on_earth else PLAIN)),
            land=rgb(colour(LAND)),
            halo=rgb(colour(HALO)),
            has_land=on_earth,
            box=self._box(1.08),  # with the halo
            **uniforms | self._countries(snapshot),
            **projection,
        )

    def _draw_heat(self, heat: Heat, projection: dict[str, Any]) -> None:
        if heat is not self._heat_uploaded:
            self._heat_uploaded = heat
            self._heat_texture.upload(heat.pixels)
        self._heat_texture.bind()
        self._map.draw(box=self._box(1), **projection)

    def _draw_regions(self, projection: dict[str, Any]) -> None:
        for item, region in self._regions().items():
            kind = item.partition(".")[0]
            centre = unit_vector(region.latitude, region.longitude)
            chord = 2 * math.sin(math.radians(region.radius) / 2)
            self._region.draw(
                box=self._box(
                    chord + 3 * projection["pixel"], tuple(self.camera.axes[:2] @ centre)
                ),
                centre=centre,
                chord=chord,
                fill=0.14 * (kind != "centres"),
                hatching=0.3 * (kind == "forbidden_zones"),
                rim=(2.4 if item == self.document.selection else 1) * self.pixel_ratio,
                colour=rgb(theme().colour(_REGION_COLOURS[kind])),
                **projection,
            )

    def _draw_circles(self, snapshot: Snapshot, projection: dict[str, Any]) -> list[str]:
        centres = snapshot.frame.positions[snapshot.frame.states == State.INFECTIOUS]
        centres = centres[centres @ self.camera.axes[2] > 0]
        chord = min(
            snapshot.scenario.disease.radius, math.sqrt(2)
        )  # a hemisphere is all that shows
        most = self._circles_that_fit(chord * self.camera.radius)
        self._discs.upload(centres[:most])
        self._discs.draw(
            radius=chord * math.sqrt(max(1 - chord**2 / 4, 0)),
            height=1 - chord**2 / 2,
            colour=rgb(theme().colour(STATE_COLOURS[State.INFECTIOUS])),
            **projection,
        )
        return ["only some circles"] if len(centres) > most else []

    def _paint_marks(self, painter: QPainter, snapshot: Snapshot) -> None:
        camera, tones = self.camera, theme().tones
        for letter, z in (("N", 1), ("S", -1)):
            if z * camera.latitude > -12 and not self.flat:
                self._paint_pole(painter, letter, z)
        for item, region in self._regions().items():
            middle = unit_vector(region.latitude, region.longitude)
            if camera.faces(middle) and not self.for_export:
                size = 5 if item == self.document.selection else 3.5
                painter.setPen(QPen(theme().colour(_REGION_COLOURS[item.split(".")[0]]), 1.5))
                painter.setBrush(QColor(tones.card))
                painter.drawEllipse(camera.to_screen(middle), size, size)
        cases = [
            camera.to_screen(case) for case in snapshot.few_first_cases() if camera.faces(case)
        ]
        self._ring_first_cases(painter, cases)

    def _paint_pole(self, painter: QPainter, letter: str, z: int) -> None:
        """A flag on a pole of the axis, clear of the crowd at its foot."""
        foot, tones = self.camera.to_screen((0, 0, z)), theme().tones
        top = foot + QPointF(0, -z * (52 if abs(self.camera.latitude) > 25 else 18))
        painter.setPen(QPen(QColor(tones.text), 1.2))
        painter.drawLine(foot, top)
        painter.setBrush(QColor(tones.card))
        painter.drawEllipse(top, 9, 9)
        painter.drawText(
            QRectF(top.x() - 9, top.y() - 9, 18, 18), Qt.AlignmentFlag.AlignCenter, letter
        )
