"""How long whole processes take to be of use."""

import os
import subprocess
import sys
import tempfile
import time

from tests.benchmarks.timing import report, virtual_display

_RUN = [sys.executable, "-m", "desktop_app", "run", "facility"]
_UNTIL_PAINTED = """
import os
import sys
from desktop_app.main import main

def leave_at_the_engine(event, arguments):
    if event == "import" and arguments[0] == "numba":  # which starts after the first paint
        os._exit(0)

sys.addaudithook(leave_at_the_engine)
main()
"""


def _seconds(command, environment, times=5):
    taken = []
    for _ in range(times):
        start = time.perf_counter()
        subprocess.run(command, env=environment, check=True, capture_output=True)
        taken.append(time.perf_counter() - start)
    return min(taken)


def benchmark():
    print("\nWhole processes")
    with virtual_display() as environment, tempfile.TemporaryDirectory() as cache:
        window = _seconds([sys.executable, "-c", _UNTIL_PAINTED], environment)
        first = _seconds(_RUN, {**os.environ, "NUMBA_CACHE_DIR": cache}, times=1)
    met = [
        report("start to a usable window", window, "s", at_most=2),
        report("run facility, once compiled", _seconds(_RUN, None), "s", at_most=2),
        report("run facility, the first time ever", first, "s", at_most=15),
    ]
    return all(met)
