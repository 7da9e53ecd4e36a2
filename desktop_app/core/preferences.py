"""What the program remembers between starts."""

import json
import logging
import os
from pathlib import Path
from typing import Annotated

from platformdirs import user_config_path
from pydantic import BaseModel, Field, ValidationError

from sim import InputError
from sim.storage import prepare_folder, read_text, write_bytes

_MOST_RECENT = 8


class Preferences(BaseModel):
    format: int = 1
    theme: str = "system"
    was_damaged: bool = Field(default=False, exclude=True)
    scheduler: str = ""
    """The address of a Dask scheduler for long work; empty for this computer's cores."""
    recent: list[Path] = []
    folder: Path | None = None
    """Where the last file dialog ended."""
    geometry: str = ""
    columns: dict[str, list[Annotated[int, Field(gt=0, lt=100_000)]]] = {}
    """Their widths in each workspace, where the user has changed them."""

    @classmethod
    def load(cls) -> "Preferences":
        """The saved preferences, or the defaults if they are missing or damaged."""
        try:
            return cls.model_validate_json(read_text(_file(), 1_000_000))
        except (InputError, ValidationError) as error:
            if os.path.lexists(_file()):
                logging.getLogger(__name__).warning("The preferences are damaged. %s", error)
                return cls(was_damaged=True)
            return cls()

    def save(self) -> None:
        try:
            prepare_folder(_file().parent)
            # json escapes file names that are not Unicode; pydantic would refuse them.
            write_bytes(_file(), json.dumps(self.model_dump(), indent=2, default=str).encode())
        except InputError as error:
            logging.getLogger(__name__).warning("Preferences were not saved. %s", error)

    def remember(self, path: Path) -> None:
        path = path.absolute()
        self.recent = [path, *(other for other in self.recent if other != path)][:_MOST_RECENT]
        self.save()


def _file() -> Path:
    return user_config_path("outbreaklab", appauthor=False) / "preferences.json"
