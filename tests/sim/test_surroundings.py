"""What the program does not control: its cache, streams, memory, ffmpeg and users' editors."""

import errno
import json
import subprocess
import sys

import imageio_ffmpeg
import numpy as np
import pytest

from sim import InputError, Simulation, load_scenario, save_scenario
from sim.engine import memory
from sim.engine.kernels.sources import code_digest
from sim.export.movie import write_movie
from tests.helpers import outbreaklab, scenario

pytestmark = pytest.mark.slow

DRAW = """
from sim.worlds.agents.engine.kernels.draws import _run_key as kernel
print(kernel(1, 2), sum(kernel.stats.cache_hits.values()))
"""
LISTING = "run facility --replicates 1 --set population.size=30 --infections /dev/stdout"


def draw(cache):
    """A random key, and whether its kernel came from the cache."""
    environment = {"NUMBA_CACHE_DIR": str(cache)}
    done = subprocess.run([sys.executable, "-c", DRAW], capture_output=True, env=environment)
    assert done.returncode == 0, done.stderr
    key, hits = done.stdout.split()
    return key, int(hits)


def test_a_damaged_cache_is_rebuilt_and_an_unwritable_one_is_bypassed(tmp_path):
    key, hits = draw(tmp_path)
    assert hits == 0
    for damage in (
        lambda data: b"",
        lambda data: data[:-99],
        lambda data: data[:99] + data[99:][::-1],
    ):
        for file in (*tmp_path.rglob("*.bin"), *tmp_path.rglob("*.txt")):
            file.write_bytes(damage(file.read_bytes()))
        assert draw(tmp_path) == (key, 0)
    assert draw(tmp_path) == (key, 1)
    for file in [*tmp_path.rglob("*.bin")]:
        file.unlink()
        file.mkdir()
    (tmp_path / "a file").touch()
    assert draw(tmp_path) == draw(tmp_path / "a file") == (key, 0)


def test_each_version_of_a_kernel_has_a_file_of_its_own_whoever_compiles_first(tmp_path):
    calls = "kernel(1, 2)", "kernel(1, True)"
    start = "from sim.worlds.agents.engine.kernels.draws import _run_key as kernel; "
    for number, call in enumerate(calls):
        environment = {"NUMBA_CACHE_DIR": str(tmp_path / str(number))}
        subprocess.run([sys.executable, "-c", start + call], env=environment, check=True)
    assert len({each.name for each in tmp_path.rglob("*.bin")}) == 2


def test_a_comment_compiles_nothing_anew_and_a_changed_number_does(tmp_path):
    def digest(text):
        (tmp_path / "a.py").write_text(text)
        return code_digest(tmp_path / "a.py")

    plain = digest("def f():\n    return 1")
    assert plain == digest('"""A."""\n# b\ndef f():\n    """C."""\n    return (\n1)  # d')
    assert plain != digest("def f():\n    return 1.0")


def test_a_table_on_standard_output_is_appended_or_piped(tmp_path):
    notes = tmp_path / "notes.txt"
    notes.write_text("my notes\n")
    with notes.open("a") as file:
        subprocess.run([sys.executable, "-m", "desktop_app", *LISTING.split()], stdout=file)
    piped = outbreaklab(*LISTING.split()).stdout
    assert piped.startswith("replicate,step") and len(piped.splitlines()) == 31
    assert notes.read_text() == f"my notes\n{piped}"


def test_results_do_not_wipe_out_the_scenario_that_they_came_from(tmp_path):
    save_scenario(
        mine := scenario(population__size=30, run__replicates=1), tmp_path / "scenario.toml"
    )
    done = outbreaklab(
        "run", "scenario.toml", "--set", "disease.model=SIS", "--out", ".", cwd=tmp_path
    )
    assert load_scenario(tmp_path / "scenario-before-1.toml") == mine
    assert "“Longest run” changed with it, from 1000000 to 5000" in done.stderr
    assert json.loads((tmp_path / "summary.json").read_text())["replicates"] == 1


@pytest.mark.parametrize(
    "files",
    [
        {"a/memory.max": 200e6, "a/memory.current": 150e6, "a/b/memory.max": "max"},
        {"memory/memory.limit_in_bytes": 200e6, "memory/memory.usage_in_bytes": 150e6},
    ],
)
def test_a_containers_limit_of_memory_counts(files, tmp_path, monkeypatch):
    for name, value in {**files, "own": "0::/a/b"}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{value if isinstance(value, str) else int(value)}\n")
    monkeypatch.setattr(memory, "_CGROUPS", tmp_path)
    monkeypatch.setattr(memory, "_OWN_CGROUPS", tmp_path / "own")
    monkeypatch.setattr(memory, "_free_bytes_in", memory._free_bytes_in.__wrapped__)
    with pytest.raises(InputError, match=r"Use at most 617,\d+ agents"):
        Simulation(scenario(population__size=1_000_000))


def test_a_movie_is_tagged_and_keeps_its_colours(tmp_path):
    orange = np.tile(np.uint8([213, 94, 0, 255]), 64 * 64).tobytes()
    write_movie([orange] * 3, (64, 64), tmp_path / "a.mp4")
    decode = [imageio_ffmpeg.get_ffmpeg_exe(), "-i", tmp_path / "a.mp4", "-f", "rawvideo"]
    done = subprocess.run([*decode, "-pix_fmt", "rgb24", "-"], capture_output=True)
    assert b"bt709" in done.stderr and list(done.stdout[:3]) == pytest.approx([213, 94, 0], abs=3)


def test_an_encoder_that_fails_as_on_windows_gives_its_own_message(tmp_path, monkeypatch):
    class Closed:
        def write(self, _frame):
            raise OSError(errno.EINVAL, "Invalid argument")

        def close(self):
            pass

    def start(_command, *arguments, start=subprocess.Popen, **options):
        failing = start([sys.executable, "-c", "exit('no codec')"], *arguments, **options)
        failing.stdin.close()
        failing.stdin = Closed()
        return failing

    imageio_ffmpeg.get_ffmpeg_exe()
    monkeypatch.setattr(subprocess, "Popen", start)
    with pytest.raises(InputError, match="could not be encoded: no codec"):
        write_movie([b""], (64, 64), tmp_path / "a.mp4")


@pytest.mark.parametrize("space", ["\xa0", "\u202f", "\u3000", " \u200b"])
def test_odd_spaces_are_plain_ones_except_within_text(space, tmp_path):
    text = (
        f'name{space}={space}"a{space}b" # it\'s{space}\n{space}[disease]\nradius{space}= 9{space}'
    )
    (tmp_path / "a.toml").write_text(text, "utf-8")
    read = load_scenario(tmp_path / "a.toml")
    assert (read.name, read.disease.radius) == (f"a{space}b", 9)
