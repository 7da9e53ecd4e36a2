"""Small pieces of sentences."""

from collections.abc import Sequence


def listed(names: Sequence[str], most: int = 4) -> str:
    """Such as "A, B and C", or "A, B and 7 others"."""
    if len(names) > most + 1:
        names = [*names[:most], f"{len(names) - most} others"]
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else "".join(names)


def quoted(name: str) -> str:
    return f"“{name}”"
