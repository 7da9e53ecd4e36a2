"""What every OpenGL view needs: a context that works, shaders and buffers."""

import os
import re
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtGui import QColor, QGuiApplication, QOffscreenSurface, QOpenGLContext, QSurfaceFormat

from sim.resources import resource_path

_VERSION = (3, 3)
_DELETIONS: dict[QOpenGLContext, list[Callable[[], None]]] = {}


def surface_format() -> QSurfaceFormat:
    wanted = QSurfaceFormat()
    wanted.setVersion(*_VERSION)
    wanted.setProfile(QSurfaceFormat.OpenGLContextProfile.CoreProfile)
    return wanted


def why_no_opengl() -> str:
    """Why the views cannot be drawn here; empty if they can."""
    context, surface = QOpenGLContext(), QOffscreenSurface()
    surface.create()
    # The offscreen platform can make a context, but no widget that draws with it.
    no_widgets = QGuiApplication.platformName() in ("offscreen", "minimal")
    if no_widgets or not (context.create() and context.makeCurrent(surface)):
        return "This display offers no OpenGL 3.3."
    context.doneCurrent()
    version = context.format().majorVersion(), context.format().minorVersion()
    if version < _VERSION or context.isOpenGLES():
        return "This display's OpenGL is older than 3.3."
    try:
        load_gl()
    except (ImportError, AttributeError, OSError) as error:
        return f"The OpenGL library cannot be loaded ({error})."
    return ""


def load_gl() -> Any:
    """PyOpenGL's functions. It has to be told the platform before it is first imported."""
    if QGuiApplication.platformName().startswith("wayland"):
        os.environ.setdefault("PYOPENGL_PLATFORM", "egl")
    elif QGuiApplication.platformName() == "xcb":
        os.environ.setdefault("PYOPENGL_PLATFORM", "glx")
    import OpenGL

    # Asking the driver after every call costs more than many a call, and slows the import.
    OpenGL.ERROR_CHECKING = OpenGL.ERROR_LOGGING = OpenGL.ARRAY_SIZE_CHECKING = False
    from OpenGL import GL

    return GL


def rgb(colour: QColor | str) -> tuple[float, float, float]:
    colour = QColor(colour)
    return colour.redF(), colour.greenF(), colour.blueF()


def is_software() -> bool:
    """Whether the current context draws without a graphics card."""
    gl = load_gl()
    renderer = gl.glGetString(gl.GL_RENDERER).lower()
    return any(
        name in renderer for name in (b"llvmpipe", b"softpipe", b"software", b"basic render")
    )


def _at_release(delete: Callable[..., None], *arguments: object) -> None:
    _DELETIONS.setdefault(QOpenGLContext.currentContext(), []).append(partial(delete, *arguments))


def release() -> None:
    """Delete all that was made in the current context. Contexts share it, so it would live on."""
    for delete in _DELETIONS.pop(QOpenGLContext.currentContext(), ()):
        delete()


def _shader_text(name: str) -> str:
    text = resource_path("shaders", name).read_text(encoding="utf-8")
    return re.sub(r"#include (\S+)", lambda found: _shader_text(found[1]), text)


class Texture:
    """A picture that wraps from right to left. Make it with the context current."""

    def __init__(self) -> None:
        self._gl = gl = load_gl()
        self._name = gl.glGenTextures(1)
        _at_release(gl.glDeleteTextures, 1, [self._name])
        self._shape: tuple[int, ...] = ()
        self.bind()
        gl.glTexParameteri(gl.GL_TEXTURE_2D, gl.GL_TEXTURE_MIN_FILTER, gl.GL_LINEAR)
        gl.glTexParameteri(gl.GL_TEXTURE_2D, gl.GL_TEXTURE_WRAP_T, gl.GL_CLAMP_TO_EDGE)

    def bind(self, unit: int = 0) -> None:
        gl = self._gl
        gl.glActiveTexture(gl.GL_TEXTURE0 + unit)
        gl.glBindTexture(gl.GL_TEXTURE_2D, self._name)
        gl.glActiveTexture(gl.GL_TEXTURE0)

    def upload(self, pixels: NDArray[Any]) -> None:
        """Bytes are shades of grey, and words are RGBA. The texture is left bound."""
        gl, (height, width) = self._gl, pixels.shape
        layout = gl.GL_RED if pixels.itemsize == 1 else gl.GL_RGBA
        data = layout, gl.GL_UNSIGNED_BYTE, pixels.view(np.uint8)
        self.bind()
        if pixels.shape == self._shape:
            gl.glTexSubImage2D(gl.GL_TEXTURE_2D, 0, 0, 0, width, height, *data)
        else:
            gl.glTexImage2D(gl.GL_TEXTURE_2D, 0, layout, width, height, 0, *data)
            self._shape = pixels.shape


