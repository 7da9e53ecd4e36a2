"""The manual is current: its examples run, its links lead somewhere, its reference is fresh."""

import re
import runpy
import shlex

import pytest

import sim
from desktop_app.command_line import app
from sim.scenario.toml_file import parse_scenario
from tests.helpers import ROOT, outbreaklab

pytestmark = pytest.mark.slow

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(language):
    return [
        pytest.param(code, id=page.name)
        for page in PAGES
        for code in re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)
    ]


@pytest.mark.parametrize("code", examples("python"))
def test_python_examples_run(code, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(code, {})
    assert capsys.readouterr().out


@pytest.mark.parametrize(
    "lines", [each for each in examples("sh") if each.values[0].startswith("outbreaklab")]
)
def test_commands_run(lines, tmp_path):
    for line in lines.splitlines():
        done = outbreaklab(*shlex.split(line, comments=True)[1:], cwd=tmp_path)
        assert done.returncode == 0 and done.stdout, done.stderr


def test_every_command_and_public_name_is_in_the_manual():
    page = (ROOT / "docs" / "commands.md").read_text("utf-8")
    commands = [
        each.name or each.callback.__name__ for each in app.registered_commands if not each.hidden
    ]
    assert [name for name in commands if f"`outbreaklab {name}" not in page] == []
    assert [name for name in sim.__all__ if f"`{name}`" not in page] == []


@pytest.mark.parametrize("text", examples("toml"))
def test_scenario_examples_open(text):
    assert parse_scenario(text) != parse_scenario("format = 1")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings
            ]


def test_the_scenario_reference_is_fresh():
    generator = runpy.run_path(ROOT / "packaging" / "reference_page.py")
    assert generator["PAGE"].read_text("utf-8") == generator["reference"]()
