"""Instruments as TOML files.

A table such as `[resonator]` sets that stage in both channels, and `[b.resonator]` in one.
"""

import json
import re
import tomllib
import unicodedata
from collections.abc import Collection
from dataclasses import asdict, fields, replace
from importlib.resources import files
from pathlib import Path
from typing import Any

from apparatus.instrument import Channel, Instrument
from signals.errors import InputError
from signals.io.text import PathLike, blaming, read_text

FORMAT = 1
PRESETS = ("ideal", "1957")

_CHANNELS = ("a", "b")
_CHANNEL_STAGES = tuple(stage.name for stage in fields(Channel))
_SHARED_STAGES = ("pulse_generator", "decatron")
_PLAIN_KEYS = ("counting", "seed")


def read_instrument(source: PathLike) -> Instrument:
    """Read an instrument file, or a preset.

    Args:
        source: The path of a TOML file, or the name "ideal" or "1957".

    Returns:
        The `Instrument`. What the file does not set keeps its default.
    """
    if str(source) in PRESETS and not Path(source).is_file():
        text = (files("apparatus") / "presets" / f"{source}.toml").read_text(encoding="utf-8")
    elif not Path(source).suffix and not Path(source).exists():
        raise InputError(
            f"{source} is no file and no preset. The presets are {', '.join(PRESETS)}."
        )
    else:
        text = read_text(source)
    with blaming(source):
        try:
            if not (tables := tomllib.loads(unicodedata.normalize("NFKC", text))):
                raise InputError("it sets nothing. For ideal parts, leave --instrument out.")
            return instrument_from_tables(tables)
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            number = re.search(r"line (\d+)", str(error))
            line = f": {text.split(chr(10))[int(number[1]) - 1].strip()!r:.80}" if number else ""
            raise InputError(
                f"{error}{line}. Write TOML: a [table] or a key = value on each line, with a "
                "decimal point in numbers and straight quotes around words."
            ) from error


def instrument_from_tables(tables: dict[str, Any]) -> Instrument:
    """The instrument that nested tables describe, as in a file or in `run.json`."""
    names = ("format", *_PLAIN_KEYS, *_CHANNEL_STAGES, *_SHARED_STAGES, *_CHANNELS)
    top = _table(tables, "the file", names)
    if str(top.get("format", FORMAT)) != str(FORMAT):
        raise InputError(f"format must be {FORMAT}, not {top['format']!r}. Is aki57 up to date?")
    default = Instrument()
    parts = {name: _word(top[name]) for name in _PLAIN_KEYS if name in top}
    for name in _SHARED_STAGES:
        parts[name] = _stage(getattr(default, name), top.get(name, {}), name)
    both = {
        name: _stage(getattr(default.a, name), top.get(name, {}), name) for name in _CHANNEL_STAGES
    }
    for side in _CHANNELS:
        own = _table(top.get(side, {}), f"[{side}]", _CHANNEL_STAGES)
        stages = {name: _stage(both[name], own.get(name, {}), f"{side}.{name}") for name in both}
        parts[side] = Channel(**stages)
    return Instrument(**parts)


def instrument_text(instrument: Instrument) -> str:
    """An instrument file that states every setting."""

    def lines(table: dict[str, Any], path: str) -> list[str]:
        plain = {key: value for key, value in table.items() if not isinstance(value, dict)}
        text = [f"\n[{path[:-1]}]"] if path and plain else []
        text += [f"{key} = {json.dumps('none' if v is None else v)}" for key, v in plain.items()]
        for key in (key for key in table if key not in plain):
            text += lines(table[key], f"{path}{key}.")
        return text

    return "\n".join(lines({"format": FORMAT} | asdict(instrument), "")) + "\n"


def _table(table: Any, place: str, allowed: Collection[str]) -> dict[str, Any]:
    """The table with its keys in lower case, if they are all allowed."""
    if not isinstance(table, dict):
        raise InputError(f"{place} must be a table with the keys {', '.join(allowed)}.")
    lowered = {key.lower(): value for key, value in table.items()}
    if len(lowered) < len(table):
        raise InputError(f"{place} has a key twice, in different letter case. Keep one.")
    for key in lowered:
        if key not in allowed:
            raise InputError(f"{place} has no key {key!r}. Allowed are {', '.join(allowed)}.")
    return lowered


def _stage(settings: Any, table: Any, name: str) -> Any:
    values = _table(table, f"[{name}]", [item.name for item in fields(settings)])
    try:
        return replace(settings, **{key: _word(value) for key, value in values.items()})
    except InputError as error:
        raise InputError(f"in [{name}], {error}") from error


def _word(value: Any) -> Any:
    """TOML has no null, so the word "none" stands for it."""
    if not isinstance(value, str):
        return value
    word = value.strip().lower()
    return None if word == "none" else word
