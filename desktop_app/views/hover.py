"""Tooltips: help, and the whole of a name that is shortened."""

import html
import re

from PySide6.QtCore import QEvent
from PySide6.QtGui import QHelpEvent
from PySide6.QtWidgets import QToolTip, QWidget

from sim.fitting import left_to_right

_LONGEST_LINE = 70


def plain_tip(text: str) -> str:
    """Qt would take a name such as "<b>" for markup, and would wrap a short one too early."""
    style = "" if len(text) > _LONGEST_LINE else " style='white-space: pre'"
    lines = html.escape(left_to_right(text)).replace("\n", "<br>")
    return f"<p{style}>{lines}</p>" if text else ""


def tip_asked(event: QEvent) -> QHelpEvent | None:
    return event if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip else None


def show_whole(text: str, event: QHelpEvent, widget: QWidget) -> None:
    QToolTip.showText(event.globalPos(), plain_tip(text), widget)


def symbol_markup(symbol: str) -> str:
    return re.sub(r"_(\w+)", r"<sub>\1</sub>", html.escape(symbol))


def tooltip(title: str, symbol: str, *paragraphs: str) -> str:
    body = "".join(f"<p>{html.escape(paragraph)}</p>" for paragraph in paragraphs if paragraph)
    return f"<b>{html.escape(title)} {symbol_markup(symbol)}</b>{body}"
