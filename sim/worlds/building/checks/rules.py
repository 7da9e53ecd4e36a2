"""A building's keys, and what it asks of their values."""

from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import Any

from sim.errors import InputError, problem_with
from sim.scenario.derived import hours_per_step, obeyed_policies
from sim.scenario.geometry import volumes_of
from sim.scenario.model import Scenario, scenario_from
from sim.scenario.nested import put
from sim.scenario.parameters.catalogue import declared_key
from sim.scenario.parameters.diseases import EDITION, diseases
from sim.scenario.parameters.units import PERCENT
from sim.scenario.rules import Overrides, Rules, key_set
from sim.scenario.sections.common import AUTO
from sim.scenario.sections.disease import DETAILS
from sim.scenario.sections.groups import AWAY
from sim.scenario.sections.policy import Policy
from sim.scenario.sections.policy_kind import labels_of
from sim.scenario.settings import Settings
from sim.worlds.building.checks.conflicts import building_conflicts
from sim.worlds.building.checks.warnings import building_warnings, why_idle_in_building
from sim.worlds.building.derived import week_and_time
from sim.worlds.building.disease_values import named_values
from sim.worlds.building.disease_words import share_outside
from sim.worlds.building.keys.policies import (
    BUILDING_POLICIES,
    KINDS_OF_FORMAT_3,
    LEFT_TO_THE_DISEASE,
    BuildingPolicyValues,
)
from sim.worlds.building.ventilation import air_changes_meant

_OUTSIDE = "population.community_prevalence"
_IN_DETAIL = {"slider": None, "group": DETAILS}
_DEEP = {"label": "Depth"}  # a height would be taken for the ceiling's
_OVERRIDES: Overrides = {
    "run.replicates": {"default": 10_000, "slider": (100, 100_000), "logarithmic": True},
    "run.duration": {
        "default": 56,
        "label": "Period",
        "help": "The results are for this many days, from a Monday on.",
        "high": 730,
    },
    "run.time_unit": {"default": "days", "options": {"days": "Days"}, "group": ""},
    "run.time_step": {
        "default": 5 / 1440,
        "label": "Picture every",
        "symbol": "",
        "help": "How often the view and the curves are sampled. No infection changes.",
        "group": "Runs",
    },
    "population.size": {
        "symbol": "",
        "unit": "",
        "help": "The sum of the groups, with a day's visitors. It scales them all.",
        "slider": (2, 1000),
    },
    "population.infected": {
        "unit": "",
        "help": "How many, picked at random, bring it in. They are never visitors.",
    },
    "population.susceptible_share": {
        "label": "Share who can catch it",
        "help": "The rest cannot catch it at all. The figures for influenza and Omicron already "
        "allow for the usual jabs, so leave it at 100 % for those.",
        "group": "Population",
    },
    "disease.model": {
        "default": "SEIRD",
        "options": {"SEIR": "SEIR", "SEIRD": "SEIRD"},
        "group": "",
    },
    "disease.fixed": {"group": ""},
    "disease.exposed_time": _IN_DETAIL,
    "disease.infectious_time": _IN_DETAIL,
    "disease.fatality": {"default": 0, **_IN_DETAIL},
    "disease.stage_lengths": {"default": "gamma", "group": DETAILS},
    "disease.stage_shape": {"group": DETAILS},
    "search.most_starts": {
        "default": 2000,
        "label": "Each set gets",
        "help": "Its cost is the mean of so many runs.",
    },
    "search.fresh_starts": {"default": 10_000},
    "policies": {"help": "Measures that start on a day, or at a number of known cases."},
    "policies.N.kind": {"default": "masks", "options": labels_of(BUILDING_POLICIES)},
    "policies.N.efficacy": {
        "help": "The share of the vaccinated in whom it works. At “auto” it is that of the "
        "disease's own vaccine.",
        "slider": None,
    },
    "policies.N.delay": {
        "default": 0,
        "label": "Result after",
        "help": "How long a test's result takes. At 0, a positive never comes in.",
    },
    "walls": {"help": "A partition. It stops close range, but not the room's air."},
    "rooms": {"help": "Each has its own air. It needs no door."},
    "rooms.N.height": _DEEP,
    "zones": {"help": "A place to go to: a part of a room, or somewhere outdoors."},
    "zones.N.height": _DEEP,
    "groups.N.size": {"unit": "", "help": "How many people; of visitors, each day."},
    "groups.N.schedule": {
        "label": "Week",
        "noun": "entry",
        "help": "Where they are, and from when. An entry holds until the next.",
    },
    "groups.N.schedule.N.place": {"default": AWAY, "instead": AWAY},
}
_OWN_KEYS = key_set(
    world="shown_in grid",
    population="first_group first_cases community_prevalence susceptible_share",
    disease="name stay_home_share emission emission_spread air_loss near_range exposed_time "
    "infectious_time presymptomatic_time asymptomatic_share fatality stage_lengths stage_shape "
    "edition fixed face_to_face child_susceptibility child_infectiousness",
    policies="kind compliance efficacy rollout delay start start_cases end lapses_after "
    + " ".join(BuildingPolicyValues.model_fields.keys()),
    zones="name x y width height",
    groups="name size age stay_minutes waits_in wait_minutes susceptibility infectiousness "
    "fatality",
    groups_schedule="*",
    **dict.fromkeys(("picture", "drawing", "walls", "rooms", "doors"), "*"),
    **dict.fromkeys(("air_handlers", "measures", "advice", "products"), "*"),
)


