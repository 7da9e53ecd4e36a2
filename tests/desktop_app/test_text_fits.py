"""At 1366 × 768 no number is cut off, and names that are shortened can be told apart."""

import io
from itertools import combinations

import pyqtgraph as pg
import pytest
from matplotlib.figure import Figure
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF
from PySide6.QtGui import QFontMetrics, QHelpEvent, QImage, QPainter, QTextDocumentFragment
from PySide6.QtWidgets import QApplication, QToolTip

from desktop_app.views.charts.axis import Axis
from desktop_app.views.floor_plan.painter import PlanPainter
from desktop_app.views.floor_plan.picture import picture_data
from sim.errors import InputError
from sim.worlds.building.outputs import ROOM_VIEW
from tests.desktop_app.user import building_part, pixels
from tests.names import LONG_MEASURES, LONG_ROOMS, SCRIPTS, foreign_school, long_school, school


@pytest.fixture
def open_school(start):
    def opened(scenario):
        user = start("choir", run__replicates=20)
        user.window.document.replace(scenario)
        user.wait_for_results()
        user.qtbot.wait(150)  # the chart is drawn a moment later
        return user

    return opened


def tip_at(widget, at):
    QApplication.sendEvent(widget, QHelpEvent(QEvent.Type.ToolTip, at, widget.mapToGlobal(at)))
    return QTextDocumentFragment.fromHtml(QToolTip.text()).toPlainText()


def assert_apart(boxes):
    assert not [pair for pair in combinations(boxes, 2) if pair[0].intersects(pair[1])]


def assert_distinct(texts, count):
    assert len(set(texts) - {""}) == count


def names_in(table):
    """The first column as it is shown, which must fit."""
    shown = [
        table.shown_text(table.content.index(row, 0)) for row in range(len(table.content.rows))
    ]
    assert all(table.fontMetrics().size(0, each).width() < table.columnWidth(0) for each in shown)
    assert table.horizontalScrollBar().maximum() == 0
    return shown


