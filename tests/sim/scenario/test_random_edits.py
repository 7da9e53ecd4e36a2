"""After any edit, whatever points at something still means it, or the edit says that it is lost.

The test knows each item by a value that no edit touches, and each measure by what it should do.
"""

import os
import random
from contextlib import suppress

import numpy as np
import pytest
import shapely

from sim import InputError, load_scenario, save_scenario
from sim.scenario.edits.editing import edit_of
from sim.scenario.edits.removal import destinations, removing
from sim.scenario.edits.reshaping import reshaping
from sim.scenario.model import scenario_from
from sim.scenario.references.weeks import Doing
from sim.scenario.settings import Settings
from sim.worlds.building.editing import calendar
from sim.worlds.building.editing.calendar import Block
from sim.worlds.building.editing.plan_import import adding_plan, likely_heirs, replacing_plan
from sim.worlds.building.editing.room_edits import drawing, merging, splitting
from sim.worlds.building.measures.editing.taking import measure_between, with_measures

SEEDS, EDITS = int(os.environ.get("EDIT_SEEDS", 16)), 14
TAGS = {"rooms": "ceiling", "doors": "width", "groups": "infectiousness", "policies": "start"}
ODD_NAMES = ("2", "1", "Café no. 1", "a=b", "会議室　A", '"Hall"', "[old]", "Lab+", " x", "R0.x")
QUARTERS = np.arange(0, 168, 0.25) + 0.1


def day(desk, lunch):
    return [
        {"hour": 9, "days": "mon-fri", "place": desk, "activity": "desk"},
        {"hour": 12, "days": "mon-fri", "place": lunch, "activity": "eating"},
        {"hour": 12.5, "days": "mon-fri", "place": desk, "activity": "desk"},
        {"hour": 17.5, "days": "mon-fri", "place": "away"},
    ]


def building():
    weeks = day("R0", "R1"), day(["R2", "R3"], "R1"), day("Bench", "Yard")
    return scenario_from(
        {
            "world": {"kind": "building"},
            "rooms": [
                {"name": f"R{n}", "x": 8 * n, "width": 8, "height": 6, "ceiling": 2.5 + n / 100}
                for n in range(6)
            ],
            "doors": [{"x": 8 * n, "y": 3, "width": 0.8 + n / 100} for n in range(1, 6)],
            "zones": [
                {"name": "Bench", "x": 33, "y": 1, "width": 2, "height": 2},
                {"name": "Yard", "x": 0, "y": 20, "width": 5, "height": 5},
            ],
            "groups": [
                {"name": f"G{n}", "size": 4, "infectiousness": 1 + n / 100, "schedule": week}
                for n, week in enumerate(weeks)
            ],
            "policies": [
                {"kind": "masks", "group": "G2", "start": 1},
                {"kind": "ventilation", "room": "R3", "start": 2},
                {"kind": "masks", "start": 3},
            ],
        }
    )


def place_of(scenario, list_key, tag):
    tags = [getattr(each, TAGS[list_key]) for each in scenario[list_key]]
    return tags.index(tag) if tag in tags else None


def room_around(scenario, point):
    around = [
        r for r in scenario.rooms if shapely.Polygon(r.outline).intersects(shapely.Point(point))
    ]
    return min(around, key=lambda each: each.width * each.height, default=None)


def doings(group):
    """What it does in each quarter of an hour of the week."""
    found = [None] * QUARTERS.size
    for start, end, entry in group.week:
        for at in (
            np.flatnonzero((QUARTERS - start) % 168 < end - start) if entry.place != "away" else ()
        ):
            found[at] = entry.places, entry.activity
    return found


