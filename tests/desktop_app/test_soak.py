"""For a long soak: SOAK_ACTS=5000 python3 packaging/launch.py test -k soak -s"""

import logging
import os

from tests.desktop_app.monkey import Monkey

ACTS, SEED = int(os.environ.get("SOAK_ACTS", 400)), int(os.environ.get("SOAK_SEED", 1))


def test_random_use_raises_nothing_and_leaks_nothing(start, tmp_path, caplog):
    rows = (
        f"2021-03-{day:02},{place},{day**2 * (60 - day)}" for place in "AB" for day in range(1, 31)
    )
    (tmp_path / "cases.csv").write_text("\n".join(["date,place,cases", *rows]))
    monkey, states = Monkey(start(), SEED, tmp_path / "cases.csv"), []
    monkey.warm_up()
    for _ in range(4):
        for _ in range(ACTS // 4):
            monkey.act()
        states.append(monkey.settled())
        print(f"{states[-1][0] / 1e6:.0f} MB, {states[-1][1]} widgets, {states[-1][2]} threads")
    assert not [each.exc_info for each in caplog.records if each.levelno >= logging.ERROR]
    # Caches and the allocator's pools fill with use, so the first half may grow.
    memory, widgets, threads = (
        last - middle for middle, last in zip(states[1], states[3], strict=True)
    )
    assert memory < 400e6 and widgets < 150 and threads < 12
