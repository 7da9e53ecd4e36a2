"""Every result of an ensemble, declared once.

Runs, comparisons, studies, the window, the terminal and files all go by this table. To add a
result, add its Quantity to one of the pages, here or in a world's `Outputs`.
"""

import math
from collections.abc import Iterable
from operator import attrgetter

import numpy as np

from sim.analysis.intervals import has_a_spike, is_mostly_tied
from sim.engine.records import Curves
from sim.engine.states import EVER_INFECTED, ILL, State, can_kill
from sim.registry import outputs_of
from sim.results.goals import ever_lived, score_of_run, why_no_goal
from sim.results.quantity import Quantity
from sim.scenario.derived import has_births, has_disease
from sim.scenario.model import Scenario
from sim.scenario.parameters.stages import stages_of


def _last(run: Curves, column: str) -> int:
    return int(run.values[column][-1])


def _illness_ends(scenario: Scenario) -> bool:
    return stages_of(scenario.disease.model).ends


def _offspring_of_first_cases(_scenario: Scenario, run: Curves) -> float | None:
    passed = run.transmission
    return float(passed.offspring[0] / passed.cases[0]) if passed and passed.cases[0] else None


_SCALING = (
    Quantity(
        key="alpha",
        label="Steepness",
        symbol="α",
        kind="number",
        help="How abrupt the outbreak is compared with its whole length. A large α means that "
        "most cases come in a short burst.",
        of_fit=attrgetter("alpha"),
        needs_good_fit=True,
        compared=10,
    ),
    Quantity(
        key="beta",
        label="Shift",
        symbol="β",
        kind="number",
        help="How early the fastest spread comes. At 0 it is halfway to saturation; above 0 it is"
        " earlier, and the outbreak has a long tail.",
        of_fit=attrgetter("beta"),
        needs_good_fit=True,
        low=-math.inf,
        compared=11,
    ),
    Quantity(
        key="saturation_step",
        label="Saturation",
        symbol="Nₛ",
        kind="step",
        help="When the last new case of the slowest run occurs. More runs make it later, and α "
        "and β move with it, so compare only ensembles of the same size.",
        of_fit=lambda fit: round(fit.saturation_step),
        compared=9,
    ),
    Quantity(
        key="peak_rate_step",
        label="Peak rate at",
        symbol="Nᵢₘₐₓ",
        kind="step",
        help="When new cases come fastest, by the fitted curve. It is steadier than the "
        "saturation.",
        of_fit=attrgetter("peak_rate_step"),
        needs_good_fit=True,
        compared=8,
    ),
    Quantity(
        key="knee",
        label="Knee point",
        symbol="Λ",
        kind="step",
        help="The outbreak is effectively over here: the fitted rate of new cases falls below its"
        " average. There is no knee if α is below 1.",
        of_fit=attrgetter("knee"),
        needs_good_fit=True,
        compared=5,
    ),
    Quantity(
        key="measured_knee",
        label="Measured knee",
        kind="step",
        help="The knee of the mean curve itself, without the fit: the maximum of its cost "
        "function.",
        of_fit=attrgetter("measured_knee"),
        compared=None,
    ),
    Quantity(
        key="r_squared",
        label="Quality of fit",
        symbol="R²",
        kind="number",
        help="The share of the mean curve's variation that the tanh curve explains; 1 is perfect.",
        of_fit=attrgetter("r_squared"),
        needs_good_fit=True,
        low=-math.inf,
        high=1.0,
        decimals=4,
        compared=None,
    ),
    Quantity(
        key="median_end_step",
        label="Median end",
        kind="step",
        help="Half of the runs have ended by then. Unlike the saturation, it does not grow with "
        "the number of runs.",
        of_run=lambda _, run: run.last_step,
        average=lambda steps: float(np.median(steps)),
        compared=None,
    ),
    Quantity(
        key="ever_infected",
        label="Ever infected",
        kind="agents",
        help="How many have caught the disease by the end, first cases included: the mean of the "
        "runs.",
        of_run=lambda _, run: _last(run, EVER_INFECTED),
        compared=2,
    ),
)
_OUTBREAK = (
    Quantity(
        key="peak_infectious",
        label="Most ill at once",
        kind="agents",
        help="The highest number infectious or isolated at one time: the mean of each run's own "
        "peak.",
        of_run=lambda _, run: int(run.total(ILL).max()),
        compared=4,
    ),
    Quantity(
        key="peak_step",
        label="Most ill after",
        kind="step",
        help="When a run first reaches its peak.",
        of_run=lambda _, run: int(run.change_steps[run.total(ILL).argmax()]),
        # Most runs can peak just as the first cases recover, and the mean then hangs on a few.
        lumpy=lambda _, steps: has_a_spike(steps),
        compared=6,
    ),
    Quantity(
        key="attack_rate",
        label="Attack rate",
        kind="share",
        help="The share of all who ever lived that has caught the disease by the end. A building's "
        "visitors do not count.",
        of_run=lambda scenario, run: _last(run, EVER_INFECTED) / ever_lived(scenario, run),
        compared=3,
    ),
    Quantity(
        key="deaths",
        label="Deaths",
        kind="agents",
        help="How many have died of the disease by the end.",
        of_run=lambda _, run: int(run.total([State.DEAD])[-1]),
        applies=can_kill,
        lumpy=lambda scenario, deaths: can_kill(scenario) and is_mostly_tied(deaths),
        compared=7,
    ),
    Quantity(
        key="reproduction_number",
        label="Reproduction",
        symbol="R",
        kind="number",
        help="How many others each of the first cases infected. Above 1, an outbreak starts to "
        "grow.",
        of_run=_offspring_of_first_cases,
        decimals=2,
        compared=None,
    ),
    Quantity(
        key="growth_rate",
        label="Growth",
        symbol="b − d",
        kind="rate",
        help="The rate in Malthus's law p(t) = p(0)·exp((b − d)t), fitted to the number living "
        "while it is below the population cap.",
        of_equations=attrgetter("growth_rate"),
        applies=has_births,
        low=-math.inf,
    ),
    Quantity(
        key="k1",
        label="Infection rate",
        symbol="k₁",
        kind="rate",
        help="The rate in S′ = −k₁SI that brings the classical equations, in which everybody "
        "meets everybody, closest to the mean curves.",
        of_equations=lambda fits: fits.epidemic.equations.k1 if fits.epidemic else None,
    ),
    Quantity(
        key="k2",
        label="Removal rate",
        symbol="k₂",
        kind="rate",
        help="The fitted rate at which the infectious stop being so.",
        of_equations=lambda fits: fits.epidemic.equations.k2 or None if fits.epidemic else None,
        applies=_illness_ends,
    ),
    Quantity(
        key="epidemic_threshold",
        label="Threshold",
        symbol="k₂/k₁",
        kind="agents",
        help="By the fitted equations, the outbreak grows while more than this many are "
        "susceptible.",
        of_equations=lambda fits: fits.epidemic.threshold if fits.epidemic else None,
        applies=_illness_ends,
    ),
    Quantity(
        key="ode_r_squared",
        label="Equations' fit",
        symbol="R²",
        kind="number",
        help="How well the classical equations follow the curves; 1 is perfect. It is lower where"
        " it matters who is near whom.",
        of_equations=lambda fits: fits.epidemic.r_squared if fits.epidemic else None,
        low=-math.inf,
    ),
)
_COST = Quantity(
    key="cost",
    label="Cost",
    kind="share",
    help="What a search for the scenario's goal would make as small as it can.",
    of_run=lambda scenario, run: (
        None if why_no_goal(scenario) else score_of_run(scenario, run).cost
    ),
)

