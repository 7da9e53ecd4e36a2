"""The numbers that sum up an ensemble, declared once for the window, the terminal and files."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Quantity:
    key: str
    label: str
    symbol: str
    kind: Literal["step", "number", "agents"]
    help: str

    def show(self, value: float | None, time_per_step: float = 1) -> str:
        """The value for reading, with steps turned into time."""
        if value is None:
            return "–"
        if self.kind == "number":
            return f"{value:.{4 if self.key == 'r_squared' else 3}f}".replace("-", "−")
        if self.kind == "step":
            value *= time_per_step
        text = f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}"
        return text.replace("-", "−")

    def show_range(self, bounds: tuple[float, float] | None, time_per_step: float = 1) -> str:
        return " to ".join(self.show(bound, time_per_step) for bound in bounds or ())

    def unit(self, time_unit: str) -> str:
        return {"step": time_unit, "agents": "agents"}.get(self.kind, "")


QUANTITIES = (
    Quantity(
        "alpha",
        "Steepness",
        "α",
        "number",
        "How abrupt the outbreak is compared with its whole length. A large α means that most "
        "cases come in a short burst.",
    ),
    Quantity(
        "beta",
        "Shift",
        "β",
        "number",
        "How early the fastest spread comes. At 0 it is halfway to saturation; above 0 it is "
        "earlier, and the outbreak has a long tail.",
    ),
    Quantity(
        "saturation_step",
        "Saturation",
        "N_S",
        "step",
        "When the last new case of the slowest run occurs. More runs make it later, and α and β "
        "move with it, so compare only ensembles of the same size.",
    ),
    Quantity(
        "peak_rate_step",
        "Peak rate",
        "N_Imax",
        "step",
        "When new cases come fastest, by the fitted curve. It is steadier than the saturation.",
    ),
    Quantity(
        "knee",
        "Knee point",
        "Λ",
        "step",
        "The outbreak is effectively over here: the fitted rate of new cases falls below its "
        "average. There is no knee if α is below 1.",
    ),
    Quantity(
        "measured_knee",
        "Measured knee",
        "",
        "step",
        "The knee of the mean curve itself, without the fit: the maximum of its cost function.",
    ),
    Quantity(
        "r_squared",
        "Quality of fit",
        "R²",
        "number",
        "The share of the mean curve's variation that the tanh curve explains; 1 is perfect.",
    ),
    Quantity(
        "median_end_step",
        "Median end",
        "",
        "step",
        "Half of the runs have ended by then. Unlike the saturation, it does not grow with the "
        "number of runs.",
    ),
    Quantity(
        "ever_infected",
        "Ever infected",
        "",
        "agents",
        "How many have caught the disease by the end, first cases included: the mean of the runs.",
    ),
)
