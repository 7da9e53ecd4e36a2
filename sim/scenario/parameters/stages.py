"""The disease models. Each is a choice of optional stages, which its name spells."""

from typing import NamedTuple

MODELS = ("SI", "SIS", "SIR", "SIRD", "SEIR", "SEIRD", "SEIS", "MSIR", "MSEIR", "MSEIRS")
NO_DISEASE = "none"


class Stages(NamedTuple):
    maternal: bool
    exposed: bool
    ends: bool
    """Whether an agent stops being infectious."""
    recovered: bool
    fatal: bool
    returns: bool
    """Whether an agent becomes susceptible again."""

    @property
    def waning(self) -> bool:
        return self.recovered and self.returns


def stages_of(model: str) -> Stages:
    after = model.partition("I")[2]
    return Stages("M" in model, "E" in model, bool(after), "R" in after, "D" in after, "S" in after)


def models_with(stage: str) -> dict[str, tuple[str, ...]]:
    """The condition under which a stage's parameters are used."""
    return {"disease.model": tuple(each for each in MODELS if getattr(stages_of(each), stage))}
