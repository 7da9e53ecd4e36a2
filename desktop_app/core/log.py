"""The log, in which faults are kept for whoever has to find their cause."""

import logging
import platform
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

from platformdirs import user_log_path

from sim import __version__


def log_file() -> Path:
    return user_log_path("outbreaklab", appauthor=False) / "outbreaklab.log"


def keep_a_log() -> None:
    logger = logging.getLogger("desktop_app")
    for old in logger.handlers[:]:
        logger.removeHandler(old)
        old.close()
    logging.raiseExceptions = False  # the disk may be full
    with suppress(OSError):
        log_file().parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(
            log_file(), "a", 1_000_000, 1, "utf-8", delay=True, errors="replace"
        )
        handler.setFormatter(
            logging.Formatter(f"%(asctime)s {__version__} {platform.system()} %(message)s")
        )
        logger.addHandler(handler)


def log_fault(error: BaseException) -> str:
    """Keep a fault of the program's own. Returns what to tell the user."""
    logging.getLogger(__name__).error("Unexpected fault", exc_info=error)
    what = repr(error)[:200]
    return f"Something went wrong inside the program ({what}). The details are in {log_file()}."
