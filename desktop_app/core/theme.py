"""The light and the dark look."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import cache
from string import Template

import qtawesome
from noto_cjk_sans_jp_regular import FONT_PATH
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QAction, QColor, QFontDatabase, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from sim.charts.colours import Colour
from sim.resources import resource_path

MODES = {"system": "Follow the &system", "light": "&Light", "dark": "&Dark"}


@dataclass(frozen=True)
class Tones:
    window: str
    card: str
    field: str
    floor: str
    line: str
    control: str
    hover: str
    selected: str
    text: str
    muted: str
    faint: str
    accent: str
    button: str
    error: str
    warning: str


LIGHT = Tones(
    window="#F1F3F6",
    card="#FFFFFF",
    field="#FFFFFF",
    floor="#F7F9FB",
    line="#DFE3E9",
    control="#C5CCD6",
    hover="#EBEEF3",
    selected="#DBE9F9",
    text="#1F2630",
    muted="#5A6675",
    faint="#98A2B0",
    accent="#1F6FC5",
    button="#1F6FC5",
    error="#BF2626",
    warning="#935A00",
)
DARK = Tones(
    window="#15181D",
    card="#1F242B",
    field="#171B21",
    floor="#14171C",
    line="#323945",
    control="#444D5B",
    hover="#2C333D",
    selected="#27415F",
    text="#E8EBF0",
    muted="#A0AAB8",
    faint="#6A7482",
    accent="#5CA6F2",
    button="#2672C8",
    error="#FF8A80",
    warning="#F0BC5E",
)


class Theme(QObject):
    """The look in force. Whatever paints itself listens to `changed`."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.mode = "system"
        self.dark = False
        # Qt falls back on it for Chinese, Japanese and Korean, and reads it only then.
        QFontDatabase.addApplicationFont(str(FONT_PATH))
        QApplication.styleHints().colorSchemeChanged.connect(self._apply)

    @property
    def tones(self) -> Tones:
        return DARK if self.dark else LIGHT

    def colour(self, colour: Colour) -> QColor:
        return QColor(colour.on(self.dark))

    def icon(self, name: str, colour: str | None = None) -> QIcon:
        icon: QIcon = qtawesome.icon(
            f"mdi6.{name}", color=colour or self.tones.text, color_disabled=self.tones.faint
        )
        return icon

    def choose(self, mode: str) -> None:
        self.mode = mode if mode in MODES else "system"
        self._apply()

    def _apply(self) -> None:
        system_is_dark = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        self.dark = system_is_dark if self.mode == "system" else self.mode == "dark"
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.setPalette(_palette(self.tones))
        sheet = Template(resource_path("style.qss").read_text(encoding="utf-8"))
        icons = resource_path("icons").as_posix()
        application.setStyleSheet(sheet.substitute(asdict(self.tones), icons=icons))
        self.changed.emit()


@cache
def theme() -> Theme:
    return Theme()


class Action(QAction):
    """An action whose icon follows the theme."""

    def __init__(
        self,
        parent: QObject | None,
        text: str,
        do: Callable[[], object] | None = None,
        *,
        icon: str = "",
        keys: str = "",
        tip: str = "",
        short: str = "",
        checkable: bool = False,
    ) -> None:
        """`short` is its text on a button, if that differs from the one in a menu."""
        super().__init__(text, parent, checkable=checkable, iconText=short)
        if do:
            self.triggered.connect(do)
        self._icon_name = icon
        self.setShortcut(keys)
        self.setIconVisibleInMenu(False)
        if tip:
            self.setToolTip(f"{tip} ({keys})" if keys else tip)
        if icon:
            self._paint_icon()
            theme().changed.connect(self._paint_icon)

    def _paint_icon(self) -> None:
        self.setIcon(theme().icon(self._icon_name))


def _palette(tones: Tones) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(tones.card), QColor(tones.window))
    for each, tone in {
        role.Base: tones.card,
        role.AlternateBase: tones.window,
        role.ToolTipBase: tones.card,
        role.PlaceholderText: tones.muted,
        role.Highlight: tones.button,
        role.HighlightedText: "white",
        role.Link: tones.accent,
    }.items():
        palette.setColor(each, QColor(tone))
    for each in (role.WindowText, role.Text, role.ButtonText, role.ToolTipText):
        palette.setColor(each, QColor(tones.text))
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(tones.faint))
    return palette
