"""The results follow the newest scenario, whatever became of the one before."""

from desktop_app.runs.ensemble_follower import EnsembleFollower
from sim.execution.cluster import open_workers
from tests.helpers import scenario
from tests.patience import wait_for


def test_a_scenario_that_is_mended_before_its_failure_arrives_is_run(qtbot):
    mended = scenario("office", run__replicates=1, run__duration=24)
    follower = EnsembleFollower(None, mended, lambda cancel: open_workers(1, None, cancel))
    follower.follow(mended.with_values({"doors": []}))
    follower.follow(mended)
    follower.runner.failed.emit("The Canteen cannot be reached.")
    assert not follower.problem
    wait_for(lambda: follower.current, pause=lambda: qtbot.wait(10))
    follower.stop()
    follower.runner.finish()
