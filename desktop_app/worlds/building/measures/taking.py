"""What the two workspaces that give advice both do with it."""

from desktop_app.core.dialogs import Button
from desktop_app.workspaces.base import Services
from sim import InputError
from sim.worlds.building.measures.editing.taking import taking
from sim.worlds.building.measures.editing.words import measure_in_words
from sim.worlds.building.measures.outcome import Outcome

REPORTS = {"PDF document": ".pdf", "Web page": ".html"}
_TAKING = "They become part of the scenario, and any others are tried on top of them."


def offer_to_take(services: Services, outcome: Outcome) -> bool:
    """Ask, and make a list part of the scenario. Returns whether that was done."""
    scenario, dialogs = services.document.scenario, services.dialogs
    listed = "\n".join(
        f"• {each.name}: {measure_in_words(scenario, each)}" for each in outcome.measures
    )
    try:
        edit = taking(scenario, outcome.measures)
        detail = "\n".join((f"{listed}\n\n{_TAKING}", *edit.consequences))
        if dialogs.ask("Take these measures?", detail, Button.Apply) != Button.Apply:
            return False
        services.document.apply(edit, "taking the measures", agreed=True)
    except InputError as error:
        dialogs.complain("The measures cannot be taken.", error.brief)
        return False
    services.announce("The measures are part of the scenario. Edit ▸ Undo takes them back.")
    return True