PAGES = {"Scaling": _SCALING, "Outbreak": _OUTBREAK}
"""Those of any world with a disease."""
QUANTITIES = {each.key: each for page in PAGES.values() for each in page}
"""Those that are shown."""
NUMBERS = {**QUANTITIES, _COST.key: _COST}
"""Those that are computed."""
FIT_KEYS = ("saturation_step", "alpha", "beta", "peak_rate_step", "knee")
"""The results that describe a fitted or a predicted curve."""


def declare(quantities: Iterable[Quantity]) -> None:
    """Add a world's own, ahead of the common ones. In other worlds they have no value."""
    own = {each.key: each for each in quantities}
    for table in (QUANTITIES, NUMBERS):
        whole = own | table
        table.clear()
        table.update(whole)


def outcomes(scenario: Scenario, run: Curves) -> dict[str, float | None]:
    """One run's values of the results that come from runs."""
    return {key: each.of_run(scenario, run) for key, each in NUMBERS.items() if each.of_run}


def pages_of(scenario: Scenario) -> dict[str, list[Quantity]]:
    """The quantities that mean something in a scenario, under their headings."""
    outputs = outputs_of(scenario)
    return {
        name: [each for each in page if each.applies(scenario) and outputs.knows(each)]
        for name, page in {**outputs.pages, **(PAGES if has_disease(scenario) else {})}.items()
    }


def quantities_of(scenario: Scenario) -> list[Quantity]:
    return [each for page in pages_of(scenario).values() for each in page]


def compared_quantities() -> list[Quantity]:
    listed = (each for each in QUANTITIES.values() if each.compared and not each.of_equations)
    return sorted(listed, key=attrgetter("compared"))
