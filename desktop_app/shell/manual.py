"""The pages of docs/, in a window of their own."""

import re

from markdown_it import MarkdownIt
from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QDesktopServices,
    QImage,
    QKeySequence,
    QShortcut,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
)
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QTextBrowser, QTextEdit, QWidget

from desktop_app.core.theme import theme
from desktop_app.widgets.layout import column, row
from desktop_app.widgets.parts import label
from sim.resources import manual_folder

_FIRST = "tutorial own-building window buildings air measures building-model calibration earth "
_FIRST += "floor-plans diseases studies data swarm analysis uncertainty models"
_PICTURE_WIDTH, _MOST_MARKED, _MARKER = 760, 500, "#FFE27A"
_STYLE = """
    a {{ color: {0.accent}; }} p, li {{ line-height: 125%; }} h2, h3 {{ margin-top: 18px; }}
    pre {{ background: {0.window}; }} table {{ border-collapse: collapse; margin: 6px 0; }}
    th {{ color: {0.muted}; text-align: left; }}
    th, td {{ padding: 4px 8px; border-bottom: 1px solid {0.line}; }}
"""


def _anchor(heading: str) -> str:
    """As on the web, where "R(t)" is "rt"."""
    return re.sub(r"<.*?>|&\w+;|[^\w\- ]", "", heading.lower()).replace(" ", "-")


class Manual(QDialog):
    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.setWindowTitle("Manual")
        others = sorted(page.stem for page in manual_folder().glob("*.md"))
        names = dict.fromkeys((*_FIRST.split(), *others))
        self._pages = {
            f"{name}.md": (manual_folder() / f"{name}.md").read_text("utf-8") for name in names
        }
        self.contents, self.text = QListWidget(), QTextBrowser(openLinks=False)
        self.contents.setAccessibleName("Pages")
        self.text.setAccessibleName("The page")
        self.contents.addItems(
            [text.partition("\n")[0].lstrip("# ") for text in self._pages.values()]
        )
        self.contents.setFixedWidth(self.contents.sizeHintForColumn(0) + 24)
        self.contents.currentRowChanged.connect(self._show)
        self.text.anchorClicked.connect(self._follow)
        self.text.document().setDocumentMargin(18)
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the manual")
        self.search.setFixedWidth(self.contents.width())
        self.search.textChanged.connect(self._search)
        self.search.returnPressed.connect(self._go_to_the_next)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self.search.setFocus)
        self.found, self._found = label(role="small"), list[QTextCursor]()
        row(column(self.search, self.found, self.contents), self.text, spacing=-1, within=self)
        self.found.hide()
        self.resize(self.contents.width() + _PICTURE_WIDTH + 90, min(window.height() - 50, 900))
        theme().changed.connect(self._show)
        self.contents.setCurrentRow(0)

    def _show(self) -> None:
        source = list(self._pages.values())[self.contents.currentRow()]
        page = MarkdownIt().enable("table").render(source)
        page = re.sub(
            r"<h(\d)>(.*?)</h", lambda m: f'<h{m[1]}><a name="{_anchor(m[2])}"></a>{m[2]}</h', page
        )
        document, ratio = self.text.document(), self.devicePixelRatioF()
        for name in re.findall(r'<img src="(.*?)"', page):
            image = QImage(manual_folder() / name)
            image = image.scaledToWidth(
                round(_PICTURE_WIDTH * ratio), Qt.TransformationMode.SmoothTransformation
            )
            image.setDevicePixelRatio(ratio)
            document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), image)
        document.setDefaultStyleSheet(_STYLE.format(theme().tones))
        self.text.setHtml(page.replace("<p><img", '<p style="line-height: 100%"><img'))
        self._mark()

    def _words(self) -> list[str]:
        return self.search.text().casefold().split()

    def _search(self) -> None:
        """Leaves the pages that have all the words, and opens the likeliest."""
        words, scores = self._words(), []
        for at, page in enumerate(self._pages.values()):
            text = " ".join(re.sub(r"\]\(.*?\)", "", page).casefold().split())
            headings = " ".join(re.findall("(?m)^#+ .*", page)).casefold()
            has_all = all(word in text for word in words)
            self.contents.item(at).setHidden(not has_all)
            in_headings = all(word in headings for word in words)
            if has_all:
                scores.append((in_headings, " ".join(words) in text, -at))
        pages = f"On {len(scores)} page{'s' if len(scores) > 1 else ''}. Enter finds the next."
        self.found.setText(pages if scores else "No page has that.")
        self.found.setVisible(bool(words))
        if words and scores:
            self.contents.setCurrentRow(-max(scores)[2])
        self._mark()

    def _mark(self) -> None:
        document, words = self.text.document(), self._words()
        phrase, self._found = " ".join(words), []
        for word in words if document.find(phrase).isNull() else [phrase]:
            cursor = document.find(word)
            while not cursor.isNull() and len(self._found) < _MOST_MARKED:
                self._found.append(cursor)
                cursor = document.find(word, cursor)
        self._found.sort(key=QTextCursor.position)
        style, marks = QTextCharFormat(), []
        style.setBackground(QColor(_MARKER))
        style.setForeground(QColor("black"))
        for cursor in self._found:
            marks.append(mark := QTextEdit.ExtraSelection())
            mark.cursor, mark.format = cursor, style
        self.text.setExtraSelections(marks)
        if self._found:
            self._go_to(self._found[0])

    def _go_to(self, found: QTextCursor) -> None:
        self.text.setTextCursor(found)
        bar, middle = self.text.verticalScrollBar(), self.text.viewport().height() // 2
        bar.setValue(bar.value() + self.text.cursorRect().top() - middle)

    def _go_to_the_next(self) -> None:
        here = self.text.textCursor().position()
        later = [each for each in self._found if each.position() > here]
        rows = [at for at in range(self.contents.count()) if not self.contents.item(at).isHidden()]
        if later:
            self._go_to(later[0])
        elif len(rows) > 1:
            self.contents.setCurrentRow(
                next((at for at in rows if at > self.contents.currentRow()), rows[0])
            )
        else:
            self._mark()

    def _follow(self, link: QUrl) -> None:
        if link.scheme():
            QDesktopServices.openUrl(link)
            return
        self.search.clear()
        if link.path() in self._pages:
            self.contents.setCurrentRow(list(self._pages).index(link.path()))
        self.text.scrollToAnchor(link.fragment())
