"""A result and its scenario in plain words, for the start of a report."""

from sim.analysis.tanh_fit import TanhFit
from sim.errors import InputError
from sim.export.table import Table
from sim.registry import rules_of
from sim.results.quantities import QUANTITIES
from sim.results.result import Result, shown_number
from sim.scenario.derived import has_disease
from sim.scenario.model import Scenario
from sim.scenario.parameters.parameter import Choice, ImageData, Items, Number
from sim.scenario.presets import presets
from sim.scenario.settings import PARAMETERS, changed_keys, keys_of, parameter_in
from sim.scenario.typed import number_text, shown, shown_unit
from sim.scenario.varying import full_label
from sim.studies.sweeps.laws import law_of
from sim.studies.sweeps.sensitivity import rank
from sim.studies.sweeps.study import Study, seeks_a_law
from sim.typesetting import whole

_NOT_SETTINGS = ("name", "description", "search.", "genes", "measures", "picture.", "drawing.")
_OF_THE_SAME_SCENARIO = {"run.seed", "run.replicates"}


def summary_of(result: Result) -> str:
    if result.answer:
        return result.answer
    scenario, numbers = result.scenario, result.numbers

    def told(key: str) -> str:
        return " ".join(shown_number(result, QUANTITIES[key])[:2]).strip()

    everybody = f"{whole(scenario.population.size)} {rules_of(scenario).people_word}"
    on_average = (
        f"On average over {result.size_in_words}," if len(result.runs) > 1 else "In one run,"
    )
    if not has_disease(scenario):
        return (
            f"{on_average} {QUANTITIES['arrived'].show(numbers['arrived'])} of {everybody} arrive."
        )
    sentences = [
        f"{on_average} {told('ever_infected')} are infected, of {everybody} at the start.",
        f"At the peak, after {told('peak_step')}, {told('peak_infectious')} are ill at once.",
    ]
    if numbers["deaths"]:
        sentences.append(f"{told('deaths')} die.")
    has_knee = numbers["knee"] is not None and not result.unfinished_runs
    if isinstance(result.fit, TanhFit) and has_knee:
        sentences.append(f"The spread is mostly over after {told('knee')}: the knee point.")
    return " ".join(sentences)


def study_in_words(study: Study, result: str, within: tuple[float, float] | None) -> str:
    scenario, name = study.scenario, QUANTITIES[result].label.lower()
    if study.design.method != "grid":
        try:
            first = full_label(scenario, rank(study, result).influences[0].key)
            return f"“{first}” matters most for the {name}."
        except InputError:
            return ""
    varied = " and ".join(f"“{full_label(scenario, key)}”" for key in study.design.axes)
    words = f"The scenario was run at {len(study.points)} values of {varied}."
    if seeks_a_law(study, result) and (law := law_of(study, result, within)):
        effect = f"doubling it multiplies the {name} by {2**law.exponent:.2f}"
        words += f" From {law.low:g} to {law.high:g}, {effect}."
    return words


def true_description(scenario: Scenario) -> str:
    """Empty if it is a preset's, and the scenario no longer is that preset."""
    for preset in presets().values():
        if preset.description == scenario.description:
            changed = set(changed_keys(preset, scenario)) - _OF_THE_SAME_SCENARIO
            if any(PARAMETERS[key].shapes_run for key in changed):
                return ""
    return scenario.description


def settings_table(scenario: Scenario) -> Table:
    """Those that count, by the window's labels. A building's plan and weeks are only counted."""
    rows = []
    for key in keys_of(scenario):
        parameter, value = parameter_in(scenario, key), scenario[key]
        in_a_week = key.count(".") > 2 or (
            key.count(".") == 2 and getattr(PARAMETERS[key.split(".")[0]], "drawn", False)
        )
        is_setting = not (key.startswith(_NOT_SETTINGS) or isinstance(parameter, ImageData))
        if in_a_week or value in ((), "") or not (is_setting and scenario.uses(key)):
            continue
        if key == "run.outbreak_length" and not value:  # 0 is for not given
            continue
        if isinstance(parameter, Items):
            text = str(len(value))
        elif isinstance(parameter, Number):
            number, sign = shown(parameter, value, shown_unit(scenario, parameter, value))
            unit = "" if isinstance(value, str) else parameter.unit
            text = f"{number} {sign or unit}".strip()
        elif isinstance(parameter, Choice):
            text = parameter.options.get(value, value)
        elif isinstance(value, bool):
            text = "Yes" if value else "No"
        else:
            text = str(value)
            if isinstance(value, tuple):
                text = ", ".join(map(number_text, value)).replace('"', "")
        rows.append((full_label(scenario, key), text))
    return Table(("Setting", "Value"), rows)
