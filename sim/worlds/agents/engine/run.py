"""One run, advanced step by step or all at once."""

import importlib
import threading
from collections.abc import Iterator
from functools import partial

import numpy as np

from sim.engine.memory import runs_that_fit
from sim.engine.records import MOST_TRACED, Agent, Curves, Frame, Infections, Transmission
from sim.engine.simulation import Run
from sim.engine.states import INFECTED, State
from sim.errors import check_cancel
from sim.scenario.derived import has_births, last_step, steps_in
from sim.scenario.model import Scenario
from sim.scenario.parameters.stages import stages_of
from sim.worlds.agents.derived import (
    by_country,
    has_local_policies,
    has_plan,
    is_planet,
    work_per_step,
)
from sim.worlds.agents.engine.agents import states_at
from sim.worlds.agents.engine.tally import OFFSPRING, STEP, Count, Log, inert_states, tally_places
from sim.worlds.agents.engine.variants import variant_of

# A kernel cannot be interrupted, so each call is given some hundredths of a second of work.
_AGENT_STEPS_PER_CALL = 4_000_000
# From this size on the grid no longer fits the nearer caches. Agents wander out of order slowly.
_SORTED_FROM, _STEPS_BETWEEN_SORTS = 100_000, 1024
_WORTH_DROPPING, _FEWEST_DROPPED = 0.25, 20
_IS_INFECTED = np.array([state in INFECTED for state in State])


