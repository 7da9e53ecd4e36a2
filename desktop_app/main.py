"""The entry point."""

import gc

# Loading the libraries and compiling make millions of objects that stay. Looking through them for
# garbage after every 700 would take a fifth of the time.
_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def main() -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    from desktop_app.command_line import run_command_line

    try:
        run_command_line()
    finally:
        gc.freeze()  # or there would be one more look at exit
