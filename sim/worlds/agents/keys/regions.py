"""Round regions on the planet."""

from functools import partial

from sim.scenario.parameters.parameter import Items, Number, Section, Text
from sim.scenario.sections.common import Share

_Degrees = partial(Number, unit="degrees")
_Radius = partial(
    _Degrees, is_distance=True, low=0.01, high=180, slider=(0.5, 90), logarithmic=True
)
_Regions = partial(Items, most=40)


class Region(Section):
    latitude: float = _Degrees(
        label="Latitude", help="North of the equator is above 0.", low=-90, high=90
    ).with_default(0.0)
    longitude: float = _Degrees(
        label="Longitude", help="East is above 0.", low=-180, high=180
    ).with_default(0.0)
    radius: float = _Radius(
        label="Radius", help="How far it reaches along the surface."
    ).with_default(10.0)

    @property
    def title(self) -> str:
        north, east = "S" if self.latitude < 0 else "N", "W" if self.longitude < 0 else "E"
        return f"{abs(self.latitude):.0f}° {north}, {abs(self.longitude):.0f}° {east}"


class Outbreak(Region):
    share: float = Share(
        label="Share infected", help="The chance that an agent inside starts infectious."
    ).with_default(1.0)


class NamedRegion(Region):
    name: str = Text(label="Name", help="Policies call it by this.", longest=60).with_default(
        "Region"
    )

    @property
    def title(self) -> str:
        return self.name


class Centre(Region):
    radius: float = _Radius(
        label="Spread", help="The standard deviation of its people's places either way."
    ).with_default(10.0)
    weight: float = Number(
        label="Relative size",
        help="Centres share the population in proportion to this.",
        low=1e-6,
        high=1e12,
        slider=(0.1, 10),
        logarithmic=True,
    ).with_default(1.0)


OUTBREAKS = _Regions(
    label="Outbreak regions",
    noun="outbreak region",
    help="Agents inside these are infectious at the start, besides the random first cases.",
    group="Outbreak regions",
)
FORBIDDEN_ZONES = _Regions(
    label="Forbidden zones",
    noun="forbidden zone",
    help="Nobody starts, moves or is born inside these.",
    group="Forbidden zones",
)
POLICY_REGIONS = _Regions(
    label="Regions for policies",
    noun="region",
    help="A policy can be limited to those who live in one of these.",
    group="Regions for policies",
    since=2,
)
CENTRES = _Regions(
    label="Population centres",
    noun="centre",
    help="The places that people live around.",
    group="Population centres",
    only={"population.layout": ("clusters",)},
)
