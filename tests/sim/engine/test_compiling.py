"""The variants of the engine, and which of them count as compiled."""

import os
import sys

import pytest

from sim import presets
from sim.engine import compiling
from sim.engine.compiling import all_variants
from sim.registry import engine_of
from tests.helpers import ROOT
from tests.patience import run_process


def variant_of(scenario):
    return engine_of(scenario).variant_of(scenario)


def test_every_preset_needs_one_of_the_variants_that_are_warmed_up():
    for scenario in presets().values():
        freezing = scenario.with_values({"movement.freeze_in_contact": True})
        assert {
            variant_of(each)
            for each in (scenario, freezing, scenario.with_values({"policies": [{}]}))
        } <= set(all_variants())
    assert [variant_of(each.small_scenarios()[0]) for each in all_variants()] == list(
        all_variants()
    )
    assert len({each.name for each in all_variants()}) == len(all_variants())


@pytest.mark.slow
def test_what_was_compiled_for_one_processor_does_not_count_for_another():
    def is_compiled(first="", **environment):
        code = "from sim.engine.compiling import *\nFIRST = [*all_variants()][0]\n"
        code += f"{first}\nprint(FIRST not in uncompiled())"
        done = run_process([sys.executable, "-c", code], cwd=ROOT, env=os.environ | environment)
        assert done.returncode == 0, done.stderr
        return done.stdout == "True\n"

    assert is_compiled("compile_ahead(FIRST)") and is_compiled()
    assert not is_compiled(NUMBA_CPU_NAME="another")
    assert not is_compiled("import llvmlite.binding as b; b.get_host_cpu_name = lambda: 'another'")


def test_a_cache_that_denies_access_is_known_by_trying(denied_as_on_windows):
    assert not compiling.can_keep_kernels()
