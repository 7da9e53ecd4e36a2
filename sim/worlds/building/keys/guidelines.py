"""The guidelines that a room's air can be held against. docs/air.md has the sources."""

from typing import NamedTuple

OUTDOOR_CO2 = 420
"""In ppm."""
STUFFY_CO2 = 1500
"""Above it a room is flagged, whatever the guideline."""
OWN_LIMIT = "co2"


class Guideline(NamedTuple):
    """It has one of the four demands."""

    label: str
    title: str
    """For a sentence."""
    asks: str
    by_use: bool = False
    air_changes: float = 0
    litres: float = 0
    """A second, for each person."""
    co2: float = 0
    weakest_filter: float = 0
    """One that removes less counts for nothing."""

    @property
    def wants_outdoor_air(self) -> bool:
        """Then cleaners, filters and UV count for nothing."""
        return bool(self.litres or self.co2)


GUIDELINES = {
    "cdc": Guideline(
        "CDC",
        "the CDC's guideline (2023)",
        "5 air changes an hour of clean air. Outdoor air, filters, cleaners and UV all count.",
        air_changes=5,
    ),
    "ashrae-241": Guideline(
        "ASHRAE 241",
        "ASHRAE 241 (2023)",
        "10 to 45 L/s of clean air for each person, by the room's use, and twice that where a "
        "group sings or speaks together. Filters below MERV 11 do not count.",
        by_use=True,
        weakest_filter=0.6,
    ),
    "who": Guideline(
        "WHO",
        "the WHO's guideline (2021)",
        "10 L/s of outdoor air for each person. Cleaners and filters do not count.",
        litres=10,
    ),
    "hse": Guideline(
        "HSE, Britain",
        "the HSE's limit of 1,500 ppm CO₂ (2021)",
        "At most 1,500 ppm of CO₂, and under 800 is good. Only outdoor air lowers it.",
        co2=1500,
    ),
    "uba": Guideline(
        "UBA, Germany",
        "the UBA's level of 1,000 ppm CO₂ (2008)",
        "At most 1,000 ppm of CO₂, and over 2,000 is unacceptable. Only outdoor air lowers it.",
        co2=1000,
    ),
    "en-16798": Guideline(
        "EN 16798",
        "category II of EN 16798-1 (2019)",
        "At most 800 ppm of CO₂ above outdoors, which is its category II. Category I has 550, "
        "and III has 1,350. Only outdoor air lowers it.",
        co2=OUTDOOR_CO2 + 800,
    ),
    OWN_LIMIT: Guideline(
        "Own CO₂ limit", "", "The highest CO₂ stays within it. Only outdoor air lowers it."
    ),
}
