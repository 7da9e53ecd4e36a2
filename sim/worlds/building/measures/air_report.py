"""The report's page on whether each room's air is good enough."""

from pathlib import Path

from sim.export.pages.html_page import HtmlPage
from sim.export.pages.pdf_page import PdfPage
from sim.scenario.model import Scenario
from sim.worlds.building.air_quality.check import AirCheck
from sim.worlds.building.air_quality.needs import lasting_policies
from sim.worlds.building.air_quality.tables import readable_air
from sim.worlds.building.air_quality.words import NO_CERTIFICATE
from sim.worlds.building.measures.charts import air_chart
from sim.worlds.building.measures.editing.words import policy_in_words


def page_for(title: str, path: Path) -> HtmlPage | PdfPage:
    """A PDF file if its name ends so, and otherwise HTML."""
    return PdfPage(title) if path.suffix.lower() == ".pdf" else HtmlPage(title)


def counted_on(scenario: Scenario) -> str:
    """What has to be in place for the check to hold; empty if nothing has."""
    words = "; ".join(policy_in_words(scenario, each, 60) for each in lasting_policies(scenario))
    return f"Those policies are: {words}." if words else ""


def air_page(page: HtmlPage | PdfPage, check: AirCheck) -> None:
    page.text(f"The guideline asks for this: {check.guideline.asks}")
    if notes := f"{counted_on(check.scenario)} {check.notes}".strip():
        page.text(notes)
    page.chart(air_chart(check), 2.4)
    page.text(
        "The plan gives the share of its need that each room has. Below, People is the most at "
        "once, and CO₂ the highest in ppm while nobody is ill. Any one of a room's ways to pass "
        f"is enough. {NO_CERTIFICATE}"
    )
    page.table(readable_air(check))
