"""Which random numbers decide who complies with a policy."""

from collections import Counter
from collections.abc import Iterator

from sim.scenario.derived import obeyed_policies
from sim.scenario.model import Scenario
from sim.scenario.sections.policy import KINDS, Policy


def compliance_stream(policy: Policy, earlier_of_its_kind: int) -> int:
    """By kind, so that adding another kind of policy leaves this one's random numbers alone."""
    high, low = divmod(KINDS[policy.kind].id, 16)
    return low + 16 * earlier_of_its_kind + (high << 20)


def policies_with_streams(scenario: Scenario) -> Iterator[tuple[Policy, int, int]]:
    """Each that somebody may comply with, its bit in the tally, and its stream."""
    seen = Counter[str]()
    for place, policy in obeyed_policies(scenario).items():
        yield policy, 1 << place, compliance_stream(policy, seen[policy.kind])
        seen[policy.kind] += 1
