"""Naming rooms after the labels inside them."""

import re
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from sim.worlds.building.editing.room_edits import unused_name
from sim.worlds.building.plans.vocabulary import names_a_room

_SIZES = re.compile(
    r"(?i)\d[\d.,'\"]* ?(m[²2]|sq\.? ?(ft|m)|sf\b|mq\b|ft²)|[\d.,'\"-]+ *[x×] *[\d.,'\"-]+ *m?\b"
)
_ROOM_NUMBER = re.compile(r"[A-Z]?[-.]?\d{1,3}[A-Za-z]?|\d\.\d{2}")


def label_of(shape: Any, labels: NDArray[Any]) -> str:
    """The likeliest name among the labels in a shape; empty if there is none."""
    inside = labels[shapely.contains_xy(shape, *labels["at"].T)]
    return _name_among(inside[np.argsort(-inside["at"][:, 1], kind="stable")], shape.centroid)


def unique_names(found: list[str]) -> list[str]:
    """A room without a label gets a number."""
    names: list[str] = []
    for number, name in enumerate(found, start=1):
        names.append(
            unused_name(name, names) if name else unused_name(f"Room {number}", [*found, *names])
        )
    return names


def _name_among(labels: NDArray[Any], middle: Any) -> str:
    texts = [_cleaned(each) for each in labels["text"]]
    worded = [place for place, text in enumerate(texts) if _could_be_a_name(text)]
    if not worded:
        return next((f"Room {text}" for text in texts if _ROOM_NUMBER.fullmatch(text)), "")
    away = shapely.distance(shapely.points(labels["at"]), middle)
    best = max(
        worded, key=lambda at: (names_a_room(texts[at]), labels["height"][at].round(2), -away[at])
    )
    # A name on two lines is often two labels.
    height = labels["height"][best]
    close = (np.abs(labels["at"] - labels["at"][best]) <= [4 * height, 2 * height]).all(axis=1)
    alike = close & np.isclose(labels["height"], height, rtol=0.02)
    name = " ".join(
        dict.fromkeys(texts[place] for place in worded if alike[place] or place == best)
    )
    is_shouted = name.isupper() and re.search(r"[^\W\d]{4}", name)
    return name.capitalize() if is_shouted else name


def _cleaned(text: str) -> str:
    lines = " ".join(_SIZES.sub(" ", line) for line in text.splitlines())
    return " ".join("".join(c if c.isprintable() else " " for c in lines).split()).strip(
        " ,:-=()'\""
    )


def _could_be_a_name(text: str) -> bool:
    letters, digits = sum(map(str.isalpha, text)), sum(map(str.isdigit, text))
    is_short = len(text) <= 40 and len(text.split()) <= 5
    return is_short and letters >= 2 and (letters > digits or names_a_room(text))
