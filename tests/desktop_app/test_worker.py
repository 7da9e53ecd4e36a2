import os
import sys
import threading

import pytest

from desktop_app.core.worker import TaskRunner
from sim.execution.workers import Workers


@pytest.mark.skipif(sys.platform != "linux", reason="Only there has each thread a niceness.")
def test_only_the_threads_that_do_a_tasks_runs_give_way_to_the_window(qapp):
    def niceness(_stop=None):
        return os.getpriority(os.PRIO_PROCESS, threading.get_native_id())

    runner, seen = TaskRunner(None), []
    runner.submit(lambda _job: seen.extend([*Workers(1).all(niceness, [()]), niceness()]))
    runner.finish()
    assert seen == [min(niceness() + 5, 19), niceness()]
    assert Workers(1).all(niceness, [()]) == [niceness()]  # as on the command line
