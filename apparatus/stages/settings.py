"""How a stage declares its settings, and how they are checked."""

from dataclasses import dataclass, field, fields
from numbers import Real
from typing import Any

from signals.errors import InputError


def setting(default: float | None, low: float, high: float, *, optional: bool = False) -> Any:
    """A number from `low` to `high`. It may be None if it is `optional` or None by default."""
    limits = {"low": low, "high": high, "optional": optional or default is None}
    return field(default=default, metadata=limits)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Base of every stage's settings: refuses a value outside its declared range."""

    def __post_init__(self) -> None:
        for item in fields(self):
            value, limits = getattr(self, item.name), item.metadata
            if not limits or (value is None and limits["optional"]):
                continue
            number = isinstance(value, Real) and not isinstance(value, bool)
            if not (number and limits["low"] <= value <= limits["high"]):
                raise InputError(
                    f"{item.name} must be a number from {limits['low']:g} to {limits['high']:g}"
                    f"{', or none' if limits['optional'] else ''}, not {value!r}."
                )
            object.__setattr__(self, item.name, float(value))
