"""The swarm's keys and checks."""

import math
from collections.abc import Iterator
from itertools import starmap

from sim.errors import InputError, problem_with
from sim.scenario.conflicts import Conflicts
from sim.scenario.model import Scenario
from sim.scenario.parameters.stages import NO_DISEASE
from sim.scenario.rules import Overrides, key_set
from sim.scenario.sections.run import MOST_STEPPED_RUNS
from sim.scenario.sections.search import Gene
from sim.scenario.sections.world import EDGES
from sim.scenario.settings import Settings
from sim.worlds.agents.keys.swarm import STEERING_KEYS, Swarm, Target
from sim.worlds.agents.rules.shared import LIMITS, AgentRules

_MOST_IN_SWARM = 10_000
_PAPERS_GENES = tuple(
    Gene(key=key, high=Swarm.model_fields[key.partition(".")[2]].metadata[0].high)
    for key in STEERING_KEYS
)
_SIDE = {"default": 500, "unit": "metres"}
_OVERRIDES: Overrides = {
    **LIMITS,
    "run.replicates": {"default": 6, "high": MOST_STEPPED_RUNS},
    "run.duration": {"default": 2000},
    "run.time_unit": {"default": "seconds"},
    "run.time_step": {"default": 0.25},
    "world.width": _SIDE,
    "world.height": _SIDE,
    "world.boundary": {
        "default": "open",
        "options": {name: EDGES[name] for name in ("open", "walls")},
    },
    "population.size": {"default": 100, "slider": (2, 1000)},
    "population.infected": {"default": 2},
    "disease.model": {"default": NO_DISEASE},
    "disease.radius": {"default": 2, "unit": "metres"},
    "disease.probability": {"default": 0.01},
    "disease.probability_spread": {"default": 0},
    "search.goal": {"default": "arrivals"},
    "targets": {"default": (Target(x=450, y=450),)},
    "genes": {"default": _PAPERS_GENES},
}


class SwarmRules(AgentRules):
    keys = AgentRules.keys | key_set(
        world="width height boundary", search="time_step", swarm="*", targets="*", obstacles="*"
    )
    overrides = _OVERRIDES
    stretches_time = False  # its speeds are per second

    def conflicts(self, scenario: Scenario) -> Iterator[InputError]:
        return starmap(problem_with, _in_swarm(scenario))


def _in_swarm(scenario: Settings) -> Conflicts:
    world, swarm = scenario.world, scenario.swarm
    if scenario.population.size > _MOST_IN_SWARM:
        yield (
            "population.size",
            f"In a swarm everybody acts on everybody. Use at most {_MOST_IN_SWARM:,} agents.",
        )
    far_corner = swarm.start_x + swarm.start_side, swarm.start_y + swarm.start_side
    places = {"swarm.start_side": ("The starting square", *far_corner)}
    for key in ("targets", "obstacles"):
        for number, spot in enumerate(scenario[key], start=1):
            places[f"{key}.{number}.x"] = f"{key[:-1].capitalize()} {number}", spot.x, spot.y
    for key, (name, x, y) in places.items():
        if x > world.width or y > world.height:
            yield (
                key,
                f"{name} reaches {x:g}, {y:g}, outside the {world.width:g} × {world.height:g} "
                "area. Move it, or make the area larger.",
            )
    for number, target in enumerate(scenario.targets, start=1):
        for place, disc in enumerate(scenario.obstacles, start=1):
            if math.hypot(target.x - disc.x, target.y - disc.y) + swarm.tolerance < disc.radius:
                yield (
                    f"targets.{number}.x",
                    f"Target {number} is inside obstacle {place}, out of reach. Move either.",
                )
