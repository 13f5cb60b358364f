"""Aki's 1957 correlation computer, and a microtremor survey tool around it.

Every public name is here, and is imported on first use.
"""

from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

_HOMES = {}
for _package in ("signals", "apparatus", "experiments"):
    _origin = getattr(find_spec(_package), "origin", None)
    if _origin and not Path(_origin).with_suffix(".pyi").is_file():
        raise ImportError(f"{_origin} hides aki57's package {_package}. Rename it.")
    _HOMES |= dict.fromkeys(import_module(_package).__all__, _package)

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("experiments.output.run").program_version()
    if name not in _HOMES:
        raise AttributeError(f"module 'aki57' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
