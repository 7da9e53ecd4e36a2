"""Holding an ensemble's mean curves against the classical equations of the same model."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from sim.analysis import well_mixed
from sim.arrays import Floats
from sim.engine.states import ALIVE, EVER_INFECTED, ILL, states_of
from sim.scenario.derived import has_births
from sim.scenario.model import Scenario
from sim.scenario.parameters.stages import stages_of

_FEWEST_POINTS = 4
# The cap starts to turn children away a little before the living reach it.
_NEAR_THE_CAP = 0.97


@dataclass(frozen=True, eq=False)
class Classical:
    """Times are in steps, and rates per step."""

    epidemic: well_mixed.WellMixedFit | None = None
    growth_rate: float | None = None
    growth_until: float = 0
    """Where the cap, or extinction, ends the stretch to which Malthus's law was fitted."""


def living_in(scenario: Scenario, means: Mapping[str, Floats]) -> Floats:
    alive = [means[each.column] for each in states_of(scenario) if each in ALIVE]
    return np.asarray(np.sum(alive, axis=0))


def fit_classical(scenario: Scenario, steps: Floats, means: Mapping[str, Floats]) -> Classical:
    if steps.size < _FEWEST_POINTS:
        return Classical()
    curves = {name: means[name] for name in well_mixed.COMPARTMENTS if name in means}
    curves["infectious"] = np.sum([means[s.column] for s in ILL if s.column in means], axis=0)
    infections = means.get("infections", means[EVER_INFECTED])
    meetings = np.trapezoid(curves["susceptible"] * curves["infectious"], steps)
    guess = _equations(scenario, float((infections[-1] - infections[0]) / (meetings or np.inf)))
    classical = Classical()
    if has_births(scenario):
        living = living_in(scenario, means)
        free = (living > 0) & (living < _NEAR_THE_CAP * scenario.births.cap)
        end = free.size if free.all() else int(np.argmin(free))
        if end >= _FEWEST_POINTS:
            rate = well_mixed.malthus_rate(steps[:end], living[:end])
            classical = Classical(None, rate, float(steps[end - 1]))
        else:
            end = free.size
        lived = float(np.trapezoid(living[:end], steps[:end]))
        born, aged = (float(means[name][end - 1]) / lived for name in ("born", "died_of_age"))
        guess = replace(guess, birth=born, ageing=aged, cap=scenario.births.cap)
    if not guess.k1:
        return classical
    # The equations know no vaccination, so the susceptible would only mislead the fit.
    ignored = {"maternal", "immune", *(["susceptible"] if "vaccinated" in means else [])}
    compared = tuple(name for name in curves if name not in ignored)
    return replace(classical, epidemic=well_mixed.fit_well_mixed(guess, steps, curves, compared))


def _equations(scenario: Scenario, k1: float) -> well_mixed.Equations:
    disease, stages = scenario.disease, stages_of(scenario.disease.model)
    fatality = disease.fatality * stages.fatal

    def rate(time: float, present: bool) -> float:
        return min(scenario.run.time_step / time, 1) * present

    return well_mixed.Equations(
        k1=k1,
        k2=rate(disease.infectious_time, stages.ends),
        onset=rate(disease.exposed_time, stages.exposed),
        waning=rate(disease.immune_time, stages.waning),
        weaning=rate(disease.maternal_time, stages.maternal),
        recovering=(1 - fatality) * stages.recovered,
        fatality=fatality,
        susceptible_share=scenario.population.susceptible_share,
    )
