"""The picture that a floor plan is traced over."""

import base64
import io
from contextlib import closing
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import QBuffer, QByteArray, QSize, Qt
from PySide6.QtGui import QImage, QImageReader, QImageWriter, QPainter

from sim import InputError
from sim.scenario.geometry import extent_of
from sim.scenario.parameters.drawing import unpacked
from sim.scenario.settings import Settings
from sim.storage import read_bytes

PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg", ".pdf")
_MOST_FILE_BYTES, _MOST_PIXELS = 50_000_000, 60_000_000
_KEPT_SIZE = QSize(2000, 2000)
_LARGEST_PNG_BYTES = 1_500_000


def picture_data(path: Path, page: int = 1) -> str:
    """A picture or a PDF page as a scenario keeps it: upright, on white, and not too large."""
    data = read_bytes(path, _MOST_FILE_BYTES)
    image = _page_of(data, path.name, page) if _is_pdf(data) else _decoded(data, str(path))
    flat = QImage(image.size(), QImage.Format.Format_RGB32)
    flat.fill(Qt.GlobalColor.white)
    with QPainter(flat) as painter:
        painter.drawImage(flat.rect(), image)
    data = _encoded(flat, b"png")
    return base64.b64encode(
        data if len(data) <= _LARGEST_PNG_BYTES else _encoded(flat, b"jpeg")
    ).decode()


def pages_in(path: Path) -> int:
    if not _is_pdf(data := read_bytes(path, _MOST_FILE_BYTES)):
        return 1
    with closing(_opened_pdf(data, path.name)) as document:
        return len(document)


def extent_with_underlay(scenario: Settings) -> tuple[float, float]:
    """A building's width and depth, with the picture and the drawing that lie under it."""
    corners, picture = [extent_of(scenario)], scenario.picture
    if image := picture_of(picture.data):
        height = picture.width * image.height() / image.width()
        corners.append((picture.x + picture.width, picture.y + height))
    corners.append(unpacked(scenario.drawing.walls).reshape(-1, 2).max(axis=0, initial=0))
    width, depth = np.max(corners, axis=0).tolist()
    return width, depth


def _is_pdf(data: bytes) -> bool:
    return b"%PDF-" in data[:1024]


def _opened_pdf(data: bytes, name: str) -> Any:
    import pypdfium2  # seldom used

    try:
        return pypdfium2.PdfDocument(data)
    except pypdfium2.PdfiumError:
        raise InputError(
            f"{name} is damaged, or needs a password. Print it to a new PDF."
        ) from None


def _page_of(data: bytes, name: str, page: int) -> QImage:
    import pypdfium2  # seldom used

    with closing(_opened_pdf(data, name)) as document:
        if not 1 <= page <= len(document):
            raise InputError(f"{name} has pages 1 to {len(document)}.")
        png = io.BytesIO()
        try:
            sheet = document[page - 1]
            sheet.render(_KEPT_SIZE.width() / max(sheet.get_size())).to_pil().save(png, "png")
        except (pypdfium2.PdfiumError, ValueError, ZeroDivisionError):
            raise InputError(
                f"Page {page} of {name} is damaged. Choose another page, or print it to a new PDF."
            ) from None
    return _decoded(png.getvalue(), name)


@lru_cache(maxsize=2)
def picture_of(data: str) -> QImage | None:
    """None if there is no picture, or it is damaged."""
    try:
        return _decoded(base64.b64decode(data), "") if data else None
    except InputError:
        return None


def _decoded(data: bytes, name: str) -> QImage:
    buffer = QBuffer()
    buffer.setData(QByteArray(data))
    reader = QImageReader(buffer)
    reader.setAutoTransform(True)
    if bytes(reader.format().data()) not in (b"png", b"jpeg"):
        raise InputError(f"{name} is not a PNG, JPEG or PDF. Save the plan as one of those.")
    size = reader.size()
    if size.width() * size.height() > _MOST_PIXELS:
        raise InputError(
            f"{name} has {size.width()} × {size.height()} pixels, more than the limit of "
            f"{_MOST_PIXELS // 10**6} million. Scale it down."
        )
    if size.boundedTo(_KEPT_SIZE) != size:
        smaller = size.scaled(_KEPT_SIZE, Qt.AspectRatioMode.KeepAspectRatio)
        reader.setScaledSize(smaller.expandedTo(QSize(1, 1)))
    if (image := reader.read()).isNull():
        raise InputError(f"{name} is damaged: {reader.errorString().lower()}. Save it again.")
    return image


def _encoded(image: QImage, kind: bytes) -> bytes:
    buffer = QBuffer()
    writer = QImageWriter(buffer, kind)
    if kind == b"jpeg":
        writer.setQuality(85)
    writer.write(image)
    return bytes(buffer.data().data())
