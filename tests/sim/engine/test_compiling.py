"""Processes share the work of compiling."""

import os
import subprocess
import sys

from sim import presets
from sim.engine import compiling
from sim.engine.variants import VARIANTS, variant_of


def test_every_preset_needs_one_of_the_variants_that_are_warmed_up():
    for scenario in presets().values():
        freezing = scenario.with_values({"movement.freeze_in_contact": True})
        assert {
            variant_of(each)
            for each in (scenario, freezing, scenario.with_values({"policies": [{}]}))
        } <= set(VARIANTS)
    assert [variant_of(each.small_scenario()) for each in VARIANTS] == list(VARIANTS)
    assert len({each.name for each in VARIANTS}) == len(VARIANTS)


def test_a_claim_holds_only_while_its_process_lives(tmp_path):
    file = tmp_path / "planet.claim"
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as other:
        file.write_text(compiling._identity(other.pid))
        assert not compiling._claim(file)
        other.communicate(b"\n")
    assert compiling._claim(file)
    assert file.read_text() == compiling._identity(os.getpid())
