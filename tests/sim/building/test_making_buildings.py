"""New buildings from answers, their weeks as calendars, and reshaping their rooms."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sim import InputError, new_building, run
from sim.scenario.geometry import floors_of
from sim.scenario.references.weeks import Doing
from sim.scenario.sections.groups import Group
from sim.worlds.building.checks.warnings import building_warnings
from sim.worlds.building.editing import calendar
from sim.worlds.building.editing.calendar import Block
from sim.worlds.building.editing.room_edits import drawing, merging, splitting
from sim.worlds.building.engine.layout import building_layout
from sim.worlds.building.results.rooms import room_facts
from sim.worlds.building.templates.kinds import TEMPLATES

LARGE_AND_SMALL = [
    ("office", {"people": 1}),
    ("office", {"people": 400, "rooms": 57, "opens": "6:00", "closes": "midnight", "days": "all"}),
    ("school", {"pupils": 900, "classrooms": 31}),
    ("school", {"pupils": 9, "classrooms": 1, "closes": "11 am"}),
    ("care-home", {"residents": 1, "carers": 1, "visitors": 0}),
    ("care-home", {"residents": 75, "bedrooms": 40, "carers": 14}),
    ("practice", {"staff": 1, "rooms": 3}),
    ("practice", {"staff": 20, "rooms": 7, "patients": 200, "visit": "1 h", "closes": 13}),
    ("room", {"people": 2, "repeats": "weekly", "days": "tue,thu"}),
]


@pytest.mark.parametrize(
    ("kind", "answers"), [*((kind, {}) for kind in TEMPLATES), *LARGE_AND_SMALL]
)
def test_a_new_building_is_sound(kind, answers):
    made = new_building(kind, **answers)
    assert list(building_warnings(made)) == []
    assert all(room.area >= room.most_people for room in room_facts(made))
    with_a_door = set(building_layout(made).doors.ravel().tolist())
    assert with_a_door >= set(range(len(made.rooms)))


def test_the_practice_is_the_one_that_was_asked_for():
    made = new_building("practice", staff=6, rooms=2, patients=30, visit=45, width=15, depth=10)
    assert floors_of(made).areas.sum() == pytest.approx(150)
    layout, names = building_layout(made), [room.name for room in made.rooms]
    visits = layout.stays[(layout.stays["person"] >= 6) & (layout.weekdays == 2)]
    minutes = np.bincount(visits["person"], 60 * (visits["end"] - visits["start"]))
    assert minutes[minutes > 0] == pytest.approx([45] * 30)
    assert [names[room] for room in visits["room"][:4]] == [
        *("Waiting room", "Treatment 1", "Waiting room", "Treatment 2")
    ]
    assert {room.name: room.most_people for room in room_facts(made)}["Treatment 1"] == 3
    assert not (layout.weekdays > 4).any()


@pytest.mark.slow
def test_an_event_gives_the_wells_riley_sum():
    made = new_building(
        "room", people=41, activity="quiet", width=10, depth=10, ventilation="windows open"
    )
    exact = {"disease.emission": 20, "disease.emission_spread": 0, "disease.near_range": 0}
    exact |= {"disease.stay_home_share": 0, "disease.stage_lengths": "fixed"}
    loss = 2 + 0.92
    dose = 0.51 * 20 / (loss * 300) * (3 + np.expm1(-3 * loss) / loss)
    cases = run(made.with_values(exact)).numbers["new_cases"]
    assert cases == pytest.approx(-40 * np.expm1(-dose), rel=0.03)


@pytest.mark.parametrize(
    ("answers", "words"),
    [
        ({"closes": 5}, "5 pm"),
        ({"people": 3, "rooms": 4}, "more rooms"),
        ({"pupils": 3}, "no question"),
    ],
)
def test_an_answer_that_cannot_be_used(answers, words):
    with pytest.raises(InputError, match=words):
        new_building("office", **answers)


DESK, LUNCH = Doing("Office", "desk"), Doing("Kitchen", "eating")
_blocks = st.builds(
    lambda day, hours, doing: Block(day, min(hours), max(hours), doing),
    st.integers(0, 6),
    st.lists(st.sampled_from([0, 6, 12, 12.5, 18, 24]), min_size=2, max_size=2, unique=True),
    st.sampled_from([DESK, LUNCH]),
)


@given(st.lists(_blocks, max_size=12))
def test_a_schedule_has_people_where_the_last_block_put_them(blocks):
    week, painted = (), np.full((7, 48), "away", "U7")
    for block in blocks:
        week = calendar.with_block(week, block)
        painted[block.day, int(2 * block.start) : int(2 * block.end)] = block.doing.place
    group, planned = Group(schedule=calendar.schedule_of(week)), np.full(7 * 48, "away", "U7")
    for start, end, entry in group.week:
        planned[np.arange(int(2 * start), int(2 * end)) % planned.size] = entry.place
    assert (planned == painted.ravel()).all()
    assert calendar.week_of(group) == week


def test_lunch_moves_and_shrinks_without_leaving_a_gap():
    lunch = Block(0, 12, 13, LUNCH)
    week = calendar.with_block((Block(0, 9, 17, DESK),), lunch)
    for start, end in ((14, 15), (12, 12.5), (11, 13)):
        moved = calendar.with_moved(week, lunch, lunch._replace(start=start, end=end))
        assert moved == (
            Block(0, 9, start, DESK),
            Block(0, start, end, LUNCH),
            Block(0, end, 17, DESK),
        )


def test_splitting_and_merging_keep_the_floor_and_the_people():
    office = new_building("office", width=20, depth=10)
    halved = splitting(office, [(4, 3), (6, 7)]).scenario
    assert len(halved.rooms) == 4 and floors_of(halved).areas.sum() == pytest.approx(200, abs=0.1)
    whole = merging(halved, 0, 3).scenario
    assert (whole.rooms, whole.doors) == (office.rooms, office.doors)
    corner = splitting(office, [(1, 4), (3, 4), (3, 1)]).scenario
    assert corner.rooms[3].edges == (0, 0, 3, 4) and building_layout(corner).doors[-1].sum() == 3
    joined = merging(office, 0, 1).scenario  # the kitchen
    assert {entry.place for entry in joined.groups[0].schedule} == {"Open plan", "away"}
    assert len(joined.rooms[0].corners) == 6 and len(joined.doors) == len(office.doors) - 1
    school = new_building("school")
    with pytest.raises(InputError, match="share a wall"):
        merging(school, 0, 2)


def test_a_room_drawn_below_the_plan_moves_the_rest_up():
    school = new_building("school")
    larger = drawing(school, [(-2, -5), (6, -5), (6, 0), (-2, 0)]).scenario
    assert larger.rooms[-1].edges == (0, 0, 8, 5)
    assert np.allclose(larger.rooms[0].outline, np.add(school.rooms[0].outline, (2, 5)))
    assert building_layout(larger).points == pytest.approx(
        building_layout(school).points + np.array([2, 5])
    )
