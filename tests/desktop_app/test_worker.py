import os
import sys
import threading

import pytest

from desktop_app.core.worker import TaskRunner


@pytest.mark.skipif(sys.platform != "linux", reason="Only there has each thread a niceness.")
def test_work_that_the_user_waits_for_does_not_give_way_to_other_programs(qapp):
    def niceness():
        return os.getpriority(os.PRIO_PROCESS, threading.get_native_id())

    runner, seen = TaskRunner(None), []
    runner.submit(lambda _job: seen.append(niceness()))
    runner.finish()
    assert seen == [niceness()]