class Layer:
    """A pair of shaders, and the arrays that feed them. Make it with the context current."""

    def __init__(
        self,
        vertex_shader: str,
        fragment_shader: str,
        *,
        instanced: bool = False,
        lines: bool = False,
    ) -> None:
        self._gl = gl = load_gl()
        self._instanced, self._lines = instanced, lines
        self._program = gl.glCreateProgram()
        for name, kind in (
            (vertex_shader, gl.GL_VERTEX_SHADER),
            (fragment_shader, gl.GL_FRAGMENT_SHADER),
        ):
            shader = gl.glCreateShader(kind)
            gl.glShaderSource(shader, _shader_text(name))
            gl.glCompileShader(shader)
            gl.glAttachShader(self._program, shader)
            gl.glDeleteShader(shader)  # once its program has gone
        _at_release(gl.glDeleteProgram, self._program)
        gl.glLinkProgram(self._program)
        if not gl.glGetProgramiv(self._program, gl.GL_LINK_STATUS):
            raise RuntimeError(f"{vertex_shader}: {gl.glGetProgramInfoLog(self._program)!r}")
        self._vertex_array = gl.glGenVertexArrays(1)
        self._buffers: list[int] = []
        self._count = 0
        self._location = cache(partial(gl.glGetUniformLocation, self._program))

    def upload(self, *attributes: NDArray[Any]) -> None:
        """Set the shader's inputs, in order: an array for each, with a row for each item."""
        gl = self._gl
        gl.glBindVertexArray(self._vertex_array)
        for place, values in enumerate(attributes):
            if place == len(self._buffers):
                self._buffers.append(gl.glGenBuffers(1))
                _at_release(gl.glDeleteBuffers, 1, self._buffers[-1:])
            data = np.ascontiguousarray(values, np.float32)
            gl.glBindBuffer(gl.GL_ARRAY_BUFFER, self._buffers[place])
            gl.glBufferData(gl.GL_ARRAY_BUFFER, data.nbytes, data, gl.GL_STREAM_DRAW)
            width = data.shape[1] if data.ndim > 1 else 1
            gl.glVertexAttribPointer(place, width, gl.GL_FLOAT, False, 0, None)
            gl.glVertexAttribDivisor(place, int(self._instanced))
            gl.glEnableVertexAttribArray(place)
        gl.glBindBuffer(gl.GL_ARRAY_BUFFER, 0)
        gl.glBindVertexArray(0)
        self._count = len(attributes[0])

    def draw(self, **uniforms: Any) -> None:
        """Draw a point for each item; or a square, if instanced; or a line for each two."""
        gl = self._gl
        if not self._count:
            return
        gl.glUseProgram(self._program)
        units = iter(range(len(uniforms)))
        for name, value in uniforms.items():
            if isinstance(value, Texture):
                value.bind(unit := next(units))
                gl.glUniform1i(self._location(name), unit)
                continue
            rows = np.atleast_2d(np.asarray(value, np.float32))
            setter = getattr(gl, f"glUniform{rows.shape[1]}fv")
            setter(self._location(name), len(rows), rows)
        gl.glEnable(gl.GL_PROGRAM_POINT_SIZE)
        gl.glEnable(gl.GL_BLEND)
        # The picture stays opaque, or an exported PNG would have see-through edges.
        gl.glBlendFuncSeparate(gl.GL_SRC_ALPHA, gl.GL_ONE_MINUS_SRC_ALPHA, gl.GL_ZERO, gl.GL_ONE)
        gl.glBindVertexArray(self._vertex_array)
        if self._instanced:
            gl.glDrawArraysInstanced(gl.GL_TRIANGLE_STRIP, 0, 4, self._count)
        else:
            gl.glDrawArrays(gl.GL_LINES if self._lines else gl.GL_POINTS, 0, self._count)
        gl.glBindVertexArray(0)
        gl.glUseProgram(0)
