"""What the cache's key covers, what is removed from the cache, and a numba that has changed."""

import ast
import dis
import importlib
import inspect
import os
import shutil
import sys
import time
from pathlib import Path

import pytest
from numba.extending import is_jitted

from sim.engine.kernels import compiler, folders, sources
from sim.engine.kernels.folders import FAMILY_KERNELS
from tests.helpers import ROOT
from tests.patience import run_process


@pytest.fixture
def copy(tmp_path, monkeypatch):
    """A copy of the source, which the cache takes for the real one."""
    package = tmp_path / "sim"
    shutil.copytree(ROOT / "sim", package, ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(sources, "PACKAGE", package)
    monkeypatch.setattr(folders, "PACKAGE", package)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    return package


def append(file, text):
    file.write_text(f"{file.read_text('utf-8')}\n{text}\n", "utf-8")


@pytest.mark.parametrize(
    ("file", "line", "changed"),
    [
        ("scenario/parameters/day.py", "HOURS_PER_DAY = 25", [True, True]),
        ("scenario/parameters/week.py", "DAYS_PER_WEEK = 8", [False, True]),
        ("worlds/agents/earth.py", "NO_COUNTRY = 254", [True, False]),
        ("scenario/parameters/day.py", "# A comment.", [False, False]),
        ("scenario/sections/disease.py", "NEW_PARAMETER = 1", [False, False]),
    ],
)
def test_an_edit_compiles_again_just_the_kernels_that_it_reaches(copy, file, line, changed):
    def names():
        return [
            folders.name_of(copy / "worlds" / each / "engine/kernels") for each in FAMILY_KERNELS
        ]

    before = names()
    append(copy / file, line)
    assert [old != new for old, new in zip(before, names(), strict=True)] == changed


@pytest.mark.parametrize(
    ("line", "use"),
    [
        ("from sim.near import NEAR", "NEAR"),
        ("from sim.near import NEAR as CLOSE", "CLOSE"),
        ("from .near import NEAR", "NEAR"),
        ("from sim.near import *", "NEAR"),
        ("from sim import near", "near.NEAR"),
        ("import sim.near", "sim.near.NEAR"),
        ("from sim.near import doubled\nTWICE = doubled()", "TWICE"),
    ],
)
def test_a_new_constant_is_followed_however_it_is_imported(copy, line, use):
    (copy / "far.py").write_text("FAR = 1")
    (copy / "near.py").write_text(
        "from sim.far import FAR\ndef doubled(): return 2 * FAR\nNEAR = FAR"
    )
    (copy / "new.py").write_text(f"{line}\n@kernel\ndef new(): return {use}")
    assert {copy / "near.py", copy / "far.py"} <= set(sources.sources_of(copy / "new.py"))


def compiled_functions(root):
    for file in root.rglob("*.py"):
        module = importlib.import_module(".".join(file.relative_to(ROOT).with_suffix("").parts))
        yield from (each.py_func for each in vars(module).values() if is_jitted(each))
    if root == FAMILY_KERNELS["agents"]:
        for declaration, versions in compiler._VERSIONS.items():
            yield from (declaration, *versions.values())


def globals_read_by(function):
    """From the bytecode, as numba finds them."""
    value = None
    for step in dis.get_instructions(function):
        if step.opname == "LOAD_GLOBAL" and step.argval in function.__globals__:
            yield step.argval, (value := function.__globals__[step.argval])
        elif step.opname in ("LOAD_ATTR", "LOAD_METHOD") and inspect.ismodule(value):
            yield step.argval, (value := getattr(value, step.argval))
        else:
            value = None


def names_made_in(file):
    for statement in ast.parse(file.read_bytes()).body:
        if isinstance(statement, ast.FunctionDef | ast.ClassDef):
            yield statement.name
        else:
            names = (each for each in ast.walk(statement) if isinstance(each, ast.Name))
            yield from (each.id for each in names if isinstance(each.ctx, ast.Store))


@pytest.mark.parametrize(
    "root", [FAMILY_KERNELS["agents"], FAMILY_KERNELS["building"]], ids=["engine", "building"]
)
def test_the_key_covers_every_global_that_the_real_kernels_read(root):
    read = {}
    for function in compiled_functions(root):
        for name, value in globals_read_by(function):
            read.setdefault(name, []).append((function.__globals__["__file__"], value))
    covered, makers = set(sources.sources_of(root)), {}
    for name, module in list(sys.modules.items()):
        if name.startswith("sim."):
            for made in set(names_made_in(Path(module.__file__))) & read.keys():
                for reader, value in read[made]:
                    if vars(module).get(made) is value:
                        makers.setdefault((reader, made), set()).add(Path(module.__file__))
    assert any(name == "HOURS_PER_DAY" for _, name in makers)
    assert [use for use, files in makers.items() if not files & covered] == []
    assert ROOT / "sim" / "resources.py" not in covered  # the key would miss what is in their files


def test_only_what_is_ours_and_long_unused_is_removed(tmp_path):
    kernel, long_ago = f"advance-{'0' * 24}.bin", (time.time() - 40 * 24 * 3600,) * 2
    gone = [f"{'a' * 16}/{kernel}", f"{'a' * 16}/planet.done", f"{'a' * 16}.txt"]
    in_use = [f"{'b' * 16}/{kernel}", f"{'c' * 16}/{kernel}", f"{'b' * 16}.txt"]
    not_ours = [
        f"{'d' * 16}/thesis.tex",
        f"{'d' * 16}/{kernel}",
        f"mine/{kernel}",
        f"{'d' * 16}.txt",
    ]
    for name in gone + in_use + not_ours:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("my own notes" if name in not_ours else "a" * 16)
    (tmp_path / ("e" * 16)).symlink_to(tmp_path / "mine")
    for path in tmp_path.rglob("*"):
        os.utime(path, long_ago)
    os.utime(tmp_path / ("b" * 16))
    os.utime(tmp_path / in_use[1], (time.time(), long_ago[1]))
    os.utime(tmp_path / in_use[2])
    folders.prune(tmp_path)
    assert [name for name in gone + in_use + not_ours if not (tmp_path / name).exists()] == gone
    assert not (tmp_path / ("a" * 16)).exists()


def draw(cache, first=""):
    """A random key, whether its kernel came from the cache, and whether kernels can be kept."""
    code = f"""
import numba.core.compiler, numba.core.serialize
from sim.engine.compiling import can_keep_kernels
from sim.worlds.agents.engine.kernels.draws import _run_key as kernel
{first}
print(kernel(1, 2), sum(kernel.stats.cache_hits.values()), can_keep_kernels())
"""
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(cache)}
    done = run_process([sys.executable, "-c", code], cwd=ROOT, env=environment)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


@pytest.mark.slow
def test_a_start_keeps_its_own_old_kernels_and_removes_others(tmp_path):
    key, *_ = draw(tmp_path)
    (other := tmp_path / "kernels" / ("a" * 16)).mkdir()
    (
        building := tmp_path
        / "kernels"
        / folders.kernel_folder("building").name
        / "building.kernels"
    ).touch()
    for path in tmp_path.rglob("*"):
        os.utime(path, (0, 0))
    assert draw(tmp_path) == [key, "1", "True"]
    assert building.exists() and not other.exists()


@pytest.mark.slow
def test_kernels_are_compiled_afresh_if_numbas_private_parts_change(tmp_path):
    key, *_ = draw(tmp_path)
    no_loading = "del numba.core.compiler.CompileResult._rebuild"
    assert draw(tmp_path, no_loading) == [key, "0", "True"]
    no_saving = "del numba.core.compiler.CompileResult._reduce"
    assert draw(tmp_path / "empty", no_saving) == [key, "0", "False"]
