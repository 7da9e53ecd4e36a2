"""How a parameter is declared. The form, validation, `--set` and the reference derive from it."""

import base64
import math
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, ClassVar, Literal, TypeVar, cast

from pydantic import BaseModel, ConfigDict, Field, GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema

from sim.scenario.parameters import units
from sim.scenario.parameters.day import HOURS_PER_DAY

Point = tuple[float, float]
RANDOM: Literal["random"] = "random"
TIME = "time units"
"""Stands for the scenario's own unit of time."""
LENGTH = "length units"

# Limits beyond these only guard the arithmetic, and are no advice on what to type.
_TINY, _HUGE = 0.001, 10_000


_Value = TypeVar("_Value")


class Section(BaseModel):
    """A table of a scenario file."""

    model_config = ConfigDict(frozen=True, extra="forbid")
    form_group: ClassVar[str] = ""
    """The `group` of those of its parameters that name none."""

    @property
    def title(self) -> str:
        """What tells an item of a list from the others; empty for any other section."""
        return ""


@dataclass(frozen=True, kw_only=True, eq=False)
class Parameter:
    """What every parameter declares. A world can override any of it in its `Rules`."""

    label: str
    help: str
    symbol: str = ""
    unit: str = ""
    group: str = ""
    """The form's heading for it; empty if it has a place of its own in the window."""
    only: Mapping[str, tuple[object, ...]] = field(default_factory=dict)
    """The values that other keys must have for it to be used. ".kind" is a key of the same item."""
    shapes_run: bool = True
    """False if a single run is the same whatever the value."""

    since: int = 1
    """The first format of scenario files that has it."""

    def with_default(self, value: _Value) -> _Value:
        """The field of a `Section` that this declares."""
        declared: Any = Field(default=value)
        declared.metadata.append(self)
        return cast(_Value, declared)

    def check(self, value: object) -> Any:
        """The value in its proper type, or a ValueError that says what to write instead."""
        raise NotImplementedError

    def parse(self, text: str) -> object:
        """What typed text means. Text that means nothing is left for `check` to refuse."""
        return text.strip().strip("\"'")

    @property
    def allowed(self) -> str:
        """The allowed values, in words that can follow "Use"."""
        raise NotImplementedError

    @property
    def useful(self) -> str:
        """The same, without limits that nobody comes near."""
        return self.allowed

    def refuse(self, value: object, problem: str, note: str = "") -> ValueError:
        shown = show_value(value)
        shown = shown if len(shown) <= 40 else f"{shown[:40]}…"
        return ValueError(f"{shown} {problem}. Use {self.useful}. {note}".rstrip())

    def __get_pydantic_core_schema__(self, _type: Any, _next: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(self.check)


@dataclass(frozen=True, kw_only=True, eq=False)
class Number(Parameter):
    low: float = 0
    high: float
    whole: bool = False
    slider: tuple[float, float] | None = None
    """The part of the range that is worth dragging through."""
    logarithmic: bool = False
    is_distance: bool = False
    """Whether it is an angle that measures a way along a planet's surface."""
    why_not_higher: str = ""
    instead: str = ""
    """A word that may stand for no number, such as "never"."""

    @property
    def real_unit(self) -> str:
        """The unit that a typed one is converted to."""
        if (self.low, self.high, self.whole) == (0, 1, False) and self.unit not in units.METRES:
            return units.SHARE
        return self.unit or ("agents" if self.whole else "")

    @property
    def is_duration(self) -> bool:
        return self.unit in units.SECONDS

    def check(self, value: object) -> float | str:
        if self.instead and isinstance(value, str) and value.strip().lower() == self.instead:
            return self.instead
        if isinstance(value, str):
            raise self._refuse_text(value)
        if isinstance(value, bool) or not isinstance(value, int | float) or value != value:
            raise self.refuse(value, "is not a number")
        if value < self.low:
            least = f"The least is {_limit(self.low)}." if value > 0 and self.low <= _TINY else ""
            raise self.refuse(value, "is too small", least)
        if value > self.high:
            most = f"The most is {_limit(self.high)}. " if self.high > _HUGE else ""
            raise self.refuse(value, "is too large", most + self.why_not_higher)
        if self.whole and value != int(value):
            raise self.refuse(value, "is not a whole number")
        return int(value) if self.whole else float(value) + 0.0  # + 0.0 turns −0 into 0

    def _refuse_text(self, text: str) -> ValueError:
        if not isinstance(self.parse(text), str):
            return self.refuse(text, "is text in quotes")
        try:
            self.one_reading(text)
        except ValueError as two_ways:
            return two_ways
        if amount := units.amount_in(text, self.real_unit):
            given = units.dimension_of(amount[1])
            if (self.unit, given) in ((TIME, "a time"), (LENGTH, "a length")):
                remedy = f"Or first give the scenario a {given[2:]} unit."
                return self.refuse(text, f"has a unit, but {given} has none here", remedy)
            wanted = units.dimension_of(self.real_unit) or "a plain number"
            return self.refuse(text, f"is {given}, but this is {wanted}")
        if re.match(r"-?\d+[.,]\d{3}\b", text.strip()):
            return self.refuse(text, "reads two ways", "Write it with no thousands marks.")
        return self.refuse(text, "is not a number")

    def parse(self, text: str) -> object:
        text = text.strip()
        if self.instead and text.strip("\"'") in ("", self.instead):
            return self.instead
        # A point marks decimals, as in a file. Only flows of air are often in the thousands.
        is_a_flow = self.unit in units.AIRFLOWS and units.plain_number(text) is None
        if not (is_a_flow or isinstance(meant := self._meaning(text), str)):
            return meant
        try:
            meant = self._meaning(self.one_reading(text))
        except ValueError:
            return text
        return text if isinstance(meant, str) else meant

    def one_reading(self, text: str) -> str:
        """Settles a number such as 1.200 by the allowed range, or raises a ValueError."""

        def is_possible(reading: str) -> bool:
            value = self._meaning(reading)
            if isinstance(value, str) or not self.low <= value <= self.high:
                return False
            return not self.whole or value == int(value)

        no_decimals = self.whole or self.unit in (units.MONEY, "ppm")
        return units.one_reading(text, is_possible, no_decimals=no_decimals)

    def _meaning(self, text: str) -> float | str:
        if self.unit == units.MONEY:
            return text if (money := units.money_in(text)) is None else money
        if (number := units.plain_number(text, no_decimals=self.whole)) is not None:
            return number
        amount = units.amount_in(text, self.real_unit)
        if amount and units.dimension_of(amount[1]) == units.dimension_of(self.real_unit):
            return units.converted(*amount, self.real_unit)
        return text

    @property
    def allowed(self) -> str:
        return f"{self._kind} from {_limit(self.low)} to {_limit(self.high)}{self._or_word}"

    @property
    def useful(self) -> str:
        low, high = self.low, self.high
        if self.real_unit == units.SHARE:
            return f"a number from 0 to 1, or 0 % to 100 %{self._or_word}"
        unit = f" {self.unit}" if units.dimension_of(self.unit) not in ("", "a count") else ""
        if high <= _HUGE and not 0 < low <= _TINY:
            return f"{self._kind} from {_limit(low)} to {_limit(high)}{unit}{self._or_word}"
        words = f"{self._kind} from {_limit(low)} up" if low >= 0 else self._kind
        words = f"{self._kind} above 0" if 0 < low <= _TINY else words
        usual = " to ".join(map(_limit, self.slider or ()))
        return words + (f" (usually {usual}{unit})" if usual else "") + self._or_word

    @property
    def _kind(self) -> str:
        return "a whole number" if self.whole else "a number"

    @property
    def _or_word(self) -> str:
        return f', or "{self.instead}"' if self.instead else ""


def _limit(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1e4 else f"{value:.10f}".rstrip("0").rstrip(".")


@dataclass(frozen=True, kw_only=True, eq=False)
class Choice(Parameter):
    options: Mapping[str, str] = field(default_factory=dict)
    """Each value, with the words that the form shows for it."""
    explanations: Mapping[str, str] = field(default_factory=dict)

    def check(self, value: object) -> str:
        if isinstance(value, str):
            for option in self.options:
                if option.casefold() == value.strip().casefold():
                    return option
        raise self.refuse(value, "is not one of the choices")

    @property
    def allowed(self) -> str:
        *others, last = (f'"{option}"' for option in self.options)
        return f"{', '.join(others)} or {last}" if others else last


@dataclass(frozen=True, kw_only=True, eq=False)
class Switch(Parameter):
    def check(self, value: object) -> bool:
        if not isinstance(value, bool):
            raise self.refuse(value, "is neither true nor false")
        return value

    def parse(self, text: str) -> object:
        return {"true": True, "false": False}.get(text.strip().lower(), text)

    @property
    def allowed(self) -> str:
        return "true or false"


@dataclass(frozen=True, kw_only=True, eq=False)
class Text(Parameter):
    longest: int

    def check(self, value: object) -> str:
        if not isinstance(value, str) or re.search("[\x00-\x08\x0b-\x1f\ud800-\udfff]", value):
            raise self.refuse(value, "is not plain text")
        if len(value) > self.longest:
            raise self.refuse(value, "is too long")
        return value

    def parse(self, text: str) -> object:
        quoted = len(text) > 1 and text[0] == text[-1] == '"'
        return text[1:-1] if quoted else text

    @property
    def allowed(self) -> str:
        return f"text of at most {self.longest} characters"


@dataclass(frozen=True, kw_only=True, eq=False)
class Reference(Text):
    """The name of an item elsewhere in the scenario."""

    among: tuple[str, ...]
    """The lists that it may be in."""
    instead: str = ""
    """A word that stands for no item, such as "anywhere"."""
    longest: int = 60

    @property
    def allowed(self) -> str:
        word = f', or "{self.instead}"' if self.instead else ""
        return f"the name of one of the {' or '.join(self.among)}{word}"


@dataclass(frozen=True, kw_only=True, eq=False)
class Hour(Number):
    """A time of day."""

    low: float = 0
    high: float = HOURS_PER_DAY

    def parse(self, text: str) -> object:
        hour = units.hour_in(text)
        return super().parse(text) if hour is None else hour

    @property
    def useful(self) -> str:
        return "a time of day, such as 8:30 or 5 pm"


@dataclass(frozen=True, kw_only=True, eq=False)
class ImageData(Parameter):
    most_bytes: int

    def check(self, value: object) -> str:
        if isinstance(value, str) and len(value) * 3 / 4 > self.most_bytes:
            raise self.refuse(value, "is too large")
        if not (isinstance(value, str) and _is_image(value)):
            raise self.refuse(value, "is not a picture")
        return value

    @property
    def allowed(self) -> str:
        return f"a PNG or JPEG file of at most {self.most_bytes / 1e6:g} MB, in Base64"


@lru_cache(maxsize=4)  # every edit of a scenario asks again
def _is_image(text: str) -> bool:
    try:
        return not text or base64.b64decode(text, validate=True).startswith(
            (b"\x89PNG", b"\xff\xd8")
        )
    except ValueError:
        return False


@dataclass(frozen=True, kw_only=True, eq=False)
class Position(Parameter):
    def check(self, value: object) -> Point | str:
        if isinstance(value, str) and value.strip().lower() == RANDOM:
            return RANDOM
        if isinstance(value, list | tuple) and len(value) == 2 and all(map(is_coordinate, value)):
            return float(value[0]), float(value[1])
        raise self.refuse(value, "is not a position")

    def parse(self, text: str) -> object:
        try:
            return [float(part) for part in text.strip("[]() ").split(",")]
        except ValueError:
            return super().parse(text)

    @property
    def allowed(self) -> str:
        return f'"{RANDOM}" or two numbers, as in [150, 150]'


@dataclass(frozen=True, kw_only=True, eq=False)
class Items(Parameter):
    """A list of tables. "policies.2.start" is the key of a value in the second."""

    noun: str
    most: int
    drawn: bool = False
    """Whether its items are mostly coordinates, which would swamp a list of parameters."""

    def check(self, value: object) -> object:
        if not isinstance(value, list | tuple):
            raise ValueError(
                "This is a list. Write its name in [[double brackets]] above each item."
            )
        if len(value) > self.most:
            raise ValueError(f"{len(value)} are too many. Use at most {self.most}.")
        return value

    def parse(self, text: str) -> object:
        return toml_value(text)

    @property
    def allowed(self) -> str:
        return f"at most {self.most}"

    def __get_pydantic_core_schema__(self, kind: Any, inner: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_before_validator_function(self.check, inner(kind))


def toml_value(text: str) -> object:
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        return text


def is_coordinate(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e30


def show_value(value: object) -> str:
    """A value as a user would write it in a scenario file."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return f'"{value}"'
    if isinstance(value, float) and math.isnan(value):
        return "NaN"
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(show_value, value))}]"
    return str(value)
