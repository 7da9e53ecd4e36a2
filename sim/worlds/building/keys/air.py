"""Air handlers, their filters, and what rooms are used for. docs/air.md has the sources."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from sim.scenario.parameters.parameter import Items, Number, Section, Text

NO_HANDLER = "none"
USUAL_SUPPLY = 4
"""The room volumes an hour that a handler supplies, unless the user says how much."""

_MERV = (0, 0, 0, 0, 0.08, 0.14, 0.2, 0.34, 0.41, 0.47, 0.6, 0.71, 0.77, 0.88, 0.91, 0.95)
FILTERS = {
    "None": 0.0,
    **{f"MERV {number}": share for number, share in enumerate(_MERV, start=1)},
    "HEPA": 0.99,
}
"""The share that each removes of what people breathe out."""


def filter_name(share: float) -> str:
    """Empty if no kind removes just that share."""
    return next((name for name, own in FILTERS.items() if own == share), "")


@dataclass(frozen=True, kw_only=True, eq=False)
class Filter(Number):
    """A share, which can be given by the filter's kind."""

    high: float = 1

    def check(self, value: object) -> float | str:
        if isinstance(value, str):
            for name, share in FILTERS.items():
                if re.sub(r"[\s_-]", "", value).casefold() == name.replace(" ", "").casefold():
                    return float(share)
        return super().check(value)

    @property
    def allowed(self) -> str:
        return f'{super().allowed}, or "MERV 1" to "MERV 16", "HEPA" or "none"'

    @property
    def useful(self) -> str:
        return 'the share that it removes, such as 77 %, or "MERV 1" to "MERV 16", "HEPA" or "none"'


class AirHandler(Section):
    name: str = Text(label="Name", help="Its rooms know it by this.", longest=60).with_default(
        "Air handler"
    )
    outdoor_share: float = Number(
        label="Outdoor air",
        help="Its share of the air that is supplied. The rest comes back from the handler's rooms.",
        high=1,
        slider=(0, 1),
    ).with_default(0.2)
    filter: float = Filter(
        label="Filter", help="What it removes from the air that comes back. It removes no CO₂."
    ).with_default(0.0)

    @property
    def title(self) -> str:
        return self.name


AIR_HANDLERS = Items(
    label="Air handlers",
    noun="air handler",
    help="A central unit that mixes the air of its rooms, adds outdoor air, and sends it back.",
    most=100,
    group="Air handlers",
    since=3,
)


class Use(NamedTuple):
    label: str
    litres: int
    """Of clean air a second for each person, by ASHRAE 241."""


_USES_BY_LITRES = {
    10: ("warehouse", "packing"),
    15: ("office", "cell", "dwelling"),
    20: ("classroom", "retail", "dayroom", "exam room"),
    25: (
        *("resident room", "common room", "lecture hall", "manufacturing", "auditorium"),
        *("worship", "spectators", "lobby"),
    ),
    30: ("food and drink", "transport waiting", "museum", "convention"),
    35: ("patient room", "group treatment"),
    40: ("gym",),
    45: ("health-care waiting room",),
}
USES = dict(
    sorted(
        (name, Use(name.capitalize(), litres))
        for litres, names in _USES_BY_LITRES.items()
        for name in names
    )
)
