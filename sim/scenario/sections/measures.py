"""Candidate measures for a building. They change nothing in a plain run."""

from dataclasses import replace
from typing import Annotated

from sim.scenario.list_parameters import Assignments
from sim.scenario.parameter import Items, Number, Section, Text
from sim.scenario.sections.common import OF_BUILDINGS
from sim.scenario.sections.policy import POLICIES, Policy
from sim.scenario.units import MONEY


class Measure(Section):
    name: Annotated[str, Text(label="Name", help="What it is called.", longest=100)] = "Measure"
    cost: Annotated[
        float,
        Number(
            label="Cost", unit=MONEY, help="In your own currency, for the period.", low=0, high=1e12
        ),
    ] = 0.0
    policies: Annotated[tuple[Policy, ...], replace(POLICIES, help="What it consists of.")] = ()

    changes: Annotated[
        tuple[str, ...],
        Assignments(
            label="Other changes",
            help="Any other change to the scenario, as KEY=VALUE. A room, zone or group can go by "
            "its name, and LIST+=[…] adds to a list.",
        ),
    ] = ()

    @property
    def title(self) -> str:
        return self.name


MEASURES = Items(
    label="Measures",
    noun="measure",
    help="Candidates to choose from. They change nothing in a plain run.",
    most=60,
    group="Measures",
    shapes_run=False,
    **OF_BUILDINGS,
)
