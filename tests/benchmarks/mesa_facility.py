"""The periodic facility in Mesa, written as its own examples are."""

import numpy as np
from mesa import Model
from mesa.experimental.continuous_space import ContinuousSpace, ContinuousSpaceAgent

from tests.benchmarks.facility_baselines import start_of


class _Person(ContinuousSpaceAgent):
    def __init__(self, model, position, infected, catch, restless):
        super().__init__(model.space, model)
        self.position = position
        self.infected, self.catch, self.restless, self.caught = infected, catch, restless, False

    def meet(self):
        if not self.infected and self.random.random() < self.catch:
            neighbours, _ = self.get_neighbors_in_radius(self.model.radius)
            self.caught = any(each.infected for each in neighbours)

    def move(self):
        self.infected |= self.caught
        if self.random.random() < self.restless:
            self.position = self.position + self.model.rng.uniform(-1, 1, 2) * self.model.stride


class _Facility(Model):
    def __init__(self, scenario, seed):
        super().__init__(seed=seed)
        box, *traits = start_of(scenario, self.rng)
        self.radius, self.stride = scenario.disease.radius, scenario.movement.step
        self.space = ContinuousSpace(
            [[0, side] for side in box],
            torus=True,
            random=self.random,
            n_agents=scenario.population.size,
        )
        for each in zip(*traits, strict=True):
            _Person(self, *each)

    def step(self):
        self.agents.do("meet")
        self.agents.do("move")


def mesa(scenario, seed):
    model, curve = _Facility(scenario, seed), [scenario.population.infected]
    while curve[-1] < scenario.population.size and len(curve) <= scenario.run.duration:
        model.step()
        curve.append(sum(each.infected for each in model.agents))
    return np.array(curve)
