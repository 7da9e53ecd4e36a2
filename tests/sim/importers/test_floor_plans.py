"""Rooms and doors found in drawings, against the sizes that they were drawn with."""

import json

import ezdxf
import pytest

from sim import InputError, import_plan, load_scenario, save_scenario
from sim.scenario.edits.removal import removing
from sim.scenario.geometry import floors_of
from sim.worlds.building.engine.layout import building_layout
from sim.worlds.building.plans import dxf_file
from sim.worlds.building.plans.finding import filling
from tests.drawings import ROOMS, draw_plan
from tests.helpers import outbreaklab

AREAS = {name: (right - left) * (top - y) for name, (left, y, right, top) in ROOMS.items()}


def areas(plan):
    return dict(zip((room.name for room in plan.rooms), floors_of(plan).areas, strict=True))


def joined(plan):
    names = [*(room.name for room in plan.rooms), "outdoors"]
    return sorted(sorted(names[side] for side in door) for door in building_layout(plan).doors)


@pytest.mark.parametrize(
    "style",
    [
        {},
        {"swings": False},
        {"layers": False},
        {"layers": False, "frame": True},
        {"in_a_block": True, "origin": (512_345, 5_412_345)},
        {"turn": 27, "origin": (-300, -40)},
        {"unit": "in", "header": 4},
        {"unit": "cm", "header": 0},
        {"unit": "ft", "header": 1, "fmt": "bin"},
    ],
    ids=str,
)
def test_every_room_is_found_with_its_name_size_and_door(style, tmp_path):
    plan = import_plan(draw_plan(tmp_path / "plan.dxf", **style))
    assert areas(plan) == pytest.approx(AREAS, rel=0.025)
    assert joined(plan) == sorted(
        sorted(("Corridor", name)) for name in ROOMS if name != "Corridor"
    )


def test_single_lines_with_gaps_and_a_round_wall(tmp_path):
    document = ezdxf.new(units=6)
    space = document.modelspace()
    space.add_lwpolyline([(0, 0, 0), (10, 0, 1), (10, 6, 0), (0, 6, 0)], "xyb", close=True)
    space.add_line((4, 0.02), (4, 2))  # it falls a little short
    space.add_line((4, 3), (4, 6))
    space.add_line((9e6, 9e6), (9e6 + 1, 9e6))
    document.saveas(tmp_path / "plan.dxf")
    plan = import_plan(tmp_path / "plan.dxf")
    assert list(areas(plan).values()) == pytest.approx([36 + 4.5 * 3.1416, 24], rel=0.02)
    assert joined(plan) == [["Room 1", "Room 2"]]


def test_the_plan_is_whole_without_its_file(tmp_path):
    plan = import_plan(drawing := draw_plan(tmp_path / "plan.dxf"))
    drawing.unlink()
    for _ in range(2):  # the second time it is written over the first
        save_scenario(plan, tmp_path / "plan.toml")
    reopened = load_scenario(tmp_path / "plan.toml")
    assert reopened == plan
    office = next(place for place, room in enumerate(plan.rooms) if room.name == "Office")
    without = removing(reopened, f"rooms.{office + 1}").scenario
    mended = filling(without, plan.rooms[office].middle).scenario
    assert floors_of(mended).areas[-1] == pytest.approx(AREAS["Office"], rel=0.02)
    with pytest.raises(InputError, match="open to the outside"):
        filling(mended, (40, 40))
    with pytest.raises(InputError, match="is damaged"):
        plan.with_values({"drawing.walls": plan.drawing.walls[:-8]})


def blocks(path, definitions):
    document = ezdxf.new()
    for name, inner in definitions.items():
        block = document.blocks.new(name)
        block.add_line((0, 0), (1, 1))
        for each in inner:
            block.add_blockref(each, (0, 0))
    document.modelspace().add_blockref(next(iter(definitions)), (0, 0))
    document.saveas(path)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda path: path.write_bytes(b"AC1032" + bytes(500)), "DWG.*Save As"),
        (lambda path: path.write_bytes(b""), "not a DXF"),
        (lambda path: path.write_bytes(draw_plan(path).read_bytes()[:20_000]), "cut short"),
        (lambda path: ezdxf.new().saveas(path), "has no lines"),
        (lambda path: blocks(path, {"A": ["B"], "B": ["A"]}), "contains itself"),
        (
            lambda path: blocks(path, {f"B{n}": [f"B{n + 1}"] * (n < 50) for n in range(51)}),
            "30 deep",
        ),
        (
            lambda path: blocks(path, {f"B{n}": [f"B{n + 1}"] * 10 * (n < 12) for n in range(13)}),
            "1,000,000 lines",
        ),
    ],
)
def test_a_file_that_cannot_be_used_is_refused_with_the_cause(make, words, tmp_path):
    make(tmp_path / "plan.dxf")
    with pytest.raises(InputError, match=words):
        import_plan(tmp_path / "plan.dxf")


def test_a_wrong_unit_layer_or_size_is_named(tmp_path, monkeypatch):
    path = draw_plan(tmp_path / "plan.dxf")
    with pytest.raises(InputError, match="Choose another unit"):
        import_plan(path, unit="m")
    with pytest.raises(InputError, match="A-DOOR, A-FURN, A-WALL"):
        import_plan(path, layers=["Mauern"])
    monkeypatch.setattr(dxf_file, "MOST_BYTES", 1000)
    with pytest.raises(InputError, match="limit"):
        import_plan(path)


@pytest.mark.slow
def test_the_command(tmp_path):
    path, out = draw_plan(tmp_path / "plan.dxf", unit="in"), tmp_path / "plan.toml"
    done = outbreaklab(
        "import-plan", path, "--unit", "in", "--layer", "wall", "--out", out, "--json"
    )
    found = {room["name"]: room["area"] for room in json.loads(done.stdout)["rooms"]}
    assert found == pytest.approx(AREAS, rel=0.025) == areas(load_scenario(out))