class Trial:
    """A building with measures and genes, and the test's own account of what they are for."""

    def __init__(self, seed):
        self.rng, now = random.Random(seed), building()
        self.merged = {}
        """For the tag of a room that is no more, that of the room that stands for it."""
        self.last_tag, self.new_rooms, self.deleted = 3.0, set(), None
        self.targets = {
            name: (list_key, getattr(self.rng.choice(now[list_key]), TAGS[list_key]), field, value)
            for name, list_key, field, value in (
                ("Seal", "doors", "airflow", 0),
                ("Air", "rooms", "air_changes", 9),
                ("Fewer", "groups", "susceptibility", 0.5),
                ("Lax", "policies", "compliance", 0.25),
                ("Brick up", "doors", "", None),
            )
        }
        trials = {}
        for name, (list_key, tag, field, value) in self.targets.items():
            at, items = place_of(now, list_key, tag), now[list_key]
            trials[name] = (
                {f"{list_key}.{at + 1}.{field}": value}
                if field
                else {list_key: [*items[:at], *items[at + 1 :]]}
            )
        week = calendar.week_of(now.groups[0])
        for lunch in [each for each in week if each.doing.activity == "eating"]:
            week = calendar.with_moved(week, lunch, lunch._replace(start=13.25, end=13.75))
        trials |= {
            "Home early": {"groups.2.schedule.4.hour": 16.5},
            "Later lunch": {"groups.1.schedule": calendar.schedule_of(week)},
            "Eat apart": {"groups.2.schedule.2.place": "R5"},
            "Screen": {"walls": [{"x1": 2, "y1": 1, "x2": 2, "y2": 2}]},
            "Cleaner": {"policies": [*now.policies, {"kind": "air_cleaner", "room": "R2"}]},
        }
        genes = [{"key": next(iter(trials[name]))} for name in ("Seal", "Air", "Fewer", "Lax")]
        for number, gene in enumerate(genes, start=1):
            gene["high"] = number / 10
        measures = [measure_between(now, now.with_values(c), name) for name, c in trials.items()]
        self.now = now.with_values({"measures": measures, "genes": genes})

    def room(self, scenario, tag):
        while tag in self.merged:
            tag = self.merged[tag]
        place = place_of(scenario, "rooms", tag)
        return None if place is None else scenario.rooms[place]

    def place(self, list_key, tag):
        if list_key == "rooms":
            room = self.room(self.now, tag)
            tag = room and room.ceiling
        return place_of(self.now, list_key, tag)

    def any_item(self, *list_keys):
        list_key = self.rng.choice([each for each in list_keys if self.now[each]])
        return list_key, self.rng.randrange(len(self.now[list_key]))

    def rename(self):
        list_key, place = self.any_item("rooms", "zones", "groups")
        return edit_of(self.now, {f"{list_key}.{place + 1}.name": self.rng.choice(ODD_NAMES)})

    def reorder(self):
        list_key, place = self.any_item("rooms", "doors", "zones", "groups", "policies")
        if list_key == "groups" and self.rng.random() < 0.5:
            list_key = f"groups.{place + 1}.schedule"
        return edit_of(
            self.now, {list_key: self.rng.sample(self.now[list_key], len(self.now[list_key]))}
        )

    def delete(self):
        list_key, place = self.any_item("rooms", "doors", "doors", "zones", "groups", "policies")
        key = f"{list_key}.{place + 1}"
        self.deleted = self.now[list_key][place]
        return removing(self.now, key, self.rng.choice([*destinations(self.now, key)] or [""]))

    def split(self):
        room = self.rng.choice(self.now.rooms)
        x = room.x + 0.7 * room.width
        return splitting(self.now, [(x, room.y + 1), (x, room.y + room.height - 1)])

    def merge(self):
        first = self.rng.randrange(len(self.now.rooms))
        rooms = self.now.rooms
        for second in self.rng.sample(range(len(rooms)), len(rooms)):
            with suppress(InputError):
                if second != first:
                    edit = merging(self.now, first, second)
                    self.merged[rooms[second].ceiling] = rooms[first].ceiling
                    return edit
        raise InputError("No room lies beside it.")

    def draw_below(self):
        return drawing(self.now, [(-3, -4), (0, -4), (0, -1), (-3, -1)])

    def move_room(self):
        _, place = self.any_item("rooms")
        room, top = self.now.rooms[place], max(each.edges[3] for each in self.now.rooms)
        up = max(top, 40) + 1 - room.y
        values = (
            {"corners": np.add(room.corners, (0, up)).tolist()}
            if room.corners
            else {"y": room.y + up}
        )
        return edit_of(self.now, reshaping(self.now, f"rooms.{place + 1}", values))

    def plan_the_week(self):
        _, place = self.any_item("groups")
        week, rng = calendar.week_of(self.now.groups[place]), self.rng
        if not week:
            raise InputError("There is nothing to change.")
        block, start = rng.choice(week), rng.randrange(36, 64) / 4
        ends = [each for each in week if each.day == block.day][-1]
        meeting = Doing(rng.choice(self.now.rooms).name, "talking")
        week = rng.choice(
            [
                calendar.with_block(week, Block(block.day, start, start + 1, meeting)),
                calendar.with_block(week, Block(block.day, 10, 11, meeting)),
                calendar.with_moved(
                    week, ends, ends._replace(end=max(ends.start + 0.25, rng.choice((15, 17, 19))))
                ),
                calendar.without_block(week, block),
                tuple(each for each in week if each.day != block.day),
            ]
        )
        return edit_of(self.now, {f"groups.{place + 1}.schedule": calendar.schedule_of(week)})

    def drawn_plan(self):
        rooms = [
            {"name": f"N{self.new_tag()}", "x": 7 * n, "width": 7, "height": 7} for n in range(9)
        ]
        doors = [{"x": 7 * n, "y": 3, "width": 1.5} for n in range(1, len(self.now.doors) + 1)]
        return Settings.model_validate({"rooms": rooms, "doors": doors[:8]})

    def import_beside(self):
        return adding_plan(self.now, self.drawn_plan())

    def import_instead(self):
        """Each room in use is given a new one at random, which takes over its tag."""
        plan = self.drawn_plan()
        heirs = likely_heirs(self.now, plan)
        rooms = [each.name for each in self.now.rooms if each.name in heirs]
        if len(rooms) > len(plan.rooms):
            raise InputError("Two rooms would become one, and the test could not tell them apart.")
        chosen = dict(zip(rooms, self.rng.sample(plan.rooms, len(rooms)), strict=True))
        self.new_rooms = {each.name for each in plan.rooms} - {chosen[name].name for name in rooms}
        return replacing_plan(self.now, plan, {name: each.name for name, each in chosen.items()})

    def tag_new_items(self):
        for list_key in ("rooms", "doors"):
            seen, field = set(), TAGS[list_key]
            for number, item in enumerate(self.now[list_key], start=1):
                tag = getattr(item, field)
                if item.title in self.new_rooms or tag in seen:
                    tag = self.new_tag() - 2 * (list_key == "doors")
                    self.now = self.now.with_values({f"{list_key}.{number}.{field}": tag})
                seen.add(tag)
        self.new_rooms = set()

    def new_tag(self):
        self.last_tag = round(self.last_tag + 0.001, 3)
        return self.last_tag


