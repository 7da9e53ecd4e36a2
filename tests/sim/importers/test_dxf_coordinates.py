"""Where the parts of a drawing end up, against coordinates worked out by hand."""

import ezdxf
import pytest

from sim.worlds.building.plans.dxf_file import read_drawing


def read_back(document, folder):
    document.saveas(folder / "plan.dxf")
    return read_drawing(folder / "plan.dxf")


def test_a_mirrored_door_has_its_hinge_where_it_is_seen(tmp_path):
    # Mirroring leaves an arc seen from below: its own x axis points to the drawing's left.
    document = ezdxf.new()
    document.modelspace().add_arc((3, 2), 1, 0, 90, dxfattribs={"extrusion": (0, 0, -1)})
    (swing,) = read_back(document, tmp_path).swings["points"]
    assert swing.tolist() == pytest.approx([-3, 2, -4, 2, -3, 3])


def test_a_block_is_stretched_then_turned_then_moved(tmp_path):
    document = ezdxf.new()
    block = document.blocks.new("Unit")
    block.add_line((1, 0), (4, 2))
    block.add_arc((1, 1), 1, 0, 90)
    block.add_text("Store").set_placement((2, 1))
    placing = {"xscale": 2, "yscale": 3, "rotation": 90}
    document.modelspace().add_blockref("Unit", (10, 20), dxfattribs=placing)
    drawing = read_back(document, tmp_path)
    # (x, y) is stretched to (2x, 3y), turned to (−3y, 2x), and moved to (10 − 3y, 20 + 2x).
    assert drawing.lines["ends"][0].tolist() == pytest.approx([10, 22, 4, 28])
    assert drawing.swings["points"][0].tolist() == pytest.approx([7, 22, 7, 24, 4, 22])
    assert drawing.labels["at"][0].tolist() == pytest.approx([7, 24])
