"""The warm-up, with real helper processes and a cache of its own."""

import os
import shutil
import subprocess
import sys
from contextlib import suppress

import psutil
import pytest

from desktop_app import warm_up
from desktop_app.startup import warm_up_behind
from sim.engine.compiling import all_variants, compile_ahead
from sim.engine.kernels.folders import kernel_folder
from sim.worlds.agents.engine.variants import VARIANTS
from tests.helpers import ROOT
from tests.patience import run_process, wait_for

pytestmark = pytest.mark.slow

PYTHON = [sys.executable, "-P", "-c"]
# As a window does, it finds its code by a path that a child does not inherit.
WINDOW = f"""
import sys
sys.path.insert(0, {str(ROOT)!r})
from desktop_app import warm_up
warm_up.available_cores = lambda: 1
(helpers := warm_up.Helpers()).start()
print("started", flush=True)
input()
"""
WARM_UP_OF_TWO = f"""
import sys
sys.path.insert(0, {str(ROOT)!r})
from desktop_app import main, warm_up
from sim.engine import compiling
first_two = dict([*compiling.all_variants().items()][:2])
warm_up.all_variants = compiling.all_variants = lambda: first_two
warm_up.available_cores = lambda: 2
sys.argv[1:] = ["warm-up"]
main.main()
"""
READY = "The engine is ready.\n"


@pytest.fixture
def cache(tmp_path, monkeypatch):
    kernel_folder("agents"), kernel_folder("building")  # this process keeps to the usual cache
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache" / "kernels"


def fill(cache):
    """Copy in the first two variants' kernels, which is quicker than compiling them."""
    for variant, family in [*all_variants().items()][:2]:
        compile_ahead(variant)
        usual = kernel_folder(family)
        (cache / usual.name).mkdir(parents=True, exist_ok=True)
        for file in usual.glob("*.bin"):
            shutil.copy(file, cache / usual.name)


@pytest.fixture
def helpers_first(tmp_path, monkeypatch):
    """Gives helpers a line to run before anything else."""

    def give(line):
        (tmp_path / "site").mkdir()
        code = f"import psutil, sys, time\nif '--as-helper' in sys.orig_argv: {line}"
        (tmp_path / "site" / "sitecustomize.py").write_text(code)
        monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"))

    return give


@pytest.fixture
def window_and_helper(cache, helpers_first, tmp_path):
    """Started from a folder of the user's own scripts. The helper is amid its first variant."""
    helpers_first("psutil.Process.nice = lambda *_: None")  # or a busy computer would starve it
    (tmp_path / "mine").mkdir()
    for name in ("sim", "desktop_app", "numpy"):
        (tmp_path / "mine" / f"{name}.py").write_text("open('was run', 'w')")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([*PYTHON, WINDOW], cwd=tmp_path / "mine", **pipes) as window:
        assert window.stdout.readline().strip() == b"started"
        (helper,) = psutil.Process(window.pid).children()
        try:
            wait_for(lambda: any(cache.glob("*/_run_key-*.bin")) or has_ended(helper))
            yield window, helper
        finally:
            window.kill()
            with suppress(psutil.Error):
                helper.kill()


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def test_a_helper_runs_the_windows_code_and_none_of_the_users(window_and_helper, cache, tmp_path):
    assert not (tmp_path / "mine" / "was run").exists()
    assert any((cache / kernel_folder("agents").name).glob("_run_key-*.bin"))


def test_a_helper_ends_with_a_killed_window(window_and_helper, cache):
    window, helper = window_and_helper
    assert not has_ended(helper)
    window.kill()
    wait_for(lambda: has_ended(helper))
    assert not any(cache.glob("*/run_many-*.bin"))  # that is its second variant


def test_nobody_waits_for_a_helper_that_has_stalled(window_and_helper, cache):
    window_and_helper[1].suspend()
    fill(cache)
    code = "import sim, time; time.sleep = None; print(len(sim.run(sim.Scenario()).runs))"
    done = run_process([*PYTHON, code], env={**os.environ, "PYTHONPATH": str(ROOT)})
    assert done.returncode == 0 and int(done.stdout) > 0, done.stderr


def test_the_window_starts_helpers_only_for_what_is_missing(user, monkeypatch):
    left, started = [], []
    monkeypatch.setattr(warm_up, "uncompiled", lambda: left)
    monkeypatch.setattr(warm_up, "can_keep_kernels", lambda: True)
    monkeypatch.setattr(warm_up, "_start_helper", lambda *share: started.append(share))
    warm_up.Helpers().start()
    assert not started
    left.append(VARIANTS[-1])
    warm_up_behind(user.window, warm_up.Helpers())
    user.type("disease.radius", 5)
    user.wait(lambda: started)
    assert started == [(0, 1)]


def test_the_command_needs_no_helper_and_makes_up_for_lost_kernels(cache, helpers_first):
    def compiled():
        done = run_process([*PYTHON, WARM_UP_OF_TWO])
        assert done.returncode == 0 and done.stdout.endswith(READY), done.stderr
        return [line.split()[1] for line in done.stdout.splitlines()[:-1]]

    helpers_first("time.sleep(3600)")
    fill(cache)
    assert compiled() == ["facility;", "building;"]
    assert compiled() == []
    for harm in (lambda file: file.unlink(), lambda file: file.write_bytes(b"damaged")):
        for file in list(cache.glob("*/_run_key-*.bin")):
            harm(file)
        assert compiled() == ["facility;"]
        assert any(file.stat().st_size > 1000 for file in cache.glob("*/_run_key-*.bin"))
