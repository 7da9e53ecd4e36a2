"""What each world adds to the window."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel


def test_a_buildings_speed_is_told_in_its_own_time(start):
    transport = start("choir", run__replicates=20).simulate.world.transport
    for key, words in (
        (Qt.Key.Key_Home, "5 min/s"),
        (Qt.Key.Key_Right, "10 min/s"),
        (Qt.Key.Key_Right, "25 min/s"),
        (Qt.Key.Key_Right, "50 min/s"),
        (Qt.Key.Key_Right, "1.7 h/s"),
        (Qt.Key.Key_End, "174 days/s"),
    ):
        QTest.keyClick(transport.speed, key)
        assert words in [each.text() for each in transport.findChildren(QLabel)]