class AgentRun(Run):
    def __init__(
        self,
        scenario: Scenario,
        replicate: int = 0,
        *,
        trace: bool = False,
        watched: bool = False,
        cancel: threading.Event | None = None,
    ) -> None:
        runs_that_fit(scenario)
        check = partial(check_cancel, cancel)
        # Imported late: numba takes long to load, and the window must not wait for it.

        from sim.worlds.agents.engine.kernels import agents, draws, stepping
        from sim.worlds.agents.engine.kernels.disease import (
            births,
            cases,
            natural_history,
            policies,
        )
        from sim.worlds.agents.engine.kernels.disease.chances import chances_in
        from sim.worlds.agents.engine.kernels.worlds import floor

        self.scenario, self._replicate, self._watched = scenario, replicate, watched
        # Each of these keeps arrays of its own by slot.
        fixed = has_births(scenario) or by_country(scenario) or has_local_policies(scenario)
        self._can_reorder = scenario.world.kind != "swarm" and not fixed
        self._inert = list(inert_states(scenario))
        self._reordering: Iterator[None] = iter(())
        self._sorted_at, self._stride = -1, max(_AGENT_STEPS_PER_CALL // work_per_step(scenario), 1)
        self._advance = stepping.advance
        world, with_extras, freezes = variant_of(scenario)
        module = "countries.world" if world == "countries" else f"worlds.{world}"
        self._world_module = importlib.import_module(f"{__package__}.kernels.{module}")
        self._random_key = random_key = draws.run_key(scenario.run.seed, replicate)
        self._agents = agents.make_agents(scenario)
        agents.draw_groups(scenario, self._agents, random_key)
        natural_history.draw_starting_states(scenario, self._agents, random_key)
        check()
        self._world, self._grid = self._world_module.settle(
            scenario, self._agents, random_key, check
        )
        check()
        self._floor = floor.floor_of(scenario) if has_plan(scenario) else None
        self._natural_history = natural_history.natural_history_of(scenario)
        chances = chances_in(scenario)
        self._extras = None
        if with_extras:
            self._extras = stepping.PoliciesAndDemography(
                policies.policies_of(scenario, chances), births.births_of(scenario, random_key)
            )
        rows = _most_infections(scenario) * trace  # only the rows that get written take memory
        self._trace = cases.Trace(np.empty((rows, 3), np.int32), np.empty((rows, 3), np.float32))
        stepping.begin(
            self._agents, self._grid, self._natural_history, chances, self._trace, random_key
        )
        self._freeze = freezes or None  # numba leaves the code for a None out
        self.step, self._last_step, self._over = 0, last_step(scenario), False
        self._columns = tally_places(scenario)
        self._log = Log(self._agents.tally)
        self._call_kernel(0)  # finds out whether the run is over already

    @property
    def ended(self) -> bool:

        return self._over or self.step >= self._last_step

    def advance(self, steps: int | None = None, cancel: threading.Event | None = None) -> None:

        until = self._last_step if steps is None else min(self.step + steps, self._last_step)
        while self.step < until and not self._over:
            check_cancel(cancel)
            self._finish_reordering(cancel)
            self._begin_reordering()
            self._finish_reordering(cancel)
            to_next_sort = _STEPS_BETWEEN_SORTS - self.step % _STEPS_BETWEEN_SORTS
            stride = min(self._stride, to_next_sort) if self._sorts else self._stride
            self._call_kernel(min(self.step + stride, until))

    def go_to(self, step: int, cancel: threading.Event | None = None) -> None:
        if step < self.step:
            self._start_again(cancel)
        self.advance(step - self.step, cancel)

    @property
    def _sorts(self) -> bool:
        return self._can_reorder and self.scenario.population.size >= _SORTED_FROM

    @property
    def _dropped(self) -> int:
        return self._can_reorder * (self.scenario.population.size - int(self._agents.in_use[0]))

    def _begin_reordering(self) -> None:
        """Sorts come at fixed steps, so that infections are listed in one order in any replay."""
        agents = self._agents
        if not self._can_reorder or agents.unsearched[0]:
            return
        sort = (
            self._sorts and self.step % _STEPS_BETWEEN_SORTS == 0 and self._sorted_at != self.step
        )
        inert = [] if self._watched else self._inert
        idle = int(agents.tally[inert].sum()) - self._dropped
        if sort or idle > _FEWEST_DROPPED + _WORTH_DROPPING * agents.in_use[0]:
            from sim.worlds.agents.engine.kernels.ordering import reorder

            kept = np.array([state not in inert for state in State], np.uint8)
            self._reordering = reorder(agents, self._grid, kept, sort)
            self._sorted_at = self.step if sort else self._sorted_at

    def _finish_reordering(self, cancel: threading.Event | None = None) -> None:
        for _ in self._reordering:
            check_cancel(cancel)

    def _start_again(self, cancel: threading.Event | None = None) -> None:
        """Go back to step 0, watched."""
        trace = bool(len(self._trace.who))
        fresh = AgentRun(self.scenario, self._replicate, trace=trace, watched=True, cancel=cancel)
        vars(self).update(vars(fresh))

    def _watch(self) -> None:
        self._finish_reordering()
        if self._dropped:
            step = self.step
            self._start_again()
            self.advance(step)
        self._watched = True

    def _call_kernel(self, until: int) -> None:
        self._log.make_room()
        state = self._world, self._agents, self._grid, self._natural_history, self._floor
        options = self._extras, self._trace, self._freeze, self._random_key
        self.step, self._log.rows, self._over = self._advance(
            *state, *options, self.step, until, self._log.table, self._log.rows
        )

    def curves(self) -> Curves:

        self._finish_reordering()
        # While it runs, a view costs nothing however long the log; after, a copy lets the log go.
        log, ended = self._log, self.ended
        return Curves(
            change_steps=log.column(STEP, copy=ended),
            values={name: log.column(place, copy=ended) for name, place in self._columns.items()},
            last_step=self.step,
            unfinished=ended and not self._over and self._could_change(),
            policy_bits=log.column(Count.POLICIES, copy=ended),
            not_born=int(self._agents.tally[Count.NOT_BORN]),
            transmission=self._transmission() if ended else None,
            distance_left=self._distance_left() if ended else None,
            by_country=self._world_module.by_country(self._world, self.step)
            if by_country(self.scenario)
            else None,
        )

    def _distance_left(self) -> float | None:
        if self.scenario.world.kind != "swarm":
            return None
        return float(self._world_module.distance_left(self._world, self._agents))

    def _could_change(self) -> bool:
        """Whether somebody might still catch it for the first time, or has yet to get over it."""
        agents, taken = self._agents, slice(self._agents.in_use[0])
        open_to_it = np.isin(agents.stage[taken], (State.SUSCEPTIBLE, State.MATERNAL))
        spared = has_births(self.scenario) or (open_to_it & (agents.case_row[taken] < 0)).any()
        stages = stages_of(self.scenario.disease.model)
        dies_out = stages.ends and not stages.returns
        return bool((spared or dies_out) and agents.tally[list(INFECTED)].any())

    def _transmission(self) -> Transmission:
        log, agents = self._log, self._agents
        cases = log.column(Count.INFECTIONS, copy=False)
        taken = slice(0 if self._over else agents.in_use[0])
        open_rows = agents.case_row[taken][_IS_INFECTED[agents.stage[taken]]]
        return Transmission(
            cases=np.concatenate((cases[:1], cases[1:] - cases[:-1])),
            offspring=log.column(OFFSPRING, copy=True),
            still_infected=np.bincount(open_rows, minlength=log.rows),
        )

    def frame(self, most_agents: int | None = None) -> Frame:

        self._watch()
        agents, taken = self._agents, int(self._agents.in_use[0])
        count = taken if most_agents is None else min(most_agents, taken)
        # The first few are a fair sample, unless families have filled the slots side by side.
        slots = np.arange(count) * (taken if has_births(self.scenario) else count) // max(count, 1)
        if self._sorts or (by_country(self.scenario) and not has_births(self.scenario)):
            found = np.flatnonzero(agents.id < count)
            slots[agents.id[found]] = found
        slots = slots[agents.stage[slots] != State.DIED_OF_AGE]
        return Frame(
            step=self.step,
            ids=agents.id[slots],
            positions=self._world_module.positions(self._world, agents, slots),
            states=states_at(agents, slots),
            infectors=agents.infector[slots],
            arrived=self._world.arrived[slots] == 1
            if self.scenario.world.kind == "swarm"
            else None,
            groups=agents.group[slots] if agents.group.size else None,
        )

    def agent(self, agent_id: int) -> Agent | None:

        self._watch()
        agents = self._agents
        found = np.flatnonzero(agents.id[: agents.in_use[0]] == agent_id)
        if not found.size or agents.stage[slot := found[0]] == State.DIED_OF_AGE:
            return None
        return Agent(
            id=agent_id,
            state=State(states_at(agents, found)[0]),
            position=tuple(self._world_module.positions(self._world, agents, found)[0].tolist()),
            group=self.scenario.groups[agents.group[slot]].name if agents.group.size else "",
            infection_chance=min(float(agents.infection_chance[slot]), 1),
            move_chance=min(float(agents.move_chance[slot]), 1),
        )

    def infections(self) -> Infections:

        cases = int(self._agents.tally[Count.INFECTIONS])
        who, where = self._trace.who[:cases], self._trace.where[:cases]
        planet = is_planet(self.scenario)
        places = where - np.array([1, 1, 0], np.float32) if planet else where[:, :2]
        return Infections(who[:, 0], who[:, 1], who[:, 2], places, cases - len(who))


def offspring_of_first_cases(
    scenario: Scenario, replicate: int, cancel: threading.Event
) -> tuple[int, int]:
    """How many first cases a run has, and how many they infect. It stops once they are over it."""
    run = AgentRun(scenario, replicate, cancel=cancel)
    agents, steps = run._agents, steps_in(scenario, scenario.disease.infectious_time / 2)
    while not run.ended:
        taken = slice(agents.in_use[0])
        if not _IS_INFECTED[agents.stage[taken][agents.case_row[taken] == 0]].any():
            break
        run.advance(steps, cancel)
    return int(run._log.table[Count.INFECTIONS, 0]), int(run._log.table[OFFSPRING, 0])


def _most_infections(scenario: Scenario) -> int:
    again = has_births(scenario) or stages_of(scenario.disease.model).returns
    return MOST_TRACED if again else min(scenario.population.size, MOST_TRACED)
