"""The variants of the engine, and which of them count as compiled."""

import os
import sys

import pytest

from sim import presets
from sim.engine import compiling
from sim.engine.variants import VARIANTS, variant_of
from tests.helpers import ROOT
from tests.patience import run_process


def test_every_preset_needs_one_of_the_variants_that_are_warmed_up():
    for scenario in presets().values():
        freezing = scenario.with_values({"movement.freeze_in_contact": True})
        assert {
            variant_of(each)
            for each in (scenario, freezing, scenario.with_values({"policies": [{}]}))
        } <= set(VARIANTS)
    assert [variant_of(each.small_scenario()) for each in VARIANTS] == list(VARIANTS)
    assert len({each.name for each in VARIANTS}) == len(VARIANTS)


@pytest.mark.slow
def test_what_was_compiled_for_one_processor_does_not_count_for_another():
    def is_compiled(first="", **environment):
        code = (
            f"from sim.engine.compiling import *\n{first}\nprint(VARIANTS[0] not in uncompiled())"
        )
        done = run_process([sys.executable, "-c", code], cwd=ROOT, env=os.environ | environment)
        assert done.returncode == 0, done.stderr
        return done.stdout == "True\n"

    assert is_compiled("compile_ahead(VARIANTS[0])") and is_compiled()
    assert not is_compiled(NUMBA_CPU_NAME="another")
    assert not is_compiled("import llvmlite.binding as b; b.get_host_cpu_name = lambda: 'another'")


def test_a_cache_that_denies_access_is_known_by_trying(denied_as_on_windows):
    assert not compiling.can_keep_kernels()