def check_measures(trial, names):
    now = trial.now
    for measure in now.measures:
        name, taken = measure.name, with_measures(now, [measure])
        expected = now.model_copy(update={"measures": ()})
        if name in trial.targets:
            list_key, tag, field, value = trial.targets[name]
            at, items = trial.place(list_key, tag), list(now[list_key])
            assert at is not None, f"{name} has outlived its item"
            items[at : at + 1] = [items[at].model_copy(update={field: value})] if field else []
            assert taken == expected.model_copy(update={list_key: tuple(items)}), name
        elif name == "Cleaner":
            assert taken.policies[-1].room == trial.room(now, 2.52).name
        elif name == "Screen":
            assert room_around(taken, taken.walls[-1].middle)
            if "split" not in names and "import_instead" not in names:
                assert room_around(taken, taken.walls[-1].middle) == trial.room(now, 2.5)
        else:
            at = place_of(now, "groups", 1 if name == "Later lunch" else 1.01)
            assert (
                taken.groups[:at] + taken.groups[at + 1 :] == now.groups[:at] + now.groups[at + 1 :]
            )
            check_week(trial, name, doings(now.groups[at]), doings(taken.groups[at]))


def check_week(trial, name, without, taken):
    hours = (QUARTERS % 24).tolist()
    differing = [each for each in zip(hours, without, taken, strict=True) if each[1] != each[2]]
    assert differing, f"{name} does nothing"
    if name == "Home early":
        assert all(hour > 16.5 and new is None for hour, _, new in differing)
    elif name == "Eat apart":
        apart = (trial.room(trial.now, 2.55).name,), "eating"
        assert all(old[1] == "eating" and new == apart for _, old, new in differing)
    else:
        for hour, old, new in differing:
            assert new[1] == "eating" if 13.25 < hour < 13.75 else old[1] == "eating"


