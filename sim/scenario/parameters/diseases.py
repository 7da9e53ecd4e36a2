"""The diseases that a building knows by name. Each is a file in resources/diseases."""

import tomllib
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from sim.resources import resource_path

OUR_CHOICES = (
    "The stages' lengths are chosen to give these figures, and the emission is calibrated to the "
    "household attack rate. Its spread, the loss from the air, the close range and the share who "
    "stay home are our choices. The manual has more."
)


class NamedDisease(NamedTuple):
    label: str
    values: Mapping[str, float]
    """The defaults that it gives to keys of the section [disease]."""
    targets: Mapping[str, float]
    """The published figures that those values are meant to reproduce."""
    sources: Mapping[str, str]
    """For each figure, where it comes from."""
    serial_interval_sd: float
    """In days. It is that of our stages' lengths in the reference home, and is used for R(t)."""


@cache
def diseases() -> dict[str, NamedDisease]:
    files = sorted(resource_path("diseases").glob("*.toml"))
    return {file.stem: NamedDisease(**tomllib.loads(file.read_text("utf-8"))) for file in files}


def values_of(name: object) -> dict[str, float]:
    """A disease's values by their full keys; none for a name that is not known."""
    disease = diseases().get(str(name).strip().lower())
    return {f"disease.{key}": value for key, value in disease.values.items()} if disease else {}
