"""The errors that users are meant to read."""

import threading


class InputError(ValueError):
    """Something the user gave us cannot be used. The message names the cause and the remedy.

    Args:
        message: For people to read.
        key: The scenario key at fault, if there is one.
        brief: The message without the key, for a place where the field is already in sight.
        spot: The place in the world that is at fault, if there is one.
    """

    def __init__(
        self,
        message: str,
        *,
        key: str | None = None,
        brief: str | None = None,
        spot: tuple[float, float] | None = None,
    ) -> None:
        super().__init__(message)
        self.key = key
        self.spot = spot
        self.brief = brief or message


def problem_with(key: str, problem: str, spot: tuple[float, float] | None = None) -> InputError:
    return InputError(f"{key}: {problem}", key=key, brief=problem, spot=spot)


class Cancelled(Exception):
    """Work stopped early because its caller asked it to."""


def check_cancel(cancel: threading.Event | None) -> None:
    if cancel is not None and cancel.is_set():
        raise Cancelled