def check_genes(trial):
    for gene in trial.now.genes:
        list_key, tag, field, _ = list(trial.targets.values())[round(10 * gene.high) - 1]
        assert gene.key == f"{list_key}.{trial.place(list_key, tag) + 1}.{field}"


def check_people(trial, before, name):
    """Unless the edit is about that, everybody is in the same rooms at the same times."""

    def rooms_of(scenario, group):
        places = {each.name: each for each in (*scenario.rooms, *scenario.zones)}
        hosts = {name: room_around(scenario, each.middle) for name, each in places.items()}
        hosts |= {each.name: each for each in scenario.rooms}
        tags = {n: host and trial.room(trial.now, host.ceiling) for n, host in hosts.items()}
        return [each and (each[1], {tags[n] for n in each[0]}) for each in doings(group)]

    for group in trial.now.groups:
        old = before.groups[place_of(before, "groups", group.infectiousness)]
        was, now = rooms_of(before, old), rooms_of(trial.now, group)
        in_a_zone = {each.name for each in before.zones} & {
            p for e in old.schedule for p in e.places
        }
        if name in HARMLESS or name in ("merge", "move_room", "import_instead"):
            assert now == was
        elif name == "split":  # a zone can be in the other part
            assert now == was or in_a_zone
    for zone in trial.now.zones:
        for old in (each for each in before.zones if each.name == zone.name):
            assert bool(room_around(before, old.middle)) == bool(
                room_around(trial.now, zone.middle)
            )


WEIGHTS = {
    "rename": 4,
    "reorder": 4,
    "delete": 3,
    "split": 1,
    "merge": 1,
    "draw_below": 1,
    "move_room": 1,
    "plan_the_week": 5,
    "import_beside": 0.3,
    "import_instead": 0.5,
}
HARMLESS = ("rename", "reorder", "draw_below", "import_beside")


@pytest.mark.parametrize("seed", range(SEEDS))
def test_after_random_edits_each_thing_means_what_it_meant_or_is_said_to_be_lost(seed, tmp_path):
    trial, names = Trial(seed), []
    while len(names) < EDITS:
        name, before = trial.rng.choices([*WEIGHTS], [*WEIGHTS.values()])[0], trial.now
        try:
            edit = getattr(trial, name)()
        except InputError:  # such as a name that is taken, or the last group
            continue
        names.append(name)
        trial.now, told = edit.scenario, " ".join(edit.consequences)
        lost = {each.name for each in before.measures} - {each.name for each in trial.now.measures}
        assert all(f"“{each}”" in told for each in lost)
        assert told.count("no longer varies") == len(before.genes) - len(trial.now.genes)
        assert told.count("The policy") == len(before.policies) - len(trial.now.policies) or (
            trial.deleted in before.policies
        )
        if name in HARMLESS:
            assert not told
        trial.tag_new_items()
        check_measures(trial, names)
        check_genes(trial)
        check_people(trial, before, name)
    save_scenario(trial.now, tmp_path / "edited.toml")
    assert load_scenario(tmp_path / "edited.toml") == trial.now