@pytest.mark.parametrize("pupils", [300, 1200])
def test_every_bar_of_the_sizes_has_its_own_label_and_a_whole_caption(open_school, pupils):
    measles = {"disease.name": "measles", "groups.1.size": pupils, "run.replicates": 20}
    user = open_school(school().with_values(measles))
    user.tab(user.simulate.results.pages, "Where")  # which leaves the chart least room
    user.qtbot.wait(100)
    view = user.simulate.curves.chart_view
    items = view.findChild(pg.GraphicsView).scene().items()
    axis = next(each for each in items if isinstance(each, Axis) and each.orientation == "bottom")
    image = QImage(10, 10, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        labels = axis.generateDrawSpecs(painter)[2]
    assert len(view.chart.x_ticks) >= 9
    assert [text.replace("\n", "") for *_, text in labels] == [t for _, t in view.chart.x_ticks]
    assert_apart([box.adjusted(-1, 0, 1, 0) for box, *_ in labels])
    captions = [
        each.sceneBoundingRect().adjusted(4, 4, -4, -4)
        for each in items
        if isinstance(each, pg.TextItem) and each.toPlainText()
    ]
    assert_apart(captions)
    assert all(axis.linkedView().sceneBoundingRect().contains(each) for each in captions)


@pytest.mark.parametrize("make", [school, long_school, foreign_school])
def test_each_classroom_has_a_label_of_its_own_and_its_name_on_hover(open_school, make):
    user = open_school(make())
    view, rooms = user.view, user.scenario.rooms[:12]
    image = QImage(view.size(), QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        painter.setFont(view.font())
        labels = PlanPainter(painter, view.camera, user.scenario).labels()
    assert_distinct([each.text for each in labels[:12]], 12)
    assert_apart([each.box for each in labels])
    for room, label in zip(rooms, labels, strict=False):
        left, lower, right, upper = room.edges
        walls = QRectF(*map(view.camera.to_screen, (QPointF(left, upper), QPointF(right, lower))))
        assert walls.contains(label.box)
        assert tip_at(view, walls.center().toPoint()) == room.name


def test_where_shows_most_rooms_at_once_and_tells_them_apart(open_school):
    user = open_school(long_school())
    user.tab(user.simulate.results.pages, "Where")
    user.qtbot.wait(20)
    table = user.simulate.results.extra["Where"].table
    assert table.viewport().height() >= 12 * table.rowHeight(0)
    assert_distinct(names_in(table), len(table.content.rows))
    row = next(n for n, row in enumerate(table.content.rows) if row[0] in LONG_ROOMS)
    at = table.visualRect(table.content.index(row, 0)).center()
    assert tip_at(table.viewport(), at) == table.content.rows[row][0]


def test_the_rows_of_a_comparison_are_whole(open_school):
    user = open_school(school())
    user.tab(user.simulate.results.pages, "Compare")
    user.press(user.simulate.compare.pin)
    user.window.document.edit({"rooms.1.air_changes": 9})
    user.wait(building_part(user.simulate).keep.isVisible)
    user.qtbot.wait(20)
    table = user.simulate.compare.table
    whole = [row[0].split() for row in table.content.rows]
    assert whole and [each.split() for each in names_in(table)] == whole


def test_the_table_of_countries_needs_no_scrolling_sideways(start):
    user = start("earth-countries", population__size=5000, run__replicates=2)
    table = user.simulate.results.extra["Countries"].table
    user.qtbot.wait(20)
    assert_distinct(names_in(table), len(table.content.rows))


def test_long_names_keep_the_window_its_size_and_differ_in_lists_and_legends(open_school):
    user = open_school(long_school())
    user.simulate.curves.show_view(ROOM_VIEW)
    legend = user.simulate.curves.chart_view.legend
    user.qtbot.wait(20)
    assert all(QRectF(legend.rect()).contains(box) for box in legend.boxes.values())
    assert_distinct(legend.texts.values(), len(legend.boxes))
    name = next(each for each in legend.boxes if each in LONG_ROOMS)
    assert name in tip_at(legend, legend.boxes[name].center().toPoint())

    user.window.document.select("rooms.3")  # the chart's title now has the room's name
    user.qtbot.wait(150)
    header = user.field("rooms").items[2].header
    assert header.sizeHint().width() <= header.width()
    assert tip_at(header, QPoint(5, 5)) == LONG_ROOMS[2]
    assert user.window.width() == 1366
    building_part(user.simulate).planner.toggle.trigger()
    user.qtbot.wait(20)
    groups = building_part(user.simulate).planner.groups
    assert "learn" in groups.shown_text() and tip_at(groups, QPoint(5, 5)) == groups.currentText()


def test_long_measures_differ_and_the_baseline_stays_in_sight(open_school):
    user = open_school(school(measures=(*LONG_MEASURES, *SCRIPTS, *"ABCDEF")))
    workspace = user.switch_to("Measures")
    user.wait(workspace.adviser.ranked)
    user.qtbot.wait(20)
    table, last = workspace.ranking, len(user.scenario.measures)
    bar, bottom = table.verticalScrollBar(), table.viewport().height() - 3
    assert bar.maximum() > 0 and table.indexAt(QPoint(20, bottom)).row() == last
    assert_distinct([each.split("\u2007")[-1] for each in names_in(table)], last + 1)
    assert user.window.width() == 1366

    def ink_in_the_bars_column():
        left, width = table.columnViewportPosition(1), table.columnWidth(1)
        strip = pixels(table.viewport().grab().toImage())[bottom - 12 : bottom]
        return (strip[:, left : left + width] < 250).any()

    assert not ink_in_the_bars_column()  # only the baseline has no bar


def test_the_window_has_glyphs_for_every_script(user):
    metrics = QFontMetrics(user.window.font())
    assert [each for each in "".join(SCRIPTS) if not metrics.inFontUcs4(ord(each))] == []


def test_a_pdf_with_a_damaged_page_is_refused_in_plain_words(qapp, tmp_path):
    Figure().savefig(data := io.BytesIO(), format="pdf")
    path = tmp_path / "plan.pdf"
    path.write_bytes(data.getvalue().replace(b"/Count 1", b"/Count 2"))
    assert picture_data(path, 1)
    with pytest.raises(InputError, match=r"Page 2 of plan\.pdf is damaged"):
        picture_data(path, 2)
