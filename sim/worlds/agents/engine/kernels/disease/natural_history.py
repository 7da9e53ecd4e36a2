"""The natural history of the disease: which state follows which, and when."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy import float32, float64, uint8, uint32, uint64
from numpy.typing import NDArray

from sim.engine.kernels.compiler import any_int, inlined, part
from sim.engine.kernels.randomness import Decision, nth, stream_key, uniform
from sim.engine.states import State
from sim.scenario.derived import groups_of, has_disease, steps_in
from sim.scenario.model import Scenario
from sim.scenario.parameters.stages import stages_of
from sim.scenario.sections.groups import Group
from sim.worlds.agents.engine.agents import BY_ITS_STAGE, IN_QUARANTINE, NEVER, Agents
from sim.worlds.agents.engine.kernels.agents import (
    can_move,
    count,
    group_of,
    is_ill,
    state_of,
    transmits,
)
from sim.worlds.agents.engine.kernels.draws import draws
from sim.worlds.agents.engine.kernels.grid import Grid, insert, leaf_at, remove
from sim.worlds.agents.engine.kernels.listing import list_marked

_SUSCEPTIBLE, _INFECTIOUS, _IMMUNE = map(int, (State.SUSCEPTIBLE, State.INFECTIOUS, State.IMMUNE))
_MATERNAL, _DEAD = int(State.MATERNAL), int(State.DEAD)
_FIXED, _EXPONENTIAL = 0, 1
_NEGLIGIBLE_BIAS = 1e-3


class NaturalHistory(NamedTuple):
    on_infection: int
    following: NDArray[uint8]
    """The state that follows each state."""
    mean_steps: NDArray[float64]
    """How long each state lasts; 0 is for ever."""
    shape: int
    """Of the gamma distribution of those lengths, or _FIXED."""
    fatality: NDArray[float32]
    """In each group. Without groups, everybody is in group 0."""
    mixing: NDArray[float32]
    """The factor on the chance of infection, by the target's group and then the source's."""
    most_mixing: float32
    susceptible_share: float32


def natural_history_of(scenario: Scenario) -> NaturalHistory:
    disease, stages = scenario.disease, stages_of(scenario.disease.model)
    shapes = {"fixed": _FIXED, "exponential": _EXPONENTIAL, "gamma": disease.stage_shape}
    shape = shapes[disease.stage_lengths]
    after_illness = State.RECOVERED if stages.recovered else State.SUSCEPTIBLE
    following, mean_steps = np.arange(len(State), dtype=uint8), np.zeros(len(State))
    for present, state, time, after in (
        (stages.maternal, State.MATERNAL, disease.maternal_time, State.SUSCEPTIBLE),
        (stages.exposed, State.EXPOSED, disease.exposed_time, State.INFECTIOUS),
        (stages.ends, State.INFECTIOUS, disease.infectious_time, after_illness),
        (stages.ends, State.ISOLATED, disease.infectious_time, after_illness),
        (stages.waning, State.RECOVERED, disease.immune_time, State.SUSCEPTIBLE),
    ):
        if present:
            exact = max(time / scenario.run.time_step, 1)
            following[state] = after
            exact = _gamma_mean_for(exact, shape) if shape > _EXPONENTIAL else exact
            mean_steps[state] = steps_in(scenario, time) if shape == _FIXED else exact
    groups = groups_of(scenario) or (Group(),)
    factors = {(each.target, each.source): each.factor for each in scenario.mixing}
    factors = factors if groups_of(scenario) else {}
    mixing = np.array(
        [[s.infectiousness * factors.get((t.name, s.name), 1) for s in groups] for t in groups],
        float32,
    )
    fatality = [disease.fatality if each.fatality == "same" else each.fatality for each in groups]
    return NaturalHistory(
        on_infection=int(State.EXPOSED if stages.exposed else State.INFECTIOUS),
        following=following,
        mean_steps=mean_steps,
        shape=shape,
        fatality=np.array(fatality, float32) * stages.fatal,
        mixing=mixing,
        most_mixing=mixing.max(),
        susceptible_share=float32(scenario.population.susceptible_share),
    )


@lru_cache(maxsize=64)
def _gamma_mean_for(steps: float, shape: int) -> float:
    """The mean to draw with, so that a stage has its own although it lasts at least one step."""

    def lengthened(mean: float) -> float:
        # The gamma's two lower tails at 1 are Poisson sums, as its shape is a whole number.
        rate = shape / mean
        terms = [math.exp(n * math.log(rate) - rate - math.lgamma(n + 1)) for n in range(shape + 1)]
        return 1 - sum(terms[:-1]) + mean * sum(terms)

    if steps == 1 or lengthened(steps) < steps * (1 + _NEGLIGIBLE_BIAS):
        return steps
    low, high = 0.0, steps
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if lengthened(middle) < steps else (low, middle)
    return high


def draw_starting_states(scenario: Scenario, agents: Agents, random_key: uint64) -> None:
    if not has_disease(scenario):
        return
    people, disease = scenario.population, scenario.disease
    state = agents.stage[: people.size]
    inborn = draws(random_key, Decision.SUSCEPTIBLE_AT_START, people.size)
    state[inborn >= float32(people.susceptible_share)] = State.IMMUNE
    if stages_of(disease.model).maternal:
        protected = (
            draws(random_key, Decision.MATERNAL_AT_START, people.size) < disease.maternal_share
        )
        state[protected] = State.MATERNAL
    # Agents are placed independently, so the first few are as random a choice as any.
    state[: people.infected] = State.INFECTIOUS


@inlined
def inborn_state(natural_history: NaturalHistory, random_key: uint64, agent: uint32) -> int:
    draw = uniform(stream_key(random_key, Decision.SUSCEPTIBLE_AT_START.value, 0), agent)
    return _SUSCEPTIBLE if draw < natural_history.susceptible_share else _IMMUNE


@inlined
def change_agent(agents: Agents, grid: Grid, slot: uint32, stage: int, restraints: int) -> None:
    """Give an agent a stage and restraints, and keep the tally and the grid true."""
    if transmits(agents, slot):
        remove(grid, slot)
    count(agents, slot, state_of(agents, slot), any_int(-1))
    agents.stage[slot], agents.restraints[slot] = stage, restraints
    count(agents, slot, state_of(agents, slot), any_int(1))
    if transmits(agents, slot):
        insert(grid, slot, leaf_at(grid, agents.x[slot], agents.y[slot]))


@inlined
def enter_stage(agents: Agents, grid: Grid, slot: uint32, stage: int) -> None:
    """A new stage ends an isolation, but not a quarantine. `start_clock` then times it."""
    kept = any_int(agents.restraints[slot] & IN_QUARANTINE)
    change_agent(agents, grid, slot, stage, kept if can_move(stage) else kept | BY_ITS_STAGE)


@part
def _stage_steps(mean: float, shape: int, stream: uint64, agent: uint32) -> float:
    """A whole number of steps, at least one, with a given mean."""
    if shape == _FIXED or mean == 1:
        return mean
    logs = 0.0
    for term in range(shape):
        logs += math.log(1.0 - uniform(nth(stream, term), agent))
    if shape == _EXPONENTIAL:  # in whole steps, it is the geometric that has no memory
        return float(1 + np.floor(logs / math.log(1 - 1 / mean)))
    return float(max(np.floor(uniform(stream, agent) - logs * mean / shape), 1.0))


@inlined
def start_clock(
    agents: Agents, natural_history: NaturalHistory, random_key: uint64, slot: uint32, step: int
) -> None:
    """Time the stage that an agent has just entered."""
    state = agents.stage[slot]
    if agents.ill_since.size and is_ill(state):
        agents.ill_since[slot] = step
    if agents.stage_end.size:
        end, mean = float(NEVER), natural_history.mean_steps[state]
        if mean:
            stream = nth(stream_key(random_key, Decision.STAGE_LENGTH.value, step), any_int(state))
            end = min(
                step + _stage_steps(mean, natural_history.shape, stream, agents.id[slot]), end
            )
        agents.stage_end[slot] = int(end)


@inlined
def progress(
    agents: Agents, grid: Grid, natural_history: NaturalHistory, random_key: uint64, step: int
) -> None:
    """Send the agents whose stage is over on to the next."""
    size, now = agents.in_use[0], np.int32(step)
    for slot in range(size):
        agents.marked[slot] = agents.stage_end[slot] == now
    death = stream_key(random_key, Decision.DEATH.value, step)
    for place in range(list_marked(agents.marked, size, agents.listed)):
        slot = agents.listed[place]
        state, agent = agents.stage[slot], agents.id[slot]
        after = any_int(natural_history.following[state])
        if state == _MATERNAL:
            after = inborn_state(natural_history, random_key, agent)
        elif state == _INFECTIOUS:
            fatal = uniform(death, agent) < natural_history.fatality[group_of(agents, slot)]
            after = _DEAD if fatal else after
        enter_stage(agents, grid, slot, after)
        start_clock(agents, natural_history, random_key, slot, step)


@inlined
def any_clock_runs(agents: Agents, natural_history: NaturalHistory) -> bool:
    running = False
    for state in range(natural_history.mean_steps.size):
        running |= (agents.tally[state] > 0) & (natural_history.mean_steps[state] > 0)
    return running
