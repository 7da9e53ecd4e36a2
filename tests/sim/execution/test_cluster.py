"""A real Dask scheduler with worker processes, all on loopback."""

import json
import os
import shutil
import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psutil
import pytest
from distributed import Client

from sim import Cancelled, InputError, run
from sim.execution.cluster import open_workers
from tests.helpers import ROOT, files_in, outbreaklab, scenario
from tests.patience import run_process, wait_for

pytestmark = pytest.mark.slow

DASK = [sys.executable, "-m", "dask"]
LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes = folder, []
        note = folder / "scheduler.json"
        self._start("scheduler", "--port", "0", "--scheduler-file", note)
        wait_for(lambda: note.exists() and note.read_text().rstrip().endswith("}"))
        self.address = json.loads(note.read_text())["address"]

    def add_workers(self, count, *options, **environment):
        options = "--nthreads", "1", "--local-directory", self.folder, *(options or ["--no-nanny"])
        logs = [self._start("worker", self.address, *options, **environment) for _ in range(count)]
        wait_for(lambda: all("Registered to" in log.read_text() for log in logs))

    def _start(self, *arguments, **environment):
        log = self.folder / f"{len(self.processes)}.log"
        with log.open("w") as file:
            self.processes.append(
                subprocess.Popen(
                    [*DASK, *map(str, arguments), *LOCAL],
                    stderr=file,
                    cwd=self.folder,
                    env={**os.environ, **environment},
                )
            )
        return log


@pytest.fixture
def cluster(tmp_path):
    started = Cluster(tmp_path)
    yield started
    for process in started.processes:
        with suppress(psutil.Error):
            for child in psutil.Process(process.pid).children(recursive=True):
                child.kill()
        process.kill()
        process.wait()


def test_a_cluster_that_loses_a_worker_gives_the_same_bytes(cluster, tmp_path):
    cluster.add_workers(2)
    command = ["sweep", "facility", "--vary", "disease.radius=4,2,1,0.5", "--out"]
    there = "--scheduler", cluster.address
    sweeping = subprocess.Popen(
        [sys.executable, "-m", "desktop_app", *command, tmp_path / "there", *there]
    )
    wait_for(lambda: any(tmp_path.glob("there/running/0001*")) or sweeping.poll() is not None, 300)
    cluster.processes[-1].kill()
    assert sweeping.poll() is None
    wait_for(lambda: sweeping.poll() is not None, 120)
    assert sweeping.returncode == 0
    outbreaklab(*command, tmp_path / "here")
    assert files_in(tmp_path / "there") == files_in(tmp_path / "here")

    search = "optimise --free disease.radius --set search.generations=2 --set search.polish=0"
    for words in ("run", search):
        same = *words.split(), "facility", "--set", "population.size=3000", "--replicates", 1
        here, there_too = outbreaklab(*same, "--json"), outbreaklab(*same, "--json", *there)
        assert json.loads(there_too.stdout) == json.loads(here.stdout)


def test_a_cluster_changes_no_infection_in_a_building(cluster):
    cluster.add_workers(2)
    for words in ("run --replicates 1200", "measures --replicates 100 --budget 400"):
        same = *words.split(), "office-building", "--json"
        here, there = outbreaklab(*same), outbreaklab(*same, "--scheduler", cluster.address)
        assert json.loads(there.stdout) == json.loads(here.stdout)


def test_no_worker_and_a_worker_of_another_version_are_named(cluster, tmp_path):
    done = outbreaklab("run", "facility", "--scheduler", cluster.address)
    assert done.returncode == 2 and "has no workers" in done.stderr
    shutil.copytree(ROOT / "sim", tmp_path / "other" / "sim")
    shutil.copytree(ROOT / "resources" / "diseases", tmp_path / "other" / "resources" / "diseases")
    (tmp_path / "other" / "sim" / "version.py").write_text('__version__ = "0.0.1"')
    cluster.add_workers(1, PYTHONPATH=str(tmp_path / "other"))
    done = outbreaklab("run", "facility", "--scheduler", cluster.address)
    assert done.returncode == 2 and "has Outbreak Lab 0.0.1" in done.stderr


def test_a_scheduler_that_does_not_answer_is_named():
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        done = outbreaklab("run", "facility", "--scheduler", address)
    assert done.returncode == 2 and f"{address} does not answer" in done.stderr
    assert "Traceback" not in done.stderr


def in_a_process(function, *arguments):
    """Dask's client leaves threads behind, which the other tests would be blamed for."""
    code = f"from {__name__} import *; {function.__name__}(*{arguments!r})"
    done = run_process([sys.executable, "-c", code], cwd=ROOT)
    assert done.returncode == 0, done.stderr


def is_working(client):
    return any(client.run(lambda dask_worker: dask_worker.state.executing_count).values())


def restart_and_cancel(address):
    played, cancel = scenario(population__size=20_000, run__replicates=40), threading.Event()
    with Client(address) as client, ThreadPoolExecutor() as pool:
        running = pool.submit(run, played, scheduler=address)
        wait_for(lambda: is_working(client))
        client.restart()
        wait_for(running.done, 120)
        assert running.result().summary() == run(played).summary()

        endless = played.with_values(
            {"disease.model": "SIS", "run.duration": 1e6, "run.replicates": 2}
        )
        running = pool.submit(run, endless, scheduler=address, cancel=cancel)
        wait_for(lambda: is_working(client))
        cancel.set()
        wait_for(running.done, 10)
        assert isinstance(running.exception(), Cancelled)
        wait_for(lambda: not is_working(client), 20)  # the run itself would take minutes

        with pytest.raises(InputError, match="largest worker has 2 GB"):
            run(scenario(population__size=50_000_000), scheduler=address)


def test_a_restart_is_survived_and_cancelling_stops_the_workers(cluster):
    cluster.add_workers(1, "--memory-limit", "2GB")
    in_a_process(restart_and_cancel, cluster.address)


def kill_workers(address):
    with open_workers(None, address, None) as workers, pytest.raises(InputError, match="memory"):
        workers.all(lambda *_: os._exit(1), [(scenario(),)])


def test_a_run_that_kills_its_workers_is_explained(tmp_path, monkeypatch, request):
    monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES", "0")
    cluster = request.getfixturevalue("cluster")
    cluster.add_workers(1)
    in_a_process(kill_workers, cluster.address)
