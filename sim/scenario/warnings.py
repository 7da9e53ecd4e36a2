"""Settings that can be run, but do not do what they seem to."""

from sim.registry import rules_of
from sim.scenario.model import Scenario
from sim.scenario.sections.policy import Policy

STEP_WARNING = (
    "The length of a step differs. Chances of infection and of moving are per step, while stages "
    "and policies last a set time, so a shorter step makes the disease more contagious. The "
    "difference comes from that, and not from a finer calculation."
)


def step_warnings(scenario: Scenario) -> list[str]:
    """For work that varies the length of a step."""
    return [STEP_WARNING] if scenario.uses("disease.probability") else []


def setting_warnings(scenario: Scenario) -> list[str]:
    warnings = list(rules_of(scenario).warnings(scenario))
    for place, policy in enumerate(scenario.policies):
        if why := why_idle(scenario, policy):
            warnings.append(idle_policy_warning(scenario, place, why))
    return warnings


def idle_policy_warning(scenario: Scenario, place: int, why: str) -> str:
    return f"Policy {place + 1} ({scenario.policies[place].title}) can hardly act: {why}."


def why_idle(scenario: Scenario, policy: Policy) -> str:
    """Why a policy can hardly act, as far as the settings tell; empty if it can."""
    if not policy.compliance:
        return "nobody complies"
    if policy.start >= scenario.run.duration:
        return "it starts after the longest run has ended"
    return rules_of(scenario).why_idle(scenario, policy)
