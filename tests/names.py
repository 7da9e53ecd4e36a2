"""A school whose names are long, or not in Latin letters."""

import json

from sim import new_building
from sim.scenario.model import scenario_from

SCRIPTS = (
    "一年级三班教室",
    "ひまわり組のきょうしつ",
    "삼학년 교실",
    "Кабинет химии",
    "Αίθουσα μουσικής",
    "غرفة العلوم",
)
# Each set is alike at both ends, so that cutting off neither end would do.
LONG_ROOMS = tuple(
    f"Ground floor teaching room {number} of the old north wing, east" for number in range(1, 13)
)
LONG_MEASURES = (
    *(
        f"Open the windows of every classroom for ten minutes in the {when} break, "
        "whatever the weather is"
        for when in ("first", "second")
    ),
    *(f"{'Luftreinigungsgerät' * 3}{kind}{'W' * 35}" for kind in ("klein", "gross")),
    *(f"{'在所有教室和食堂安装高效空气净化器' * 3}{when}{'并且开窗通风' * 7}" for when in "早晚"),
)


def school(rooms=(), groups=(), measures=("Air",), name="My school"):
    """Twelve classrooms. The first of them, and the first groups, take the given names."""
    text = new_building("school", classrooms=12, pupils=300).model_dump_json(exclude_unset=True)
    usual = [f"Class {number}" for number in range(1, 13)]
    for old, new in (
        *zip(usual, rooms, strict=False),
        *zip(("Pupils", "Teachers"), groups, strict=False),
    ):
        text = text.replace(json.dumps(old), json.dumps(new))
    listed = [
        {"name": each, "cost": 150 * air, "policies": [{"kind": "ventilation", "air_changes": air}]}
        for air, each in enumerate(measures, start=1)
    ]
    made = scenario_from({**json.loads(text), "name": name, "measures": listed})
    return made.with_values({"run.replicates": 60})


def long_school():
    groups = [
        f"All those who come to the north wing to {do} on a weekday" for do in ("learn", "teach")
    ]
    return school(
        LONG_ROOMS,
        groups,
        LONG_MEASURES,
        "St Bartholomew and All Angels Church of England First School",
    )


def foreign_school():
    return school(SCRIPTS, ("全校学生", "المعلمون"), SCRIPTS, "北京市第一实验小学")
