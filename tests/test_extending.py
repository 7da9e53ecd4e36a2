"""The recipes in docs/architecture.md work: each changes one file of a copy of the source."""

import json
import re
import shutil
import subprocess
import sys

import pytest

from sim.scenario.sections.policy import KINDS, Policy
from sim.worlds.agents.engine.kernels.compliance import compliance_stream
from tests.helpers import ROOT

pytestmark = pytest.mark.slow

CHECK = """
import json, sys
import sim
from sim.export.study_folder import readable_table

assert sim.__file__.startswith(sys.argv[1])
base = sim.load_scenario("facility").with_values({"run.replicates": 3, "population.size": 300})
closed = base.with_values({"policies": [{"kind": "curfew", "start": 200, "end": 900}]})
old = sim.open_study(sys.argv[2])
new = sim.sweep(base, {"disease.radius": [4, 8]})
run = sim.Simulation(closed)
run.advance(200)
before = run.frame()
run.advance(700)
after = run.frame()
print(json.dumps({
    "run": sim.run(base).summary()["half_step"],
    "by hand": sum(int((each["ever_infected"] < 150).sum()) for each in sim.run(base).runs) / 3,
    "compared": sim.compare([base, closed], ensembles=1).summary()["differences"][0]["half_step"],
    "swept": new.points[0].numbers["half_step"],
    "stored": [each.numbers["half_step"] for each in old.points],
    "headings": readable_table(old).columns,
    "moved": bool((before.positions != after.positions).any()),
    "states": [sorted({*each.states.tolist()}) for each in (before, after)],
    "healthy": [int((each.states == 0).sum()) for each in (before, after)],
}))
"""


def test_a_result_and_a_policy_each_take_one_file(tmp_path):
    shutil.copytree(ROOT / "sim", tmp_path / "sim", ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copytree(ROOT / "resources", tmp_path / "resources")
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    recipes = re.findall(r"```py\n# In (\S+), after (.*)\n((?s:.*?))```", page)
    assert len(recipes) == 2
    for name, opening, code in recipes:
        source = (tmp_path / name).read_text("utf-8")
        (tmp_path / name).write_text(source.replace(f"{opening}\n", f"{opening}\n{code}"), "utf-8")
    stored = ROOT / "tests" / "fixtures" / "format-1" / "study"
    done = subprocess.run(
        [sys.executable, "-c", CHECK, tmp_path, stored],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    found = json.loads(done.stdout)
    assert found["run"] == found["by hand"] == found["swept"]
    assert found["compared"]["difference"] > 300 and found["compared"]["interval"]
    assert found["stored"] == [None] * 3 and "Halfway" in found["headings"]
    # The healthy are confined too, and keep their stage.
    assert not found["moved"] and found["states"] == [[0, 1], [0, 7]]
    assert found["healthy"][0] == found["healthy"][1]


def test_each_policy_has_random_numbers_of_its_own():
    streams = [compliance_stream(Policy(kind=name), nth) for name in KINDS for nth in range(40)]
    assert len(set(streams)) == len(streams)