def _is_of_format_3(policy: Policy) -> bool:
    """Whether a key that format 2 has too has a value that it has not."""
    values = [getattr(policy, name) for name in (*LEFT_TO_THE_DISEASE, "group", "room")]
    if policy.kind in KINDS_OF_FORMAT_3 or policy.scope == "room":
        return True
    return any(each == AUTO or type(each) is tuple for each in values)


class BuildingRules(Rules):
    keys = (Rules.keys | _OWN_KEYS) - key_set(search="fewest_starts tolerance")
    overrides = _OVERRIDES
    since = 2
    earlier_values = MappingProxyType({"disease.edition": 1})
    length_unit = "metres"
    share_unit = PERCENT
    people_word = "people"
    unsuited_goals = ("balance",)
    sampling_keys = ("run.time_step",)
    stretches_time = False

    def named_values(self, disease: object, edition: object) -> Mapping[str, float | str]:
        name = str(disease).strip().lower()
        return named_values(name, 1 if edition == 1 else EDITION) if name in diseases() else {}

    def format_for(self, scenario: Scenario) -> int:
        policies = (*scenario.policies, *(p for each in scenario.measures for p in each.policies))
        return 3 if scenario.disease.edition > 1 or any(map(_is_of_format_3, policies)) else 2

    def read_texts(self, data: dict[str, Any], texts: Mapping[str, str]) -> None:
        """The share infectious outside can be given in words; air changes also as a flow."""
        if (share := share_outside(data["disease"]["name"], texts.get(_OUTSIDE, ""))) is not None:
            put(data, _OUTSIDE, share)
        keys = [key for key in texts if declared_key(key) == "rooms.N.air_changes"]
        for key in keys:
            put(data, key, 0)
        volumes = volumes_of(scenario_from(data)).tolist() if keys else []
        for key in keys:
            try:
                air_changes = air_changes_meant(texts[key], volumes[int(key.split(".")[1]) - 1])
            except InputError as error:
                raise problem_with(key, str(error)) from None
            put(data, key, texts[key] if air_changes is None else air_changes)

    def conflicts(self, scenario: Scenario) -> Iterable[InputError]:
        return building_conflicts(scenario)

    def warnings(self, scenario: Scenario) -> Iterable[str]:
        return building_warnings(scenario)

    def why_idle(self, scenario: Scenario, policy: Policy) -> str:
        return why_idle_in_building(scenario, policy)

    def clock_at(self, scenario: Settings, step: int) -> str:
        return week_and_time(step * hours_per_step(scenario))

    def was_corrected(self, scenario: Scenario, revision: int) -> bool:
        live_in = any(
            each.spends_most_hours_here
            or any(entry.activity == "sleeping" for entry in each.schedule)
            for each in scenario.groups
            if not each.stay_minutes
        )
        tested = any(each.kind == "testing" for each in obeyed_policies(scenario).values())
        caught_outside = live_in and bool(scenario.population.community_prevalence)
        return revision < 3 and (tested or caught_outside)
