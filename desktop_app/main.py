"""The entry point."""

import gc
import os
import sys
from pathlib import Path

# Loading the libraries and compiling make millions of objects that stay. Looking through them for
# garbage after every 700 would take a fifth of the time.
_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def main() -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    gc.disable()  # until a command starts; the window collects by its own timer
    if sys.stdout is None:  # a program without a console, on Windows
        sys.stdout = sys.stderr = Path(os.devnull).open("w", encoding="utf-8")  # noqa: SIM115
    try:
        from desktop_app.command_line import run_command_line

        run_command_line()
    except KeyboardInterrupt:
        sys.exit(130)
    finally:
        gc.freeze()  # or there would be one more look at exit
