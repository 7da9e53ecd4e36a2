"""The disease: how it is caught, and its stages."""

from functools import partial
from typing import Annotated

from sim.scenario.diseases import diseases
from sim.scenario.parameter import (
    LENGTH,
    Choice,
    Number,
    Section,
)
from sim.scenario.sections.common import DISEASE, OF_BUILDINGS, RADII, STEPPED, Share, Time
from sim.scenario.stages import MODELS, NO_DISEASE, models_with

_MODELS = {model: model for model in MODELS}


DEFAULT_DISEASE = "covid-19"
DETAILS = "The disease in detail"
_USUAL = diseases()[DEFAULT_DISEASE].values
_BY_CONTACT = {**STEPPED, **DISEASE}
_Detail = partial(Number, group=DETAILS, low=0, **OF_BUILDINGS)


def _stage(label: str, help: str, stage: str, on_planet: float) -> Number:
    return Time(
        label=label,
        help=help,
        slider=(5, 2000),
        logarithmic=True,
        group="Disease",
        only=models_with(stage),
        by_world={
            "planet": {"default": on_planet, "slider": (0.1, 30)},
            "building": {"slider": None, "group": DETAILS},
        },
    )


class Disease(Section):
    name: Annotated[
        str,
        Choice(
            label="Disease",
            help="It gives each of the disease's values that is not set.",
            options={name: each.label for name, each in diseases().items()},
            group="Disease",
            **OF_BUILDINGS,
        ),
    ] = DEFAULT_DISEASE
    model: Annotated[
        str,
        Choice(
            label="Model",
            help="The stages of the disease: Maternally protected, Susceptible, Exposed, "
            "Infectious, Recovered, Dead.",
            options={NO_DISEASE: "No disease", **_MODELS},
            group="Disease",
            by_world={
                "facility": {"options": _MODELS},
                "planet": {"default": "SIR", "options": _MODELS},
                "swarm": {"default": NO_DISEASE},
                "building": {
                    "default": "SEIRD",
                    "options": {"SEIR": "SEIR", "SEIRD": "SEIRD"},
                    "group": "",
                },
            },
        ),
    ] = "SI"
    radius: Annotated[
        float,
        Number(
            label="Contagion radius",
            symbol="h",
            unit=LENGTH,
            help="An agent this close to an infectious one, or closer, is in contact.",
            low=0,
            high=10_000_000,
            slider=(0.25, 256),
            logarithmic=True,
            only=_BY_CONTACT,
            group="Disease",
            by_world={
                "planet": {"default": 0.01, "slider": (0.001, 0.2), "unit": RADII},
                "swarm": {"default": 2, "unit": "metres"},
            },
        ),
    ] = 4.0
    probability: Annotated[
        float,
        Share(
            label="Chance of infection",
            symbol="Φ",
            unit="per step in contact",
            help="The chance of catching it in a step of contact, on average over the agents.",
            only=_BY_CONTACT,
            group="Disease",
            by_world={"planet": {"default": 1}, "swarm": {"default": 0.01}},
        ),
    ] = 0.2
    probability_spread: Annotated[
        float,
        Share(
            label="Spread in infection",
            symbol="±",
            help="Each agent's own chance of infection lies within this much of the common one. "
            "Near 0 and 1 it shrinks, so that the mean stays.",
            slider=(0, 0.5),
            only=_BY_CONTACT,
            group="Differences between people",
            by_world={"planet": {"default": 0}, "swarm": {"default": 0}},
        ),
    ] = 0.1
    stay_home_share: Annotated[
        float,
        Share(
            label="Share who stay home",
            help="Of those with symptoms, until they recover. Those who live in stay in their "
            "bedroom.",
            group="Disease",
            **OF_BUILDINGS,
        ),
    ] = _USUAL["stay_home_share"]
    emission: Annotated[
        float,
        _Detail(
            label="Emission",
            unit="quanta an hour",
            help="What the median infectious person breathes out when quiet. Breathing in one "
            "quantum infects 63 % of people.",
            high=100_000,
            slider=(0.01, 1000),
            logarithmic=True,
        ),
    ] = _USUAL["emission"]
    emission_spread: Annotated[
        float,
        _Detail(
            label="Spread of emission",
            help="The standard deviation between people, in powers of ten. At 1, one case in six "
            "emits over ten times the median.",
            high=3,
        ),
    ] = _USUAL["emission_spread"]
    air_loss: Annotated[
        float,
        _Detail(
            label="Loss from the air",
            unit="per hour",
            help="By settling and decay, besides ventilation.",
            high=100,
        ),
    ] = _USUAL["air_loss"]
    near_range: Annotated[
        float,
        _Detail(
            label="Close range",
            unit="metres",
            help="Within this distance of a source the air is worse than in the rest of the room. "
            "0 is a fully mixed room.",
            high=10,
        ),
    ] = _USUAL["near_range"]
    exposed_time: Annotated[
        float, _stage("Exposed for", "The time from catching it to being infectious.", "exposed", 2)
    ] = 50.0
    infectious_time: Annotated[
        float, _stage("Infectious for", "How long an agent can infect others.", "ends", 5)
    ] = 300.0
    presymptomatic_time: Annotated[
        float,
        Time(
            label="Before symptoms",
            help="How much of the infectious time has passed when symptoms begin, on average.",
            low=0,
            group=DETAILS,
            **OF_BUILDINGS,
        ),
    ] = _USUAL["presymptomatic_time"]
    asymptomatic_share: Annotated[
        float,
        _Detail(
            label="Without symptoms",
            unit="share",
            help="The share who never get any. They are as infectious as the others.",
            high=1,
        ),
    ] = _USUAL["asymptomatic_share"]
    immune_time: Annotated[
        float,
        _stage("Immune for", "The time from recovery to being susceptible again.", "waning", 10),
    ] = 500.0
    maternal_time: Annotated[
        float,
        _stage("Protected for", "How long a newborn has its mother's immunity.", "maternal", 3),
    ] = 100.0
    maternal_share: Annotated[
        float,
        Share(
            label="Protected at start",
            unit="share",
            help="The share that starts with maternal immunity. Otherwise only newborns have it.",
            group="Disease",
            only=models_with("maternal"),
        ),
    ] = 0.0
    fatality: Annotated[
        float,
        Share(
            label="Chance of dying",
            help="The chance that an illness ends in death.",
            group="Disease",
            only=models_with("fatal"),
            by_world={"building": {"default": 0, "slider": None, "group": DETAILS}},
        ),
    ] = 0.1
    stage_lengths: Annotated[
        str,
        Choice(
            label="These times are",
            help="Whether each stage takes exactly its time, or a random time with that mean.",
            options={"fixed": "Fixed", "exponential": "Exponential", "gamma": "Gamma"},
            group="Disease",
            only=models_with("ends"),
            by_world={"building": {"default": "gamma", "group": DETAILS}},
        ),
    ] = "fixed"
    stage_shape: Annotated[
        int,
        Number(
            label="Gamma shape",
            help="The larger it is, the less the times vary: by their mean over its square root.",
            low=2,
            high=100,
            whole=True,
            group="Disease",
            only={**models_with("ends"), "disease.stage_lengths": ("gamma",)},
            by_world={"building": {"group": DETAILS}},
        ),
    ] = 4
