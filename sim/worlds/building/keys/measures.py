"""Candidate measures for a building. They change nothing in a plain run."""

from dataclasses import replace

from sim.scenario.parameters.list_parameters import Assignments
from sim.scenario.parameters.parameter import Items, Number, Section, Text
from sim.scenario.parameters.units import MONEY
from sim.scenario.sections.policy import POLICIES, Policy


class Measure(Section):
    name: str = Text(label="Name", help="What it is called.", longest=100).with_default("Measure")
    cost: float = Number(
        label="Cost", unit=MONEY, help="In your own currency, for the period.", high=1e12
    ).with_default(0.0)
    policies: tuple[Policy, ...] = replace(POLICIES, help="What it consists of.").with_default(())

    changes: tuple[str, ...] = Assignments(
        label="Other changes",
        help="Any other change to the scenario, as KEY=VALUE. A room, zone or group can go by "
        "its name, and LIST+=[…] adds to a list.",
    ).with_default(())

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
    since=2,
)
